#include "client/records/machines.h"

#include "base/slice.h"

enum {
    MOST_STATES = 4
};

/* The next state, for an input and the states 1 to 4. */
typedef uint8_t transitions[INPUT_COUNT][MOST_STATES];

/* clang-format off */
static const transitions of_group = {
    [ON_REQUEST]        = {4, 2, 3, 4},
    [ON_GRANTED]        = {2, 2, 2, 2},
    [ON_REFUSED]        = {1, 2, 3, 1},
    [ON_CANCEL]         = {1, 3, 3, 4},
    [ON_CANCELLED]      = {1, 1, 1, 1},
    [ON_CANCEL_REFUSED] = {1, 2, 2, 4},
    [ON_STATUS_ON]        = {2, 2, 2, 2},
    [ON_STATUS_OFF]       = {1, 1, 1, 1},
    [ON_CALL_ENDED]     = {1, 2, 3, 1},
};

static const transitions of_emergency_call = {
    [ON_REQUEST]        = {2, 2, 3},
    [ON_GRANTED]        = {3, 3, 3},
    [ON_REFUSED]        = {1, 1, 1},
    [ON_CANCEL]         = {1, 2, 3},
    [ON_CANCELLED]      = {1, 1, 1},
    [ON_CANCEL_REFUSED] = {1, 2, 3},
    [ON_STATUS_ON]        = {1, 2, 3},
    [ON_STATUS_OFF]       = {1, 2, 1},
    [ON_CALL_ENDED]     = {1, 1, 1},
};

/* A pending imminent peril request ends when the network says that there is no imminent peril. A
 * pending emergency request does not. */
static const transitions of_peril_call = {
    [ON_REQUEST]        = {2, 2, 3},
    [ON_GRANTED]        = {3, 3, 3},
    [ON_REFUSED]        = {1, 1, 1},
    [ON_CANCEL]         = {1, 2, 3},
    [ON_CANCELLED]      = {1, 1, 1},
    [ON_CANCEL_REFUSED] = {1, 2, 3},
    [ON_STATUS_ON]        = {1, 2, 3},
    [ON_STATUS_OFF]       = {1, 1, 1},
    [ON_CALL_ENDED]     = {1, 1, 1},
};

static const transitions of_alert = {
    [ON_REQUEST]        = {2, 2, 2, 2},
    [ON_GRANTED]        = {3, 3, 3, 4},
    [ON_REFUSED]        = {1, 1, 3, 1},
    [ON_CANCEL]         = {1, 4, 4, 4},
    [ON_CANCELLED]      = {1, 2, 1, 1},
    [ON_CANCEL_REFUSED] = {1, 2, 3, 3},
    [ON_STATUS_ON]        = {1, 3, 3, 3},
    [ON_STATUS_OFF]       = {1, 1, 1, 1},
    [ON_CALL_ENDED]     = {1, 2, 3, 4},
};
/* clang-format on */

#define GROUP_STATES(none)                                                                         \
    {                                                                                              \
        none, "in-progress", "cancel-pending", "confirm-pending"                                   \
    }
#define ALERT_STATES                                                                               \
    {                                                                                              \
        "no-alert", "emergency-alert-confirm-pending", "emergency-alert-initiated",                \
            "emergency-alert-cancel-pending"                                                       \
    }

static const struct {
    const char *name;
    const transitions *next;
    const char *states[MOST_STATES];
} machines[] = {
    [MCPTT_MEG] = {"MEG", &of_group, GROUP_STATES("no-emergency")},
    [MCPTT_MEGC] = {"MEGC",
                    &of_emergency_call,
                    {"emergency-gc-capable", "emergency-call-requested", "emergency-call-granted"}},
    [MCPTT_MEA] = {"MEA", &of_alert, ALERT_STATES},
    [MCPTT_MIG] = {"MIG", &of_group, GROUP_STATES("no-imminent-peril")},
    [MCPTT_MIGC] = {"MIGC",
                    &of_peril_call,
                    {"imminent-peril-gc-capable", "imminent-peril-call-requested",
                     "imminent-peril-call-granted"}},
    [MCPTT_MEPP] = {"MEPP", &of_group, GROUP_STATES("no-emergency")},
    [MCPTT_MEPC] = {"MEPC",
                    &of_emergency_call,
                    {"emergency-pc-capable", "emergency-pc-requested", "emergency-pc-granted"}},
    [MCPTT_MPEA] = {"MPEA", &of_alert, ALERT_STATES},
};

const char *mcptt_machine_name(mcptt_machine machine)
{
    return (size_t)machine < COUNT_OF(machines) ? machines[machine].name : NULL;
}

const char *mcptt_machine_state_name(mcptt_machine machine, uint32_t state)
{
    return mcptt_machine_name(machine) && state - 1 < MOST_STATES
               ? machines[machine].states[state - 1]
               : NULL;
}

uint32_t machine_next(mcptt_machine machine, uint32_t state, enum machine_input input)
{
    return mcptt_machine_state_name(machine, state) ? (*machines[machine].next)[input][state - 1]
                                                    : 1;
}
