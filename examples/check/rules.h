/* What a rule is shown, and what it may ask. */
#ifndef CHECK_RULES_H
#define CHECK_RULES_H

#include "check/call.h"

enum occasion {
    ANY_MESSAGE,
    MCPTT_MESSAGE,
    MCPTT_BODY,
    ACCEPTANCE_END,
    CALL_END
};

void rules_apply(enum occasion occasion, const struct subject *subject);

/* Writes the sentence, and returns true. */
bool found(struct finding *finding, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool is_request(const mcptt_message *message, const char *method);
bool is_success(const mcptt_message *message, const char *method);
bool is_first_invite(const mcptt_message *message);
/* Whether a field of that name has the parameter. */
bool has_tag(const mcptt_message *message, const char *header, const char *tag);
bool names_focus(const mcptt_message *message);
bool starts_group_call(const mcptt_message *message);
bool has_sdp(const mcptt_message *message);
/* NULL if there is none. */
const mcptt_stream *floor_control_of(const mcptt_message *message);
/* Of a response, while it has had no final one. NULL also if that could not be read whole. */
const mcptt_message *request_of(const struct subject *subject);

/* Each is true if it has found its fault. */
typedef bool rule(const struct subject *subject, struct finding *finding);
rule is_malformed, has_wrong_length, shares_datagram, lacks_accept_contact, lacks_contact_tags,
    lacks_isfocus, lacks_element, has_unknown_session_type, names_group_twice, is_out_of_order,
    is_wrongly_wrapped, is_misplaced, combines_indicators, lacks_resource_priority, lacks_rtpmap,
    lacks_floor_control, lacks_answer, answers_outside_offer, denies_live_dialog, lacks_ack,
    lacks_info;

#endif
