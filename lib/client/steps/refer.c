#include "client/steps/refer.h"

#include "agent/challenge.h"
#include "agent/offer_answer.h"
#include "base/words.h"
#include "body/resource_lists.h"
#include "client/records/leg.h"
#include "client/steps/call_request.h"
#include "client/steps/offer.h"
#include "client/steps/own_identity.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"
#include "decision/timer.h"
#include "procedure/release_reason.h"
#include "procedure/resource_priority.h"

enum {
    /* A private call may ring for this long before the media plane says anything. */
    CONNECT_WAIT_MS = 180000,
    /* Each callee's entry repeats the whole body, so a longer list makes the REFER too large. */
    MAX_REFERRED_CALLEES = 8
};

bool can_refer_call(struct step *step, const struct client_call *call,
                    const struct client_session *session)
{
    /* The MCPC Connect of the call that is being left could be mistaken for the grant. */
    if (session->leaving && call->sent.kind)
        return false;
    /* A session that has no floor control could only get it by a new offer and answer. */
    if (!agreed_media(step, session_leg(step, session))->floor &&
        !(call->flags & MCPTT_WITH_FULL_DUPLEX))
        return false;
    /* 11.1.1.3.1.2 step 6a refuses a first-to-answer call that lists a single user. */
    size_t callees = words_count(call->callees);
    return (callees != 1 || call->type == MCPTT_CALL_ADHOC) && callees <= MAX_REFERRED_CALLEES &&
           session_has_preferred_codec(step, session, call);
}

/* 10.1.2.2.2.1 steps 1 and 8 to 11; 11.1.1.2.2.1 steps 1 to 3, 5, 6 and 12; 6.2.4.2 steps 2 to 5
 * and 8. */
static void begin_refer(struct outgoing *refer, struct step *step,
                        const struct client_session *session, uint32_t call)
{
    const struct dialog *dialog = &session_leg(step, session)->dialog;
    struct leg *leg =
        leg_open(step, &standalone_leg, own_identity(step), dialog->target, own_contact(step));
    struct info unused = {0};
    *client_leg(leg) = (struct client_leg){FOR_REFER, call};
    leg->dialog.remote_uri = dialog->remote_uri; /* To has the public service identity */
    begin_request(refer, step, leg, M_REFER);
    add_header(&refer->draft, H_TARGET_DIALOG, dialog_target_dialog(step->arena, dialog));
    add_lines(&refer->draft, S("Refer-Sub: false\r\nSupported: norefersub\r\n"));
    variant_of(step)->identify(refer, &unused);
}

static void put_uri_header(struct buffer *uri, bool first, slice name, slice value)
{
    put_between(uri, first ? S("?") : S("&"), name, S("="));
    put_escaped(uri, value, S("-_.!~*'()"));
}

/* 11.1.1.2.2.1 step 13 puts the location of an ordinary private call into the REFER itself. */
static bool has_location_in_refer(const struct client_call *call)
{
    return call_is_private(call->type) && !call->sent.kind && !is_ambient(call);
}

/* The headers portion of the URI that is referred to, which describes the INVITE: 10.1.2.2.2.1
 * steps 3a to 3c, and 11.1.1.2.2.1 steps 8a to 8c, 9a and 9b. */
static slice describe_invite(struct step *step, struct client_call *call, const struct leg *session)
{
    struct outgoing invite;
    begin_request(&invite, step, NULL, M_INVITE);
    fill_call_request(&invite, call);
    if (!has_location_in_refer(call))
        add_request_location(&invite, call);
    remove_header(&invite.draft, H_P_PREFERRED_IDENTITY);
    remove_header(&invite.draft, H_P_PREFERRED_SERVICE);
    if (!call_is_private(call->type)) { /* only 11.1.1.2.2.1 has an answer mode */
        remove_header(&invite.draft, H_ANSWER_MODE);
        remove_header(&invite.draft, H_PRIV_ANSWER_MODE);
    }
    invite.draft.sdp = offer_for_refer(step, call, session);

    struct buffer headers = buffer_new(step->arena, 2048);
    slice content_type;
    slice body = draft_body(&invite.draft, &content_type);
    put_uri_header(&headers, true, S("Content-Type"), content_type);
    mcptt_header header;
    for (slice lines = buffer_text(&invite.draft.headers); mcptt_header_next(&lines, &header);)
        put_uri_header(&headers, false, header.name, header.value);
    put_uri_header(&headers, false, S("body"), body);
    return buffer_finish(&headers);
}

/* Returns the Content-ID of the body that Refer-To then points to. */
static slice refer_to_body(struct outgoing *refer)
{
    struct step *step = refer->step;
    slice id = join(step->arena, new_identifier(step, NO_TEXT, 1), S("@"), S("mcptt.invalid"));
    add_address(&refer->draft, H_REFER_TO, join(step->arena, S("cid:"), id, NO_TEXT), NO_TEXT);
    add_header(&refer->draft, H_REQUIRE, S("multiple-refer"));
    return join(step->arena, S("<"), id, S(">"));
}

/* 17.2.2.2.1 step 8: with criteria there is no list, and the REFER itself describes the call. */
static void refer_to_criteria(struct outgoing *refer, struct client_call *call,
                              const struct leg *session)
{
    remove_header(&refer->draft, H_P_PREFERRED_IDENTITY);
    remove_header(&refer->draft, H_P_PREFERRED_SERVICE);
    add_header(&refer->draft, H_CONTENT_ID, refer_to_body(refer));  /* step 8a */
    fill_call_request(refer, call);                                 /* steps 8b, 8c and 8e */
    refer->draft.sdp = offer_for_refer(refer->step, call, session); /* step 8d */
    add_request_location(refer, call);
}

/* 10.1.2.2.2.1 steps 2 and 3; 11.1.1.2.2.1 steps 4, and 7 to 9; 17.2.2.2.1 step 7. */
static void refer_to_list(struct outgoing *refer, slice targets, slice headers)
{
    struct step *step = refer->step;
    struct buffer entries = buffer_new(step->arena, 2 * headers.size);
    EACH_WORD (target, targets)
        put_between(&entries, entries.size ? S(" ") : NO_TEXT, target, headers);
    mcptt_part list = resource_lists_write(step->arena, buffer_finish(&entries));
    list.content_id = refer_to_body(refer);
    add_part(&refer->draft, list);
}

static void refer_to_target(struct outgoing *refer, struct client_call *call,
                            const struct leg *session)
{
    struct step *step = refer->step;
    slice headers = describe_invite(step, call, session);
    slice target = call->rejoining ? call->identity : call->target;
    /* 10.1.1.2.4.2 steps 1 and 2 put the session identity into Refer-To itself. */
    if (call->rejoining || (has_option(step, MCPTT_OPTION_INLINE_REFER) && !call->callees.size))
        add_address(&refer->draft, H_REFER_TO, join(step->arena, target, headers, NO_TEXT),
                    NO_TEXT);
    else
        refer_to_list(refer, slice_or(call->callees, target), headers);
    add_call_priority(refer, call); /* 10.1.2.2.2.1 steps 5 and 7; 11.1.1.2.2.1 step 11 */
}

void refer_call(struct step *step, struct client_call *call, struct client_session *session)
{
    struct outgoing refer;
    begin_refer(&refer, step, session, id_of(call));
    if (call->criteria.size)
        refer_to_criteria(&refer, call, session_leg(step, session));
    else
        refer_to_target(&refer, call, session_leg(step, session));
    /* The participating function checks <allow-location-info-when-talking> for this step. */
    if (has_location_in_refer(call) && call->sent.with_floor &&
        !(call->flags & MCPTT_WITH_FULL_DUPLEX))
        add_body(&refer.draft, BODY_LOCATION, call->sent.location);
    send_message(&refer);
    call->pre_established = id_of(session);
    session->call = id_of(call);
    timer_start(step, &call->timer, TIMER_CONFIRMATION, call, CONNECT_WAIT_MS);
}

void add_release_for_all(const struct step *step, struct draft *draft)
{
    if (step->event.command == MCPTT_COMMAND_HANGUP &&
        step->event.flags & MCPTT_WITH_RELEASE_FOR_ALL)
        add_header(draft, H_REASON, S("SIP;cause=200;text=\"" RELEASE_FOR_ALL_TEXT "\""));
}

/* 6.2.4.2 and 6.2.5.2. Before the MCPC Connect the call has no session identity, so steps 6 and 7
 * name the pre-established session.  */
void refer_leave(struct step *step, struct client_session *session, slice target, slice identity,
                 mcptt_priority priority)
{
    struct outgoing refer;
    begin_refer(&refer, step, session, id_of(session));
    add_address(
        &refer.draft, H_REFER_TO,
        join(step->arena, slice_or(identity, refer.leg->dialog.target), S(";method=BYE"), NO_TEXT),
        NO_TEXT);
    if (priority != MCPTT_PRIORITY_NORMAL)
        add_priority(&refer, priority);
    add_release_for_all(step, &refer.draft);
    send_message(&refer);
    session->leaving = true;
    session->left_identity = identity;
    session->left_target = target;
}

bool awaits_refer_response(struct step *step, const struct client_call *call)
{
    EACH_RECORD (leg, request, step->store, &standalone_leg)
        if (client_leg(request)->purpose == FOR_REFER && client_leg(request)->owner == id_of(call))
            return true;
    return false;
}

void give_refer_up(struct step *step, const struct client_call *call)
{
    EACH_RECORD (leg, leg, step->store, &standalone_leg)
        if (client_leg(leg)->purpose == FOR_REFER && client_leg(leg)->owner == id_of(call))
            forget_requests(step, leg);
}
