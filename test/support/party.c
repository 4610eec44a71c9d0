#include "support/party.h"

#include "support/runner.h"
#include "support/world.h"

#include <mcptt/osip.h>
#include <stdio.h>
#include <stdlib.h>

static void free_session(void *session)
{
    mcptt_session_free(session);
}

static void free_group(void *group)
{
    mcptt_group_free(group);
}

static void free_message(void *message)
{
    mcptt_message_free(message);
}

static void free_decision(void *decision)
{
    mcptt_decision_free(decision);
}

static mcptt_error error;

static void must(mcptt_result result)
{
    if (result)
        FAIL("%s error: %s", mcptt_result_name(result), error.message);
}

struct party *party_new(mcptt_role role, const char *owner)
{
    struct party *party = zeroed(sizeof *party);
    party->config = (mcptt_config){.size = sizeof party->config,
                                   .host = "mcptt.example.org",
                                   .originating = ORIGINATING,
                                   .terminating = TERMINATING,
                                   .pre_established = PRE_ESTABLISHED,
                                   .controlling = CONTROLLING,
                                   .normal_priority = NORMAL_PRIORITY,
                                   .imminent_peril_priority = PERIL_PRIORITY,
                                   .emergency_priority = EMERGENCY_PRIORITY};
    party->user =
        (mcptt_user){.size = sizeof party->user,
                     .mcptt_id = owner,
                     .public_id = text("%.*s@ims.example.org", (int)strcspn(owner, "@"), owner),
                     .client_id = CLIENT_ID,
                     .allow = MCPTT_ALLOW_RESTRICT_FAILURE_REASON - 1,
                     .answer_mode = MCPTT_ANSWER_AUTO};
    party->context = (mcptt_context){.size = sizeof party->context,
                                     .config = &party->config,
                                     .user = &party->user,
                                     .media_address = OWN_ADDRESS,
                                     .first_port = FIRST_PORT,
                                     .port_count = 4000,
                                     .now_ms = 1000000,
                                     .random = {(uint8_t)next_number()}};
    must(mcptt_session_new(role, owner, NULL, &party->session, &error));
    until_test_ends(party->session, free_session);
    return party;
}

void set_group(struct party *party, mcptt_group_config config)
{
    config.size = sizeof config;
    must(mcptt_group_new(&config, NULL, &party->group, &error));
    party->context.group = until_test_ends(party->group, free_group);
}

void set_member(struct party *party, mcptt_member member)
{
    member.size = sizeof member;
    must(mcptt_group_set_member(party->group, &member, &error));
}

static mcptt_decision *decide(const struct party *party, const mcptt_session *session,
                              const mcptt_event *event)
{
    mcptt_decision *decision = NULL;
    must(mcptt_decide(session, &party->context, event, &decision, &error));
    return until_test_ends(decision, free_decision);
}

static mcptt_text saved(const mcptt_session *session)
{
    size_t size = mcptt_session_save(session, NULL, 0);
    char *bytes = zeroed(size);
    return (mcptt_text){bytes, mcptt_session_save(session, bytes, size)};
}

static mcptt_session *reloaded(const mcptt_session *session)
{
    mcptt_text bytes = saved(session);
    mcptt_session *copy = NULL;
    must(mcptt_session_load(bytes.data, bytes.size, NULL, &copy, &error));
    return until_test_ends(copy, free_session);
}

static void must_match(const char *expected, const mcptt_decision *other, const char *how)
{
    const char *actual = describe(other);
    size_t same = 0;
    while (expected[same] && expected[same] == actual[same])
        same++;
    if (expected[same] != actual[same])
        FAIL("%s gives another decision:\n%s\nThey part at \"%.60s\"", how, actual, actual + same);
}

static const struct sip *parse_back(struct party *party, const mcptt_action *action)
{
    const char *via = text(
        "SIP/2.0/UDP mcptt.example.org;branch=z9hG4bK-%llx",
        (unsigned long long)(action->send->cancels ? action->send->cancels : action->send->id));
    size_t size = mcptt_send_write(action->send, via, NULL, 0);
    char *wire = zeroed(size);
    mcptt_send_write(action->send, via, wire, size);
    struct sip *message = parsed(wire);
    message->send = action->send;
    message->leg = action->leg;
    if (strcmp(message->name, "MESSAGE") == 0) {
        message->next_message = party->messages;
        party->messages = message;
    }
    const char *xml = part(message, INFO_PART);
    if (xml && !party->opaque_info && !is_valid_info(xml))
        FAIL("the mcptt-info of the %s does not fit the schema", message->name);
    return message;
}

static void take_step(struct party *party, mcptt_event event, const char *wire)
{
    event.size = sizeof event;
    party->context.random[1]++;
    const char *input = wire ? wire : text("event %d\n", (int)event.type);
    set_failure_context(input);
    mcptt_decision *decision = decide(party, party->session, &event);
    const char *outcome = describe(decision);
    const char *story = text("--- given\n%s\n--- decided\n%s", input, outcome);
    set_failure_context(story);
    if (getenv("MCPTT_TEST_TRACE"))
        (void)fputs(story, stderr);

    mcptt_session *copy = reloaded(party->session);
    mcptt_decision *again = decide(party, copy, &event);
    must_match(outcome, again, "a reloaded session");
    const struct osip_message *osip = wire ? osip_of(wire, strlen(wire)) : NULL;
    if (osip && !party->osip_loses) {
        mcptt_message *message = NULL;
        must(mcptt_message_from_osip(osip, NULL, &message, &error));
        event.message = until_test_ends(message, free_message);
        must_match(outcome, decide(party, party->session, &event), "the osip2 entrance");
    }

    must(mcptt_session_commit(party->session, decision, &error));
    must(mcptt_session_commit(copy, again, &error));
    mcptt_text ours = saved(party->session);
    mcptt_text theirs = saved(copy);
    if (ours.size != theirs.size || memcmp(ours.data, theirs.data, ours.size) != 0)
        FAIL("a reloaded session ends in another state");

    party->decision = decision;
    party->sends = zeroed((decision->action_count + 1) * sizeof(void *));
    for (size_t i = 0, count = 0; i < decision->action_count; i++)
        if (decision->actions[i]->send)
            party->sends[count++] = parse_back(party, decision->actions[i]);
    keep_books(party, &event);
}

const mcptt_message *message_of(const char *wire)
{
    mcptt_message *message = NULL;
    set_failure_context(wire);
    must(mcptt_message_from_bytes(wire, strlen(wire), NULL, &message, &error));
    return until_test_ends(message, free_message);
}

void receive_as(struct party *party, const char *wire, mcptt_event event)
{
    event.message = message_of(wire);
    take_step(party, event, wire);
}

void receive(struct party *party, const char *wire)
{
    receive_as(party, wire, (mcptt_event){0});
}

void happen(struct party *party, mcptt_event event)
{
    take_step(party, event, NULL);
}

void time_out(struct party *party, const struct sip *message)
{
    EVENT(party, MCPTT_EVENT_TIMEOUT, .send_id = message->send->id);
}

const struct held *running_timer(const struct party *party, const char *name)
{
    const struct held *first = NULL;
    for (const struct held *timer = party->timers; timer; timer = timer->next)
        if (strcmp(timer->name, name) == 0 && (!first || timer->due_ms <= first->due_ms))
            first = timer;
    return first;
}

void expire(struct party *party, const char *name)
{
    const struct held *timer = running_timer(party, name);
    if (!timer)
        FAIL("no timer %s runs", name);
    if (party->context.now_ms < timer->due_ms)
        party->context.now_ms = timer->due_ms;
    EVENT(party, MCPTT_EVENT_TIMER, .timer_id = (uint32_t)timer->id);
}

const char *argument_error(struct party *party, const char *wire, mcptt_event event)
{
    mcptt_decision *decision = NULL;
    event.size = sizeof event;
    event.message = wire ? message_of(wire) : NULL;
    mcptt_result result = mcptt_decide(party->session, &party->context, &event, &decision, &error);
    if (decision)
        FAIL("no error, but:\n%s", describe(until_test_ends(decision, free_decision)));
    if (result != MCPTT_ERROR_ARGUMENT)
        must(result);
    return text("%s", error.message);
}

struct party *with_further_calls(struct party *party)
{
    party->user.allow |= FURTHER_CALLS;
    party->user.may = FURTHER_RIGHTS;
    party->config.options |= MCPTT_OPTION_ADHOC_CALLS;
    return party;
}
