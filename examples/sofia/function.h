/* A terminating participating function on Sofia-SIP's nta, which owns the transactions and the
 * dialogs. Tags, Call-IDs, CSeq, routes and repeats are Sofia's; of each message that the library
 * writes, only the MCPTT headers and the body go out. */
#ifndef SOFIA_FUNCTION_H
#define SOFIA_FUNCTION_H

#define SU_ROOT_MAGIC_T struct function

#define NTA_LEG_MAGIC_T struct dialog
#define NTA_INCOMING_MAGIC_T struct incoming
#define NTA_RELIABLE_MAGIC_T struct function
#define NTA_OUTGOING_MAGIC_T struct outgoing

struct function;

struct dialog;
struct incoming;
struct outgoing;

#include "host/host.h"
#include "serve/common/directory.h"

#include <sofia-sip/nta.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_tag.h>

struct function {
    struct host host;
    struct directory directory;
    su_root_t *root;
    nta_agent_t *agent;
    struct map dialogs, incoming, outgoing;
    struct map awaiting_prack; /* from an nta_reliable_t to its struct incoming */
    uint64_t last_request_id;
    su_timer_t *deadline; /* the host library's */
    bool is_carrying_out;
};

/* One of the library's legs, as a leg of nta. */
struct dialog {
    struct function *function;
    uint64_t session;
    uint32_t leg; /* 0 for the default leg, which takes the requests of no dialog */
    nta_leg_t *nta;
};

/* The key of a leg, request or send in a map. */
struct key {
    char text[48];
};

/* step.c */
struct key key_of(uint64_t session, uint64_t id);
/* Decides on an event, and carries the decision out. Returns whether the event was taken up. */
bool step_take(struct function *function, uint64_t session, mcptt_event event);
/* The same, for a received message, which with session 0 is routed. The caller's reference to it is
 * released. */
bool step_take_message(struct function *function, uint64_t session, mcptt_event event, msg_t *held);
/* An event that arises while a decision is carried out. Its own actions follow those. */
void step_report(struct function *function, uint64_t session, mcptt_event event);

/* fields.c */
/* NULL after a line in the log. */
mcptt_message *message_from_sofia(const sip_t *sip);
/* The MCPTT headers and the body of a send as a tag list, which lives in `home`. */
const tagi_t *content_of(su_home_t *home, const mcptt_send *send);

/* dialog.c */
struct dialog *dialog_find(const struct function *function, uint64_t session, uint32_t leg);
/* For a request that was received, and for one that is to be sent. NULL if nta refuses. */
struct dialog *dialog_accept(struct function *function, uint64_t session, uint32_t leg,
                             nta_incoming_t *request);
struct dialog *dialog_open(struct function *function, uint64_t session, uint32_t leg,
                           const mcptt_send *send);
/* Accepts NULL. */
void dialog_free(struct dialog *dialog);

/* incoming.c */
int incoming_take(struct dialog *dialog, nta_leg_t *leg, nta_incoming_t *request, const sip_t *sip);
/* Notes which session and leg have taken a request, for its CANCEL or ACK. */
void incoming_place(struct function *function, uint64_t request_id, uint64_t session, uint32_t leg);
bool incoming_answer(struct function *function, uint64_t session, const mcptt_action *action);
void incoming_free(struct incoming *incoming);

/* outgoing.c */
/* 0 if it was sent, or else the status that the failure counts as. */
uint32_t outgoing_send(struct function *function, uint64_t session, const mcptt_action *action);
void outgoing_free(struct outgoing *outgoing);

#endif
