/* A network of all the roles on fake time, driven by a sequence of choices.
 *
 * Clients speak to their participating function, which speaks to the controlling function; the last
 * user is homed in an IWF. Everything passes as wire text, through the public API. */
#ifndef MCPTT_TEST_SIM_SIM_H
#define MCPTT_TEST_SIM_SIM_H

#include <mcptt/host.h>

enum {
    USERS = 6,
    DISPATCHER = 0,
    ROGUE = USERS - 2, /* who may make ordinary calls, and tries more */
    IWF_USER = USERS - 1,
    GROUPS = 2, /* a prearranged group and a chat group */
    CHAT_GROUP = 1,
    MAX_NODES = 2 * USERS + GROUPS + 200,
    ADHOC_GROUPS = 48,
    UNNAMED_CALLS = 40,
    DEVICE_PORTS = 256,
    SERVER_PORTS = 4096,
    MAX_POSITIONS = 64,
    VALUE_SIZE = 128,
    TRANSACTION_MS = 32000
};

/* A device, or a function for all its users or groups. */
struct site {
    struct sim *sim;
    mcptt_host *host;
    mcptt_context context;
};

/* A session. One whose owner is "" stands for its site, which routes what it is given. */
struct node {
    struct site *site;
    mcptt_session *blank;
    const mcptt_session *session; /* the host's, or else the blank one */
    mcptt_role role;
    int user;  /* whose it is, or -1 */
    int group; /* likewise */

    /* Of a client: its pre-established session, which the media plane knows by its port. */
    uint32_t session_leg;
    uint16_t session_port;
    uint16_t last_started_port;
    uint64_t media_free_at; /* the media plane delivers in order */
    bool overloaded;
    bool out_of_coverage;

    /* What the drills ask about. */
    char remote_address[48];             /* of the last media update */
    mcptt_priority media_priority;       /* of the last media action that has one */
    unsigned priority_reinvites;         /* received, with more than the normal priority */
    const char *shown_private_emergency; /* one of user_ids */
};

/* A request, as the transaction layers at its two ends know it. */
struct transaction {
    mcptt_sender meant_for;
    struct node *sender;
    struct node *receiver;
    uint64_t send_id;
    char method[12];
    size_t branch;
    bool forged; /* or sent because of one that is */
    mcptt_role forged_for;
    bool abandoned;  /* its sender takes no response */
    bool challenged; /* and so never delivered */
    bool delivered;
    bool completed; /* at the sender */
    bool timed_out; /* there. An INVITE that has rung then waits for its 487 */
    int finals;     /* that the receiver has given */

    /* In the literal mode. */
    uint64_t facts;  /* see literal.h */
    uint64_t dialog; /* a hash of the Call-ID */
};

enum happening {
    DELIVERY,
    TIMER,
    TIME_OUT,
    REPEAT,
    MEDIA_REPORT
};

struct appointment {
    struct appointment *next;
    uint64_t at;
    enum happening what;
    struct node *from;
    struct node *node; /* NULL: the receiver is found on arrival */
    size_t transaction;
    char *wire;

    uint64_t id;       /* of a timer or a send */
    uint64_t since;    /* a response is repeated */
    bool black_holed;  /* no repeat of it gets through */
    const char *timer; /* its name */
    mcptt_event report;
    char texts[4][160];
};

/* One line of the ladder. */
struct hop {
    uint64_t at;
    const struct node *from; /* NULL for a command, timer or report */
    const struct node *to;
    char label[72];
    char subject[12];
    mcptt_verdict verdict;
    const char *clause;
    const char *reason;
};

enum help {
    EMERGENCY,
    PERIL,
    ALERT,
    HELP_KINDS
};

/* One user's calls for help on one group. Positions are numbered as they are reported. */
struct calls_for_help {
    bool due[HELP_KINDS]; /* the dispatcher must be shown it */
    uint32_t due_position[HELP_KINDS];
    bool arrived[HELP_KINDS]; /* at the focus, at any time */
    bool has_started_call;    /* there, at any time */
    bool has_sent_alert;
    bool restarted_during_alert; /* before its response */
    /* Their alert has reached the focus, or may have, but its response has not reached them. */
    bool alert_unanswered;
    bool alert_stands; /* there */
    uint32_t position; /* the last to arrive since it was raised */
};

/* What a device has shown of one user on one group. */
struct shown {
    bool ever[HELP_KINDS];
    bool alert;
    uint32_t position;       /* the last */
    uint32_t alert_position; /* the last with an alert */
    uint32_t highest_position;
};

enum stripped_kind {
    STRIPPED_ELEMENT,
    STRIPPED_BODY,
    STRIPPED_HEADER,
    STRIPPED_WARNING,
    STRIPPED_KINDS
};

/* What the literal mode has stripped, over any number of runs. */
struct stripped {
    size_t messages;
    size_t not_covered; /* messages of clauses that the table does not cover */
    size_t of_kind[STRIPPED_KINDS];
    struct {
        char name[VALUE_SIZE];
        size_t count;
    } names[64];
    size_t name_count;
};

struct sim_options {
    uint64_t seed;
    const uint8_t *script; /* if given, the choices come from here and not from the seed */
    size_t script_size;
    bool reload;  /* save and load each session before each event */
    bool starve;  /* fail each allocation of each call in turn, first */
    bool compare; /* the digest takes in every byte that is sent */
    bool print_wire;
    bool signs_on; /* nobody is bound or affiliated beforehand, and two users have two devices */
    bool has_transient_calls; /* first-to-answer, ad hoc and ambient; and requests by MESSAGE */
    void (*on_send)(const mcptt_send *); /* may be NULL */
    struct stripped *stripped; /* if given, the run is in the literal mode, and counts here */
};

struct sim {
    struct sim_options options;
    uint64_t random;
    uint64_t entropy;
    size_t script_at;
    uint64_t now;

    /* The weather: chances in a thousand. */
    uint32_t loss;
    uint32_t duplication;
    uint32_t jitter_ms;
    uint32_t challenges; /* by the core, of a client's request without credentials */
    bool was_orderly;    /* nothing has been lost, reordered or refused for load */
    bool was_lossy;
    bool was_reordered;

    mcptt_allocator allocator;
    long allocations_live;
    long fail_after; /* negative: never */
    mcptt_config config;
    mcptt_user served[USERS]; /* as the servers know them */
    mcptt_user own[USERS];    /* as their devices do */
    mcptt_group *groups[GROUPS];
    bool limits_participants[GROUPS];
    mcptt_group *alias; /* in the story of transient calls */
    bool always_answers;
    bool affiliated[GROUPS][USERS];
    bool has_forgotten[GROUPS][USERS]; /* they have restarted, and not affiliated since */
    /* Outside a call they cannot know the state: a request of theirs has had no response, or they
     * have had two calls at once, of which one had lost its BYE. */
    bool cannot_know[GROUPS][USERS];

    struct calls_for_help help[GROUPS][USERS];
    struct shown shown[USERS][GROUPS][USERS];
    /* By caller and callee: their last call has entered a private emergency that the caller did not
     * know of. 11.1.1.4.1 step 7b tells only the callee. */
    bool calls_unaware[USERS][USERS];
    uint32_t positions;
    bool position_stripped[MAX_POSITIONS]; /* by the literal mode, from any message */
    uint32_t restarts;
    bool has_called[USERS][GROUPS];
    bool shows_alert[USERS][GROUPS][USERS]; /* where users sign on: by device, group and user */

    char adhoc_ids[ADHOC_GROUPS][96]; /* that any device has been shown */
    int adhoc_count;
    /* The standard does not tell the caller who has answered a first-to-answer call by REFER. The
     * client then knows the call by its session identity. */
    char unnamed_calls[UNNAMED_CALLS][96];
    int unnamed_count;
    char *overheard[8]; /* requests that the rogue may copy */
    bool is_forged;     /* the request that is being decided */

    struct node nodes[MAX_NODES];
    size_t node_count;
    struct site sites[USERS + 2];
    bool port_taken[(UINT16_MAX + 1) / 4]; /* as the media actions have it, */
    bool port_lent[(UINT16_MAX + 1) / 4];  /* and as the decisions' lists do */
    struct {                               /* the step at hand */
        struct node *node;
        mcptt_group_state before;
        mcptt_session *copy;     /* that has followed it by its changes */
        const struct node *from; /* these two of a message that is being decided */
        const char *received;
        const char *subject; /* of the decision */
    } step;
    struct appointment *agenda;
    struct transaction *transactions;
    size_t transaction_count;
    struct hop *hops;
    size_t hop_count;

    bool ports_unknown; /* sessions were taken over from a host whose books are lost */
    uint64_t digest;    /* of every decision so far */
    size_t failures_injected;
    char failure[256]; /* the first broken rule */
};

extern const char *const user_ids[USERS], *const public_ids[USERS], *const group_ids[GROUPS];
extern const char alias_id[];

/* world.c */
void sim_open(struct sim *sim, struct sim_options options);
void sim_close(struct sim *sim);
uint32_t choose(struct sim *sim, uint32_t count);
bool chance(struct sim *sim, uint32_t in_a_thousand);
/* Whose device that is. Without signing on, each user has one, of their own number. */
int user_at(const struct sim *sim, int device);
struct node *device_of(struct sim *sim, int user);
struct node *server_of(struct sim *sim, int user);
struct node *focus_of(struct sim *sim, int group);
void reopen_node(struct sim *sim, struct node *node);
/* A private call's, or with owner "" a site's own. */
struct node *spare_node(struct sim *sim, mcptt_role role, const char *owner);
int index_of(const char *const *names, int count, const char *name); /* or -1 */
void broken(struct sim *sim, const char *format, ...) __attribute__((format(printf, 2, 3)));
void *must(void *memory);

/* agenda.c */
struct appointment *schedule(struct sim *sim, enum happening what, struct node *node,
                             uint64_t delay_ms);
void unschedule(struct sim *sim, enum happening what, const struct node *node, uint64_t id);
/* Stops the timers and repetitions of a node. */
void unschedule_all(struct sim *sim, const struct node *node);
void run_for(struct sim *sim, uint64_t duration_ms);
/* Until nothing is under way but the timers that run for as long as a call does. */
void run_until_quiet(struct sim *sim, uint64_t longest_ms);
bool is_quiet(const struct sim *sim);

/* network.c */
void transmit(struct sim *sim, struct node *from, const mcptt_send *send);
/* A request that no session has sent, straight to a function of that role. */
void inject(struct sim *sim, struct node *from, mcptt_role role, const char *method,
            const char *wire);
/* The device loses its transactions, as its peers find out by their time-outs. */
void abandon_transactions(struct sim *sim, const struct node *device);
void deliver(struct sim *sim, const struct appointment *packet);
void repeat_response(struct sim *sim, const struct appointment *due);
void report_time_out(struct sim *sim, const struct appointment *due);

/* literal_facts.c */
uint64_t facts_of_request(struct sim *sim, struct transaction *transaction, const mcptt_send *send);
uint64_t facts_of_response(const struct node *from, const struct transaction *transaction,
                           const mcptt_send *send);
char *percent_decoded(const char *text, size_t size); /* the caller frees it */
/* Finds the first XML element of that name, and its text. */
bool find_element(const char *text, const char *name, char value[static VALUE_SIZE]);

/* literal.c */
/* Frees `wire` or returns it. The caller frees the result. */
char *strip_message(struct sim *sim, uint64_t facts, char *wire);
/* False if nothing was stripped. */
bool print_stripped(const struct stripped *counts);

/* host.c */
void open_site(struct sim *sim, struct site *site, mcptt_role role, uint16_t first_port);
/* Returns the node that has decided. */
struct node *take_event(struct sim *sim, struct node *node, const struct node *from,
                        mcptt_event event, const char *label);
/* As a host that takes over does. */
mcptt_result adopt(struct sim *sim, struct node *node, const void *saved, size_t size,
                   mcptt_error *error);
void carry_out(struct sim *sim, struct node *node, const mcptt_action *action);
void log_mishap(struct sim *sim, const struct node *node, const char *label);
mcptt_message *read_wire(struct sim *sim, const char *wire);
void report_media(struct sim *sim, const struct appointment *due);

/* faults.c */
void reload(struct sim *sim, struct node *node);
/* A copy of the session that has been given the changes of this decision. The caller frees it. */
mcptt_session *follow_with_copy(struct sim *sim, const mcptt_session *session,
                                const mcptt_context *context, const mcptt_event *event);
void check_copy(struct sim *sim, const mcptt_session *copy, const mcptt_session *session);
void starve_reading(struct sim *sim, const char *wire, const mcptt_read_options *options);
void starve_decision(struct sim *sim, const struct node *node, const mcptt_context *context,
                     const mcptt_event *event);

/* rules.c */
bool is_in_private_emergency(struct sim *sim, int user, int other); /* at the focus */
mcptt_client_state client_state(struct sim *sim, int user, const char *target);
mcptt_group_state group_state(const struct node *focus);
void check_authority(struct sim *sim, const struct node *focus, mcptt_group_state before,
                     const mcptt_event *event);
void note_uncertainty(struct sim *sim, int user, const mcptt_indication *indication);
void note_private_invitation(struct sim *sim, const char *invitation);
void check_private_calls(struct sim *sim);
void check_settled(struct sim *sim);
void check_nothing_left(struct sim *sim);

/* help.c: who has called for help, and who has been shown it. */
mcptt_text new_position(struct sim *sim, int user, char *room, size_t size);
void note_command(struct sim *sim, int user, const mcptt_event *event,
                  const mcptt_decision *decision);
void note_indication(struct sim *sim, int user, const mcptt_indication *indication);
void note_at_focus(struct sim *sim, const struct node *focus, mcptt_group_state before,
                   const mcptt_event *event, const mcptt_decision *decision);
void note_stripped_position(struct sim *sim, const char *body);
void note_restart(struct sim *sim, int user);
void forget_what_is_due(struct sim *sim);
void check_position_allowed(struct sim *sim, const mcptt_message *request);
void check_help_shown(struct sim *sim, int group);
void check_alerts_agree(struct sim *sim, int group);

/* forgery.c */
void overhear(struct sim *sim, const struct node *from, const mcptt_send *send, const char *wire);
void forge(struct sim *sim);
void check_forgery(struct sim *sim, const struct node *node, mcptt_group_state before,
                   const mcptt_decision *decision);

/* users.c: what a user can do, and what can happen to them. */
void command(struct sim *sim, int user, mcptt_event event);
void set_affiliation(struct sim *sim, int group, int user, bool affiliated);
void toggle_pre_established(struct sim *sim, int user);
/* The client or participating function gets a new media address, and offers it. */
void modify_pre_established(struct sim *sim, struct node *node);
/* An alert with no target, by a user whose profile dedicates that group to alerts. */
void press_alert_button(struct sim *sim, int user, int group);
void toggle_coverage(struct sim *sim, int user);
void restart(struct sim *sim, int user);
const char *any_target(int index); /* the groups, and then the users */
/* Those, then the ad hoc groups and the unnamed calls, and then NULL. */
const char *target_at(const struct sim *sim, int index);
/* Each user whose phone rings answers or declines; with `all` false, only some. */
bool pick_up(struct sim *sim, bool all);
/* Until no phone rings, and the network is quiet. */
void settle(struct sim *sim);

/* drill.c: what must work, whatever state the story has left behind. */
void drill_call_for_help(struct sim *sim);
void drill_back_to_normal(struct sim *sim);

/* call_drills.c: one of several fixed sequences, at random. */
void drill_a_call(struct sim *sim);
void need_pre_established(struct sim *sim, int device);
/* True if the device has no dialog but its pre-established session. */
bool uses_pre_established(struct sim *sim, int device);

/* sign_on.c: the other story. */
void note_shown_alert(struct sim *sim, int device, const mcptt_indication *indication);
void run_sign_on_story(struct sim *sim);

/* transient.c: the third story. */
void note_transient_action(struct sim *sim, int device, const mcptt_action *action);
const char *const *users_meeting(void *site, const char *criteria);
const char *const *alias_holders(void);
void allow_transient_calls(struct sim *sim);
void run_transient_story(struct sim *sim);

/* story.c: one run, from the first command to the last hang-up. False if a rule was broken. */
bool sim_run(struct sim *sim);
/* The same up to its busiest moment. */
void sim_stir(struct sim *sim);
void sim_wind_up(struct sim *sim);
void hang_up_everything(struct sim *sim);
/* From now on nothing is reordered, duplicated or challenged. */
void make_orderly(struct sim *sim);
/* The network becomes sound, and settles. */
void heal(struct sim *sim);

/* ladder.c */
void print_failure(const struct sim *sim);

#endif
