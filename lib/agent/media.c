#include "agent/media.h"

#include "agent/ports.h"
#include "body/negotiate.h"

void require_media_address(struct step *step)
{
    require(step, step->settings.media_address.size,
            "context.media_address is required, since the media ends here");
}

enum reason check_room_for_calls(struct step *step, uint32_t count)
{
    return ports_available(step, count) ? check_room(step, &call_leg, count) : R_NO_PORTS;
}

slice media_address_of(const struct step *step, const struct leg *leg)
{
    return slice_or(leg->media.on_other_address ? step->settings.other_media_address : NO_TEXT,
                    step->settings.media_address);
}

static mcptt_media *new_action(struct step *step, const struct leg *leg, mcptt_media_op op,
                               mcptt_priority priority)
{
    mcptt_media *media = ARENA_NEW(step->arena, mcptt_media);
    media->op = op;
    media->priority = priority;
    add_action(step, MCPTT_ACTION_MEDIA, id_of(leg))->media = media;
    return media;
}

static void report_ports(struct step *step, const struct leg *leg, mcptt_media *media)
{
    media->local_address = keep(step, media_address_of(step, leg));
    media->local_speech_port = (uint16_t)leg->media.first_port;
    media->local_floor_port = (uint16_t)(leg->media.first_port + FLOOR_PORT_OFFSET);
}

void media_reserve(struct step *step, struct leg *leg, mcptt_priority priority)
{
    if (!step->settings.media_address.size)
        return;
    leg->media.first_port = ports_take(step);
    leg->media.owns_ports = true;
    leg->media.stage = MEDIA_RESERVED;
    report_ports(step, leg, new_action(step, leg, MCPTT_MEDIA_RESERVE, priority));
}

void media_hand_over(struct leg *from, struct leg *to)
{
    to->media.first_port = from->media.first_port;
    to->media.owns_ports = from->media.owns_ports;
    to->media.on_other_address = from->media.on_other_address;
    from->media.owns_ports = false;
    if (!to->media.stage)
        to->media.stage = MEDIA_RESERVED;
}

void media_release(struct step *step, struct leg *leg)
{
    if (leg->media.stage == MEDIA_STARTED || leg->media.owns_ports) {
        mcptt_media *media = new_action(step, leg, MCPTT_MEDIA_RELEASE, leg_priority(step, leg));
        if (leg->media.owns_ports) {
            report_ports(step, leg, media);
            ports_return(step, leg->media.first_port);
        }
    }
    leg->media.stage = MEDIA_NONE;
    leg->media.owns_ports = false;
}

static uint16_t port_of(const struct sdp_stream *stream)
{
    return stream ? stream->media.port : 0;
}

static slice address_of(const struct sdp_stream *stream)
{
    return stream ? stream->media.address : NO_TEXT;
}

static uint32_t digest(uint64_t numbers, slice a, slice b)
{
    return (uint32_t)siphash((struct hash_key){{numbers, siphash((struct hash_key){{0, 0}}, a)}},
                             b);
}

/* RFC 3264 6.1, and the older hold by address of its 8.4. The values are two bits: one for "does
 * not receive", and one for "does not send". */
static mcptt_direction direction_between(const struct sdp *local, const struct sdp *remote)
{
    unsigned theirs = sdp_direction(remote);
    slice address = address_of(remote->speech); /* or RFC 6157 4.1 */
    if (slice_equal(address, S("0.0.0.0")) || slice_equal(address, S("::")) ||
        slice_same(slice_skip(address, address.size - S(".invalid").size), S(".invalid")))
        theirs |= MCPTT_DIRECTION_SENDONLY;
    return (mcptt_direction)(sdp_direction(local) | (theirs & 1) << 1 | theirs >> 1);
}

static void report_rtcp(struct step *step, const struct sdp *remote, mcptt_media *media)
{
    slice value = sdp_attribute(remote, S("a=rtcp:"));
    uint32_t port = port_of(remote->speech) + 1U;
    slice_number(slice_word(&value), &port);
    slice_word(&value); /* "IN IP4" */
    slice_word(&value);
    media->remote_rtcp_port = remote->speech && port <= UINT16_MAX ? (uint16_t)port : 0;
    media->remote_rtcp_address = sdp_is_address(value) ? keep(step, value) : media->remote_address;
}

/* What a leg's two descriptions come to. */
struct outcome {
    const struct sdp *local;
    const struct sdp *remote;
    const struct sdp *answer;
    struct codec codec;
    uint32_t payload_type;
    mcptt_direction direction;
    uint32_t codec_digest;
    uint32_t address_digest;
};

static struct outcome outcome_of(struct step *step, const struct leg_media *media)
{
    const struct sdp *received = step->message->sdp;
    struct outcome outcome = {.local = sdp_recall(step->arena, media->local)};
    const struct sdp *remote = received && received->text.data == media->remote.data
                                   ? received
                                   : sdp_recall(step->arena, media->remote);
    outcome.remote = remote;
    outcome.answer = media->we_offered && remote->speech ? remote : outcome.local;
    outcome.codec = sdp_first_codec(outcome.answer);
    slice_number(outcome.codec.payload, &outcome.payload_type);
    outcome.codec_digest =
        digest(outcome.payload_type, outcome.codec.name, outcome.codec.parameters);
    outcome.address_digest =
        remote->speech ? digest((uint64_t)port_of(remote->speech) << 16 | port_of(remote->floor),
                                address_of(remote->speech), address_of(remote->floor))
                       : media->address_digest;
    slice rtcp = sdp_attribute(remote, S("a=rtcp:"));
    slice key = sdp_keys(step->arena, remote);
    if (rtcp.size || key.size)
        outcome.address_digest = digest(outcome.address_digest, rtcp, key);
    outcome.direction = remote->speech ? direction_between(outcome.local, remote)
                                       : (mcptt_direction)media->direction;
    return outcome;
}

static mcptt_media *report(struct step *step, struct leg *leg, mcptt_media_op op,
                           const struct outcome *outcome)
{
    mcptt_media *media = new_action(step, leg, op, leg_priority(step, leg));
    const struct sdp_stream *floor = outcome->answer->floor;
    media->local_address = keep(step, address_of(outcome->local->speech));
    media->local_speech_port = port_of(outcome->local->speech);
    media->local_floor_port = floor ? port_of(outcome->local->floor) : 0;
    media->remote_address = keep(step, address_of(outcome->remote->speech));
    media->remote_speech_port = port_of(outcome->remote->speech);
    if (floor) {
        media->remote_floor_address = keep(step, address_of(outcome->remote->floor));
        media->remote_floor_port = port_of(outcome->remote->floor);
        media->floor_parameters = keep(step, floor->media.parameters);
    }
    media->codec = keep(step, outcome->codec.name);
    media->codec_parameters = keep(step, outcome->codec.parameters);
    media->payload_type = outcome->payload_type;
    media->transport =
        keep(step, outcome->answer->speech ? outcome->answer->speech->media.transport : NO_TEXT);
    media->key_management = keep(step, sdp_keys(step->arena, outcome->remote));
    media->direction = outcome->direction;
    report_rtcp(step, outcome->remote, media);
    step->role->describe(step, leg, media);
    return media;
}

mcptt_media *media_action(struct step *step, struct leg *leg, mcptt_media_op op)
{
    struct outcome outcome = outcome_of(step, &leg->media);
    return report(step, leg, op, &outcome);
}

/* Sessions are many, so the peer's description is kept only where it is needed again: as the answer
 * in force, unless at a focus, or for the Connects of a pre-established session. */
static void forget_remote(const struct step *step, struct leg *leg)
{
    if (step->role->role == MCPTT_ROLE_CONTROLLING ||
        (!leg->media.we_offered && !leg->outlives_calls))
        leg->media.remote = NO_TEXT;
}

static mcptt_media *report_outcome(struct step *step, struct leg *leg,
                                   const struct outcome *outcome)
{
    bool started = leg->media.stage == MEDIA_STARTED;
    mcptt_media *media =
        report(step, leg, started ? MCPTT_MEDIA_UPDATE : MCPTT_MEDIA_START, outcome);
    media->codec_changed = started && outcome->codec_digest != leg->media.codec_digest;
    leg->media.stage = MEDIA_STARTED;
    leg->media.direction = outcome->direction;
    leg->media.codec_digest = outcome->codec_digest;
    leg->media.address_digest = outcome->address_digest;
    forget_remote(step, leg);
    return media;
}

mcptt_media *media_negotiated(struct step *step, struct leg *leg)
{
    struct outcome outcome = outcome_of(step, &leg->media);
    return report_outcome(step, leg, &outcome);
}

void media_follow(struct step *step, struct leg *leg)
{
    if (leg->media.stage != MEDIA_STARTED || !leg->media.remote.size)
        return;
    struct outcome outcome = outcome_of(step, &leg->media);
    if (outcome.codec_digest != leg->media.codec_digest ||
        outcome.direction != leg->media.direction ||
        outcome.address_digest != leg->media.address_digest)
        report_outcome(step, leg, &outcome);
    else
        forget_remote(step, leg);
}
