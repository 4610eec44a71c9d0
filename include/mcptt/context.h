/* What the host knows when it asks for a decision. Defaults are in brackets. */
#ifndef MCPTT_CONTEXT_H
#define MCPTT_CONTEXT_H

#include <mcptt/base.h>
#include <mcptt/group.h>
#include <mcptt/message.h>

#ifdef __cplusplus
extern "C" {
#endif

enum mcptt_option {
    /* While the host is overloaded, requests still go through that raise or cancel an emergency,
     * an imminent peril or an alert, or that enter a call which has one of these priorities. */
    MCPTT_OPTION_EXEMPT_PRIORITY_CALLS = 1 << 0,
    /* The SIP core supports resource sharing: Resource-Share is sent. */
    MCPTT_OPTION_RESOURCE_SHARING = 1 << 1,
    /* Resource-Share names its origin as a bare token, without "origin=". */
    MCPTT_OPTION_BARE_SHARE_ORIGIN = 1 << 2,
    /* The 183 of automatic commencement is reliable when the INVITE merely supports 100rel. */
    MCPTT_OPTION_RELIABLE_PROGRESS = 1 << 3,
    /* Requests to the client are addressed as the change requests word it: an INVITE to the
     * MCPTT ID; a re-INVITE to the public identity, with the controlling function's Contact. */
    MCPTT_OPTION_LITERAL_ADDRESSING = 1 << 4,
    /* 6.3.3.1.17 is applied to the letter, which refuses some deployed clients. */
    MCPTT_OPTION_STRICT_INDICATORS = 1 << 5,
    /* The media plane buffers speech, so an unconfirmed answer starts a call (RFC 4964). */
    MCPTT_OPTION_MEDIA_BUFFERING = 1 << 6,
    /* Every NOTIFY carries the whole roster. */
    MCPTT_OPTION_FULL_CONFERENCE_STATE = 1 << 7,
    /* Has no effect. */
    MCPTT_OPTION_CALL_OUTRANKS_MESSAGE = 1 << 8,
    /* A client puts the bodies of a REFER into Refer-To, not into a resource list. The callees of a
     * first-to-answer call still need a list. */
    MCPTT_OPTION_INLINE_REFER = 1 << 9,
    /* A pre-established session is refused (403/100). Set this if the network cannot share
     * resources, through the SIP core or over Rx (8.2.2 step 5). */
    MCPTT_OPTION_NO_PRE_ESTABLISHED = 1 << 10,
    /* The service has ad hoc group calls (clause 17). */
    MCPTT_OPTION_ADHOC_CALLS = 1 << 11,
    /* A server writes its own service identity into P-Asserted-Identity, as TS 24.379 V18.5.0
     * says. Without this option it copies the identity that it received, as earlier releases say.
     * Both forms are always accepted. */
    MCPTT_OPTION_ASSERT_OWN_IDENTITY = 1 << 12
};

/* What the host's SIP stack does itself, so that the library must not. */
enum mcptt_stack_duty {
    MCPTT_STACK_SENDS_ACK = 1 << 0, /* for a 2xx */
    MCPTT_STACK_SENDS_PRACK = 1 << 1,
    MCPTT_STACK_ANSWERS_CANCEL = 1 << 2, /* with 200 and 487; pass the CANCEL in all the same */
    MCPTT_STACK_HOLDS_CANCEL = 1 << 3,   /* until a provisional response (RFC 3261 9.1); without
                                            this duty, pass 100 Trying in as well */
    MCPTT_STACK_TIMES_SESSIONS = 1 << 4, /* RFC 4028: no refresh is sent and no timer started */
    MCPTT_STACK_ENDS_FORKS = 1 << 5      /* ACK and BYE for a second 2xx */
};

typedef struct mcptt_config {
    size_t size;
    const char *host;    /* required: this element's name, for Warning fields */
    const char *contact; /* "host[:port][;parameters]" for its Contact URIs [host] */
    /* Public service identities (6.3.1.1). A role needs those it listens on or sends to. */
    const char *originating;
    const char *terminating;
    const char *pre_established;
    const char *controlling;
    const char *private_controlling; /* [controlling] */
    /* Resource-Priority values such as "mcpttp.15" (6.2.8.1.15). NULL: none is sent. */
    const char *normal_priority;
    const char *imminent_peril_priority;
    const char *emergency_priority;
    const char *codecs; /* acceptable speech codecs, by commas ["AMR-WB/16000/1"] */
    /* The fmtp that a client offers for the first [see docs/media.md]. */
    const char *codec_parameters;
    uint64_t options;                /* enum mcptt_option */
    uint64_t stack_duties;           /* enum mcptt_stack_duty */
    uint32_t session_expires_s;      /* [1800] */
    uint32_t min_session_expires_s;  /* [90] */
    uint32_t retry_after_s;          /* in a 500 under load [5] */
    uint32_t emergency_time_limit_s; /* TNG2; 0: no limit */
    uint32_t max_dialogs;            /* per session [controlling function 65536, others 256] */
    uint32_t max_subscriptions;      /* per session [controlling functions 16384, others 256] */
    uint32_t max_authorisations;     /* clients of one user that are signed on; at most [16] */
    uint32_t rejoin_time_s; /* how long a user who has left a call can rejoin it by its identity
                               [3600] */
    uint32_t max_adhoc_participants; /* of an ad hoc call (17.4); at most [1024] */
    uint32_t adhoc_time_limit_s;     /* TNG3 of an ad hoc call; 0: no limit */
    /* The limit of a private, first-to-answer or ambient-listening call; 0: no limit. It runs from
     * the INVITE, and not during an emergency. */
    uint32_t private_time_limit_s;
    uint32_t first_to_answer_ring_s; /* how long a client rings for such a call [60] */
    /* The limit of a private call without floor control; UINT32_MAX: no limit
     * [private_time_limit_s]. */
    uint32_t duplex_time_limit_s;
    uint32_t reserved;
    /* The preconfigured group whose keys protect an ad hoc call that asks for end-to-end security
     * (17.4.2.2 step 11). Without it, such a call is refused. */
    const char *adhoc_preconfigured_group;
    /* A SIP URI that is the first Route of every request outside a dialog. For a client it is the
     * P-CSCF, and the Service-Route of its registration follows. For a server it is the entry point
     * of the IMS core (TS 24.229 5.7.3); a user's own S-CSCF is preferred, if it is known. */
    const char *outbound_proxy;
    /* A server's inter-operator identifier. With it, the server writes P-Charging-Vector into its
     * requests and responses (TS 24.229 5.7). Without it, a received header is only passed on. */
    const char *ioi;
} mcptt_config;

typedef enum mcptt_answer_mode {
    MCPTT_ANSWER_UNKNOWN = 0, /* never published: a server refuses (480/146), a client rings */
    MCPTT_ANSWER_AUTO = 1,
    MCPTT_ANSWER_MANUAL = 2
} mcptt_answer_mode;

enum mcptt_user_flag {
    MCPTT_USER_BARRED_FROM_PRIVATE_CALLS = 1 << 0, /* may not be called in private (403/127) */
    MCPTT_USER_AT_AFFILIATION_LIMIT = 1 << 1,      /* no further affiliation (486/102) */
    /* Private emergencies have permissions of their own, and `emergency_group` does not hold for
     * imminent peril and alerts. */
    MCPTT_USER_SEPARATE_RIGHTS = 1 << 2,
    /* Reading another user's aliases needs MCPTT_MAY_READ_ALIASES. Without this flag, the right to
     * read their affiliations is enough. */
    MCPTT_USER_SEPARATE_ALIAS_RIGHT = 1 << 3
};

/* Further permissions, which only a user has. */
enum mcptt_may {
    /* Read by the client, and by the controlling function of an ad hoc call. */
    MCPTT_MAY_EMERGENCY_ADHOC_CALL = 1 << 0,
    MCPTT_MAY_IMMINENT_PERIL_ADHOC_CALL = 1 << 1,
    MCPTT_MAY_CHANGE_ADHOC_PARTICIPANTS = 1 << 2,
    /* Read by the client and their participating function. */
    MCPTT_MAY_REQUEST_PRIVATE_CALL = 1 << 3,
    MCPTT_MAY_REQUEST_GROUP_CALL = 1 << 4,
    MCPTT_MAY_REQUEST_CALL_BACK = 1 << 5,
    MCPTT_MAY_CANCEL_CALL_BACK = 1 << 6,
    /* The user's position may go with an ordinary call that asks for the floor. The position of a
     * call for help needs no permission. */
    MCPTT_MAY_SEND_LOCATION_WHEN_TALKING = 1 << 7,
    /* To subscribe to another user's functional aliases; see MCPTT_USER_SEPARATE_ALIAS_RIGHT. */
    MCPTT_MAY_READ_ALIASES = 1 << 8
};

typedef struct mcptt_user {
    size_t size;
    const char *mcptt_id;  /* required */
    const char *public_id; /* a client's own; at a server, one that is bound without signing on */
    const char *client_id; /* a client's own MCPTT client ID */
    const char *emergency_group; /* if given, the only group for their emergencies and alerts */
    /* Lists of MCPTT IDs that end in NULL. No list means anyone. */
    const char *const *private_callees; /* whom they may call */
    const char *const *private_callers; /* who may call them */
    uint64_t allow;                     /* enum mcptt_allow */
    mcptt_answer_mode answer_mode;
    uint32_t flags;             /* enum mcptt_user_flag */
    uint32_t max_group_calls;   /* at one time; 0: no limit */
    uint32_t max_private_calls; /* at one time; 0: no limit */
    uint32_t floor_priority;    /* the mc_priority that their client offers, 1 to 255 [99] */
    uint32_t max_affiliations;  /* N2, over all their clients; at most [256] */
    /* As `emergency_group`, with MCPTT_USER_SEPARATE_RIGHTS. */
    const char *imminent_peril_group;
    const char *alert_group;
    /* Lists that end in NULL. No list means none. */
    const char *const *implicit_groups; /* that a client is affiliated to when it signs on */
    const char *const *aliases;         /* the functional aliases that they may activate */
    const char *access_token;           /* a client's own, to sign on with. It is never saved */
    uint32_t max_authorisations;        /* [that of the configuration] */
    uint32_t profile_index; /* of the user profile that a client has selected; 0 is not sent */
    uint64_t may;           /* enum mcptt_may */
    /* Whose selected group they may change; ends in NULL. */
    const char *const *group_selection_users;
    /* If given, the only user to whom they may make an emergency private call, and the only user
     * to whom such a call may carry an alert (6.2.8.3.1). */
    const char *private_emergency_recipient;
    const char *private_alert_recipient;
    /* Where a client sends a call for help when the user has selected no target, and has no
     * dedicated group or recipient. These restrict nothing. */
    const char *default_emergency_group;
    const char *default_imminent_peril_group;
    const char *default_alert_group;
    const char *default_private_recipient;
    const char *organization; /* sent as <mc-org> with their alert in a private call */
} mcptt_user;

/* The answer to a challenge (RFC 3261 22). The library computes a digest with MD5, MD5-sess or
 * AKAv1-MD5; for anything else the host reads the challenge, and gives the `value`. */
typedef struct mcptt_credentials {
    size_t size;
    const char *username;
    mcptt_text password; /* for AKAv1-MD5, the RES that the host has derived from the nonce */
    const char *realm;   /* if given, challenges of other realms are not answered */
    const char *value;   /* of Authorization or Proxy-Authorization, in place of the three above */
} mcptt_credentials;

typedef struct mcptt_context {
    size_t size;
    const mcptt_config *config; /* required */
    /* The session's user; for the controlling function of a call without a group document, the user
     * that mcptt_route_message() names. NULL if the host knows no such user. */
    const mcptt_user *user;
    /* The session's group, or the group that the event is about. NULL if the host knows none. Only
     * the controlling functions cannot do without it. A client or participating function uses it to
     * recognise a chat call whose INVITE has no <session-type>. */
    const mcptt_group *group;
    /* The sender's public identity, where the host has authenticated them itself. NULL: the
     * message's P-Asserted-Identity, which the host must then have reason to trust. */
    const char *asserted_identity;
    /* The host's media address, IPv4 or IPv6. With NULL a relayed SDP keeps its own, and a
     * decision that must end the media here fails with MCPTT_ERROR_ARGUMENT. */
    const char *media_address;
    /* The ports lent to this session; give it the same ones each time. A leg takes four: speech
     * on the first, floor control on the third. With a count of 0 all legs share one set. */
    uint16_t first_port;
    uint16_t port_count;
    bool overloaded;    /* new requests are refused */
    uint64_t now_ms;    /* on any clock that does not go back, shared by all who load the session */
    uint8_t random[16]; /* required: fresh each time, and unpredictable outside of tests */
    mcptt_sender sender; /* of the event's message */
    /* A second media address, of the other family. An offer is answered in its own family, and
     * without such an address refused (RFC 6157). The host's own offers use the first. */
    const char *other_media_address;
    /* If given, a request that gets 401 or 407 is sent again. They are needed both when it is first
     * sent, so that it is kept, and with the challenge. */
    const mcptt_credentials *credentials;
    /* For a participating function: further groups and aliases whose controlling function is not
     * the configuration's, since one PUBLISH may name many. It ends in NULL. */
    const mcptt_group *const *other_groups;
    /* The route's access token, which the host has checked and has found to be that of `user`. */
    const char *checked_token;
    /* If given, all sessions share the ports from `first_port`, and legs take sets that are free
     * here: the set that starts at first_port + 4 * n is in use if bit n % 8 of byte n / 8 is 1.
     * The host keeps it, by each decision's `freed_ports` and `taken_ports`. */
    const uint8_t *ports_in_use;
    size_t next_port_set; /* the n at which the search for a free set starts; it wraps round */
    /* For a controlling function: the MCPTT IDs that the host has found for the route's `criteria`,
     * or that have published its `alias`. It ends in NULL. */
    const char *const *matching_users;
    /* For a controlling function: the MCPTT ID of the user who has the floor, or NULL. While a user
     * who is in an emergency talks, nobody else can cancel the emergency (10.1.1.4.7 step 7a). */
    const char *talking_user;
    /* For the controlling function of a new private or first-to-answer call. For each of the
     * route's `pair_keys` that is bound to a session, it holds the `pair` of that session's
     * mcptt_group_state. It ends in NULL. */
    const char *const *pairs;
    /* For a participating function, with a PUBLISH whose route has an `access_token`: the latest
     * third-party REGISTER for the route's `id`. It names the user's S-CSCF and associated
     * identities. It may be NULL. */
    const mcptt_message *registration;
    /* For a participating function: the profile of the route's `calling_user`. For a user whom the
     * host does not know, give a profile that has only `mcptt_id`. With NULL, such a request is
     * refused unless it asserts this server's own `originating` identity. */
    const mcptt_user *calling_user;
} mcptt_context;

#ifdef __cplusplus
}
#endif

#endif
