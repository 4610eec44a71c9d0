/* Which kind of message this is, for the table of the literal mode. It reads the message's text
 * without the library, so that the mode does not share a fault of the library's readers. */
#include "literal.h"
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *percent_decoded(const char *text, size_t size)
{
    char *decoded = must(calloc(size + 1, 1));
    for (size_t from = 0, to = 0; from < size; from++, to++) {
        decoded[to] = text[from];
        if (text[from] == '%' && from + 2 < size) {
            decoded[to] = (char)strtol((char[]){text[from + 1], text[from + 2], 0}, NULL, 16);
            from += 2;
        }
    }
    return decoded;
}

bool find_element(const char *text, const char *name, char value[static VALUE_SIZE])
{
    size_t length = strlen(name);
    for (const char *at = text; (at = strstr(at, name)); at += length) {
        if (at == text || at[-1] != '<' || !strchr(" >/", at[length]))
            continue;
        do /* past the start tag, and past a wrapper such as <mcpttURI> */
            at = (const char *)must(strchr(at, '>')) + 1;
        while (at[0] == '<' && at[1] != '/');
        (void)snprintf(value, VALUE_SIZE, "%.*s", (int)strcspn(at, "<"), at);
        return true;
    }
    return false;
}

static uint64_t indicator(const char *text, const char *name, uint64_t if_true, uint64_t if_false)
{
    char value[VALUE_SIZE];
    if (!find_element(text, name, value))
        return 0;
    return strcmp(value, "true") != 0 ? if_false : if_true;
}

static uint64_t fact_if(bool holds, uint64_t fact)
{
    return holds ? fact : 0;
}

/* The facts of a request of clauses 7, 9 and 9A, which belongs to no call; 0 for any other. */
static uint64_t status_request_of(const struct sim *sim, const mcptt_send *send, const char *text)
{
    const char *method = send->method;
    const char *terminating = sim->config.terminating;
    uint64_t facts = fact_if(strstr(text, "\r\nEvent: poc-settings"), SETTINGS) |
                     fact_if(strstr(text, "\r\nEvent: presence"), PRESENCE) |
                     fact_if(strstr(text, "mcptt-affiliation-command+xml"), AFFILIATION_COMMAND) |
                     fact_if(!strcmp(method, "REGISTER"), REGISTER);
    if (!facts)
        return 0;
    return facts | fact_if(!strcmp(method, "PUBLISH"), PUBLISH) |
           fact_if(!strcmp(method, "SUBSCRIBE") && !send->in_dialog, STATUS_SUBSCRIBE) |
           fact_if(!strcmp(method, "NOTIFY"), STATUS_NOTIFY) |
           fact_if(!strncmp(text + strlen(method) + 1, terminating, strlen(terminating)),
                   TO_TERMINATING);
}

static uint64_t method_of(const mcptt_send *send, const char *text)
{
    const char *method = send->method;
    bool is_conference = strstr(text, "\r\nEvent: conference");
    if (!strcmp(method, "INVITE"))
        return send->in_dialog ? REINVITE : INVITE;
    if (!strcmp(method, "REFER"))
        return fact_if(!strstr(text, "method=BYE"), REFER);
    if (!strcmp(method, "SUBSCRIBE"))
        return is_conference ? fact_if(!send->in_dialog, SUBSCRIBE) : NOT_COVERED;
    if (!strcmp(method, "NOTIFY"))
        return is_conference ? NOTIFY : NOT_COVERED;
    if (strcmp(method, "MESSAGE") != 0)
        return fact_if(!strcmp(method, "UPDATE"), UPDATE) | fact_if(!strcmp(method, "INFO"), INFO) |
               fact_if(!strcmp(method, "BYE"), BYE);
    if (strstr(text, "<alert-ind-rcvd") || strstr(text, "<emergency-ind-rcvd"))
        return RECEIPT;
    /* An imminent peril is cancelled by MESSAGE only in 10.1.6 of a later release. */
    bool is_notification = strstr(text, "<mcptt-calling-group-id") && !strstr(text, "-rcvd");
    if (strstr(text, "<imminentperil-ind"))
        return is_notification ? MESSAGE : NOT_COVERED;
    return strstr(text, "<emergency-ind") || strstr(text, "<alert-ind") ? MESSAGE : NOT_COVERED;
}

/* Most requests in a dialog do not name their call. The decision's subject does. */
static uint64_t call_type_of(const struct sim *sim, const struct node *from, const char *text)
{
    char type[VALUE_SIZE] = "";
    const char *subject = sim->step.subject;
    int group = from->group >= 0 ? from->group : index_of(group_ids, GROUPS, subject);
    find_element(text, "session-type", type);
    if (!strcmp(type, "adhoc") || !strcmp(type, "ambient-listening") ||
        (subject && strstr(subject, "sip:adhoc-")))
        return NOT_COVERED;
    if (!strcmp(type, "private") || !strcmp(type, "first-to-answer"))
        return PRIVATE;
    if (*type)
        return GROUP | (strcmp(type, "chat") != 0 ? PREARRANGED : CHAT);
    if (group >= 0)
        return GROUP | (group == CHAT_GROUP ? CHAT : PREARRANGED);
    return subject || from->role == MCPTT_ROLE_CONTROLLING ? PRIVATE : NO_CALL;
}

static uint64_t hop_of(const struct node *from, const mcptt_send *send)
{
    if (from->role == MCPTT_ROLE_PARTICIPATING)
        return send->receiver == MCPTT_SENDER_CLIENT ? PF_TO_CLIENT : PF_TO_FOCUS;
    if (from->role == MCPTT_ROLE_IWF)
        return CLIENT | IWF;
    return from->role == MCPTT_ROLE_CLIENT ? CLIENT : FOCUS;
}

static uint64_t cause_of(const struct sim *sim)
{
    const char *received = sim->step.received ? sim->step.received : "";
    bool is_from_focus = sim->step.from && sim->step.from->role == MCPTT_ROLE_CONTROLLING;
    if (!strncmp(received, "INFO ", 5))
        return AFTER_INFO;
    return fact_if(!is_from_focus || strncmp(received, "SIP/2.0 2", 9) != 0, RELAYED) |
           fact_if(strncmp(received, "REFER ", 6) != 0, ON_DEMAND);
}

static bool has_priority(const char *text, const char *value)
{
    const char *header = strstr(text, "\r\nResource-Priority: ");
    return header && !strncmp(strchr(header, ' ') + 1, value, strlen(value));
}

static uint64_t dialog_of(const char *text)
{
    uint64_t hash = 0;
    for (const char *at = (const char *)must(strstr(text, "\r\nCall-ID: ")) + 2; *at != '\r'; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001b3U;
    return hash;
}

uint64_t facts_of_request(struct sim *sim, struct transaction *transaction, const mcptt_send *send)
{
    const struct node *from = transaction->sender;
    char *text = percent_decoded(send->wire.data, send->wire.size);
    bool may_send_location =
        from->user >= 0 && sim->served[from->user].may & MCPTT_MAY_SEND_LOCATION_WHEN_TALKING;
    transaction->dialog = dialog_of(text);
    transaction->facts = method_of(send, text) | call_type_of(sim, from, text) | cause_of(sim) |
                         indicator(text, "emergency-ind", EMERGENCY_TRUE, EMERGENCY_FALSE) |
                         indicator(text, "imminentperil-ind", PERIL_TRUE, PERIL_FALSE) |
                         indicator(text, "alert-ind", ALERT_TRUE, ALERT_FALSE) |
                         fact_if(has_priority(text, sim->config.emergency_priority) ||
                                     has_priority(text, sim->config.imminent_peril_priority),
                                 HIGH_PRIORITY) |
                         fact_if(strstr(text, "application/sdp"), WITH_SDP) |
                         fact_if(strstr(text, "\r\nReplaces: "), WITH_REPLACES) |
                         fact_if(strstr(text, "mc_implicit_request"), FLOOR_REQUEST) |
                         fact_if(may_send_location, MAY_SEND_LOCATION);
    uint64_t of_status = status_request_of(sim, send, text);
    transaction->facts = of_status ? of_status : transaction->facts;
    free(text);
    for (const struct transaction *first = sim->transactions; first < transaction; first++)
        if (first->dialog == transaction->dialog && first->facts & INVITE)
            transaction->facts |= first->facts & NOT_COVERED;
    return transaction->facts | REQUEST | hop_of(from, send);
}

uint64_t facts_of_response(const struct node *from, const struct transaction *transaction,
                           const mcptt_send *send)
{
    static const uint64_t classes[] = {0, PROVISIONAL, SUCCESS, REDIRECTION};
    bool is_forbidden = send->status == 403;
    return transaction->facts | hop_of(from, send) |
           (send->status < 400 ? classes[send->status / 100] : FAILURE) |
           fact_if(is_forbidden, FORBIDDEN) |
           fact_if(is_forbidden && !strstr(send->wire.data, "\r\nWarning: "), NOT_AUTHORISED);
}
