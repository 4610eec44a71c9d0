/* A group document with its members and their affiliation, as the host knows them.
 *
 * Build it once and keep it: it is indexed by member. While a thread changes a group, no other
 * may use it. */
#ifndef MCPTT_GROUP_H
#define MCPTT_GROUP_H

#include <mcptt/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mcptt_group mcptt_group;

/* Permissions, for the `allow` field of a user, a member or a group. */
enum mcptt_allow {
    /* Read from the user by the participating function. */
    MCPTT_ALLOW_PREARRANGED_CALL = 1 << 0,
    MCPTT_ALLOW_CHAT_CALL = 1 << 1,
    MCPTT_ALLOW_PRIVATE_CALL = 1 << 2,
    MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT = 1 << 3, /* to ask for it in a private call */
    MCPTT_ALLOW_MANUAL_COMMENCEMENT = 1 << 4,
    MCPTT_ALLOW_FORCE_AUTO_ANSWER = 1 << 5,
    /* Read from the user by the client, and from the member by the controlling function (from
     * the user in a private call). The first three need the group's permission too. */
    MCPTT_ALLOW_EMERGENCY_CALL = 1 << 6,
    MCPTT_ALLOW_IMMINENT_PERIL_CALL = 1 << 7,
    MCPTT_ALLOW_EMERGENCY_ALERT = 1 << 8,
    MCPTT_ALLOW_CANCEL_EMERGENCY = 1 << 9,
    MCPTT_ALLOW_CANCEL_IMMINENT_PERIL = 1 << 10,
    MCPTT_ALLOW_CANCEL_ALERT = 1 << 11,
    /* Read from the group, and with MCPTT_GROUP_ROSTER_BY_MEMBER from the member too. */
    MCPTT_ALLOW_CONFERENCE_STATE = 1 << 12,
    /* Read from the member. */
    MCPTT_ALLOW_INITIATE = 1 << 13, /* to start the group's call */
    MCPTT_ALLOW_JOIN = 1 << 14,     /* to enter it while it runs */
    /* Read from the user by the client (10.1.1.2.1.2 steps 2, 7b and 8b). */
    MCPTT_ALLOW_RESTRICT_FAILURE_REASON = 1 << 15,
    MCPTT_ALLOW_AUTO_ANSWER_OVERRIDE = 1 << 16,   /* set to manual, yet obeys Answer-Mode: Auto */
    MCPTT_ALLOW_MANUAL_ANSWER_OVERRIDE = 1 << 17, /* set to auto, yet obeys Answer-Mode: Manual */

    /* In a private call these stand for EMERGENCY_CALL and CANCEL_EMERGENCY, if the user has
     * MCPTT_USER_SEPARATE_RIGHTS. */
    MCPTT_ALLOW_PRIVATE_EMERGENCY_CALL = 1 << 18,
    MCPTT_ALLOW_CANCEL_PRIVATE_EMERGENCY = 1 << 19,

    /* About other users. Read from the user by their own participating function. */
    MCPTT_ALLOW_READ_AFFILIATIONS = 1 << 20,
    MCPTT_ALLOW_RECOMMEND_AFFILIATIONS = 1 << 21,
    MCPTT_ALLOW_CHANGE_AFFILIATIONS = 1 << 22, /* and the two above */

    /* Read from a functional alias and from its member: it takes both. */
    MCPTT_ALLOW_TAKE_OVER = 1 << 23,
    /* Read from the user by the client and their participating function. See also enum mcptt_may.
     */
    MCPTT_ALLOW_FIRST_TO_ANSWER_CALL = 1 << 24, /* with PRIVATE_CALL, as the last two are */
    MCPTT_ALLOW_ADHOC_CALL = 1 << 25,
    MCPTT_ALLOW_ADHOC_PARTICIPATION = 1 << 26,
    MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING = 1 << 27, /* to listen to another user */
    MCPTT_ALLOW_LOCAL_AMBIENT_LISTENING = 1 << 28   /* to have another user listen */
};

enum mcptt_group_policy {
    MCPTT_GROUP_DISABLED = 1 << 0,                 /* calls get 403/115; alerts are accepted */
    MCPTT_GROUP_ABANDON_WITHOUT_REQUIRED = 1 << 1, /* 6.3.3.3; otherwise the call proceeds */
    MCPTT_GROUP_END_WITH_INITIATOR = 1 << 2,       /* a prearranged call ends when they leave */
    MCPTT_GROUP_PRECONFIGURED_ONLY = 1 << 3,       /* calls get 403/167, and alerts 403/168 */
    /* It is a functional alias (clause 9A), and needs no type. Its members may activate it, and at
     * most `max_participants` at a time. */
    MCPTT_GROUP_FUNCTIONAL_ALIAS = 1 << 4,
    /* The group is part of a temporary group, so a call to the group itself gets 403/148. */
    MCPTT_GROUP_REGROUPED = 1 << 5,
    /* Only members who have MCPTT_ALLOW_CONFERENCE_STATE may subscribe to the roster. A linked
     * non-controlling function then needs it too: add its group's ID as an unaffiliated member. */
    MCPTT_GROUP_ROSTER_BY_MEMBER = 1 << 6
};

typedef struct mcptt_group_config {
    size_t size;
    const char *id;            /* required */
    const char *controlling;   /* its controlling function, if not that of mcptt_config */
    uint64_t allow;            /* enum mcptt_allow */
    uint64_t policy;           /* enum mcptt_group_policy */
    mcptt_call_type type;      /* required: prearranged or chat */
    uint32_t max_participants; /* 0: no limit */
    uint32_t min_to_start;     /* members who must answer before the caller is answered [1] */
    uint32_t min_affiliated;   /* for a prearranged call to start, or any ordinary call to go on */
    uint32_t acknowledge_timeout_s; /* TNG1 [30] */
    uint32_t max_duration_s;        /* TNG3; 0: no limit */
    /* The names of speech codecs, separated by commas, such as "EVS,AMR-WB". A client's offer
     * prefers those that its configuration has (6.2.1). */
    const char *preferred_codecs;
} mcptt_group_config;

enum mcptt_member_flag {
    MCPTT_MEMBER_AFFILIATED = 1 << 0,           /* whatever their clients publish */
    MCPTT_MEMBER_REQUIRED = 1 << 1,             /* a call waits for their answer (6.3.3.3) */
    MCPTT_MEMBER_AFFILIATION_REQUIRED = 1 << 2, /* no call starts unless they are affiliated */
    MCPTT_MEMBER_RECEIVE_ONLY = 1 << 3,
    /* Their clients affiliate by PUBLISH. So an implicit affiliation is kept in the session, where
     * signing off ends it, and the host is not asked to record it. */
    MCPTT_MEMBER_PUBLISHES = 1 << 4
};

/* If a user's profile dedicates a group to their emergencies, imminent perils or alerts, leave that
 * permission out of `allow` in their other groups. The document readers do so. */
typedef struct mcptt_member {
    size_t size;
    const char *mcptt_id;          /* required */
    const char *terminating;       /* their participating function, if not that of mcptt_config */
    const char *organization;      /* sent as <mc-org> with their alerts */
    const char *const *client_ids; /* ends in NULL; if given, a request must name one of them */
    uint64_t allow;                /* enum mcptt_allow: the user's profile and the group's rules */
    uint32_t flags;                /* enum mcptt_member_flag */
    uint32_t floor_priority;       /* the highest they get, 1 to 255; 0: what the offer asks */
} mcptt_member;

/* Makes a group without members, which the caller frees. `allocator` may be NULL.
 * Errors: _ARGUMENT, _MEMORY. */
mcptt_result mcptt_group_new(const mcptt_group_config *config, const mcptt_allocator *allocator,
                             mcptt_group **group, mcptt_error *error);

/* Accepts NULL. */
void mcptt_group_free(mcptt_group *group);

/* Adds a member, or replaces the one with that MCPTT ID. Errors: _ARGUMENT, _MEMORY. */
mcptt_result mcptt_group_set_member(mcptt_group *group, const mcptt_member *member,
                                    mcptt_error *error);

/* These fail with _ARGUMENT if there is no such member. Follow either with
 * MCPTT_EVENT_AFFILIATION, so that a running call takes the change into account. */
mcptt_result mcptt_group_set_affiliated(mcptt_group *group, const char *mcptt_id, bool affiliated,
                                        mcptt_error *error);
mcptt_result mcptt_group_remove_member(mcptt_group *group, const char *mcptt_id,
                                       mcptt_error *error);

#ifdef __cplusplus
}
#endif

#endif
