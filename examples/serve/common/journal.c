#include "serve/common/journal.h"

#include "mcptt/command.h"

#include <inttypes.h>
#include <stdarg.h>
#include <time.h>

uint64_t clock_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static FILE *elsewhere;

void journal_to(FILE *stream)
{
    elsewhere = stream;
}

void journal_start(const char *where)
{
    printf("listening on %s (UDP and TCP)\n"
           "This server authenticates nobody and carries no media.\n",
           where);
    fflush(stdout);
}

void journal(const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    struct timespec now;
    struct tm utc;
    FILE *stream = elsewhere ? elsewhere : stdout;
    clock_gettime(CLOCK_REALTIME, &now);
    gmtime_r(&now.tv_sec, &utc);
    fprintf(stream, "%02d:%02d:%02d.%03ld ", utc.tm_hour, utc.tm_min, utc.tm_sec,
            now.tv_nsec / 1000000);
    print_text(stream, text_from(line));
    fputc('\n', stream);
    fflush(stream);
}

static const char *event_name(const mcptt_event *event)
{
    switch (event->type) {
    case MCPTT_EVENT_MESSAGE:
        return mcptt_message_method(event->message);
    case MCPTT_EVENT_TIMER:
        return "timer";
    case MCPTT_EVENT_TIMEOUT:
        return "timeout";
    case MCPTT_EVENT_SEND_FAILED:
        return "send-failed";
    case MCPTT_EVENT_ACKNOWLEDGED:
        return "acknowledged";
    case MCPTT_EVENT_DIALOG_IDENTIFIED:
        return "dialog-identified";
    case MCPTT_EVENT_IDENTITY_LOST:
        return "identity-lost";
    default:
        return "event";
    }
}

struct code {
    char text[sizeof " 4294967295"];
};

static struct code code(char lead, uint32_t number)
{
    struct code written = {""};
    if (number)
        snprintf(written.text, sizeof written.text, "%c%" PRIu32, lead, number);
    return written;
}

void journal_decision(const struct host_step *step, const mcptt_event *event)
{
    const mcptt_decision *decision = step->decision;
    const char *owner = mcptt_session_owner(step->session->session);
    if (!step->session->user && !step->session->group)
        owner = *owner ? "(private-call)" : "(stranger)";
    journal("%s %.300s %.40s%s: %s%s%s [%s] %s",
            mcptt_role_name(mcptt_session_role(step->session->session)), owner, event_name(event),
            code(' ', event->message ? mcptt_message_status(event->message) : 0).text,
            mcptt_verdict_name(decision->verdict), code(' ', decision->status).text,
            code('/', decision->warning).text, decision->clause, decision->reason);
}

void journal_registration(const mcptt_message *request, const struct registration *result)
{
    journal("registrar %.*s REGISTER: %s %d [RFC 3261 10.3] %s",
            TEXT_ARGS(mcptt_header_uri(value_in(request, "To"))),
            result->status < 300 ? "accept" : "reject", result->status, result->phrase);
}

void journal_holdings(const struct host *host, const char *occasion, const char *format, ...)
{
    size_t sessions = 0;
    size_t held[MCPTT_COUNT_TIMERS + 1] = {0};
    const struct host_session *entry = NULL;
    for (void *cursor = NULL; (entry = host_session_next(host, &cursor));) {
        sessions += (!entry->user && !entry->group) ||
                    mcptt_session_count(entry->session, MCPTT_COUNT_RECORDS);
        for (size_t what = 0; what < COUNT_OF(held); what++)
            held[what] += mcptt_session_count(entry->session, (mcptt_count)what);
    }
    char of_stack[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(of_stack, sizeof of_stack, format, arguments);
    va_end(arguments);
    journal("%s: sessions=%zu dialogs=%zu subscriptions=%zu requests=%zu timers=%zu %s", occasion,
            sessions, held[MCPTT_COUNT_DIALOGS], held[MCPTT_COUNT_SUBSCRIPTIONS],
            held[MCPTT_COUNT_TRANSACTIONS], held[MCPTT_COUNT_TIMERS], of_stack);
}
