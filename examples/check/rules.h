/* What a rule is shown, and what it may ask. */
#ifndef CHECK_RULES_H
#define CHECK_RULES_H

#include "check/check.h"

enum {
    RECENT_MESSAGES = 24,
    EXCHANGES = 4,
    DIALOGS = 4
};

/* An INVITE or UPDATE, on however many hops it is seen. */
struct exchange {
    uint64_t key, branch;
    size_t number;          /* of the request */
    mcptt_message *request; /* until its final response */
    size_t unacknowledged;  /* the number of a 2xx, or 0 */
    bool is_acknowledged;
};

struct dialog {
    uint64_t tags;
    size_t established_by; /* the number of a message; 0 once it has ended */
    uint64_t bye;          /* the key of the first BYE */
    bool is_ending;        /* both sides have sent one */
};

/* All that has one Call-ID. The oldest exchange or dialog makes room for a new one. */
struct call {
    uint64_t recent[RECENT_MESSAGES];
    struct exchange exchanges[EXCHANGES];
    struct dialog dialogs[DIALOGS];
    size_t message_count, exchange_count, dialog_count;
    size_t promised_info; /* the number of a 2xx with warning 149, or 0 */
    bool is_mcptt;
    bool has_ending; /* a BYE or CANCEL, or an answer to one */
    char id[];
};

/* A message, with its call as it was before it; or an exchange or call that is being forgotten. */
struct subject {
    const struct captured *captured;
    const mcptt_message *message;
    const char *unreadable;
    uint64_t key; /* of its transaction, whatever the hop */
    const struct call *call;
    struct exchange *exchange;
    struct dialog *dialog;
};

enum occasion {
    ANY_MESSAGE,
    MCPTT_MESSAGE,
    EXCHANGE_END,
    CALL_END
};

void rules_apply(const struct check *check, enum occasion occasion, const struct subject *subject);

/* Writes the sentence, and returns true. */
bool found(struct finding *finding, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool is_request(const mcptt_message *message, const char *method);
bool is_success(const mcptt_message *message, const char *method);
bool is_first_invite(const mcptt_message *message);
mcptt_text value_of(const mcptt_message *message, const char *header);
/* Whether a field of that name has the parameter. */
bool has_tag(const mcptt_message *message, const char *header, const char *tag);
bool has_floor_control(const mcptt_message *message);

/* Each is true if it has found its fault. */
typedef bool rule(const struct subject *subject, struct finding *finding);
rule is_malformed, has_wrong_length, lacks_accept_contact, lacks_contact_tags, lacks_isfocus,
    lacks_element, names_group_twice, is_out_of_order, is_wrongly_wrapped, is_misplaced,
    combines_indicators, lacks_resource_priority, lacks_rtpmap, lacks_floor_control,
    answers_outside_offer, denies_live_dialog, lacks_ack, lacks_info;

#endif
