#include "agent/leg.h"

#include "agent/charging.h"
#include "base/pack.h"
#include "decision/timer.h"

#define F(member) FIELD_OF(struct leg, member, 0)
static const struct record_field fields[] = {
    F(dialog.call_id),
    F(dialog.local_tag),
    F(dialog.remote_tag),
    F(dialog.local_uri),
    F(dialog.remote_uri),
    F(dialog.target),
    F(dialog.routes),
    F(dialog.local_cseq),
    F(dialog.remote_cseq),
    F(contact),
    F(event_id),
    F(branches),
    F(is_focus),
    F(outlives_calls),
    F(we_began),
    F(confirmed),
    F(closing),
    F(bye_sent),
    F(first_request),
    F(wait_timer),
    FIELD_OF(struct leg, sent.stage, SENT_STAGES),
    F(sent.cseq),
    F(sent.max_forwards),
    F(sent.is_refresh),
    F(sent.draft),
    FIELD_OF(struct leg, received.stage, RECEIVED_STAGES),
    PENDING_FIELDS(struct leg, received.request),
    F(received.rseq),
    F(received.awaits_prack),
    F(received.requires_100rel),
    F(received.supports_100rel),
    F(received.is_first),
    F(received.held),
    F(session.timer),
    F(session.interval_s),
    F(session.min_s),
    F(session.peer_supports),
    F(session.peer_chose),
    F(session.we_refresh),
    F(session.refresh_due),
    F(session.by_update),
    F(session.update_cseq),
    FIELD_OF(struct leg, media.stage, MEDIA_STAGES),
    F(media.first_port),
    F(media.owns_ports),
    F(media.we_offered),
    F(media.offering),
    F(media.local),
    F(media.remote),
    F(media.own_offer),
    F(media.peer_offer),
    F(media.codec_digest),
    F(media.address_digest),
    ROLE_PART,
    F(sent.request_uri),
    F(last_method),
    F(session.retried),
    FIELD_OF(struct leg, priority, MCPTT_PRIORITY_EMERGENCY + 1),
    BITS(4),
    F(media.is_changed),
    F(is_secure),
    F(media.on_other_address),
    F(media.is_bare_offer),
    FIELD_OF(struct leg, media.direction, MCPTT_DIRECTION_INACTIVE + 1),
    F(received.next_status),
    F(received.next_progress),
    F(open_requests),
    F(credentials),
    FIELD_OF(struct leg, package, PACKAGES),
    F(received.repeated),
    F(awaited),
    F(icid),
    F(session.is_probe),
};

const struct record_type call_leg = RECORD_TYPE(KIND_LEG, struct leg, fields);
const struct record_type subscription_leg = RECORD_TYPE(KIND_SUBSCRIPTION, struct leg, fields);
const struct record_type presence_leg = RECORD_TYPE(KIND_PRESENCE, struct leg, fields);
const struct record_type standalone_leg = RECORD_TYPE(KIND_STANDALONE, struct leg, fields);

static const struct record_type *const kinds[] = {&call_leg, &subscription_leg, &standalone_leg,
                                                  &presence_leg};

struct leg *leg_get(struct step *step, uint32_t id)
{
    struct leg *leg = NULL;
    for (size_t i = 0; i < COUNT_OF(kinds) && !leg; i++)
        leg = record_get(step->store, kinds[i], id);
    return leg;
}

struct leg *leg_find(struct step *step, enum record_index index, slice key)
{
    struct leg *leg = NULL;
    for (size_t i = 0; i < COUNT_OF(kinds) && !leg; i++)
        if (step->store->count[kinds[i]->kind])
            leg = record_find(step->store, kinds[i], index, key);
    return leg;
}

enum reason check_room(const struct step *step, const struct record_type *type, uint32_t count)
{
    const uint32_t *held = step->store->count;
    if (type == &presence_leg) /* beside one for each affiliation */
        return held[KIND_PRESENCE] + count >
                       step->config.max_subscriptions + (uint64_t)held[KIND_AFFILIATION]
                   ? R_SUBSCRIPTION_LIMIT
                   : R_NONE;
    if (type == &subscription_leg)
        return held[KIND_SUBSCRIPTION] + count > step->config.max_subscriptions
                   ? R_SUBSCRIPTION_LIMIT
                   : R_NONE;
    return held[type->kind] + count > step->config.max_dialogs ? R_DIALOG_LIMIT : R_NONE;
}

struct dialog dialog_new(struct step *step, slice from, slice target)
{
    struct dialog dialog = {.local_uri = from, .remote_uri = target, .target = target};
    dialog.call_id = new_identifier(step, NO_TEXT, 2);
    dialog.local_tag = new_identifier(step, NO_TEXT, 1);
    return dialog;
}

struct leg *leg_new(struct step *step, const struct record_type *type, struct dialog dialog,
                    slice contact)
{
    struct leg *leg = record_new(step->store, type);
    leg->dialog = dialog;
    leg->contact = contact;
    leg->icid = charging_id(step);
    record_index(step->store, leg, BY_KEY,
                 dialog_key(step->arena, dialog.call_id, dialog.local_tag));
    return leg;
}

struct leg *leg_open(struct step *step, const struct record_type *type, slice from, slice target,
                     slice contact)
{
    struct leg *leg = leg_new(step, type, dialog_new(step, from, target), contact);
    leg->we_began = true;
    leg->session.interval_s = step->config.session_expires_s;
    return leg;
}

enum reason check_sender(struct step *step, const struct leg *leg)
{
    if (step->context.sender != MCPTT_SENDER_CLIENT)
        return R_NONE;
    return step->role->check_client ? step->role->check_client(step, leg) : R_UNTRUSTED_SENDER;
}

mcptt_sender peer_kind(struct step *step, const struct leg *leg)
{
    leg = leg ? leg : step->leg;
    if (!leg && step->context.sender)
        return step->context.sender;
    return step->role->faces_client && step->role->faces_client(step, leg) ? MCPTT_SENDER_CLIENT
                                                                           : MCPTT_SENDER_SERVER;
}

void add_send(struct step *step, const struct leg *leg, mcptt_send *send)
{
    send->receiver = peer_kind(step, leg);
    add_action(step, MCPTT_ACTION_SEND, id_of(leg))->send = send;
}

mcptt_priority leg_priority(struct step *step, const struct leg *leg)
{
    return leg->closing || !leg_is(leg, &call_leg) ? (mcptt_priority)leg->priority
                                                   : step->role->priority(step, leg);
}

bool leg_is_free(const struct leg *leg)
{
    /* Until the first ACK, the peer may not know of the dialog at all. */
    bool settled = !leg->received.stage ||
                   (leg->received.stage == RECEIVED_AWAITS_ACK && !leg->received.is_first);
    return leg->confirmed && settled && !leg->closing && !leg->sent.stage && !leg->wait_timer &&
           !leg->media.offering && !leg->media.peer_offer.size;
}

void leg_back_off(struct step *step, struct leg *leg)
{
    uint64_t tens = identifier_number(&step->identifiers);
    uint64_t usual_ms = leg->we_began ? 2100 + tens % 191 * 10 : tens % 201 * 10;
    timer_start(step, &leg->wait_timer, TIMER_RETRY, leg,
                retry_after_ms(step->sip, usual_ms, TRANSACTION_MS));
}

void leg_stop_repeating_answer(struct step *step, struct leg *leg)
{
    if (leg->received.stage != RECEIVED_AWAITS_ACK)
        return;
    add_action(step, MCPTT_ACTION_STOP_REPEATING, id_of(leg))->stop_repeating =
        send_id(leg, SENT_ANSWER, leg->received.request.cseq);
    leg->received.stage = RECEIVED_NONE;
    leg->received.repeated = NO_TEXT;
}

void leg_stop_repeating_progress(struct step *step, struct leg *leg)
{
    if (!leg->received.awaits_prack)
        return;
    add_action(step, MCPTT_ACTION_STOP_REPEATING, id_of(leg))->stop_repeating =
        send_id(leg, SENT_PROGRESS, leg->received.rseq);
    leg->received.awaits_prack = false;
    leg->received.repeated = NO_TEXT;
}

/* The list holds the lower half of each send's id, packed. An INVITE has `sent`, and the outcome
 * of a CANCEL or PRACK changes nothing. */
void leg_await(struct step *step, struct leg *leg, enum method method, uint32_t cseq)
{
    enum {
        LONGEST_LIST = 160
    };
    if (method == M_INVITE || method == M_CANCEL || method == M_PRACK)
        return;
    char packed[PACK_OVERHEAD];
    char *end = pack_number(packed, send_id(NULL, code_of_method(method), cseq));
    struct unpacker earlier = unpacker_of(leg->awaited);
    if (leg->awaited.size > LONGEST_LIST)
        unpack_number(&earlier);
    leg->awaited = join(step->arena, slice_between(earlier.at, earlier.end),
                        slice_between(packed, end), NO_TEXT);
}

void leg_stop_awaiting(struct step *step, struct leg *leg, enum method method, uint32_t cseq)
{
    for (struct unpacker in = unpacker_of(leg->awaited); in.at != in.end && !in.damaged;) {
        slice before = slice_between(leg->awaited.data, in.at);
        if (unpack_number(&in) == send_id(NULL, code_of_method(method), cseq)) {
            leg->awaited = join(step->arena, before, slice_between(in.at, in.end), NO_TEXT);
            return;
        }
    }
}
