/* A participating function in one step: a SIP message from osip2 in, a decision out.
 *     cc minimal.c $(pkg-config --cflags --libs mcptt libosip2) -o minimal
 *     ./minimal < samples/group-call.sip */
#include <mcptt/mcptt.h>
#include <mcptt/osip.h>
#include <osipparser2/osip_parser.h>
#include <stdio.h>
#include <sys/random.h>

static const mcptt_config config = {.size = sizeof config,
                                    .host = "mcptt.example.org",
                                    .terminating = "sip:terminating@mcptt.example.org"};

/* A real host asks mcptt_route_message() which user to load. */
static const mcptt_user user = {.size = sizeof user,
                                .mcptt_id = "sip:engine1@mcptt.example.org",
                                .public_id = "sip:ue2@ims.example.org",
                                .answer_mode = MCPTT_ANSWER_AUTO};

static void carry_out(const mcptt_decision *decision)
{
    printf("%s, by clause %s: %s\n", mcptt_verdict_name(decision->verdict), decision->clause,
           decision->explanation);
    for (size_t i = 0; i < decision->action_count; i++) {
        const mcptt_send *send = decision->actions[i]->send;
        if (send) /* mcptt_send_to_osip() or mcptt_send_write() gives the whole message */
            printf("send %.*s", (int)send->start_line.size, send->start_line.data);
    }
}

int main(void)
{
    static char text[65536];
    size_t size = fread(text, 1, sizeof text - 1, stdin);
    mcptt_context context = {.size = sizeof context, .config = &config, .user = &user};
    osip_message_t *osip = NULL;
    if (parser_init() || osip_message_init(&osip) || getentropy(context.random, 16))
        return 1;

    mcptt_error error = {.message = "osip2 cannot parse the message"};
    mcptt_message *message = NULL;
    mcptt_session *session = NULL;
    mcptt_decision *decision = NULL;
    bool failed = osip_message_parse(osip, text, size) ||
                  mcptt_message_from_osip(osip, NULL, &message, &error);
    mcptt_event event = {.size = sizeof event, .message = message};
    failed = failed ||
             mcptt_session_new(MCPTT_ROLE_PARTICIPATING, user.mcptt_id, NULL, &session, &error) ||
             mcptt_participating_decide(session, &context, &event, &decision, &error) ||
             mcptt_session_commit(session, decision, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        carry_out(decision);

    mcptt_decision_free(decision);
    mcptt_session_free(session);
    mcptt_message_free(message);
    osip_message_free(osip);
    return failed;
}
