#include "participating/steps/next_hop.h"

#include "body/location.h"
#include "participating/records/affiliation.h"
#include "participating/records/pre_established.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/relaying.h"
#include "procedure/resource_priority.h"
#include "procedure/service.h"

/* A client is never believed about who it is, and does not speak for a group. */
static void correct_client_info(struct step *step, struct info *info, bool is_request)
{
    if (is_request || info_has(info, I_CALLING_USER))
        info_set(info, I_CALLING_USER, step->user_id);
    if (!is_request && info_has(info, I_CALLED_PARTY))
        info_set(info, I_CALLED_PARTY, step->user_id);
    info_remove(info, I_CALLING_GROUP);
    info_remove(info, I_ACCESS_TOKEN);
    if (step->client_id.size && is_request)
        info_set(info, I_CLIENT_ID, step->client_id);
    /* 6.3.2.1.4 step 11A and its twins: an alias that is not active is left out. */
    if (info_has(info, I_ALIAS) &&
        status_of(find_affiliation(step, identity_of(step, info_text(info, I_ALIAS)), true),
                  WHOLE_USER) != MCPTT_AFFILIATION_ACTIVE)
        info_remove(info, I_ALIAS);
}

void vouch_for_client(struct outgoing *out, struct info *info)
{
    require(out->step, out->step->user_id.size || out->status,
            "context.user is required, to name the sender");
    correct_client_info(out->step, info, !out->status);
}

void copy_info_of_bye(struct step *step, struct draft *bye, bool to_client)
{
    struct info info = *step->info;
    if (!info.root)
        return;
    if (to_client)
        info_remove(&info, I_GROUP_KEYS);
    else
        correct_client_info(step, &info, true);
    add_body(bye, BODY_INFO, info_write(step->arena, &info));
}

/* 13.2.5: only the participating function asks its client for reports. */
static bool commands_location(struct step *step, const mcptt_message *message)
{
    slice document = location_of(message);
    if (!slice_find(document, S("Request")) && !slice_find(document, S("Configuration")))
        return false;
    enum location_kind kind = location_read(step->arena, document, &(struct defect){0}).kind;
    return kind == LOCATION_REQUEST || kind == LOCATION_CONFIGURATION;
}

/* 6.3.2.2.9 towards the client, 6.3.2.1.9 from it. */
void copy_bodies(struct outgoing *out, const mcptt_message *from, bool to_client)
{
    if (from->info.root) {
        struct info info = from->info;
        if (to_client)
            info_remove(&info, I_GROUP_KEYS);
        else
            vouch_for_client(out, &info);
        add_info(out, &info);
    }
    copy_other_parts(out, from,
                     to_client && commands_location(out->step, from) ? 1U << BODY_LOCATION : 0);
}

void copy_priority(struct outgoing *out, const struct sip_view *from, mcptt_priority due,
                   mcptt_priority limit)
{
    if (has_header(from, H_RESOURCE_PRIORITY) && priority_claimed_by(out->step, from) <= limit)
        copy_header(&out->draft, from, H_RESOURCE_PRIORITY);
    else if (due != MCPTT_PRIORITY_NORMAL)
        add_priority(out, due);
    state_priority(out, due);
}

void write_accept_contact(struct outgoing *out)
{
    remove_header(&out->draft, H_ACCEPT_CONTACT);
    add_lines(&out->draft, S(ACCEPT_CONTACT_LINES));
}

void copy_preferences(struct outgoing *out, const struct sip_view *from)
{
    copy_header(&out->draft, from, H_ACCEPT_CONTACT);
    copy_header(&out->draft, from, H_REJECT_CONTACT);
}

void add_answer_mode(struct outgoing *out, const struct sip_view *from, enum header id,
                     mcptt_answer_mode mode)
{
    slice parameters = requested_mode(from, id) == mode ? header_value(from, id) : NO_TEXT;
    slice_cut(&parameters, ';');
    add_header(&out->draft, id,
               join(out->step->arena, answer_mode_name(mode), parameters.size ? S(";") : NO_TEXT,
                    parameters));
}

void copy_redirection(struct outgoing *response)
{
    const struct sip_view *received = response->step->sip;
    if (received->status / 100 != 3)
        return;
    response->status = received->status;
    response->phrase = received->phrase;
    copy_header(&response->draft, received, H_CONTACT);
}

/* Each leg has a timer of its own; asking for the same interval keeps them in step. */
void copy_session_interval(struct step *step, const struct sip_view *from, struct leg *to)
{
    uint32_t least = step->config.min_session_expires_s;
    uint32_t interval = header_number(from, H_SESSION_EXPIRES, to->session.interval_s);
    to->session.min_s = header_number(from, H_MIN_SE, 0);
    least = to->session.min_s > least ? to->session.min_s : least;
    to->session.interval_s = interval > least ? interval : least;
}

void address_literally(struct outgoing *request, slice request_uri, slice contact)
{
    if (!has_option(request->step, MCPTT_OPTION_LITERAL_ADDRESSING))
        return;
    request->request_uri = request_uri;
    request->contact = contact;
}

/* The Privacy steps that the change requests have in 6.3.2.2.4.1, 6.3.2.2.5.3 and 6.3.2.2.6.3. */
void add_asked_privacy(struct outgoing *response, const struct call *call)
{
    struct step *step = response->step;
    const struct pre_established *session = pre_established_of(step, call);

    bool asked_in_invite = call->privacy && response->status < 200;
    if (asked_in_invite || (session && session->privacy))
        add_privacy(&response->draft, S("id"));
}
