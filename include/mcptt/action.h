/* What a decision asks of the host. All of it lasts until the decision is freed, and a string
 * that does not apply is NULL. */
#ifndef MCPTT_ACTION_H
#define MCPTT_ACTION_H

#include <mcptt/base.h>
#include <mcptt/location.h>
#include <mcptt/message.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A SIP message to send. It is complete, but for the Via of a request. */
typedef struct mcptt_send {
    /* Names this message in later events. 0 if the library need not hear of it again. */
    uint64_t id;
    uint64_t cancels;    /* for a CANCEL: the INVITE whose Via it must carry */
    uint64_t request_id; /* for a response: that of the event that brought its request */
    const char *method;  /* for a response, that of its request */
    uint32_t status;     /* 0 for a request */
    uint32_t cseq;
    uint32_t max_forwards; /* of a request */
    bool in_dialog;        /* a request with a To tag, or the response to one */
    /* A 2xx to an INVITE, or a reliable 18x. Repeat it (RFC 3261 13.3.1.4, RFC 3262) until
     * MCPTT_ACTION_STOP_REPEATING, or report MCPTT_EVENT_TIMEOUT. */
    bool repeat;
    mcptt_text request_uri;
    mcptt_text from_uri; /* of a request */
    mcptt_text to_uri;   /* likewise */
    mcptt_text phrase;
    mcptt_text next_hop; /* of a request: its first Route, or else its Request-URI */
    /* The message. The five pieces below lie within it, in this order. Each header is one line
     * that ends in CRLF; mcptt_header_next() takes them apart. */
    mcptt_text wire;
    mcptt_text start_line; /* with its CRLF */
    /* What a stack that owns the dialog writes itself: Via, Record-Route, Route, Max-Forwards,
     * From, To, Call-ID, CSeq, RAck, and RSeq with its Require. */
    mcptt_text dialog_headers;
    mcptt_text headers;      /* the rest, but for Content-Type and Content-Length */
    mcptt_text content_type; /* the value alone */
    mcptt_text body;
    mcptt_sender receiver; /* a client or a server, which says whose key protects it */
} mcptt_send;

/* Takes the first header off `lines`, which starts as a copy of one of the two blocks above.
 * Returns false when none is left. */
bool mcptt_header_next(mcptt_text *lines, mcptt_header *header);

/* Writes the message, with `via` as a request's Via value; a response, or NULL, gets none. The
 * result is its size: nothing is written if that is above `capacity`, and no NUL is added. It is
 * 0 if `via` holds a line end. */
size_t mcptt_send_write(const mcptt_send *send, const char *via, void *buffer, size_t capacity);

typedef enum mcptt_media_op {
    MCPTT_MEDIA_RESERVE = 1,    /* the leg has taken its local ports */
    MCPTT_MEDIA_START = 2,      /* offer and answer are complete */
    MCPTT_MEDIA_UPDATE = 3,     /* they were exchanged again, or the priority has changed */
    MCPTT_MEDIA_RELEASE = 4,    /* the leg's media ends; the local ports, if not 0, are free */
    MCPTT_MEDIA_CONNECT = 5,    /* send MCPC Connect (TS 24.380 clause 9) */
    MCPTT_MEDIA_DISCONNECT = 6, /* send MCPC Disconnect */
    MCPTT_MEDIA_REFUSED = 7     /* a change was refused: what was negotiated before holds */
} mcptt_media_op;

/* Of the speech, as this end sees it (RFC 3264 6.1). Anything but the first is a hold. */
typedef enum mcptt_direction {
    MCPTT_DIRECTION_SENDRECV = 0,
    MCPTT_DIRECTION_SENDONLY = 1,
    MCPTT_DIRECTION_RECVONLY = 2,
    MCPTT_DIRECTION_INACTIVE = 3
} mcptt_direction;

/* A step that says "interact with the media plane". */
typedef struct mcptt_media {
    mcptt_media_op op;
    uint32_t peer_leg; /* where media is relayed between two legs, the other one */
    const char *local_address;
    const char *remote_address; /* NULL in an UPDATE if no SDP came with it */
    const char *remote_floor_address;
    uint16_t local_speech_port; /* a floor port of 0 means no floor control */
    uint16_t local_floor_port;
    uint16_t remote_speech_port;
    uint16_t remote_floor_port;
    /* From the SDP answer. */
    const char *codec; /* such as "AMR-WB/16000/1" */
    const char *codec_parameters;
    const char *floor_parameters; /* such as "mc_queueing;mc_priority=5" */
    uint32_t payload_type;
    bool codec_changed; /* an UPDATE brings another codec, format or codec parameters */
    bool receive_only;  /* the user may not take the floor, as in another's broadcast call */
    bool unconfirmed;   /* the answer state of RFC 4964 */
    mcptt_priority priority;
    /* The call, where the role knows it; these are the fields of Connect and Disconnect. */
    mcptt_call_type call_type;
    const char *session_identity;
    const char *group;
    const char *user; /* the inviter; at a controlling function, the leg's user */
    const char *warning_text;

    /* The peer's a=key-mgmt value (RFC 4567), such as "mikey AQAF..."; several have LF between
     * them. With NULL in an UPDATE, an earlier one holds. In a Connect it is the other party's, and
     * the media plane carries it to the client. */
    const char *key_management;
    const char *transport;           /* of the speech, such as "RTP/AVP" */
    const char *remote_rtcp_address; /* these two by a=rtcp (RFC 3605), or else the usual ones */
    uint16_t remote_rtcp_port;
    mcptt_direction direction;
} mcptt_media;

typedef struct mcptt_timer {
    uint32_t id;      /* unique within its session; a timer that starts again gets a new one */
    bool start;       /* otherwise stop */
    const char *name; /* "TNG1", "TNG2", "TNG3", "session-refresh", "session-expiry"... */
    uint64_t duration_ms;
} mcptt_timer;

/* Of a client's affiliation to a group (clause 9), or of a user's functional alias (9A). */
typedef enum mcptt_affiliation_status {
    MCPTT_AFFILIATION_NONE = 0,
    MCPTT_AFFILIATION_PENDING = 1, /* affiliating, or activating */
    MCPTT_AFFILIATION_ACTIVE = 2,
    MCPTT_AFFILIATION_ENDING = 3,
    MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE = 4
} mcptt_affiliation_status;

typedef enum mcptt_indication_type {
    MCPTT_INDICATE_INCOMING_CALL = 1,
    MCPTT_INDICATE_RINGING = 2,
    MCPTT_INDICATE_CALL_ESTABLISHED = 3,
    MCPTT_INDICATE_CALL_ENDED = 4,
    MCPTT_INDICATE_REQUEST_FAILED = 5, /* with `status` and any warning */
    MCPTT_INDICATE_NOT_AUTHORISED = 6,
    /* These four have no `user` if the change is only implied, as by a Resource-Priority. */
    MCPTT_INDICATE_EMERGENCY = 7,
    MCPTT_INDICATE_EMERGENCY_CANCELLED = 8,
    MCPTT_INDICATE_IMMINENT_PERIL = 9,
    MCPTT_INDICATE_IMMINENT_PERIL_CANCELLED = 10,
    MCPTT_INDICATE_ALERT = 11,
    MCPTT_INDICATE_ALERT_CANCELLED = 12,
    /* The server has the user's alert or cancellation. `group` is NULL if it cannot be told. */
    MCPTT_INDICATE_ALERT_RECEIPT = 13,
    MCPTT_INDICATE_RESOURCE_PRIORITY = 14, /* `text` is the value received */
    MCPTT_INDICATE_MAY_SUBSCRIBE = 15,
    MCPTT_INDICATE_ROSTER = 16,
    MCPTT_INDICATE_SUBSCRIPTION_ENDED = 17,
    MCPTT_INDICATE_PRE_ESTABLISHED = 18,
    MCPTT_INDICATE_PRE_ESTABLISHED_ENDED = 19,
    MCPTT_INDICATE_IMPLICIT_AFFILIATION = 20, /* record that `user` is now affiliated to `group` */
    MCPTT_INDICATE_REGISTERED = 21,
    MCPTT_INDICATE_UNREGISTERED = 22,
    MCPTT_INDICATE_SIGNED_ON = 23, /* these two also at a participating function */
    MCPTT_INDICATE_SIGNED_OFF = 24,
    MCPTT_INDICATE_SETTINGS = 25,    /* of a client; `text` is "automatic" or "manual" */
    MCPTT_INDICATE_AFFILIATION = 26, /* the status for `group` is now `affiliation` */
    MCPTT_INDICATE_ALIAS = 27,       /* likewise for `alias` */
    /* `user` asks for that `affiliation` to `group`. If the user agrees, give the command. */
    MCPTT_INDICATE_AFFILIATION_REQUEST = 28,
    /* `user` has made that `request`, and the client acts on it. The host is to select a `group`.
     */
    MCPTT_INDICATE_USER_REQUEST = 29,
    MCPTT_INDICATE_USER_RESPONSE = 30, /* from `user`; it has `succeeded`, or not */
    MCPTT_INDICATE_LOCATION_CONFIG = 31,
    MCPTT_INDICATE_LOCATION_REQUEST = 32, /* give MCPTT_COMMAND_REPORT_LOCATION */
    /* At a participating function; `text` is the request's ID. */
    MCPTT_INDICATE_LOCATION_REPORT = 33,
    MCPTT_INDICATE_PARTICIPANTS_CHANGED = 34, /* the focus of an ad hoc call has taken the change */
    /* The request to change the affiliation of `user` to `group` has reached that user. */
    MCPTT_INDICATE_REQUEST_DELIVERED = 35
} mcptt_indication_type;

/* What one user asks of another by MESSAGE. */
typedef enum mcptt_user_request {
    MCPTT_REQUEST_NONE = 0,
    MCPTT_REQUEST_PRIVATE_CALL = 1, /* 11.1.7 */
    MCPTT_REQUEST_GROUP_CALL = 2,   /* 10.1.5 */
    MCPTT_REQUEST_CALL_BACK = 3,    /* 11.1.5 */
    MCPTT_REQUEST_CALL_BACK_CANCEL = 4,
    MCPTT_REQUEST_GROUP_SELECTION = 5 /* 10.1.4 */
} mcptt_user_request;

typedef enum mcptt_urgency {
    MCPTT_URGENCY_NONE = 0,
    MCPTT_URGENCY_LOW = 1,
    MCPTT_URGENCY_NORMAL = 2,
    MCPTT_URGENCY_HIGH = 3
} mcptt_urgency;

/* Something to show to the user, or for the host to record. */
typedef struct mcptt_indication {
    mcptt_indication_type type;
    mcptt_call_type call_type;
    const char *group;
    const char *user; /* the originator; in a private call, the other party */
    const char *organization;
    /* A warning's text, a release reason, a call-back's time, or as the type says. */
    const char *text;
    mcptt_text location; /* the location-info document of an alert, emergency or imminent peril */
    uint32_t status;
    uint32_t warning;
    bool alert; /* an alert goes with the emergency, or stands after the receipt */
    bool broadcast;
    bool unconfirmed;
    const mcptt_roster_entry *const *roster; /* everyone in the call, not only the changes */
    size_t roster_count;
    uint32_t retry_after_s; /* of a failure that says when to try again */
    mcptt_affiliation_status affiliation;
    const char *client_id;
    const char *alias;      /* the functional alias of the other party, or of the originator */
    uint32_t profile_index; /* that the client has selected, or 0 */
    bool multiple_devices;  /* the user is signed on at another client too */
    bool succeeded;
    bool in_emergency; /* a location report says so */
    mcptt_user_request request;
    mcptt_urgency urgency;
    const char *target;             /* whom a user is asked to call */
    const mcptt_position *position; /* that `location` has, or NULL */
    const mcptt_location_config *location_config;
    const char *const *trigger_ids; /* of a report; ends in NULL */
    /* The group whose keys an ad hoc call uses. If the MCPC Connect overtakes the response that
     * names it, CALL_ESTABLISHED is indicated again. */
    const char *preconfigured_group;
} mcptt_indication;

typedef enum mcptt_action_kind {
    MCPTT_ACTION_SEND = 1,
    MCPTT_ACTION_MEDIA = 2,
    MCPTT_ACTION_TIMER = 3,
    MCPTT_ACTION_INDICATE = 4,
    MCPTT_ACTION_STOP_REPEATING = 5,
    /* From mcptt_session_resume() alone: a request was sent, and its outcome is not in. Pass its
     * responses in, or report MCPTT_EVENT_TIMEOUT. */
    MCPTT_ACTION_AWAIT = 6
} mcptt_action_kind;

/* Of the fields after `leg`, the one that `kind` names is set. */
typedef struct mcptt_action {
    mcptt_action_kind kind;
    uint32_t leg; /* the dialog concerned, unique within its session; 0 if there is none */
    const mcptt_send *send;
    const mcptt_media *media;
    const mcptt_timer *timer;
    const mcptt_indication *indication;
    uint64_t stop_repeating; /* the id of a send */
    uint64_t awaited;        /* likewise */
} mcptt_action;

const char *mcptt_action_kind_name(mcptt_action_kind kind);
const char *mcptt_media_op_name(mcptt_media_op op);
const char *mcptt_user_request_name(mcptt_user_request request);
const char *mcptt_urgency_name(mcptt_urgency urgency);
const char *mcptt_direction_name(mcptt_direction direction);
const char *mcptt_affiliation_status_name(mcptt_affiliation_status status);
const char *mcptt_indication_type_name(mcptt_indication_type type);

#ifdef __cplusplus
}
#endif

#endif
