/* Rules on a message's form and header fields. */
#include <string.h>

#include "check/rules.h"

#define ICSI_END "3gpp-service.ims.icsi.mcptt"

bool is_request(const mcptt_message *message, const char *method)
{
    return !mcptt_message_status(message) && !strcmp(mcptt_message_method(message), method);
}

bool is_success(const mcptt_message *message, const char *method)
{
    return mcptt_message_status(message) / 100 == 2 &&
           !strcmp(mcptt_message_method(message), method);
}

bool is_first_invite(const mcptt_message *message)
{
    return is_request(message, "INVITE") &&
           !mcptt_header_has_parameter(value_in(message, "To"), "tag");
}

bool has_tag(const mcptt_message *message, const char *header, const char *tag)
{
    const mcptt_header *field = NULL;
    for (size_t i = 0; (field = mcptt_message_header_at(message, i)); i++)
        if (text_is(field->name, header) && mcptt_header_has_parameter(field->value, tag) &&
            !text_is(mcptt_header_parameter(field->value, tag), "FALSE"))
            return true;
    return false;
}

bool names_focus(const mcptt_message *message)
{
    return has_tag(message, "Contact", "isfocus") ||
           mcptt_uri_has_parameter(mcptt_header_uri(value_in(message, "Contact")), "isfocus");
}

const mcptt_message *request_of(const struct subject *subject)
{
    const mcptt_message *request = subject->transaction ? subject->transaction->request : NULL;
    return request && mcptt_message_status(subject->message) && !mcptt_message_defect(request)
               ? request
               : NULL;
}

static bool names_service(const mcptt_message *message, const char *header)
{
    const mcptt_header *field = NULL;
    for (size_t i = 0; (field = mcptt_message_header_at(message, i)); i++) {
        mcptt_text services = mcptt_header_parameter(field->value, "+g.3gpp.icsi-ref");
        if (text_is(field->name, header) && text_has(services, ICSI_END))
            return true;
    }
    return false;
}

/* NULL if it has both. */
static const char *missing_tags(const mcptt_message *message, const char *header)
{
    bool has_service = names_service(message, header);
    if (has_tag(message, header, "+g.3gpp.mcptt"))
        return has_service ? NULL : "+g.3gpp.icsi-ref with the MCPTT service";
    return has_service ? "+g.3gpp.mcptt" : "both +g.3gpp.mcptt and +g.3gpp.icsi-ref";
}

static bool is_encoded(const mcptt_message *message)
{
    mcptt_text encoding = value_in(message, "Content-Encoding");
    return encoding.size && !text_is(encoding, "identity");
}

bool is_malformed(const struct subject *subject, struct finding *finding)
{
    const mcptt_error *defect = subject->message ? mcptt_message_defect(subject->message) : NULL;
    if (defect && mcptt_message_defect_warning(subject->message))
        *finding = (struct finding){finding->message, "bad-protection", "6.6", true};
    if (defect && (defect->code == MCPTT_ERROR_LIMIT || is_encoded(subject->message))) {
        finding->code = "not-checked";
        return found(finding, "It may be sound, but is not read here: %s.", defect->message);
    }
    return (defect || !subject->message) &&
           found(finding, "It cannot be read: %s.", defect ? defect->message : subject->unreadable);
}

bool has_wrong_length(const struct subject *subject, struct finding *finding)
{
    if (subject->captured->framing == FRAMED_BY_NO_LENGTH)
        return found(finding, "It has no Content-Length, without which a receiver cannot find its "
                              "end in a TCP stream.");
    return subject->captured->framing == FRAMED_BY_WRONG_LENGTH &&
           found(finding, "Content-Length is not the size of the body, so a receiver cuts the "
                          "body, refuses the message, or over TCP loses the next one too.");
}

bool shares_datagram(const struct subject *subject, struct finding *finding)
{
    return subject->captured->framing == FRAMED_BEHIND_ANOTHER &&
           found(finding, "It follows another message in one datagram, so a receiver discards it.");
}

bool lacks_accept_contact(const struct subject *subject, struct finding *finding)
{
    const char *missing = missing_tags(subject->message, "Accept-Contact");
    return missing && is_first_invite(subject->message) &&
           found(finding, "Accept-Contact lacks %s, for which a controlling function answers 403.",
                 missing);
}

bool lacks_contact_tags(const struct subject *subject, struct finding *finding)
{
    const mcptt_message *request = request_of(subject);
    bool opens_dialog =
        is_first_invite(subject->message) ||
        (is_success(subject->message, "INVITE") && request && is_first_invite(request));
    const char *missing = missing_tags(subject->message, "Contact");
    if (mcptt_message_status(subject->message))
        finding->clause = names_focus(subject->message) ? "6.3.3.2.3.2" : "6.2.3.1.1";
    else if (!names_focus(subject->message))
        finding->clause = "10.1.1.2.1.1";
    return missing && opens_dialog && found(finding, "Contact lacks %s.", missing);
}

/* Only a focus names the calling group, or names a private call's caller and callee without a list.
 */
static bool comes_from_focus(const mcptt_message *invite)
{
    const mcptt_value *type = mcptt_message_info(invite, "session-type");
    return mcptt_message_info(invite, "mcptt-calling-group-id") ||
           (type && !strcmp(type->text, "private") && !mcptt_message_list_entry_at(invite, 0) &&
            mcptt_message_info(invite, "mcptt-calling-user-id") &&
            mcptt_message_info(invite, "mcptt-request-uri"));
}

/* Only what comes from a client names no caller. */
bool lacks_isfocus(const struct subject *subject, struct finding *finding)
{
    const mcptt_message *message = subject->message;
    const mcptt_message *request = request_of(subject);
    if (names_focus(message))
        return false;
    if (is_first_invite(message) && comes_from_focus(message))
        return found(finding, "It invites a user to a call, but Contact lacks isfocus, so a "
                              "participating function refuses it with warning 104.");
    if (!is_success(message, "INVITE") || !request || !is_first_invite(request) ||
        names_focus(request) || !mcptt_message_info(request, "session-type") ||
        mcptt_message_info(request, "mcptt-calling-user-id"))
        return false;
    finding->clause = "6.3.3.2.3.2";
    return found(finding, "It accepts a client's call, but Contact lacks isfocus, so the client "
                          "learns no session identity.");
}
