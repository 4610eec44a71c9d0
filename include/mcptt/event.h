/* What happened. Each type of event says which fields it reads; leave the others zero. */
#ifndef MCPTT_EVENT_H
#define MCPTT_EVENT_H

#include <mcptt/action.h>
#include <mcptt/base.h>
#include <mcptt/message.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum mcptt_event_type {
    /* `message` was received; a request may have a `request_id`, below 2^63. A host whose stack
     * owns the dialogs also gives the `leg` of a request in a dialog or of a CANCEL, and the
     * `send_id` that a response answers. With a client's INVITE or REFER, the host of a
     * participating function may give that client's last known `position` or `location`. */
    MCPTT_EVENT_MESSAGE = 0,
    /* The user of a client or IWF gave `command`. A participating function takes
     * CONFIGURE_LOCATION, REQUEST_LOCATION, MODIFY_PRE_ESTABLISHED and RELEASE_PRE_ESTABLISHED. A
     * controlling function takes HANGUP, with which an administrator ends its call. */
    MCPTT_EVENT_COMMAND = 1,
    /* The timer `timer_id` expired. */
    MCPTT_EVENT_TIMER = 2,
    /* The request `send_id` got no final response, or the response `send_id`, which the host
     * had to repeat, got no ACK or PRACK. An INVITE that has rung for too long is cancelled. */
    MCPTT_EVENT_TIMEOUT = 3,
    /* `send_id` could not be sent. A request counts as refused with `status`, from 400 to 699
     * [503]. */
    MCPTT_EVENT_SEND_FAILED = 4,
    /* The stack took the ACK or PRACK for the response `send_id`. */
    MCPTT_EVENT_ACKNOWLEDGED = 5,
    /* The stack has ended the dialog of `leg`; nothing more is sent on it. */
    MCPTT_EVENT_DIALOG_ENDED = 6,
    /* The stack gave `leg` its own `call_id`, `local_tag` or `remote_tag`. Replaces and
     * Target-Dialog are written from these. */
    MCPTT_EVENT_DIALOG_IDENTIFIED = 7,
    /* A client got MCPC Connect on the pre-established session `leg`, with `session_identity`,
     * `call_type`, the group in `target` and the inviter in `user`. */
    MCPTT_EVENT_MEDIA_CONNECT = 8,
    /* A client got MCPC Disconnect on `leg`; or a participating function's Connect on it was
     * refused. The call ends and the pre-established session stays. */
    MCPTT_EVENT_MEDIA_DISCONNECT = 9,
    /* The media plane lost `leg`, which is released. At a controlling function, leg 0 means that
     * the whole call has been silent for too long (6.3.8.1). */
    MCPTT_EVENT_MEDIA_LOST = 10,
    /* The affiliation of `user` has changed, to what the context's group now says; or their client
     * has started afresh, and must hear again what is in progress. */
    MCPTT_EVENT_AFFILIATION = 11,
    /* A controlling and a non-controlling function were linked in one call, or unlinked:
     * `session_identity` is the other one's, and `target` its group. The first link or
     * participant gives a non-controlling function its own identity; see mcptt_group_state.
     * MCPTT_WITH_BROADCAST tells a non-controlling function that the call is a broadcast. */
    MCPTT_EVENT_LINKED = 12,
    MCPTT_EVENT_UNLINKED = 13,
    /* `user` joined or left the call at a non-controlling function. */
    MCPTT_EVENT_JOINED = 14,
    MCPTT_EVENT_LEFT = 15,
    /* A participating function's MCPC Connect or Disconnect on `leg` was never acknowledged. The
     * pre-established session is ended, and a client that was being called is invited on demand. */
    MCPTT_EVENT_MEDIA_UNACKNOWLEDGED = 16,
    /* For a participating function: another user's session has bound this session's key `target`,
     * by signing on with that public identity. The clients that had it are logged off.
     * For a controlling function: a newer private call has bound the pair's key `target`. */
    MCPTT_EVENT_IDENTITY_LOST = 17,
    /* A decision's `tidy_at_ms` has come. Without this event, what has expired is forgotten at the
     * session's next request. */
    MCPTT_EVENT_TIDY = 18
} mcptt_event_type;

/* A command is about `target`, a group or user. Without a target it is about the user's only call.
 * If there is no such call, or the command is not authorised in it, a call for help goes to the
 * profile's dedicated or default group. With `call_type` PRIVATE, an EMERGENCY goes to the
 * profile's private recipient. CANCEL_ALERT finds the user's own alert. The commands about
 * pre-established sessions need no target. */
typedef enum mcptt_command {
    MCPTT_COMMAND_CALL = 1,
    MCPTT_COMMAND_REJOIN = 2, /* the group's last call, or `session_identity` */
    MCPTT_COMMAND_ANSWER = 3,
    MCPTT_COMMAND_DECLINE = 4,
    MCPTT_COMMAND_HANGUP = 5,
    /* These two upgrade the call, or start a call. If the user is not authorised, they are told so;
     * an upgrade is then refused, and a new call is an ordinary call. */
    MCPTT_COMMAND_EMERGENCY = 6,
    MCPTT_COMMAND_IMMINENT_PERIL = 7,
    /* These two are sent in the call, or with no call by MESSAGE. A private emergency can be
     * cancelled only in a call. */
    MCPTT_COMMAND_CANCEL_EMERGENCY = 8,
    MCPTT_COMMAND_CANCEL_IMMINENT_PERIL = 9,
    MCPTT_COMMAND_ALERT = 10,
    MCPTT_COMMAND_CANCEL_ALERT = 11, /* the user's own, or that of `user` */
    MCPTT_COMMAND_PRE_ESTABLISH = 12,
    MCPTT_COMMAND_RELEASE_PRE_ESTABLISHED = 13,
    MCPTT_COMMAND_SUBSCRIBE = 14, /* to the call's roster; again, to refresh */
    MCPTT_COMMAND_FETCH_ROSTER = 15,
    MCPTT_COMMAND_UNSUBSCRIBE = 16,

    /* These need no target, and `user.client_id`. The first two are for a host whose stack does not
     * register itself. */
    MCPTT_COMMAND_REGISTER = 17,
    MCPTT_COMMAND_UNREGISTER = 18,
    MCPTT_COMMAND_SIGN_ON = 19,  /* with `user.access_token`; it also follows the affiliations */
    MCPTT_COMMAND_SIGN_OFF = 20, /* it ends all calls and sessions too */
    MCPTT_COMMAND_PUBLISH_SETTINGS = 21, /* after `user.answer_mode` has changed */
    MCPTT_COMMAND_FOLLOW_SETTINGS = 22,  /* of all the user's clients */
    /* Of `user`; unless negotiated, before changing those. */
    MCPTT_COMMAND_FOLLOW_AFFILIATIONS = 23,
    MCPTT_COMMAND_UNFOLLOW_AFFILIATIONS = 24,
    /* To the group `target`: the client's own affiliation, or that of every client of `user`. */
    MCPTT_COMMAND_AFFILIATE = 25,
    MCPTT_COMMAND_DEAFFILIATE = 26,
    MCPTT_COMMAND_ACTIVATE_ALIAS = 27, /* `target` is the functional alias */
    MCPTT_COMMAND_DEACTIVATE_ALIAS = 28,

    /* In an ad hoc call, which `target` may name: the users in `targets`, and any other in
     * `target`. The first may give new `criteria` instead. */
    MCPTT_COMMAND_ADD_PARTICIPANTS = 29,
    MCPTT_COMMAND_REMOVE_PARTICIPANTS = 30,
    /* These ask the client of `user` to do something, and an MCPTT_INDICATE_USER_RESPONSE follows.
     */
    MCPTT_COMMAND_REQUEST_PRIVATE_CALL = 31, /* to call `target` [the user who asks] */
    MCPTT_COMMAND_REQUEST_GROUP_CALL = 32,   /* to call the group `target` */
    MCPTT_COMMAND_REQUEST_CALL_BACK = 33, /* for these two, `target` will do in place of `user` */
    MCPTT_COMMAND_CANCEL_CALL_BACK = 34,
    MCPTT_COMMAND_CHANGE_SELECTED_GROUP = 35, /* to the group `target` */
    /* A client's `position`, with the `trigger_ids` that have fired; or its answer to a request. */
    MCPTT_COMMAND_REPORT_LOCATION = 36,
    /* At a participating function, to each client of its user. The first needs `location_config`.
     */
    MCPTT_COMMAND_CONFIGURE_LOCATION = 37,
    MCPTT_COMMAND_REQUEST_LOCATION = 38,
    /* At a client or a participating function: each idle pre-established session, or the session
     * `leg`, is offered the present media address and codecs (8.3). It needs no target. */
    MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED = 39
} mcptt_command;

enum mcptt_command_flag {
    /* EMERGENCY raises an alert too; CANCEL_EMERGENCY cancels the user's own, or that of `user`. */
    MCPTT_WITH_ALERT = 1 << 0,
    MCPTT_WITH_BROADCAST = 1 << 1,
    MCPTT_WITH_FLOOR_REQUEST = 1 << 2,
    MCPTT_WITH_OWN_DIALOG = 1 << 3, /* even if a pre-established session is idle */
    /* With none of these three, the callee's setting holds. A participating function passes them
     * on only in a private call. */
    MCPTT_WITH_AUTO_ANSWER = 1 << 4,
    MCPTT_WITH_MANUAL_ANSWER = 1 << 5,
    MCPTT_WITH_FORCED_ANSWER = 1 << 6,
    MCPTT_WITH_FULL_DUPLEX = 1 << 7,   /* a private call without floor control */
    MCPTT_WITH_REQUIRED_MODE = 1 << 8, /* the callee refuses rather than answer another way */
    MCPTT_WITH_NEGOTIATION = 1 << 9,   /* the other user is asked to change their affiliation */
    MCPTT_WITH_TAKE_OVER = 1 << 10,    /* of an alias that others hold */
    /* The target of a private or first-to-answer call is a functional alias. */
    MCPTT_WITH_CALLED_ALIAS = 1 << 11,
    /* In ambient listening, the caller is the one who is listened to. */
    MCPTT_WITH_LOCAL_LISTENING = 1 << 12,
    /* HANGUP ends an ad hoc call, if the user has started it. */
    MCPTT_WITH_RELEASE_FOR_ALL = 1 << 13,
    MCPTT_WITH_NO_NOTICE = 1 << 14, /* the user who is asked for a call is not shown it */
    /* FOLLOW_AFFILIATIONS and UNFOLLOW_AFFILIATIONS are about the functional aliases of `user`. */
    MCPTT_WITH_ALIASES = 1 << 15,
    /* An ad hoc call asks for a preconfigured group, whose keys it then uses. */
    MCPTT_WITH_END_TO_END_SECURITY = 1 << 16,
    /* A new call or an alert carries the event's `requested_priority`. */
    MCPTT_WITH_REQUESTED_PRIORITY = 1 << 17
};

typedef struct mcptt_event {
    size_t size;
    mcptt_event_type type;
    uint32_t leg;
    const mcptt_message *message;
    uint32_t timer_id;
    uint32_t status;
    mcptt_command command;
    uint32_t flags;            /* enum mcptt_command_flag */
    mcptt_call_type call_type; /* of a new call [the type of the context's group] */
    const char *target;
    const char *user;
    const char *session_identity;
    /* A location-info document. It goes with a call for help. It goes with another call only along
     * with MCPTT_WITH_FLOOR_REQUEST and MCPTT_MAY_SEND_LOCATION_WHEN_TALKING. */
    mcptt_text location;
    const char *call_id;
    const char *local_tag;
    const char *remote_tag;
    const char *warning_text; /* of MCPC Connect or Disconnect, as in mcptt_media */
    uint64_t send_id;
    uint64_t request_id; /* the host's own name for a received request; its responses repeat it */
    /* An a=key-mgmt value for the call's offers from now on, or for the answer of ANSWER. */
    const char *key_management;
    const char
        *alias; /* the user's functional alias, for a new call, an alert or its cancellation */
    /* Whom a first-to-answer or ad hoc call is for, beside `target`; it ends in NULL. Until it is
     * answered, the decision's `subject` is the target of commands about the call. */
    const char *const *targets;
    const char *criteria;           /* of an ad hoc call, in place of any targets */
    const mcptt_position *position; /* in place of `location` */
    const char *const *trigger_ids; /* ends in NULL */
    const mcptt_location_config *location_config;
    const char *time;      /* of a request for a call-back, in UTC, such as "2026-01-31T23:59:00" */
    mcptt_urgency urgency; /* likewise [normal] */
    uint32_t reserved;
    /* Sent as <user-requested-priority>, with MCPTT_WITH_REQUESTED_PRIORITY. */
    uint64_t requested_priority;
} mcptt_event;

/* Such as "cancel-imminent-peril". */
const char *mcptt_command_name(mcptt_command command);

#ifdef __cplusplus
}
#endif

#endif
