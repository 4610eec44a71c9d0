/* The rogue copies requests that others have sent, with their names in them, and sends them as its
 * own client. Nothing may come of that. */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* All but what is the rogue's own, and the ordinary calls that it may make too. */
static bool is_worth_copying(const struct node *from, const mcptt_send *send, const char *wire)
{
    if (from->user == ROGUE || strstr(wire, user_ids[ROGUE]) || strstr(wire, public_ids[ROGUE]))
        return false;
    if (send->in_dialog)
        return !strcmp(send->method, "INVITE") || !strcmp(send->method, "BYE");
    return strstr(wire, "isfocus") || strstr(wire, "<emergency-ind") ||
           strstr(wire, "<imminentperil-ind") || strstr(wire, "<alert-ind");
}

void overhear(struct sim *sim, const struct node *from, const mcptt_send *send, const char *wire)
{
    if (sim->is_forged || !is_worth_copying(from, send, wire))
        return;
    char **slot =
        &sim->overheard[sim->transaction_count % (sizeof sim->overheard / sizeof *sim->overheard)];
    size_t size = strlen(wire) + 1;
    free(*slot);
    *slot = memcpy(must(malloc(size)), wire, size);
}

static bool is_in_dialog(const char *wire)
{
    const char *to = must(strstr(wire, "\r\nTo: "));
    return strchr(to + 2, '\r')[-1] != '>';
}

void forge(struct sim *sim)
{
    const char *const addresses[] = {sim->config.originating,
                                     sim->config.terminating,
                                     sim->config.controlling,
                                     group_ids[0],
                                     user_ids[1],
                                     "sip:nobody@mcptt.test"};
    const char *copied =
        sim->overheard[choose(sim, sizeof sim->overheard / sizeof *sim->overheard)];
    const char *address = addresses[choose(sim, sizeof addresses / sizeof *addresses)];
    if (!copied)
        return;
    char method[12];
    (void)snprintf(method, sizeof method, "%.*s", (int)strcspn(copied, " "), copied);
    /* A later CSeq in the same dialog, or else another Call-ID. */
    const char *mark = is_in_dialog(copied) ? "\r\nCSeq: " : "\r\nCall-ID: ";
    const char *rest = must(strstr(copied, " SIP/2.0"));
    const char *value = (const char *)must(strstr(rest, mark)) + strlen(mark);
    size_t size = strlen(copied) + 128;
    char *wire = must(malloc(size));
    (void)snprintf(wire, size, "%s %s%.*s%zu%s", method, address, (int)(value - rest), rest,
                   sim->transaction_count + 1, value);
    log_mishap(sim, device_of(sim, ROGUE), "forges a request");
    inject(sim, device_of(sim, ROGUE),
           chance(sim, 200) ? MCPTT_ROLE_CONTROLLING : MCPTT_ROLE_PARTICIPATING, method, wire);
    free(wire);
}

/* It may pass as the rogue's own request, as far as a focus that refuses it. */
void check_forgery(struct sim *sim, const struct node *node, mcptt_group_state before,
                   const mcptt_decision *decision)
{
    mcptt_group_state after = node->group >= 0 ? group_state(node) : before;
    bool is_refused =
        decision->verdict == MCPTT_VERDICT_REJECT || decision->verdict == MCPTT_VERDICT_IGNORE;
    if (!is_refused && node->user != ROGUE)
        broken(sim, "the %s session of %s acts on a forged request", mcptt_role_name(node->role),
               mcptt_session_owner(node->session));
    if (after.emergency != before.emergency || after.imminent_peril != before.imminent_peril ||
        after.alerts != before.alerts || after.participants != before.participants)
        broken(sim, "a forged request changes the state of %s", group_ids[node->group]);
}
