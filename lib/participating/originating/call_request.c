#include "participating/originating/call_request.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "base/words.h"
#include "body/location.h"
#include "participating/originating/callee_list.h"
#include "participating/records/binding.h"
#include "participating/records/leg.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/served_user.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/relaying.h"
#include "procedure/resource_priority.h"
#include "procedure/service.h"
#include "procedure/session_identity.h"

void enter_originating_clause(struct step *step, mcptt_call_type type, bool by_refer)
{
    static const char *const clauses[][2] = {
        [MCPTT_CALL_NONE] = {"10.1.1.3.1.1", "10.1.1.3.1.2"},
        [MCPTT_CALL_PREARRANGED] = {"10.1.1.3.1.1", "10.1.1.3.1.2"},
        [MCPTT_CALL_CHAT] = {"10.1.2.3.1.1", "10.1.2.3.2.1"},
        [MCPTT_CALL_PRIVATE] = {"11.1.1.3.1.1", "11.1.1.3.1.2"},
        [MCPTT_CALL_FIRST_TO_ANSWER] = {"11.1.1.3.1.1", "11.1.1.3.1.2"},
        [MCPTT_CALL_ADHOC] = {"17.3.2.1.1", "17.3.2.2.1"},
        [MCPTT_CALL_AMBIENT_LISTENING] = {"11.1.6.3.1.1", "11.1.6.3.1.4"},
    };
    enter(step, clauses[type][by_refer]);
}

bool follows_adhoc_alert(const struct call_request *request)
{
    return extension_is(request->message, "adhoc-grp-emg-alert-grp-ind", true);
}

void complete_request(struct step *step, struct call_request *request)
{
    const struct info *info = &request->message->info;
    if (request->rejoins)
        request->target = text_of(request->rejoins, BY_NAME);
    request->type = info_call_type(info);
    /* Some clients leave <session-type> out; the target then shows it. */
    const mcptt_group *group = known_group(step, request->target);
    bool is_untyped = !request->type && !info_has_unknown_call_type(info);
    if (request->rejoins ? is_untyped || call_is_private(request->type) : is_untyped && group)
        request->type = group ? group->config.type : MCPTT_CALL_PREARRANGED;
    enter_originating_clause(step, request->type, request->by_refer);
}

/* Sends the alert as 12.1.2.1 would. The controlling function judges it, and sends the receipt. */
static void send_alert_alone(struct step *step, const struct call_request *request, slice focus)
{
    struct leg *leg = leg_open(step, &standalone_leg, step->public_id, focus, NO_TEXT);
    served(leg)->purpose = TO_ALERTED_FOCUS;
    if (request_affiliates(step, request))
        affiliate_by_alert(step, leg, request->target);
    expect_receipt(step, request->target);
    struct outgoing message;
    struct info info = request->message->info; /* with the user's alias and requested priority */
    begin_request(&message, step, leg, M_MESSAGE);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE));
    add_served_identity(&message);
    copy_end_to_end(&message.draft, step->sip);
    info_set(&info, I_REQUEST_URI, request->target);
    static const enum info_field of_call[] = {I_SESSION_TYPE, I_EMERGENCY, I_IMMINENT_PERIL,
                                              I_BROADCAST};
    for (size_t i = 0; i < COUNT_OF(of_call); i++)
        info_remove(&info, of_call[i]);
    vouch_for_client(&message, &info);
    add_info(&message, &info);
    add_body(&message.draft, BODY_LOCATION,
             slice_or(location_of(request->message), location_of(step->message)));
    send_message(&message);
    note(step, "", "The call's alert goes to the controlling function by MESSAGE.");
}

bool refuse_call_request(struct step *step, const struct call_request *request, enum reason reason)
{
    if (!reason)
        return false;
    slice focus =
        controlling_function(step, MCPTT_CALL_PREARRANGED, known_group(step, request->target));
    bool alert_goes_on = has_authorised_alert(step, request) && reason != R_OVERLOADED &&
                         reason != R_AFFILIATION_LIMIT && reason != R_MALFORMED &&
                         !check_served_user(step) && uri_is_valid(request->target) && focus.size &&
                         !check_room(step, &standalone_leg, 1);
    if (!alert_goes_on)
        return refuse(step, reason);
    refuse_call_but_not_alert(step, reason);
    send_alert_alone(step, request, focus);
    return true;
}

struct call *call_for_request(struct step *step, const struct call_request *request)
{
    bool is_private = call_is_private(request->type);
    struct call *call = call_new(step, request->type, request->target,
                                 is_private ? request->target : NO_TEXT, request->message);
    call->originating = true;
    call->hides_user =
        call->privacy || header_has_parameter(&request->message->sip, H_PRIVACY, S("id"));
    call->rejoining = request->rejoins != NULL;
    call->is_listened_to =
        request->type == MCPTT_CALL_AMBIENT_LISTENING && !caller_listens(&request->message->info);
    call->affiliates = !is_private && request_affiliates(step, request);
    if (call->affiliates)
        begin_implicit_affiliation(step, request->target);
    call->identity = session_identity(step,
                                      request->rejoins ? text_of(request->rejoins, BY_KEY)
                                                       : key_for_placed_call(step, call),
                                      NO_TEXT);
    return call;
}

/* A call to an alias goes to the alias's owner. */
static slice focus_for(struct step *step, const struct call_request *request)
{
    const mcptt_group *group = known_group(step, request->target);
    return slice_or(is_to_alias(request) ? controlling_function(step, MCPTT_CALL_PREARRANGED, group)
                                         : NO_TEXT,
                    controlling_function(step, request->type, group));
}

/* Step 18 of 11.1.1.3.1.1 and of 11.1.1.3.1.2, and 6.3.2.1.4 step 1. Only a REFER passes
 * Priv-Answer-Mode: Manual on. In any kind of call, forcing an answer needs the permission. */
static void copy_answer_modes(struct outgoing *invite, const struct call_request *request)
{
    const struct sip_view *requested = &request->message->sip;
    mcptt_answer_mode privileged = requested_mode(requested, H_PRIV_ANSWER_MODE);
    mcptt_answer_mode mode = requested_mode(requested, H_ANSWER_MODE);
    if (privileged == MCPTT_ANSWER_AUTO && !user_may(invite->step, MCPTT_ALLOW_FORCE_AUTO_ANSWER))
        privileged = MCPTT_ANSWER_UNKNOWN;
    if (privileged == MCPTT_ANSWER_AUTO || (privileged && request->by_refer))
        add_answer_mode(invite, requested, H_PRIV_ANSWER_MODE, privileged);
    if (mode && (privileged != MCPTT_ANSWER_AUTO || request->type != MCPTT_CALL_PRIVATE))
        add_answer_mode(invite, requested, H_ANSWER_MODE, mode);
}

/* RFC 3261 19.1.5 warns against header fields in a URI that route a request or speak for its
 * sender. Those that the library knows by name are passed on only by the steps that name them. */
static bool may_come_from_uri(slice name)
{
    static const slice refused[] = {
        STATIC_S("method"),        STATIC_S("Authorization"),   STATIC_S("Path"),
        STATIC_S("Service-Route"), STATIC_S("Identity"),        STATIC_S("History-Info"),
        STATIC_S("Diversion"),     STATIC_S("Remote-Party-ID"), STATIC_S("Join"),
        STATIC_S("Organization"),  STATIC_S("User-Agent"),      STATIC_S("Accept-Language")};
    slice rest = name;
    slice family = slice_cut(&rest, '-');
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        if (slice_same(name, refused[i]))
            return false;
    return header_by_name(name) == H_OTHER && name.size > 1 && !slice_same(family, S("P")) &&
           !slice_same(family, S("Proxy")) && !slice_same(family, S("Content"));
}

/* 6.3.2.1.4 step 1. */
static void add_referred_headers(struct outgoing *invite, const struct sip_view *requested)
{
    add_privacy(&invite->draft, header_value(requested, H_PRIVACY));
    static const enum header known[] = {H_SUBJECT, H_REASON, H_EXPIRES, H_FEATURE_CAPS,
                                        H_ACCEPT_RESOURCE_PRIORITY};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        copy_header(&invite->draft, requested, known[i]);
    for (size_t i = 0; i < requested->fields.count; i++) {
        const mcptt_header *header = &((const struct field *)requested->fields.items[i])->header;
        if (!header->value.size || !may_come_from_uri(header->name))
            continue;
        put(&invite->draft.headers, header->name);
        put_between(&invite->draft.headers, S(": "), header->value, S("\r\n"));
    }
}

/* The last known location of the client, which the host may give with the event. */
static slice known_location(struct step *step)
{
    if (step->event.location.size || !step->event.position)
        return step->event.location;
    return location_write_report(step->arena, step->event.position,
                                 MCPTT_REPORT_SERVING_CELL | MCPTT_REPORT_COORDINATES, false,
                                 NO_TEXT, NO_TEXT);
}

/* 6.3.2.1.3 step 9, 6.3.2.1.4 step 14, and the step on location in each originating clause. A group
 * call on demand copies the body in any case (10.1.1.3.1.1 step 7), and so does a call for help. */
static slice location_for(struct step *step, const struct call_request *request,
                          const struct sdp *offer)
{
    slice received = slice_or(location_of(request->message), location_of(step->message));
    if (received.size && (info_priority(&request->message->info) ||
                          (!request->by_refer && !call_is_transient(request->type))))
        return received;
    if (!(step->user.may & MCPTT_MAY_SEND_LOCATION_WHEN_TALKING))
        return NO_TEXT;
    if (received.size &&
        location_read(step->arena, received, &(struct defect){0}).kind == LOCATION_REPORT)
        return received;
    /* In remote listening the implicit request is for the other user (6.4). */
    bool is_listener =
        request->type == MCPTT_CALL_AMBIENT_LISTENING && caller_listens(&request->message->info);
    return floor_options_of(offer->floor).implicit_request && !is_listener ? known_location(step)
                                                                           : NO_TEXT;
}

/* The callees of a list that cannot go on byte for byte, or nothing. A first-to-answer call keeps
 * those whom the user may call (11.1.1.3.1.1 step 15a), and the list of a REFER has headers. */
static slice callees_to_rewrite(struct step *step, const struct call_request *request)
{
    if (request->type == MCPTT_CALL_FIRST_TO_ANSWER && step->user.private_callees)
        return allowed_callees(step, request);
    if (!request->by_refer || request->message->list_entries.count || request->rejoins ||
        !call_is_transient(request->type) || follows_adhoc_alert(request))
        return NO_TEXT;
    return requested_callees(step, request);
}

/* 6.3.2.1.3 steps 7 to 9, and 6.3.2.1.4 steps 11 to 14. */
static void add_request_bodies(struct outgoing *invite, const struct call_request *request,
                               const struct sdp *offer)
{
    struct step *step = invite->step;
    struct info info = request->message->info;
    info_set_call_type(&info, request->type);
    vouch_for_client(invite, &info);
    if (!call_is_private(request->type))
        info_set(&info, I_REQUEST_URI, request->target);
    add_info(invite, &info);

    slice callees = callees_to_rewrite(step, request);
    copy_other_parts(invite, request->message,
                     1U << BODY_LOCATION | (callees.size ? 1U << BODY_RESOURCE_LISTS : 0));
    if (callees.size)
        add_callee_list(invite, holder_of_list(step, request), callees);
    add_body(&invite->draft, BODY_LOCATION, location_for(step, request, offer));
}

/* RFC 4412 3.1 allows one value for each namespace. */
static void add_new_namespaces(struct step *step, slice *values, const struct sip_view *from)
{
    enum {
        MAX_VALUES = 16
    };
    EACH_HEADER (field, from, H_RESOURCE_PRIORITY) {
        slice rest = field->header.value;
        slice prefix = join(step->arena, slice_cut(&rest, '.'), S("."), NO_TEXT);
        bool is_new = words_count(*values) < MAX_VALUES && slice_is_token(field->header.value);
        EACH_WORD (value, *values)
            is_new &=
                value.size < prefix.size || !slice_same((slice){value.data, prefix.size}, prefix);
        if (is_new)
            words_add(step->arena, values, field->header.value);
    }
}

/* A REFER may have Resource-Priority itself and in its entry. In a namespace that both use, the
 * higher value goes on. The re-INVITE that confirms the call repeats the values. */
static void add_referred_priority(struct outgoing *invite, struct call *call,
                                  const struct sip_view *entry)
{
    struct step *step = invite->step;
    bool entry_is_higher = priority_claimed_by(step, entry) > requested_priority(step);
    slice values = NO_TEXT;
    add_new_namespaces(step, &values, entry_is_higher ? entry : step->sip);
    add_new_namespaces(step, &values, entry_is_higher ? step->sip : entry);
    if (!values.size && call->priority)
        values = step->settings.priority[call->priority];
    EACH_WORD (value, values)
        add_header(&invite->draft, H_RESOURCE_PRIORITY, value);
    state_priority(invite, (mcptt_priority)call->priority);
    call->confirmation.priority = call->confirmation.follows_info ? values : NO_TEXT;
}

/* 6.3.2.1.3, and 6.3.2.1.4 for a REFER. The leg adds Contact and the session timer's fields. */
void invite_controlling(struct step *step, struct call *call, const struct call_request *request,
                        const struct sdp *offer)
{
    const struct sip_view *requested = &request->message->sip;
    slice target = request->rejoins ? request->rejoins->focus : focus_for(step, request);
    struct leg *focus = leg_open(step, &call_leg, step->public_id, target, call->identity);
    call_attach(step, call, focus, TO_FOCUS);
    copy_session_interval(step, has_header(requested, H_SESSION_EXPIRES) ? requested : step->sip,
                          focus);
    media_reserve(step, focus, (mcptt_priority)call->priority);

    struct outgoing invite;
    begin_request(&invite, step, focus, M_INVITE);
    invite.max_forwards = hops_left(step);
    copy_preferences(&invite, requested); /* step 1 */
    if ((request->by_refer || request->type == MCPTT_CALL_ADHOC) &&
        !has_header(requested, H_ACCEPT_CONTACT))
        add_lines(&invite.draft, S(ACCEPT_CONTACT_LINES));
    add_served_identity(&invite);                       /* step 4 */
    add_lines(&invite.draft, S(ASSERTED_SERVICE_LINE)); /* step 6 */
    if (request->by_refer || view_supports(requested, S("100rel")))
        add_header(&invite.draft, H_SUPPORTED, S("100rel"));
    copy_end_to_end(&invite.draft, step->sip);
    if (request->message != step->message)
        add_referred_headers(&invite, requested);
    if (request->by_refer) /* 6.3.2.1.4 step 7 */
        add_header(&invite.draft, H_SUPPORTED, S("tdialog"));

    if (request->by_refer) /* the controlling function judges Resource-Priority */
        add_referred_priority(&invite, call, requested);
    else
        copy_priority(&invite, requested, (mcptt_priority)call->priority, ANY_PRIORITY);
    if (request->type == MCPTT_CALL_AMBIENT_LISTENING)
        add_header(&invite.draft, H_PRIV_ANSWER_MODE, answer_mode_name(MCPTT_ANSWER_AUTO));
    else if (request->type == MCPTT_CALL_PRIVATE ||
             (request->by_refer && request->type != MCPTT_CALL_ADHOC))
        copy_answer_modes(&invite, request);
    add_request_bodies(&invite, request, offer);
    add_offer(&invite, offer);
    send_message(&invite);
    if (request->rejoins && request->type == MCPTT_CALL_ADHOC)
        enter(step, request->by_refer ? "17.3.4.2.1" : "17.3.4.1.1");
    else if (request->rejoins)
        enter(step, request->by_refer ? "10.1.1.3.5.2" : "10.1.1.3.5.1");
    note(step, "",
         request->rejoins
             ? "The INVITE goes to the session identity that the client's is mapped to."
             : "The controlling function is invited, in the served user's name.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}
