/* The state machines of annex G, as constant tables. The eight machines have three shapes. */
#ifndef MCPTT_CLIENT_RECORDS_MACHINES_H
#define MCPTT_CLIENT_RECORDS_MACHINES_H

#include <mcptt/state.h>

/* MEG, MIG and MEPP. */
enum {
    STATE_NONE = 1,
    STATE_IN_PROGRESS,
    STATE_CANCEL_PENDING,
    STATE_CONFIRM_PENDING
};
/* MEGC, MIGC and MEPC. */
enum {
    CALL_CAPABLE = 1,
    CALL_REQUESTED,
    CALL_GRANTED
};
/* MEA and MPEA. */
enum {
    ALERT_NONE = 1,
    ALERT_CONFIRM_PENDING,
    ALERT_INITIATED,
    ALERT_CANCEL_PENDING
};

enum machine_input {
    ON_REQUEST,        /* the user raises an emergency, imminent peril or alert */
    ON_GRANTED,        /* 2xx */
    ON_REFUSED,        /* 4xx to 6xx, or a time-out */
    ON_CANCEL,         /* the user cancels it */
    ON_CANCELLED,      /* 2xx to the cancellation */
    ON_CANCEL_REFUSED, /* 4xx to 6xx to the cancellation, or a time-out */
    ON_STATUS_ON,      /* the network says that the state is in progress */
    ON_STATUS_OFF,     /* the network says that the state is over */
    ON_CALL_ENDED,
    INPUT_COUNT
};

uint32_t machine_next(mcptt_machine machine, uint32_t state, enum machine_input input);

#endif
