/* What a speech codec and its fmtp parameters mean for the packets. */
#ifndef MCPTT_BODY_CODEC_H
#define MCPTT_BODY_CODEC_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/slice.h"

enum {
    FIRST_DYNAMIC_PAYLOAD = 97,
    LAST_DYNAMIC_PAYLOAD = 127
};

struct codec {
    slice payload;
    slice name; /* such as "AMR-WB/16000/1" */
    slice parameters;
};

/* A clock rate that one of them leaves out matches any; the channels default to one. */
bool codec_has_name(struct codec codec, slice name);
/* Whether packets of the one are packets of the other, whatever their payload numbers. */
bool codec_has_format_of(struct codec a, struct codec b);
/* As opposed to tones and comfort noise. */
bool codec_is_speech(struct codec codec);
/* The offered codec with only the parameters that may stand in an answer (RFC 4867 8.3.1). An offer
 * of all modes is held to those of `in_use`, which may be empty. */
struct codec codec_for_answer(struct arena *arena, struct codec offered, struct codec in_use);
/* The name as a=rtpmap needs it, if it lacks the rate and that is known here. */
slice codec_with_clock_rate(struct arena *arena, slice name);
/* What an offer of that codec says, if the host has given no parameters. */
slice codec_usual_parameters(struct codec codec);
/* The most that 20 ms of it take in an RTP payload; 0 if that is not known. */
uint32_t codec_frame_bytes(struct codec codec);

/* Appends its a=rtpmap and a=fmtp lines. */
void put_codec(struct buffer *lines, struct codec codec);

#endif
