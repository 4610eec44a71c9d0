/* What the stages of reading text share. A line goes through renderings.c, which undoes what tools
 * do to whole messages, then followed.c or writers.c, which bring each message's lines together,
 * and then pasted.c, which finds the messages among them. */
#ifndef CAPTURE_PASTED_H
#define CAPTURE_PASTED_H

#include "capture/parts.h"

/* A message as the tree that Wireshark and tshark -V print. */
struct tree {
    enum {
        TREE_NONE,
        TREE_START,
        TREE_HEADERS,
        TREE_BODY,
        TREE_XML
    } place;
    size_t indent, xml_indent;
    bool is_in_tag;
};

/* A stream as "tshark -z follow" or ngrep prints it. */
struct followed {
    struct node {
        struct capture_end end;
        struct bytes sent; /* what makes no whole message yet, */
        size_t position;   /* and the line where that starts */
    } nodes[2], *sender;
    size_t owed;      /* bytes of the present packet that are still to come */
    size_t last_line; /* the size of ngrep's */
};

struct pasted {
    struct source *source;
    struct capture_end from, to; /* of the next message */

    /* The message that is being gathered. */
    enum {
        SEEKING,
        AFTER_START,
        IN_HEADERS,
        IN_BODY
    } place;
    struct captured found;
    struct bytes message;
    struct bytes margin;      /* what stands before each of its lines */
    size_t embeds_until;      /* a start line before this size is part of a message/sip body */
    const char *shown_return; /* what stands for CR at the end of each, or NULL */
    bool is_padded;           /* each ends with spaces */
    bool is_double_spaced, expects_spacing;
    struct tree tree;

    /* The tool that wrote the file. */
    enum {
        NO_TOOL,
        FOLLOW_UDP,
        FOLLOW_TCP,
        NGREP
    } tool;
    struct bytes held; /* ngrep's wrapped text */
    struct followed followed;
    struct bytes waiting; /* lines of other processes, while one's message is not whole */
    bool has_hard_spaces;
};

void rendered_line_take(struct pasted *pasted, mcptt_text line);
void renderings_end(struct pasted *pasted);

void followed_line_take(struct pasted *pasted, mcptt_text line);
/* A TCP segment of ngrep -W byline, between the ends that were last noted. */
void segment_start(struct pasted *pasted);
void segment_line_take(struct pasted *pasted, mcptt_text line);
void segment_end(struct pasted *pasted);
void followed_end(struct pasted *pasted);

void written_line_take(struct pasted *pasted, mcptt_text line);
void writers_end(struct pasted *pasted);

void line_take(struct pasted *pasted, mcptt_text line);
void lines_take(struct pasted *pasted, mcptt_text lines);
/* Whether the message that is being gathered has as much body as it declares. */
bool message_is_whole(const struct pasted *pasted);
void message_end(struct pasted *pasted);

/* margins.c */
void note_first_header(struct pasted *pasted, mcptt_text line);
mcptt_text without_margin(const struct pasted *pasted, mcptt_text line);
/* What stands for CR after a start line: ngrep's dot, or what a pager or a logger shows. */
const char *shown_return_of(const struct pasted *pasted, mcptt_text line);
mcptt_text without_return(mcptt_text line, const char *shown);
/* To the message, with its end as it was sent. */
void add_line(struct pasted *pasted, mcptt_text line);
bool starts_body(mcptt_text line);
/* Whether it is a line of the log's own, within the message. */
bool is_foreign(const struct pasted *pasted, mcptt_text line);

/* The address that follows `label`, or an empty one. */
struct capture_end address_after(mcptt_text line, const char *label);
/* Notes the addresses in a line such as "U 192.0.2.1:5060 -> 192.0.2.2:5060". */
bool ends_take(struct pasted *pasted, mcptt_text line);

/* False if the line is not part of a tree. */
bool tree_take(struct pasted *pasted, mcptt_text line);

#endif
