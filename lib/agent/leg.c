#include "agent/leg.h"

#include "agent/challenge.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/session_timer.h"
#include "base/pack.h"
#include "base/uri.h"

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

uint32_t request_digest(const struct step *step)
{
    slice branch = parameter(header_value(step->sip, H_VIA), S("branch"));
    struct hash_key key = {{step->sip->cseq, 0}};
    key.half[1] = siphash(key, step->sip->from_tag);
    return (uint32_t)siphash(key, branch);
}

struct leg *leg_accept(struct step *step, slice contact)
{
    return leg_accept_as(step, step->sip->method == M_INVITE ? &call_leg : &subscription_leg,
                         contact);
}

struct leg *leg_accept_as(struct step *step, const struct record_type *type, slice contact)
{
    bool invite = step->sip->method == M_INVITE;
    slice tag = new_identifier(step, NO_TEXT, 1);
    struct leg *leg =
        leg_new(step, type, dialog_from_request(step->arena, step->sip, tag), contact);
    record_index(step->store, leg, BY_ALIAS, step->message->key);
    leg->first_request = request_digest(step);
    leg->confirmed = !invite;
    leg->is_secure = is_sips(step->sip->request_uri);
    if (!invite)
        leg->event_id = parameter(header_value(step->sip, H_EVENT), S("id"));
    step->leg = leg;
    step->request.echo = response_echo(step->arena, step->sip, tag);
    if (invite)
        leg_take_invite(step, leg);
    return leg;
}

void leg_take_invite(struct step *step, struct leg *leg)
{
    const struct sip_view *invite = step->sip;
    media_take_offer(step, leg);
    session_timer_take_request(step, leg);
    leg->received = (struct received_invite){
        .stage = RECEIVED_PENDING,
        .request = *current_request(step),
        .requires_100rel = header_has(invite, H_REQUIRE, S("100rel")),
        .supports_100rel = view_supports(invite, S("100rel")),
        .is_first = !leg->confirmed,
    };
}

bool is_sender_trusted(struct step *step, const struct leg *leg)
{
    return step->context.sender != MCPTT_SENDER_CLIENT ||
           (step->role->takes_from_client && step->role->takes_from_client(step, leg));
}

mcptt_sender peer_kind(struct step *step, const struct leg *leg)
{
    leg = leg ? leg : step->leg;
    if (!leg && step->context.sender)
        return step->context.sender;
    return step->role->faces_client && step->role->faces_client(step, leg) ? MCPTT_SENDER_CLIENT
                                                                           : MCPTT_SENDER_SERVER;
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

void leg_cancel(struct step *step, struct leg *leg)
{
    struct sent_invite *sent = &leg->sent;
    if (sent->stage == SENT_NONE || sent->stage == SENT_CANCELLED)
        return;
    if (sent->stage != SENT_PROCEEDING && !stack_does(step, MCPTT_STACK_HOLDS_CANCEL)) {
        sent->stage = SENT_CANCEL_DUE;
        return;
    }
    sent->stage = SENT_CANCELLED;
    struct dialog dialog = leg->dialog;
    dialog.target = slice_or(sent->request_uri, dialog.target);
    send_bare(step, leg, &dialog, M_CANCEL, sent->cseq)->cancels =
        send_id(leg, M_INVITE, sent->cseq);
    timer_start(step, &leg->wait_timer, TIMER_CANCEL, leg, TRANSACTION_MS);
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

/* Gives up all but the dialog itself. */
static void detach(struct step *step, struct leg *leg)
{
    leg->priority = leg_priority(step, leg);
    leg->closing = true;
    media_release(step, leg);
    timer_stop(step, &leg->session.timer);
    if (leg->sent.stage != SENT_CANCELLED)
        timer_stop(step, &leg->wait_timer);
    record_index(step->store, leg, BY_NAME, NO_TEXT);
}

void leg_drop(struct step *step, struct leg *leg)
{
    detach(step, leg);
    timer_stop(step, &leg->wait_timer);
    leg_stop_repeating_answer(step, leg);
    leg_stop_repeating_progress(step, leg);
    forget_requests(step, leg);
    record_drop(step->store, leg);
}

void leg_fail_invite(struct step *step, struct leg *leg, uint32_t status)
{
    struct outgoing failure;
    begin_answer(&failure, step, leg, status);
    failure.keeps_leg = true;
    send_message(&failure);
}

void leg_send_bye(struct step *step, struct leg *leg)
{
    if (!leg->bye_sent)
        send_bare(step, leg, &leg->dialog, M_BYE, ++leg->dialog.local_cseq);
    leg->bye_sent = true;
}

void leg_release(struct step *step, struct leg *leg)
{
    if (!leg || leg->closing)
        return;
    if (leg_awaits_answer(leg))
        answer_plainly(step, leg, leg->confirmed ? 487 : 480);
    if (!leg_is(leg, &call_leg) || (!leg->confirmed && !leg->sent.stage)) {
        leg_drop(step, leg);
        return;
    }
    /* RFC 3261 15: a callee sends no BYE before the first ACK. */
    if (!leg->confirmed)
        leg_cancel(step, leg);
    else if (leg->received.stage != RECEIVED_AWAITS_ACK || !leg->received.is_first)
        leg_send_bye(step, leg);
    detach(step, leg);
}

void leg_lose(struct step *step, struct leg *leg)
{
    if (!leg->closing)
        step->role->ended(step, leg);
    leg_release(step, leg);
}
