/* The least that a host does. */
#include "bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static _Thread_local mcptt_reader *reader;

void keep_a_reader(void)
{
    check(!mcptt_reader_new(NULL, &reader, NULL), "making a reader");
}

void drop_the_reader(void)
{
    mcptt_reader_free(reader);
    reader = NULL;
}

mcptt_read_options read_options(const mcptt_allocator *allocator)
{
    return (mcptt_read_options){sizeof(mcptt_read_options), allocator, .reader = reader};
}

double now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

void check(bool holds, const char *what)
{
    if (holds)
        return;
    (void)fprintf(stderr, "mcptt-bench: wrong result: %s\n", what);
    _Exit(1);
}

mcptt_context context_for(const mcptt_user *user, const mcptt_group *group)
{
    static const mcptt_config config = {
        .size = sizeof config,
        .host = "mcptt.example.org",
        .originating = "sip:originating@mcptt.example.org",
        .terminating = "sip:terminating@mcptt.example.org",
        .pre_established = "sip:pre-established@mcptt.example.org",
        .controlling = "sip:controlling@mcptt.example.org",
        .normal_priority = "mcpttp.4",
        .imminent_peril_priority = "mcpttp.12",
        .emergency_priority = "mcpttp.15",
        .options = MCPTT_OPTION_RESOURCE_SHARING,
    };
    static _Thread_local uint64_t count;
    mcptt_context context = {.size = sizeof context,
                             .config = &config,
                             .user = user,
                             .group = group,
                             .media_address = "127.0.0.1",
                             .first_port = 20000,
                             .port_count = group ? 0 : 64,
                             .now_ms = 1797000000000};
    count++;
    memcpy(context.random, &count, sizeof count);
    return context;
}

mcptt_decision *take(mcptt_session *session, const mcptt_context *context,
                     const mcptt_message *message)
{
    mcptt_decision *decision = NULL;
    mcptt_event event = {.size = sizeof event, .message = message};
    check(!mcptt_decide(session, context, &event, &decision, NULL), "deciding");
    check(!mcptt_session_commit(session, decision, NULL), "committing");
    return decision;
}

mcptt_decision *take_wire(mcptt_session *session, const mcptt_context *context, mcptt_text wire,
                          const mcptt_allocator *allocator)
{
    mcptt_message *message = NULL;
    mcptt_read_options options = read_options(allocator);
    check(!mcptt_message_from_bytes(wire.data, wire.size, &options, &message, NULL), "reading");
    mcptt_decision *decision = take(session, context, message);
    mcptt_message_free(message);
    return decision;
}

size_t write_all(const mcptt_decision *decision, char room[WIRE_ROOM])
{
    size_t count = 0;
    for (size_t i = 0; i < decision->action_count; i++) {
        const mcptt_send *send = decision->actions[i]->send;
        size_t size = send ? mcptt_send_write(send, OWN_VIA, room, WIRE_ROOM) : 0;
        count += size > 0 && size <= WIRE_ROOM && room[size - 1] == '\n';
    }
    return count;
}

const mcptt_send *sent(const mcptt_decision *decision, const char *method)
{
    for (size_t i = 0; i < decision->action_count; i++) {
        const mcptt_send *send = decision->actions[i]->send;
        if (send && (method ? !send->status && !strcmp(send->method, method) : send->status == 200))
            return send;
    }
    check(false, method ? method : "a 200");
    return NULL;
}
