#include "decision/inputs.h"

#include "base/pack.h"
#include "base/sized.h"
#include "base/uri.h"

static inline slice checked(struct step *step, const char *string, bool (*is_valid)(slice),
                            const char *name)
{
    slice text = slice_of(string);
    if (text.size && !is_valid(text))
        arena_fail(step->arena, MCPTT_ERROR_ARGUMENT, "%s: \"%.*s\" is not valid there", name,
                   SHOW(text));
    return text;
}

static bool is_one_line(slice text)
{
    return !slice_has_control(text);
}

static bool is_contact(slice text)
{
    bool valid = host_is_valid(slice_cut(&text, ';'));
    while (valid && text.size) {
        slice value = slice_cut(&text, ';');
        valid = slice_is_token(slice_cut(&value, '=')) && (!value.size || slice_is_token(value));
    }
    return valid;
}

static bool is_codec_list(slice text)
{
    size_t count = 0;
    while (text.size) {
        slice codec = slice_trim(slice_cut(&text, ','));
        do {
            if (!slice_is_token(slice_cut(&codec, '/')))
                return false;
        } while (codec.size);
        count++;
    }
    return count <= 30; /* each needs a dynamic payload number */
}

static void use_default(uint32_t *value, uint32_t usual)
{
    *value = *value ? *value : usual;
}

static void take_config(struct step *step)
{
    mcptt_config *config = &step->config;
    struct settings *texts = &step->settings;
    sized_take(step->arena, config, sizeof *config, step->context.config, "config");
    texts->host = checked(step, config->host, host_is_valid, "config.host");
    require(step, texts->host.size, "config.host is required");
    texts->contact =
        slice_or(checked(step, config->contact, is_contact, "config.contact"), texts->host);
    texts->originating = checked(step, config->originating, uri_is_valid, "config.originating");
    texts->terminating = checked(step, config->terminating, uri_is_valid, "config.terminating");
    texts->pre_established =
        checked(step, config->pre_established, uri_is_valid, "config.pre_established");
    texts->controlling = checked(step, config->controlling, uri_is_valid, "config.controlling");
    texts->private_controlling = slice_or(
        checked(step, config->private_controlling, uri_is_valid, "config.private_controlling"),
        texts->controlling);
    texts->adhoc_preconfigured_group = checked(step, config->adhoc_preconfigured_group,
                                               uri_is_valid, "config.adhoc_preconfigured_group");
    texts->outbound_proxy =
        checked(step, config->outbound_proxy, uri_is_valid, "config.outbound_proxy");
    texts->ioi = checked(step, config->ioi, slice_is_token, "config.ioi");
    texts->priority[MCPTT_PRIORITY_NORMAL] =
        checked(step, config->normal_priority, slice_is_token, "config.normal_priority");
    texts->priority[MCPTT_PRIORITY_IMMINENT_PERIL] = checked(
        step, config->imminent_peril_priority, slice_is_token, "config.imminent_peril_priority");
    texts->priority[MCPTT_PRIORITY_EMERGENCY] =
        checked(step, config->emergency_priority, slice_is_token, "config.emergency_priority");
    texts->codecs = slice_or(checked(step, config->codecs, is_codec_list, "config.codecs"),
                             S("AMR-WB/16000/1"));
    texts->codec_parameters =
        checked(step, config->codec_parameters, is_one_line, "config.codec_parameters");

    bool is_focus = step->role->role == MCPTT_ROLE_CONTROLLING ||
                    step->role->role == MCPTT_ROLE_NON_CONTROLLING;
    use_default(&config->min_session_expires_s, 90);
    use_default(&config->session_expires_s, 1800);
    if (config->session_expires_s < config->min_session_expires_s)
        config->session_expires_s = config->min_session_expires_s;
    use_default(&config->retry_after_s, 5);
    use_default(&config->rejoin_time_s, 3600);
    use_default(&config->first_to_answer_ring_s, 60);
    use_default(&config->duplex_time_limit_s, config->private_time_limit_s);
    use_default(&config->max_dialogs, is_focus ? 65536 : 256);
    use_default(&config->max_subscriptions, is_focus ? 16384 : 256);
}

static void take_user(struct step *step)
{
    sized_take(step->arena, &step->user, sizeof step->user, step->context.user, "user");
    step->user_id = uri_identity(step->arena,
                                 checked(step, step->user.mcptt_id, uri_is_valid, "user.mcptt_id"));
    require(step, step->user_id.size, "user.mcptt_id is required");
    checked(step, step->user.emergency_group, uri_is_valid, "user.emergency_group");
    checked(step, step->user.imminent_peril_group, uri_is_valid, "user.imminent_peril_group");
    checked(step, step->user.alert_group, uri_is_valid, "user.alert_group");
    checked(step, step->user.private_emergency_recipient, uri_is_valid,
            "user.private_emergency_recipient");
    checked(step, step->user.private_alert_recipient, uri_is_valid, "user.private_alert_recipient");
    checked(step, step->user.default_emergency_group, uri_is_valid, "user.default_emergency_group");
    checked(step, step->user.default_imminent_peril_group, uri_is_valid,
            "user.default_imminent_peril_group");
    checked(step, step->user.default_alert_group, uri_is_valid, "user.default_alert_group");
    checked(step, step->user.default_private_recipient, uri_is_valid,
            "user.default_private_recipient");
    if (!(step->user.flags & MCPTT_USER_SEPARATE_RIGHTS))
        step->user.imminent_peril_group = step->user.alert_group = step->user.emergency_group;
    step->public_id = checked(step, step->user.public_id, uri_is_valid, "user.public_id");
    require(step, (unsigned)step->user.answer_mode <= MCPTT_ANSWER_MANUAL,
            "user.answer_mode is unknown");
    require(step, step->user.floor_priority <= UINT8_MAX, "user.floor_priority is above 255");
}

static void take_credentials(struct step *step)
{
    const mcptt_credentials *given = &step->credentials;
    sized_take(step->arena, &step->credentials, sizeof *given, step->context.credentials,
               "credentials");
    checked(step, given->username, is_one_line, "credentials.username");
    checked(step, given->value, is_one_line, "credentials.value");
    require(step, given->password.data || !given->password.size,
            "credentials.password has a size but no data");
}

static void take_media(struct step *step)
{
    const mcptt_context *context = &step->context;
    step->settings.media_address =
        checked(step, context->media_address, sdp_is_address, "context.media_address");
    slice other = step->settings.other_media_address =
        checked(step, context->other_media_address, sdp_is_address, "context.other_media_address");
    require(step,
            !other.size || (step->settings.media_address.size &&
                            sdp_is_ipv6(other) != sdp_is_ipv6(step->settings.media_address)),
            "context.other_media_address needs a media_address of the other family");
    if (!step->settings.media_address.size)
        return;
    require(step, context->first_port, "context.first_port is required with a media address");
    require(step,
            context->first_port + (context->port_count ? context->port_count : 4) <= UINT16_MAX + 1,
            "context.first_port and port_count reach past port 65535");
}

static bool is_call_id(slice text)
{
    return !slice_has_control(text) && !slice_find_char(text, ' ') && !slice_find_char(text, ';');
}

/* RFC 4567 3.1: a protocol, and its data in base64. */
static bool is_key_management(slice text)
{
    return is_one_line(text) && slice_is_token(slice_word(&text)) && slice_word(&text).size &&
           !text.size;
}

static bool is_date_and_time(slice text)
{
    slice form = S("0000-00-00T00:00:00");
    for (size_t i = 0; i < form.size && i < text.size; i++)
        if (form.data[i] == '0' ? !is_digit(text.data[i]) : text.data[i] != form.data[i])
            return false;
    return text.size == form.size;
}

static void take_event(struct step *step, const mcptt_event *given)
{
    static const mcptt_message nothing;
    const mcptt_event *event = &step->event;
    sized_take(step->arena, &step->event, sizeof step->event, given, "event");
    bool is_message = event->type == MCPTT_EVENT_MESSAGE;
    require(step, !is_message || !event->command,
            "event.type must be MCPTT_EVENT_COMMAND for a command");
    require(step, event->message || !is_message, "event.message is NULL");
    require(step, event->request_id <= PACK_MAX_NUMBER, "event.request_id must be below 2^63");
    require(step, !event->status || (event->status >= 400 && event->status <= 699),
            "event.status must be from 400 to 699");
    step_set_message(step, is_message ? event->message : &nothing);
    checked(step, event->target,
            event->type == MCPTT_EVENT_IDENTITY_LOST ? is_one_line : uri_is_valid, "event.target");
    checked(step, event->user, uri_is_valid, "event.user");
    checked(step, event->session_identity, uri_is_valid, "event.session_identity");
    checked(step, event->alias, uri_is_valid, "event.alias");
    for (const char *const *target = event->targets; target && *target; target++)
        require(step, checked(step, *target, uri_is_valid, "event.targets").size,
                "event.targets has an empty one");
    checked(step, event->criteria, is_one_line, "event.criteria");
    checked(step, event->time, is_date_and_time, "event.time");
    require(step, (unsigned)event->urgency <= MCPTT_URGENCY_HIGH, "event.urgency is unknown");
    checked(step, event->key_management, is_key_management, "event.key_management");
    checked(step, event->call_id, is_call_id, "event.call_id");
    checked(step, event->local_tag, slice_is_token, "event.local_tag");
    checked(step, event->remote_tag, slice_is_token, "event.remote_tag");
    require(step, mcptt_call_type_name(event->call_type), "event.call_type is unknown");
    require(step, event->location.data || !event->location.size,
            "event.location has a size but no data");
}

void step_take_inputs(struct step *step, const mcptt_context *context, const mcptt_event *event)
{
    sized_take(step->arena, &step->context, sizeof step->context, context, "context");
    take_config(step);
    if (step->context.user)
        take_user(step);
    if (step->context.credentials)
        take_credentials(step);
    take_media(step);
    require(step,
            memcmp(step->context.random, (uint8_t[sizeof step->context.random]){0},
                   sizeof step->context.random) != 0,
            "context.random is required: without it tags and session identities could be guessed");
    checked(step, step->context.asserted_identity, uri_is_valid, "context.asserted_identity");
    checked(step, step->context.talking_user, uri_is_valid, "context.talking_user");
    require(step, mcptt_sender_name(step->context.sender), "context.sender is unknown");
    step->group = step->context.group;
    take_event(step, event);
}
