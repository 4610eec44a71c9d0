/* The fmtp values of floor control (TS 24.380 clause 14). */
#ifndef MCPTT_BODY_FLOOR_H
#define MCPTT_BODY_FLOOR_H

#include "body/sdp.h"

struct floor_options {
    bool queueing;
    bool implicit_request;
    bool no_floor_control;
    bool takes_grant;  /* mc_granted in an offer. It is never read, since in an answer it gives the
                          floor */
    uint32_t priority; /* 0: none */
    slice ssrc; /* the mc_ssrc of an answer (TS 24.380 14.3.6); it is written, and never read */
};

/* Of a floor-control stream, which may be NULL. */
struct floor_options floor_options_of(const struct sdp_stream *floor);
slice floor_parameters(struct arena *arena, struct floor_options options);

/* mc_floor_ssrc belongs to the end that wrote it (TS 24.380 14.2.7), so an element that puts its
 * own address into a description leaves that parameter out. */
slice floor_parameters_without_ssrc(struct arena *arena, slice parameters);

#endif
