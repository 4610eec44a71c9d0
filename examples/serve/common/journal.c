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
    case MCPTT_EVENT_TIDY:
        return "tidy";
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

void journal_output(const struct world *world, const mcptt_output *output)
{
    const mcptt_decision *decision = output->decision;
    const mcptt_event *event = output->event;
    const char *owner = output->owner;
    if (output->failure)
        journal("failure: %s", output->failure->message);
    if (output->kind != MCPTT_OUTPUT_DECISION)
        return;
    if (!world_owner(world, output->role, owner))
        owner = *owner ? "(private-call)" : "(stranger)";
    journal("%s %.300s %.40s%s: %s%s%s [%s] %s", mcptt_role_name(output->role), owner,
            event_name(event),
            code(' ', event->message ? mcptt_message_status(event->message) : 0).text,
            mcptt_verdict_name(decision->verdict), code(' ', decision->status).text,
            code('/', decision->warning).text, decision->clause, decision->reason);
    for (size_t i = 0; i < decision->action_count; i++) {
        const mcptt_indication *told = decision->actions[i]->indication;
        if (told && told->type == MCPTT_INDICATE_LOCATION_REPORT && told->position &&
            !told->position->lacks_coordinates)
            journal("  at %.5f,%.5f", told->position->latitude, told->position->longitude);
    }
    if (event->message && mcptt_message_defect_warning(event->message))
        journal("  %s", mcptt_message_defect(event->message)->message);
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
    EACH_SESSION (session, host)
        sessions += mcptt_session_count(session, MCPTT_COUNT_RECORDS) > 0;
    char of_stack[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(of_stack, sizeof of_stack, format, arguments);
    va_end(arguments);
    journal("%s: sessions=%zu dialogs=%zu subscriptions=%zu requests=%zu timers=%zu keys=%zu "
            "waits=%zu %s",
            occasion, sessions, host_count(host, MCPTT_COUNT_DIALOGS),
            host_count(host, MCPTT_COUNT_SUBSCRIPTIONS), host_count(host, MCPTT_COUNT_TRANSACTIONS),
            host_count(host, MCPTT_COUNT_TIMERS),
            mcptt_host_count(host->library, MCPTT_HOLDING_KEYS),
            mcptt_host_count(host->library, MCPTT_HOLDING_WAITS), of_stack);
}
