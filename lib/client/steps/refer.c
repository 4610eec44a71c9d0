#include "client/steps/refer.h"

#include "agent/challenge.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "body/negotiate.h"
#include "body/resource_lists.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/steps/call_request.h"
#include "client/steps/own_identity.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"
#include "decision/timer.h"
#include "procedure/resource_priority.h"

/* A private call may ring for this long before the media plane says anything. */
enum {
    CONNECT_WAIT_MS = 180000
};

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

/* The target, with the INVITE that it asks for in its headers. */
static slice describe_invite(struct step *step, struct client_call *call, const struct leg *session)
{
    struct outgoing invite;
    begin_request(&invite, step, NULL, M_INVITE);
    fill_call_request(&invite, call);
    remove_header(&invite.draft, H_P_PREFERRED_IDENTITY);
    remove_header(&invite.draft, H_P_PREFERRED_SERVICE);
    if (call->flags & (MCPTT_WITH_FLOOR_REQUEST | MCPTT_WITH_FULL_DUPLEX) || call->key.size) {
        const struct sdp *negotiated = sdp_recall(step->arena, session->media.local);
        struct floor_options floor = floor_options_of(negotiated->floor);
        floor.implicit_request = call->flags & MCPTT_WITH_FLOOR_REQUEST;
        floor.no_floor_control = call->flags & MCPTT_WITH_FULL_DUPLEX;
        const struct sdp *content = sdp_with_floor(step->arena, media_in_use(step, session), floor);
        struct sdp_plan plan = {.content = sdp_with_key(step->arena, content, call->key),
                                .previous = negotiated,
                                .address = media_address_of(step, session),
                                .first_port = session->media.first_port};
        invite.draft.sdp = sdp_write(step->arena, &plan);
    }

    struct buffer uri = buffer_new(step->arena, 2048);
    slice content_type;
    slice body = draft_body(&invite.draft, &content_type);
    put(&uri, call->rejoining ? call->identity : call->target);
    put_uri_header(&uri, true, S("Content-Type"), content_type);
    mcptt_header header;
    for (slice lines = buffer_text(&invite.draft.headers); mcptt_header_next(&lines, &header);)
        put_uri_header(&uri, false, header.name, header.value);
    put_uri_header(&uri, false, S("body"), body);
    return buffer_finish(&uri);
}

void refer_call(struct step *step, struct client_call *call, struct client_session *session)
{
    struct outgoing refer;
    slice uri = describe_invite(step, call, session_leg(step, session));
    begin_refer(&refer, step, session, id_of(call));
    add_call_priority(&refer, group_state_of(step, call), &call->sent);
    if (has_option(step, MCPTT_OPTION_INLINE_REFER)) {
        add_address(&refer.draft, H_REFER_TO, uri, NO_TEXT);
    } else {
        slice id = join(step->arena, new_identifier(step, NO_TEXT, 1), S("@"), S("mcptt.invalid"));
        mcptt_part list = resource_lists_write(step->arena, uri);
        list.content_id = join(step->arena, S("<"), id, S(">"));
        add_address(&refer.draft, H_REFER_TO, join(step->arena, S("cid:"), id, NO_TEXT), NO_TEXT);
        add_header(&refer.draft, H_REQUIRE, S("multiple-refer"));
        add_part(&refer.draft, list);
    }
    send_message(&refer);
    call->pre_established = id_of(session);
    session->call = id_of(call);
    timer_start(step, &call->timer, TIMER_CONFIRMATION, call, CONNECT_WAIT_MS);
}

/* 6.2.4.2. Before the Connect there is no identity to name but the session's own. */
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
    send_message(&refer);
    session->leaving = true;
    session->left_identity = identity;
    session->left_target = target;
}

void give_refer_up(struct step *step, const struct client_call *call)
{
    EACH_RECORD (leg, leg, step->store, &standalone_leg)
        if (client_leg(leg)->purpose == FOR_REFER && client_leg(leg)->owner == id_of(call))
            forget_requests(step, leg);
}
