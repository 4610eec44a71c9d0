/* One decision in the making: its inputs, checked, and its outcome so far. */
#ifndef MCPTT_DECISION_STEP_H
#define MCPTT_DECISION_STEP_H

#include "base/hash.h"
#include "decision/reason.h"
#include "decision/role.h"
#include "directory/group.h"
#include "message/message.h"
#include "session/record.h"

#include <mcptt/mcptt.h>

/* The configuration's texts. All of them may stand in a header. */
struct settings {
    slice host;
    slice contact;
    slice originating;
    slice terminating;
    slice pre_established;
    slice controlling;
    slice private_controlling;
    slice outbound_proxy;
    slice ioi;
    slice adhoc_preconfigured_group;
    slice priority[MCPTT_PRIORITY_EMERGENCY + 1];
    slice codecs;
    slice codec_parameters;
    slice media_address;
    slice other_media_address;
};

/* A received request that waits for its response. */
struct pending {
    slice echo;
    uint64_t id;     /* the host's */
    uint32_t method; /* enum method */
    uint32_t cseq;
    bool in_dialog;
    bool has_offer;
};

/* Its part of a record's table of fields. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot have them */
#define PENDING_FIELDS(record, member)                                                             \
    FIELD_OF(record, member.echo, 0), FIELD_OF(record, member.id, 0),                              \
        FIELD_OF(record, member.method, M_COUNT), FIELD_OF(record, member.cseq, 0),                \
        FIELD_OF(record, member.in_dialog, 0), FIELD_OF(record, member.has_offer, 0)
/* NOLINTEND(bugprone-macro-parentheses) */

struct port_list {
    uint16_t *first_ports;
    size_t count;
    size_t capacity;
};

struct step {
    struct arena *arena;
    struct store *store;
    const struct role *role;
    struct identifiers identifiers;

    mcptt_context context;
    mcptt_config config; /* with the defaults filled in */
    struct settings settings;
    mcptt_credentials credentials; /* all zero if the host gave none */
    mcptt_user user;               /* all zero if the host gave none */
    slice user_id;                 /* in normal form */
    slice public_id; /* at a participating function, these two are of the device at hand */
    slice client_id;
    const mcptt_group *group;
    mcptt_event event;

    /* For other events these are an empty message. */
    const mcptt_message *message;
    const struct sip_view *sip;
    const struct info *info;
    struct leg *leg; /* the one that the event is about, if any */
    struct pending request;
    uint32_t answered_cseq;     /* of our request that a response answers */
    struct defect found_defect; /* what R_MALFORMED stands for */

    mcptt_decision *decision;
    const char *clause;
    struct list actions;
    struct list trace;
    struct port_list freed_ports;
    struct port_list taken_ports;
    size_t searched_port_sets; /* of context.ports_in_use */
    bool lacks_ports;
    uint64_t tidy_at_ms;
    slice release_reason;   /* for the BYEs that are about to go */
    bool is_silent;         /* the user is listened to, and is shown nothing of this step */
    struct list follow_ups; /* what the role puts off until the event has been dealt with */
};

/* Makes `message` the one that procedures see. */
void step_set_message(struct step *step, const mcptt_message *message);

/* Fails the decision with MCPTT_ERROR_ARGUMENT unless `holds`. */
static inline void require(struct step *step, bool holds, const char *sentence)
{
    if (!holds)
        arena_fail(step->arena, MCPTT_ERROR_ARGUMENT, "%s", sentence);
}

/* Names the clause that the following notes and the conclusion belong to. */
static inline void enter(struct step *step, const char *clause)
{
    step->clause = clause;
}

/* Records a step of the clause. Both are static strings. */
void note(struct step *step, const char *number, const char *text);

/* A later conclusion replaces an earlier one. */
void conclude(struct step *step, mcptt_verdict verdict, enum reason reason);

/* For work that follows a conclusion, and is not to replace it. */
static inline void restore_conclusion(struct step *step, const mcptt_decision *earlier)
{
    if (earlier->reason)
        *step->decision = *earlier;
}

void set_subject(struct step *step, slice subject);

mcptt_action *add_action(struct step *step, mcptt_action_kind kind, uint32_t leg);
mcptt_indication *indicate(struct step *step, mcptt_indication_type type, slice group, slice user);

/* A copy that the decision owns; NULL if it is empty. */
static inline const char *keep(struct step *step, slice text)
{
    return arena_string(step->arena, text);
}

static inline bool has_option(const struct step *step, enum mcptt_option option)
{
    return (step->config.options & option) != 0;
}

static inline bool stack_does(const struct step *step, enum mcptt_stack_duty duty)
{
    return (step->config.stack_duties & duty) != 0;
}

static inline bool user_may(const struct step *step, enum mcptt_allow permission)
{
    return (step->user.allow & permission) != 0;
}

/* The user's permissions as they hold for a private call, or for a group. */
static inline uint64_t user_rights(const struct step *step, bool is_private)
{
    uint64_t allow = step->user.allow;
    if (!is_private || !(step->user.flags & MCPTT_USER_SEPARATE_RIGHTS))
        return allow;
    return (allow & ~(uint64_t)(MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_CANCEL_EMERGENCY)) |
           (allow & MCPTT_ALLOW_PRIVATE_EMERGENCY_CALL ? MCPTT_ALLOW_EMERGENCY_CALL : 0U) |
           (allow & MCPTT_ALLOW_CANCEL_PRIVATE_EMERGENCY ? MCPTT_ALLOW_CANCEL_EMERGENCY : 0U);
}

/* An unguessable text: the prefix, and twelve characters for each of `words`. */
slice new_identifier(struct step *step, slice prefix, unsigned words);

#endif
