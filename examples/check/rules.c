/* The rules. Clauses are those of TS 24.379 unless an RFC is named. Where another role or kind of
 * call has a clause of its own, the rule puts that into its finding. */
#include <stdarg.h>
#include <string.h>

#include "check/rules.h"

enum basis {
    TEXT,
    SECONDARY
};

static const struct {
    const char *code, *clause;
    enum basis basis;
    enum occasion occasion;
    rule *finds;
} rules[] = {
    {"malformed", "RFC 3261 7", TEXT, ANY_MESSAGE, is_malformed},
    {"wrong-length", "RFC 3261 20.14", TEXT, ANY_MESSAGE, has_wrong_length},
    {"shared-datagram", "RFC 3261 18.3", TEXT, ANY_MESSAGE, shares_datagram},
    {"no-accept-contact", "10.1.1.4.2", SECONDARY, MCPTT_MESSAGE, lacks_accept_contact},
    {"no-feature-tags", "6.3.3.1.2", SECONDARY, MCPTT_MESSAGE, lacks_contact_tags},
    {"no-isfocus", "6.3.3.1.2", SECONDARY, MCPTT_MESSAGE, lacks_isfocus},
    {"missing-element", "F.1.3", SECONDARY, MCPTT_BODY, lacks_element},
    {"unknown-session-type", "F.1.3", SECONDARY, MCPTT_BODY, has_unknown_session_type},
    {"group-as-callee", "10.1.1.4.1.1", SECONDARY, MCPTT_BODY, names_group_twice},
    {"schema-order", "F.1.2", SECONDARY, MCPTT_BODY, is_out_of_order},
    {"schema-wrapper", "F.1.2", SECONDARY, MCPTT_BODY, is_wrongly_wrapped},
    {"schema-place", "F.1.2", SECONDARY, MCPTT_BODY, is_misplaced},
    {"invalid-indicators", "6.3.3.1.17", SECONDARY, MCPTT_BODY, combines_indicators},
    {"no-resource-priority", "6.2.8.1.2", SECONDARY, MCPTT_MESSAGE, lacks_resource_priority},
    {"no-rtpmap", "RFC 4566 8.2.3", TEXT, MCPTT_BODY, lacks_rtpmap},
    {"no-floor-control", "6.2.1", SECONDARY, MCPTT_BODY, lacks_floor_control},
    {"no-answer", "RFC 3261 13.2.1", TEXT, MCPTT_BODY, lacks_answer},
    {"answer-outside-offer", "RFC 3264 6", TEXT, MCPTT_BODY, answers_outside_offer},
    {"481-in-live-dialog", "RFC 3261 12.2.2", TEXT, ANY_MESSAGE, denies_live_dialog},
    {"no-ack", "RFC 3261 13.2.2.4", TEXT, ACCEPTANCE_END, lacks_ack},
    {"no-info-after-149", "6.3.3.1.18", SECONDARY, CALL_END, lacks_info},
};

bool found(struct finding *finding, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding->text, sizeof finding->text, format, arguments);
    va_end(arguments);
    return true;
}

void rules_apply(enum occasion occasion, const struct subject *subject)
{
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        if (rules[i].occasion != occasion)
            continue;
        struct finding finding = {subject->captured ? subject->captured->number : 0, rules[i].code,
                                  rules[i].clause, rules[i].basis == SECONDARY};
        if (!rules[i].finds(subject, &finding))
            continue;
        size_t size = strlen(finding.text);
        if (subject->captured && subject->captured->missing > strlen("\r\n"))
            snprintf(finding.text + size, sizeof finding.text - size,
                     " Its text may be cut short: it has less body than Content-Length says.");
        subject->check->report(subject->check->user, &finding);
    }
}
