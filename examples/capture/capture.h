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

struct captured {
    size_t number; /* from 1 */
    mcptt_text bytes;
    struct capture_end from, to;
    const char *unit; /* "frame" or "line", */
    size_t position;  /* and which: where a packet completes it, or its text starts */
    /* Its Content-Length was wrong in a packet, where no editing explains that. It is mended. */
    bool was_sent_with_wrong_length;
    bool is_whole_file; /* in which no message was found */
};

struct capture {
    /* False stops the reading, which is no failure. */
    bool (*take)(void *user, const struct captured *message);
    /* A sentence on what was repaired or skipped. */
    void (*remark)(void *user, const char *sentence);
    void *user;
    size_t count; /* goes on from file to file */
};

/* Reads `file` to its end, and closes it. Text in which no message is found is given whole, as one,
 * so that the library says what is wrong with it. False if the file cannot be read. */
bool capture_read(struct capture *capture, FILE *file, mcptt_error *error);

#endif
