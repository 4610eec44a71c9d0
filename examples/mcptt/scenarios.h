/* The stories that mcptt demo tells, and the world that they happen in. */
#ifndef SCENARIOS_H
#define SCENARIOS_H

#include <mcptt/mcptt.h>

/* Left to right on the ladder. */
enum actor {
    NOBODY,
    DISPATCH,
    HEADQUARTERS_SERVER,
    CONTROLLER,
    STATION_SERVER,
    ENGINE1,
    ENGINE1_TABLET,
    ENGINE2,
    LADDER1,
    RADIO7,
    COUNTY_SERVER,
    ACTOR_COUNT
};

struct casting {
    const char *name;
    mcptt_role role;
    const char *user;
    enum actor home;
    const char *public_id; /* of a device that signs on */
};

/* One thing that happens, after which the network settles. A list ends with one for NOBODY. */
struct cue {
    enum actor actor;
    mcptt_command command;
    const char *target;
    const char *caption;
    uint32_t flags;
    const char *user;
    /* In place of a command: */
    mcptt_event_type event;
    const char *group; /* whose session gets the event */
    const char *label; /* for the ladder; of a timer, its name */
    enum actor peer;   /* of a link: the function that has the call of `target` */
};

struct scenario {
    const char *name;
    const char *title;
    const struct cue *cues;
    bool signs_on; /* it is set in the world where nobody is bound or affiliated */
};

/* By `signs_on`. An actor without a name has no part. */
extern const char *const demo_worlds[2];
extern const struct casting demo_casts[2][ACTOR_COUNT];
/* The first is the default, and the last has no name. */
extern const struct scenario scenarios[];

#endif
