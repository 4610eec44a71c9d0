/* The stories that mcptt demo tells, and the world that they happen in. */
#ifndef SCENARIOS_H
#define SCENARIOS_H

#include <mcptt/mcptt.h>

#define ID(name) "sip:" name "@mcptt.example.org"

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
    const mcptt_event *details; /* the command's further fields, or NULL */

    /* In place of a command: */
    mcptt_event_type event;
    const char *group; /* whose session gets the event: a group's, or at a participating function a
                          user's */
    const char *label; /* for the ladder; of a timer, its name */
    enum actor peer;   /* of a link: the function that has the call of `target` */
};

struct scenario {
    const char *name;
    const char *title;
    const struct cue *cues;
    bool signs_on; /* it is set in the world where nobody is bound or affiliated */
};

struct world *demo_world(bool signs_on, mcptt_error *error);
/* By `signs_on`. An actor without a name has no part. */
extern const struct casting demo_casts[2][ACTOR_COUNT];
/* The first is the default, and the last has no name. */
extern const struct scenario scenarios[];

#endif
