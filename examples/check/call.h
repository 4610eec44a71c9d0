/* What is remembered of all that has one Call-ID. The oldest entry makes room for a new one. */
#ifndef CHECK_CALL_H
#define CHECK_CALL_H

#include "check/check.h"

enum {
    RECENT_MESSAGES = 32,
    TRANSACTIONS = 8,
    ACCEPTANCES = 8,
    FORKS = 4,
    RELAYS = 3,
    DIALOGS = 4
};

/* An INVITE or UPDATE on one hop. */
struct transaction {
    uint64_t key, branch;
    size_t number;            /* of the request */
    mcptt_message *request;   /* until its final response */
    bool lacks_body;          /* in the log, though it had one */
    uint64_t answered[FORKS]; /* the tags of provisional responses with SDP */
    size_t answered_count;
};

/* A 2xx to an INVITE, on however many hops it is seen. Each fork has its own. */
struct acceptance {
    uint64_t key, tags;
    size_t number, invite;   /* of its first copy, and of the request */
    size_t via_count;        /* of that copy, */
    uint64_t author;         /* and its sender */
    uint64_t relays[RELAYS]; /* the senders of the copies with fewer */
    size_t relay_count;
    size_t relay_ack;     /* the number of an ACK that one of them got, or 0 */
    mcptt_message *offer; /* that copy, if it makes the offer, until the ACK */
    bool is_acknowledged;
};

struct dialog {
    uint64_t tags;
    size_t established_by; /* the number of a message; 0 once it has ended */
    uint64_t bye;          /* the key of the first BYE */
    bool is_ending;        /* both sides have sent one */
};

struct call {
    uint64_t recent[RECENT_MESSAGES];
    struct transaction transactions[TRANSACTIONS];
    struct acceptance acceptances[ACCEPTANCES];
    struct dialog dialogs[DIALOGS];
    uint64_t early_acks[FORKS]; /* that stand before their 2xx in the files */
    size_t early_ack_count;
    size_t message_count, transaction_count, acceptance_count, dialog_count;
    size_t promised_info; /* the number of a 2xx with warning 149, or 0 */
    bool has_other_info;  /* an INFO of another package */
    bool is_mcptt;
    bool has_ending; /* a BYE or CANCEL, or an answer to one */
    char id[];
};

/* A message, with its call as it was before it; or an acceptance or call that is being forgotten.
 */
struct subject {
    const struct check *check;
    const struct captured *captured;
    const mcptt_message *message;
    const char *unreadable;
    uint64_t key;  /* of its request, whatever the hop. An ACK has its INVITE's */
    uint64_t tags; /* the same from either side */
    struct call *call;
    struct transaction *transaction;
    struct acceptance *acceptance; /* of an ACK, only if it is on its way to the author */
    struct dialog *dialog;
};

bool is_among(uint64_t hash, const uint64_t *hashes, size_t count);

/* Finds what the message belongs to. */
void subject_place(struct subject *subject);
/* Notes what the message changes. True if that keeps `message`, which is the subject's. */
bool subject_follow(const struct subject *subject, mcptt_message *message);

/* Whether a provisional response of the subject's fork has had the SDP that counts. */
bool was_answered_early(const struct subject *subject);
/* A log may show the headers alone. */
bool lacks_body(const struct subject *subject);

/* Whether it has a dialog or an unanswered request. */
bool call_is_open(const struct call *call);
/* Reports what never came, and frees what the call holds. */
void call_end(const struct check *check, struct call *call);

#endif
