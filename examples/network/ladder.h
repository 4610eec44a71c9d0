/* A ladder diagram: lanes, and what passes between them, in order. It is written as text, as SVG
 * or as a packet capture. Zero is an empty one. */
#ifndef NETWORK_LADDER_H
#define NETWORK_LADDER_H

#include "host/util.h"

#include <stdio.h>

enum {
    LADDER_LANES = 64
};

enum rung_kind {
    RUNG_CAPTION, /* starts a part of the story */
    RUNG_MESSAGE, /* SIP, from lane to lane */
    RUNG_MCPC,    /* on the media plane, from lane to lane */
    RUNG_EVENT,   /* a command, timer or report, in the lane `to` */
    RUNG_NOTICE   /* shown to the user, in the lane `to` */
};

struct rung {
    enum rung_kind kind;
    size_t from, to;
    char label[96];
    bool minor; /* an ACK or the like, drawn only if all is asked for */
    bool is_response;
    mcptt_priority priority;
    mcptt_verdict verdict; /* what `to` decided, if there is a clause */
    char clause[32];
    char note[96]; /* in the margin of a ladder that has notes; a first '!' marks a fault */
    uint64_t time_ms;
    mcptt_text wire;
};

struct lane {
    char name[32];
    char role[32];
};

struct ladder {
    struct lane lanes[LADDER_LANES];
    size_t lane_count;
    struct rung *rungs;
    size_t rung_count, rung_capacity;
};

/* These copy their text, with '?' for all but printable ASCII. False if there is no room. */
bool ladder_add_lane(struct ladder *ladder, const char *name, const char *role);
bool ladder_add(struct ladder *ladder, const struct rung *rung);
bool ladder_add_caption(struct ladder *ladder, const char *caption);
void ladder_clear(struct ladder *ladder);

/* Lanes in which nothing happens are left out. */
struct ladder_style {
    const char *title;
    bool all;       /* minor rungs too */
    bool colour;    /* text for a terminal */
    bool has_notes; /* of a capture, in the place of decisions */
    bool has_marks; /* some of them, for a finding */
};

void ladder_write_text(const struct ladder *ladder, const struct ladder_style *style, FILE *stream);
void ladder_write_svg(const struct ladder *ladder, const struct ladder_style *style, FILE *stream);
/* Every SIP message that fits a UDP datagram. Lane N, from 0, is 192.0.2.N+1, port 5060. */
void ladder_write_pcap(const struct ladder *ladder, FILE *stream);

/* For the writers. */
struct layout {
    size_t column[LADDER_LANES]; /* of each lane that is drawn */
    size_t lane[LADDER_LANES];   /* of each column */
    size_t columns;
    bool has_priority[MCPTT_PRIORITY_EMERGENCY + 1];
    size_t hidden; /* SIP messages that are left out */
};

struct layout ladder_lay_out(const struct ladder *ladder, const struct ladder_style *style);
bool rung_is_drawn(const struct rung *rung, const struct ladder_style *style);

#endif
