/* The parts of mcptt decide. */
#ifndef DECIDE_PARTS_H
#define DECIDE_PARTS_H

#include "command.h"
#include "details.h"
#include "host/host.h"

/* The command line, checked. */
struct request {
    const char *world, *state, *user, *session, *timer, *message, *location, *public_id, *client_id;
    mcptt_role role;
    mcptt_sender sender;
    mcptt_event event; /* but for what needs a file or the state */
    struct details details;
    bool affiliated; /* what MCPTT_EVENT_AFFILIATION changes to */
    struct choice choice;
    bool as_json, seeded;
    uint64_t seed, now_ms;
    uint64_t wire; /* the one message to write, from 1; or 0 */
};

/* False after a complaint about usage. */
bool request_read(int argc, char **argv, struct request *request);

/* A session, as the command's users and its state file know it. */
struct numbered {
    uint32_t number; /* from 1; never used again */
    uint64_t id;
};

/* Held from loading to saving, so that two runs on one file take turns. */
struct state_file {
    char *path;    /* with links followed */
    int directory; /* locked; or -1 */
    uint64_t checksum;
    uint32_t last_number;
    struct numbered *sessions;
    size_t session_count;
};

/* Fills an empty host. A missing or empty file holds no sessions. Close `file` either way. */
bool state_load(const char *path, mcptt_role role, struct host *host, struct state_file *file,
                mcptt_error *error);
/* That of a session, which gets one if it has none; 0 for lack of memory. */
uint32_t state_number(struct state_file *file, uint64_t id);
bool state_save(const struct state_file *file, mcptt_role role, const struct host *host,
                mcptt_error *error);
void state_close(struct state_file *file);

/* A number for a timer that no timer of another session has. */
uint64_t timer_number(uint32_t session, const mcptt_timer *timer);

struct step {
    const mcptt_output *output; /* of the decision */
    const mcptt_session *session;
    uint32_t number;
    const char *contact; /* for the Via */
};

/* The JSON of a step, or NULL. */
json_t *report_make(const struct world *world, const struct step *step, mcptt_error *error);
/* The same for people. `contact` is for the Via. False for lack of memory. */
bool report_print(json_t *report, const mcptt_decision *decision, const char *contact);

#endif
