/* Every state and input of the eight machines. Each rule gives an input's effect as the clause
 * words it: "4>1" takes state 4 to 1, "*>2" takes all the others to 2, and the rest stay. */
#include "client/records/machines.h"
#include "support/harness.h"

typedef const char *const rules[INPUT_COUNT];

static uint32_t by_rule(const char *rule, uint32_t state)
{
    const char *found = strstr(rule, text("%u>", state));
    found = found ? found : strstr(rule, "*>");
    return found ? (uint32_t)(found[2] - '0') : state;
}

static void check(mcptt_machine machine, uint32_t state_count, rules expected)
{
    for (int input = 0; input < INPUT_COUNT; input++) {
        for (uint32_t state = 1; state <= state_count; state++) {
            uint32_t next = machine_next(machine, state, (enum machine_input)input);
            if (next != by_rule(expected[input], state))
                FAIL("%s %u goes to %u on input %d, against \"%s\"", mcptt_machine_name(machine),
                     state, next, input, expected[input]);
        }
    }
}

/* "Own" marks a pair that the clauses do not foresee, since two requests overlap or a call ends. */
TEST(meg_mig_and_mepp_follow_their_clauses)
{
    static rules group = {
        [ON_REQUEST] = "2>2 3>3 *>4", /* 6.2.8.1.1, 6.2.8.1.9; own: 3, until that is answered */
        [ON_GRANTED] = "*>2",         /* 6.2.8.1.4 */
        [ON_REFUSED] = "4>1",         /* 6.2.8.1.5 */
        [ON_CANCEL] = "*>3 1>1 4>4",  /* 6.2.8.1.3, 6.2.8.1.11; own: 1 and 4 */
        [ON_CANCELLED] = "*>1",       /* 10.1.1.2.1.4, 10.1.1.2.1.5 */
        [ON_CANCEL_REFUSED] = "*>2 1>1 4>4", /* the same; own: 1 and 4 */
        [ON_STATUS_ON] = "*>2",              /* 10.1.1.2.1.6 */
        [ON_STATUS_OFF] = "*>1",             /* the same */
        [ON_CALL_ENDED] = "4>1",             /* own: a cancellation by MESSAGE goes on */
    };
    check(MCPTT_MEG, 4, group);
    check(MCPTT_MIG, 4, group);
    check(MCPTT_MEPP, 4, group);
}

TEST(megc_and_mepc_follow_their_clauses)
{
    static rules call = {
        [ON_REQUEST] = "1>2",     /* 6.2.8.1.1 */
        [ON_GRANTED] = "2>3 1>3", /* 6.2.8.1.4; own: 1 */
        [ON_REFUSED] = "2>1 3>1", /* 6.2.8.1.5 */
        [ON_CANCEL] = "",         /* 6.2.8.1.3 */
        [ON_CANCELLED] = "*>1",   /* 10.1.1.2.1.4 */
        [ON_CANCEL_REFUSED] = "", /* the same */
        [ON_STATUS_ON] = "",      /* 10.1.1.2.1.6 */
        [ON_STATUS_OFF] = "3>1",  /* the same */
        [ON_CALL_ENDED] = "*>1",  /* own */
    };
    check(MCPTT_MEGC, 3, call);
    check(MCPTT_MEPC, 3, call);
}

TEST(migc_follows_its_clauses)
{
    static rules call = {
        [ON_REQUEST] = "1>2",     /* 6.2.8.1.9 */
        [ON_GRANTED] = "2>3 1>3", /* 6.2.8.1.4; own: 1 */
        [ON_REFUSED] = "2>1 3>1", /* 6.2.8.1.5 */
        [ON_CANCEL] = "",         /* 6.2.8.1.11 */
        [ON_CANCELLED] = "*>1",   /* 10.1.1.2.1.5 */
        [ON_CANCEL_REFUSED] = "", /* the same */
        [ON_STATUS_ON] = "",      /* 10.1.1.2.1.6 */
        [ON_STATUS_OFF] = "*>1",  /* the same */
        [ON_CALL_ENDED] = "*>1",  /* own */
    };
    check(MCPTT_MIGC, 3, call);
}

TEST(mea_and_mpea_follow_their_clauses)
{
    static rules alert = {
        [ON_REQUEST] = "*>2",        /* 6.2.8.1.1 */
        [ON_GRANTED] = "2>3 1>3",    /* 6.2.8.1.4; own: 1 */
        [ON_REFUSED] = "*>1 3>3",    /* 6.2.8.1.5; own: 3, which a receipt has confirmed */
        [ON_CANCEL] = "*>4 1>1",     /* 6.2.8.1.3 */
        [ON_CANCELLED] = "4>1 3>1",  /* 10.1.1.2.1.4; own: 3 */
        [ON_CANCEL_REFUSED] = "4>3", /* the same */
        [ON_STATUS_ON] = "2>3 4>3",  /* 6.2.8.1.13 */
        [ON_STATUS_OFF] = "*>1",     /* the same, and 10.1.1.2.1.6 */
        [ON_CALL_ENDED] = "",        /* an alert needs no call */
    };
    check(MCPTT_MEA, 4, alert);
    check(MCPTT_MPEA, 4, alert);
}

static const char *names_of(mcptt_machine machine)
{
    const char *names = mcptt_machine_name(machine);
    for (uint32_t state = 1; mcptt_machine_state_name(machine, state); state++)
        names = text("%s %s", names, mcptt_machine_state_name(machine, state));
    return names;
}

#define PROGRESS " in-progress cancel-pending confirm-pending"
#define ALERT                                                                                      \
    " no-alert emergency-alert-confirm-pending emergency-alert-initiated "                         \
    "emergency-alert-cancel-pending"

TEST(the_states_have_the_names_of_annex_g)
{
    assert_text(names_of(MCPTT_MEG), "MEG no-emergency" PROGRESS);
    assert_text(names_of(MCPTT_MIG), "MIG no-imminent-peril" PROGRESS);
    assert_text(names_of(MCPTT_MEPP), "MEPP no-emergency" PROGRESS);
    assert_text(names_of(MCPTT_MEGC),
                "MEGC emergency-gc-capable emergency-call-requested emergency-call-granted");
    assert_text(
        names_of(MCPTT_MIGC),
        "MIGC imminent-peril-gc-capable imminent-peril-call-requested imminent-peril-call-granted");
    assert_text(names_of(MCPTT_MEPC),
                "MEPC emergency-pc-capable emergency-pc-requested emergency-pc-granted");
    assert_text(names_of(MCPTT_MEA), "MEA" ALERT);
    assert_text(names_of(MCPTT_MPEA), "MPEA" ALERT);
    assert_text(mcptt_machine_name((mcptt_machine)8), NULL);
    assert_text(mcptt_machine_state_name(MCPTT_MEG, 0), NULL);
}

TEST(a_state_that_does_not_exist_leads_to_the_first)
{
    assert_number(machine_next(MCPTT_MEGC, 4, ON_GRANTED), 1);
    assert_number(machine_next(MCPTT_MEG, 0, ON_GRANTED), 1);
}
