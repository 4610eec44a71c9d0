#include "client/sign_on/authorisation.h"

#include "agent/challenge.h"
#include "agent/refusal.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/records/sign_on.h"
#include "client/sign_on/affiliation.h"
#include "client/sign_on/registration.h"
#include "client/sign_on/subscription.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/publication.h"
#include "procedure/service.h"
#include "procedure/subscription.h"

enum {
    RETRY_S = 30
};

static void enter_settings_clause(struct step *step, const struct sign_on *state)
{
    enter(step, state->stage == SIGNING_ON  ? "7.2.2"
                : state->stage == SIGNED_ON ? "7.2.3"
                                            : "7.2.1A");
}

/* 7.2.2 step 6 and 7.2.3 step 4. */
static void add_settings(struct step *step, struct draft *draft)
{
    struct buffer entity = buffer_new(step->arena, 256);
    struct client_settings settings = {
        .client_id = slice_of(step->user.client_id),
        .answer_mode = step->user.answer_mode ? step->user.answer_mode : MCPTT_ANSWER_MANUAL,
        .profile_index = step->user.profile_index,
        .denies_multiplexing = true};
    put_client_settings(&entity, settings);
    add_body(draft, BODY_SETTINGS, poc_settings_write(step->arena, buffer_text(&entity)));
}

static void publish_settings(struct step *step, struct sign_on *state)
{
    struct leg *leg = leg_open(step, &standalone_leg, own_identity(step),
                               server_for(step, MCPTT_CALL_NONE, NO_TEXT), NO_TEXT);
    struct leg *earlier = record_get(step->store, &standalone_leg, state->publish);
    if (earlier)
        forget_requests(step, earlier);
    client_leg(leg)->purpose = FOR_SETTINGS;
    state->publish = id_of(leg);
    state->owes_sign_off = false;
    timer_stop(step, &state->settings_timer);

    struct outgoing request;
    struct info info = {0};
    /* 7.2.1A. The server expects the feature tag too (7.3.1). */
    begin_publish(&request, step, leg, PACKAGE_SETTINGS, state->stage == SIGNING_OFF ? 0 : ENDLESS,
                  state->etag);
    variant_of(step)->identify(&request, &info);
    add_lines(&request.draft, S(ACCEPT_CONTACT_LINES));
    /* 7.2.2 step 5, or 7.2.3 step 3. */
    if (state->stage == SIGNING_ON && step->user.access_token)
        info_set(&info, I_ACCESS_TOKEN, slice_of(step->user.access_token));
    else
        info_set(&info, I_REQUEST_URI, step->user_id);
    add_info(&request, &info);
    add_settings(step, &request.draft);
    send_message(&request);
    enter_settings_clause(step, state);
    conclude(step, MCPTT_VERDICT_ORIGINATE,
             state->stage == SIGNING_ON  ? R_SIGNED_ON
             : state->stage == SIGNED_ON ? R_SETTINGS
                                         : R_SIGNED_OFF);
}

static void sign_on(struct step *step)
{
    struct sign_on *state = sign_on_entry(step);
    /* The entity tag shows the server that the client has not restarted. */
    state->etag = state->stage == SIGNED_ON ? state->etag : NO_TEXT;
    state->stage = SIGNING_ON;
    publish_settings(step, state);
}

/* A client that has restarted can log off too, although it has forgotten its authorisation. */
static void sign_off(struct step *step)
{
    struct sign_on *state = sign_on_entry(step);
    state->owes_sign_off = state->publish && (state->stage == SIGNING_ON || state->owes_sign_off);
    state->stage = SIGNING_OFF;
    EACH_RECORD (leg, leg, step->store, &presence_leg)
        if (!client_leg(leg)->unsubscribing)
            unsubscribe_from(step, leg);
    if (!state->owes_sign_off) {
        publish_settings(step, state);
        return;
    }
    enter_settings_clause(step, state);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
}

void run_sign_on_command(struct step *step)
{
    mcptt_command command = step->event.command;
    struct sign_on *state = record_first(step->store, &sign_on_type);
    enter(step, "7.2");
    if (command == MCPTT_COMMAND_REGISTER || command == MCPTT_COMMAND_UNREGISTER)
        change_registration(step, command == MCPTT_COMMAND_REGISTER);
    else if (command == MCPTT_COMMAND_SIGN_ON)
        sign_on(step);
    else if (command == MCPTT_COMMAND_SIGN_OFF)
        sign_off(step);
    else if (command == MCPTT_COMMAND_FOLLOW_SETTINGS)
        subscribe_to(step, FOR_SETTINGS, step->user_id);
    else if (command == MCPTT_COMMAND_FOLLOW_AFFILIATIONS ||
             command == MCPTT_COMMAND_UNFOLLOW_AFFILIATIONS)
        change_subscription(step);
    else if (command >= MCPTT_COMMAND_AFFILIATE)
        change_affiliation(step);
    else if (command == MCPTT_COMMAND_PUBLISH_SETTINGS && state && state->stage == SIGNED_ON)
        publish_settings(step, state);
    else
        refuse(step, R_NOT_SIGNED_ON);
}

static void on_settings_accepted(struct step *step, struct sign_on *state)
{
    uint32_t granted_s = header_number(step->sip, H_EXPIRES, ENDLESS);
    state->etag = entity_tag_of(step->sip);
    state->settings_expire = granted_s && granted_s != ENDLESS;
    if (state->settings_expire)
        timer_start(step, &state->settings_timer, TIMER_SETTINGS, state, seconds(granted_s) / 2);
    conclude(step, MCPTT_VERDICT_ACCEPT, state->stage == SIGNING_ON ? R_SIGNED_ON : R_SETTINGS);
    if (state->stage != SIGNING_ON)
        return;
    mcptt_decision accepted = *step->decision;
    mcptt_indication *shown = indicate(step, MCPTT_INDICATE_SIGNED_ON, NO_TEXT, step->user_id);
    shown->client_id = keep(step, slice_of(step->user.client_id));
    shown->multiple_devices = info_is(step->info, I_MULTIPLE_DEVICES, true);
    state->stage = SIGNED_ON;
    subscribe_to(step, FOR_AFFILIATIONS, step->user_id);
    if (step->user.aliases && *step->user.aliases)
        subscribe_to(step, FOR_ALIASES, step->user_id);
    restore_conclusion(step, &accepted);
}

static void on_settings_response(struct step *step, const struct leg *leg)
{
    struct sign_on *state = record_first(step->store, &sign_on_type);
    uint32_t status = step->sip->status;
    if (!state || state->publish != id_of(leg))
        return;
    state->publish = 0;
    enter_settings_clause(step, state);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(status) ? R_SIGNED_OFF : R_FAILED);
    bool is_unknown = status == 412 || status == 404;
    if (state->owes_sign_off || (status == 412 && state->etag.size)) {
        state->etag = NO_TEXT;
        publish_settings(step, state);
    } else if (is_unknown && state->stage == SIGNED_ON) { /* the server has lost the binding */
        state->etag = NO_TEXT;
        sign_on(step);
    } else if (is_success(status) && state->stage != SIGNING_OFF) {
        on_settings_accepted(step, state);
    } else {
        if (!is_success(status) && !(is_unknown && state->stage == SIGNING_OFF))
            show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, NO_TEXT));
        if (state->stage == SIGNING_OFF) /* the server repeats them at the next affiliation */
            forget_group_states(step);
        if (state->stage != SIGNED_ON)
            mark_signed_off(step, state);
        else if (state->settings_expire) /* or else the authorisation would end with them */
            timer_start(step, &state->settings_timer, TIMER_SETTINGS, state,
                        retry_after_ms(step->sip, seconds(RETRY_S), seconds(USUAL_EXPIRES_S)));
    }
}

bool on_sign_on_response(struct step *step, struct leg *leg)
{
    uint32_t purpose = client_leg(leg)->purpose;
    if (leg_is(leg, &presence_leg))
        on_presence_subscription_response(step, leg);
    else if (purpose == FOR_REGISTER)
        on_register_response(step, leg);
    else if (purpose == FOR_SETTINGS)
        on_settings_response(step, leg);
    else if (purpose == FOR_AFFILIATIONS)
        on_listing_response(step, leg);
    else if (purpose == FOR_NEGOTIATION)
        on_negotiation_response(step, leg);
    return purpose >= FOR_REGISTER && purpose <= FOR_NEGOTIATION;
}

bool on_sign_on_timer(struct step *step, const struct timer *timer)
{
    struct leg *leg = record_get(step->store, &presence_leg, timer->owner);
    if (leg)
        on_presence_subscription_due(step, leg, (enum timer_name)timer->name);
    else if (timer->name == TIMER_REGISTRATION)
        on_registration_due(step, record_need(step->store, &sign_on_type, timer->owner));
    else if (timer->name == TIMER_SETTINGS)
        publish_settings(step, record_need(step->store, &sign_on_type, timer->owner));
    else if (timer->name == TIMER_PUBLICATION)
        on_listing_due(step, record_need(step->store, &listing_type, timer->owner));
    return leg || (timer->name >= TIMER_REGISTRATION && timer->name <= TIMER_PUBLICATION);
}
