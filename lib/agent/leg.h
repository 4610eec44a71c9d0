/* A leg: one dialog, with the INVITE transactions, the session timer and the media that go with
 * it. Every role builds its calls from legs. */
#ifndef MCPTT_AGENT_LEG_H
#define MCPTT_AGENT_LEG_H

#include "decision/step.h"
#include "sip/dialog.h"

enum sent_stage {
    SENT_NONE,
    SENT_CALLING,
    SENT_PROCEEDING,
    SENT_CANCEL_DUE, /* as soon as a provisional response allows it */
    SENT_CANCELLED,
    SENT_STAGES
};

enum received_stage {
    RECEIVED_NONE,
    RECEIVED_PENDING,
    RECEIVED_AWAITS_ACK,
    RECEIVED_STAGES
};

enum media_stage {
    MEDIA_NONE,
    MEDIA_RESERVED,
    MEDIA_STARTED,
    MEDIA_STAGES
};

enum event_package {
    PACKAGE_CONFERENCE,
    PACKAGE_PRESENCE,
    PACKAGE_SETTINGS,
    PACKAGES
};

/* Our INVITE or re-INVITE. */
struct sent_invite {
    uint32_t stage;
    uint32_t cseq;
    uint32_t max_forwards;
    bool is_refresh;   /* a session refresh, of which the role is not told */
    slice draft;       /* to send it again from */
    slice request_uri; /* where it is not the dialog's target */
};

/* The peer's INVITE or re-INVITE. */
struct received_invite {
    uint32_t stage;
    struct pending request;
    uint32_t rseq;
    bool awaits_prack;
    bool requires_100rel;
    bool supports_100rel;
    bool is_first;
    slice held;           /* the draft of a 200 that waits for the PRACK */
    uint32_t next_status; /* the latest 18x that waits for the PRACK */
    slice next_progress;
    slice repeated; /* the 2xx or reliable 18x that the host retransmits, kept for failover */
};

/* RFC 4028. */
struct session_timer {
    uint32_t timer;
    uint32_t interval_s;
    uint32_t min_s; /* what a 422 or the peer's request has demanded */
    bool peer_supports;
    bool peer_chose; /* who refreshes */
    bool we_refresh;
    bool refresh_due;
    bool by_update;
    bool is_probe;        /* the peer may have lost the dialog: see leg_probe() */
    bool retried;         /* a refresh that could not be delivered */
    uint32_t update_cseq; /* of our refresh by UPDATE, while it is under way */
};

struct leg_media {
    uint32_t stage;
    uint32_t first_port;
    bool owns_ports;
    bool we_offered; /* then `remote` is the answer */
    bool offering;
    bool is_changed;       /* `local` has something that the peer is yet to be offered */
    bool on_other_address; /* the host's second, of the other family */
    bool is_bare_offer;    /* the peer's offer came without mcptt-info, so it may be a refresh */
    slice local;
    slice remote;
    slice own_offer;    /* while offering, if it differs from `local` */
    slice peer_offer;   /* until it is answered */
    uint32_t direction; /* mcptt_direction */
    uint32_t codec_digest;
    uint32_t address_digest;
};

struct leg {
    struct record record;
    struct dialog dialog;
    slice contact;  /* our URI */
    slice event_id; /* of a subscription that the peer has given one (RFC 6665 8.2.1) */
    slice branches; /* the early dialogs and surplus answers of our INVITE, as "tag RSeq" lines */
    uint32_t open_requests; /* the first of those that are kept in case they are challenged */
    slice awaited;       /* our other requests that have had no final response: see leg_await() */
    slice credentials;   /* the header lines of our latest INVITE, for its ACK */
    slice icid;          /* the icid-value of its P-Charging-Vector, if the host has an IOI */
    bool is_secure;      /* our Contact must be a SIPS URI */
    bool is_focus;       /* our Contact says so */
    bool outlives_calls; /* a pre-established session, which the end of a call must not end */
    bool we_began;
    bool confirmed;
    bool closing; /* released: the role hears no more of it */
    bool bye_sent;
    uint32_t first_request; /* a digest, to tell a retransmission from a merged request */
    uint32_t last_method;   /* of the peer's request with dialog.remote_cseq */
    uint32_t package;       /* enum event_package, of a subscription */
    uint32_t wait_timer;
    uint32_t priority; /* mcptt_priority: of our latest INVITE; once it is closing, of its call */
    struct sent_invite sent;
    struct received_invite received;
    struct session_timer session;
    struct leg_media media;
};

/* The kinds of leg. Subscriptions to affiliations and settings outlast calls and are many, so they
 * are kept apart from those that belong to a call. */
extern const struct record_type call_leg, subscription_leg, presence_leg, standalone_leg;

/* These find a leg of any kind, or return NULL. */
struct leg *leg_get(struct step *step, uint32_t id);
struct leg *leg_find(struct step *step, enum record_index index, slice key);

/* What the role keeps with the leg; its records/ give this a type. */
static inline void *role_part_of(const struct leg *leg)
{
    return (void *)(leg + 1);
}

static inline bool leg_is(const struct leg *leg, const struct record_type *type)
{
    return leg->record.type == type;
}

static inline bool leg_is_subscription(const struct leg *leg)
{
    return leg_is(leg, &subscription_leg) || leg_is(leg, &presence_leg);
}

/* R_NONE if the session can take that many more legs of that kind. */
enum reason check_room(const struct step *step, const struct record_type *type, uint32_t count);

/* A dialog that we are about to begin. */
struct dialog dialog_new(struct step *step, slice from, slice target);

struct leg *leg_new(struct step *step, const struct record_type *type, struct dialog dialog,
                    slice contact);
/* A leg for the request that we are about to send. */
struct leg *leg_open(struct step *step, const struct record_type *type, slice from, slice target,
                     slice contact);

/* Why the message's sender may not speak on that leg, or with NULL outside any dialog. */
enum reason check_sender(struct step *step, const struct leg *leg);

/* Whether the peer on that leg is a client or a server. NULL stands for the step's leg, or without
 * a leg for the sender of the step's message. */
mcptt_sender peer_kind(struct step *step, const struct leg *leg);

/* Adds the action for a message that is written. `leg` may be NULL. */
void add_send(struct step *step, const struct leg *leg, mcptt_send *send);

/* The priority of the leg's call. */
mcptt_priority leg_priority(struct step *step, const struct leg *leg);

/* Whether a re-INVITE could be sent now (RFC 3261 14.1). */
bool leg_is_free(const struct leg *leg);

static inline bool leg_awaits_answer(const struct leg *leg)
{
    return leg->received.stage == RECEIVED_PENDING;
}

/* The peer's offer has been answered or refused. */
static inline void media_close_offer(struct leg *leg)
{
    leg->media.peer_offer = NO_TEXT;
}

/* Keeps the leg from sending a re-INVITE for the time that RFC 3261 14.1 sets after a 491,
 * or that a Retry-After asks for. */
void leg_back_off(struct step *step, struct leg *leg);

/* Tells the host to stop repeating the 2xx, or the reliable 18x, if it was. */
void leg_stop_repeating_answer(struct step *step, struct leg *leg);
void leg_stop_repeating_progress(struct step *step, struct leg *leg);

/* These add a sent request to the list that mcptt_session_resume() reports, and remove it. */
void leg_await(struct step *step, struct leg *leg, enum method method, uint32_t cseq);
void leg_stop_awaiting(struct step *step, struct leg *leg, enum method method, uint32_t cseq);

/* mcptt_send.id: the leg or delivery, what was sent, and its CSeq or RSeq. */
enum {
    SENT_ANSWER = 14,
    SENT_PROGRESS = 15,
    SEND_NUMBER_MASK = 0x0fffffff
};

/* The four bits have no room for REGISTER, so it has the code of OPTIONS, which is never sent. */
static inline uint32_t code_of_method(enum method method)
{
    return method == M_REGISTER ? M_OPTIONS : method;
}

static inline enum method method_of_code(uint32_t code)
{
    return code == M_OPTIONS ? M_REGISTER : (enum method)code;
}

static inline uint64_t send_id(const void *record, uint32_t what, uint32_t number)
{
    return (uint64_t)id_of(record) << 32 | what << 28 | (number & SEND_NUMBER_MASK);
}

#endif
