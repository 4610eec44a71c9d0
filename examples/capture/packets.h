/* What the layers of a packet capture share. */
#ifndef CAPTURE_PACKETS_H
#define CAPTURE_PACKETS_H

#include "capture/parts.h"

/* An IP packet's payload. */
struct datagram {
    int family;
    unsigned char from[16], to[16];
    unsigned protocol;
    mcptt_text payload;
};

struct fragment {
    uint32_t identification;
    size_t offset;
    bool is_last;
};

struct segment {
    struct capture_end from, to;
    uint32_t sequence;
    bool opens;
    mcptt_text payload;
};

struct packets {
    struct source *source;
    struct map fragmented, streams;
    struct fragmented *completed; /* holds the payload of the last that was put together */
    uint64_t last_completed;      /* a hash of its key */
};

/* True if that completes the packet, whose whole payload is then in `datagram`. */
bool fragment_take(struct packets *packets, struct datagram *datagram, struct fragment fragment);
void fragments_end(struct packets *packets);

void segment_take(struct packets *packets, const struct segment *segment);
void streams_end(struct packets *packets);

#endif
