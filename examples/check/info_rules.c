/* Rules on the mcptt-info body. */
#include <string.h>

#include "check/rules.h"

static const char *text_in(const mcptt_message *message, const char *name)
{
    const mcptt_value *value = mcptt_message_info(message, name);
    return value && value->kind == MCPTT_VALUE_TEXT ? value->text : "";
}

bool starts_group_call(const mcptt_message *message)
{
    const char *type = text_in(message, "session-type");
    return is_first_invite(message) && (!strcmp(type, "prearranged") || !strcmp(type, "chat"));
}

static bool needs(const mcptt_message *message, const char *name, const char *meaning,
                  struct finding *finding)
{
    return !mcptt_message_info(message, name) &&
           found(finding, "mcptt-info lacks <%s>, which %s.", name, meaning);
}

static bool has_info_part(const mcptt_message *message)
{
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(message, i)); i++)
        if (text_has(part->content, "mcpttinfo"))
            return true;
    return false;
}

static bool refuses_bare_invite(const struct subject *subject)
{
    uint32_t status = mcptt_message_status(subject->message);
    const mcptt_message *request = request_of(subject);
    return (status == 400 || status == 403 || status == 404) && request &&
           is_first_invite(request) && !subject->transaction->lacks_body &&
           !mcptt_message_info_at(request, 0) && !has_info_part(request) && !names_focus(request);
}

bool lacks_element(const struct subject *subject, struct finding *finding)
{
    const mcptt_message *message = subject->message;
    bool is_call = is_first_invite(message) && mcptt_message_info_at(message, 0);
    bool is_from_focus = names_focus(message);

    if (is_first_invite(message) && !is_call && has_info_part(message))
        return found(
            finding,
            "Nothing in mcptt-info can be read: see to its Content-Type and <mcptt-Params>.");
    if (is_first_invite(message) && !is_call && is_from_focus)
        return found(finding, "It has no mcptt-info body, to say who calls whom.");
    if (refuses_bare_invite(subject)) {
        finding->message = subject->transaction->number;
        return found(finding,
                     "It has no mcptt-info body, which is right only for a pre-established "
                     "session; message %zu refuses it.",
                     subject->captured->number);
    }
    if (is_request(message, "MESSAGE") && mcptt_message_info(message, "alert-ind") &&
        !mcptt_message_info(message, "alert-ind-rcvd"))
        return needs(message, "mcptt-request-uri", "says whom the alert is for", finding);
    if (is_call && is_from_focus)
        return needs(message, "mcptt-calling-user-id", "names the caller", finding) ||
               (starts_group_call(message) &&
                needs(message, "mcptt-calling-group-id", "names the group", finding));
    return is_call && (needs(message, "session-type", "says what kind of call it is", finding) ||
                       (starts_group_call(message) &&
                        needs(message, "mcptt-request-uri", "names the group", finding)));
}

bool has_unknown_session_type(const struct subject *subject, struct finding *finding)
{
    mcptt_text type = text_from(text_in(subject->message, "session-type"));
    for (mcptt_call_type known = MCPTT_CALL_PREARRANGED; mcptt_call_type_name(known); known++)
        if (text_is(type, mcptt_call_type_name(known)))
            return false;
    return type.size && is_first_invite(subject->message) &&
           found(finding, "<session-type> is \"%.*s\", which is no kind of call known here.",
                 TEXT_ARGS(text_head(type, 40)));
}

bool names_group_twice(const struct subject *subject, struct finding *finding)
{
    const char *callee = text_in(subject->message, "mcptt-request-uri");
    return is_first_invite(subject->message) && *callee &&
           !strcmp(callee, text_in(subject->message, "mcptt-calling-group-id")) &&
           found(finding, "<mcptt-request-uri> names the group, where a participating function "
                          "looks for the user who is invited.");
}

static void list_if_departing(const mcptt_message *message, const char *name, uint32_t how,
                              struct finding *list)
{
    size_t size = strlen(list->text);
    if (mcptt_message_info_departures(message, name) & how)
        snprintf(list->text + size, sizeof list->text - size, "%s<%s>", size ? ", " : "", name);
}

static bool departs(const struct subject *subject, uint32_t how, const char *sentence,
                    struct finding *finding)
{
    /* Within <anyExt> these are not read at all, and a call for help is lost. */
    static const char *const indicators[] = {"emergency-ind", "alert-ind", "imminentperil-ind"};
    struct finding list = {0};
    const mcptt_value *value = NULL;
    for (size_t i = 0; (value = mcptt_message_info_at(subject->message, i)); i++)
        list_if_departing(subject->message, value->name, how, &list);
    for (size_t i = 0; i < COUNT_OF(indicators); i++)
        if (!mcptt_message_info(subject->message, indicators[i]))
            list_if_departing(subject->message, indicators[i], how, &list);
    return *list.text && found(finding, "%s: %s.", sentence, list.text);
}

bool is_out_of_order(const struct subject *subject, struct finding *finding)
{
    return departs(subject, MCPTT_DEPARTS_IN_ORDER,
                   "A receiver that validates mcptt-info refuses what comes later than the schema "
                   "has it",
                   finding);
}

bool is_wrongly_wrapped(const struct subject *subject, struct finding *finding)
{
    return departs(subject, MCPTT_DEPARTS_IN_WRAPPER | MCPTT_DEPARTS_IN_VALUE,
                   "A receiver may miss a value whose wrapper (<mcpttURI>, <mcpttString>, "
                   "<mcpttBoolean> or none) or type is not the schema's",
                   finding);
}

bool is_misplaced(const struct subject *subject, struct finding *finding)
{
    return departs(subject, MCPTT_DEPARTS_IN_PLACE | MCPTT_DEPARTS_IN_NAME,
                   "A receiver may miss what is repeated, on the wrong side of <anyExt>, or in "
                   "another letter case or namespace",
                   finding);
}

/* What a focus sends reports the group's state, and may hold any of them. */
bool combines_indicators(const struct subject *subject, struct finding *finding)
{
    const mcptt_message *message = subject->message;
    const char *other =
        mcptt_message_info(message, "emergency-ind") ? "emergency-ind" : "alert-ind";
    return is_request(message, "INVITE") && !names_focus(message) &&
           mcptt_message_info(message, "imminentperil-ind") && mcptt_message_info(message, other) &&
           found(finding,
                 "<imminentperil-ind> stands with <%s>, which a controlling function may refuse "
                 "with warning 150, whatever their values.",
                 other);
}

bool lacks_resource_priority(const struct subject *subject, struct finding *finding)
{
    static const char *const indicators[] = {"emergency-ind", "adhoc-emergency-ind",
                                             "imminentperil-ind"};
    const mcptt_message *message = subject->message;
    if (!is_request(message, "INVITE") || mcptt_message_header(message, "Resource-Priority"))
        return false;
    if (names_focus(message))
        finding->clause = "6.3.3.1.19";
    else if (info_says(message, "imminentperil-ind"))
        finding->clause = "6.2.8.1.12";
    for (size_t i = 0; i < COUNT_OF(indicators); i++)
        if (info_says(message, indicators[i]))
            return found(finding,
                         "<%s> is true, but there is no Resource-Priority, so the call gets no "
                         "priority bearer.",
                         indicators[i]);
    return false;
}
