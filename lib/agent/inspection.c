#include "agent/inspection.h"

#include "agent/refusal.h"
#include "agent/session_timer.h"

static bool is_supported(slice option)
{
    static const slice supported[] = {
        STATIC_S("timer"),
        STATIC_S("100rel"),
        STATIC_S("replaces"),
        STATIC_S("tdialog"),
        STATIC_S("norefersub"),
        STATIC_S("multiple-refer"),
        STATIC_S("resource-priority"),
        STATIC_S("recipient-list-invite"),
        STATIC_S("answermode"),
    };
    for (size_t i = 0; i < COUNT_OF(supported); i++)
        if (slice_same(option, supported[i]))
            return true;
    return false;
}

/* RFC 3261 8.2.2.3. */
static bool refuse_extensions(struct step *step)
{
    bool any = false;
    struct outgoing refusal;
    EACH_HEADER (field, step->sip, H_REQUIRE) {
        if (is_supported(field->header.value))
            continue;
        if (!any)
            begin_refusal(&refusal, step, R_BAD_EXTENSION);
        add_header(&refusal.draft, H_UNSUPPORTED, field->header.value);
        any = true;
    }
    if (any)
        send_message(&refusal);
    return any;
}

/* RFC 4412 4.6.2. The values known are those of RFC 8101, and those that are configured. */
static enum reason check_required_priority(const struct step *step)
{
    if (!header_has(step->sip, H_REQUIRE, S("resource-priority")) ||
        !has_header(step->sip, H_RESOURCE_PRIORITY))
        return R_NONE;
    EACH_HEADER (field, step->sip, H_RESOURCE_PRIORITY) {
        slice value = field->header.value;
        slice namespace = slice_cut(&value, '.');
        uint32_t level = 0;
        if ((slice_same(namespace, S("mcpttp")) || slice_same(namespace, S("mcpttq"))) &&
            slice_number(value, &level) && level <= 15)
            return R_NONE;
        for (size_t i = 0; i < COUNT_OF(step->settings.priority); i++)
            if (slice_same(field->header.value, step->settings.priority[i]))
                return R_NONE;
    }
    return R_BAD_PRIORITY;
}

static enum reason check_session_request(const struct step *step)
{
    const struct sip_view *sip = step->sip;
    if (sip->method != M_INVITE && sip->method != M_UPDATE)
        return R_NONE;
    if (has_required_part(sip) && !view_part(sip, BODY_SDP) && !view_part(sip, BODY_INFO))
        return R_BAD_BODY;
    return session_timer_check(step);
}

static bool is_allowed(const struct step *step)
{
    enum method method = step->sip->method;
    return method != M_OTHER &&
           (method != M_REGISTER || step->role->role == MCPTT_ROLE_PARTICIPATING);
}

static void refuse_protection_fault(struct step *step)
{
    bool is_of_signature = step->message->defect_warning == reasons[R_BAD_SIGNATURE].warning;
    enter(step, is_of_signature ? "6.6.3.4.2" : "6.6.2.4.2");
    refuse(step, is_of_signature ? R_BAD_SIGNATURE : R_UNDECRYPTABLE);
    step->decision->explanation = keep(step, slice_of(step->message->defect.error.message));
}

bool refuse_unfit(struct step *step)
{
    enter(step, "RFC 3261 8.2");
    if (step->message->defect_warning) {
        refuse_protection_fault(step);
        return true;
    }
    if (step->message->defect.status) {
        refuse_defect(step, &step->message->defect);
        return true;
    }
    if (refuse(step, is_allowed(step) ? R_NONE : R_BAD_METHOD) || refuse_extensions(step))
        return true;
    if (refuse(step, check_required_priority(step)))
        return true;
    enum reason reason = check_session_request(step);
    if (reason == R_INTERVAL_TOO_SMALL)
        enter(step, "RFC 4028 9");
    return refuse(step, reason);
}
