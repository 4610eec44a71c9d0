/* The SIP messages in a file, however it holds them: a packet capture, a log, or pasted text. The
 * file is read once, and only what is incomplete is held. */
#ifndef CAPTURE_H
#define CAPTURE_H

#include <stdio.h>

#include <mcptt/base.h>

/* An address and port, or a name; empty if the file does not say. */
struct capture_end {
    char name[64];
};

/* What is wrong with how a message lay in its packets, where no editing explains that. */
enum framing {
    FRAMED_WELL,
    FRAMED_BY_WRONG_LENGTH, /* which is mended */
    FRAMED_BY_NO_LENGTH,    /* in a stream */
    FRAMED_BEHIND_ANOTHER   /* in one datagram */
};

struct captured {
    size_t number; /* from 1 */
    mcptt_text bytes;
    struct capture_end from, to;
    const char *unit; /* "frame" or "line", */
    size_t position;  /* and which: where a packet completes it, or its text starts */
    enum framing framing;
    size_t missing;     /* bytes by which a text's body is shorter than declared: edited, or cut */
    bool is_whole_file; /* in which no message was found */
};

/* What is skipped is counted, and remarked on once, at the end of its file. */
enum skipped {
    SKIPPED_LINES,
    SKIPPED_TLS,
    SKIPPED_ESP,
    SKIPPED_SCTP,
    SKIPPED_CUT,
    SKIPPED_FRAGMENTS,
    SKIPPED_STREAM,
    SKIPPED_OTHER,
    SKIPPED_REST,
    SKIPPED_KINDS
};

/* A word for JSON. */
const char *skipped_name(enum skipped kind);

struct capture {
    /* False stops the reading, which is no failure. */
    bool (*take)(void *user, const struct captured *message);
    /* A sentence on what was repaired or skipped. */
    void (*remark)(void *user, const char *sentence);
    void *user;
    size_t count, skipped[SKIPPED_KINDS]; /* go on from file to file */
};

/* Reads `file` to its end, and closes it. Text in which no message is found is given whole, as one,
 * so that the library says what is wrong with it. False if the file cannot be read. */
bool capture_read(struct capture *capture, FILE *file, mcptt_error *error);

/* Whether something that was skipped so far may have been a message. */
bool capture_has_gaps(const struct capture *capture);

#endif
