/* Reading the values that a decision rests on, and writing and copying bodies. */
#ifndef MCPTT_PROCEDURE_BODIES_H
#define MCPTT_PROCEDURE_BODIES_H

#include "agent/outgoing.h"

/* For an element that the decision rests on: R_ENCRYPTED or R_MALFORMED if it cannot be read. */
enum reason check_readable(struct step *step, const struct info *info, enum info_field field);

static inline void add_info(struct outgoing *out, const struct info *info)
{
    add_body(&out->draft, BODY_INFO, info_write(out->step->arena, info));
}

/* Copies a message's body parts, except its SDP, its mcptt-info and the types in `left_out`, which
 * is a set of 1 << enum body_type. */
void copy_other_parts(struct outgoing *out, const mcptt_message *from, unsigned left_out);

/* The content of the message's location body, or nothing. */
slice location_of(const mcptt_message *message);

/* The text of an mcptt-info extension that has no field, or nothing. */
slice extension_of(const mcptt_message *message, const char *name);
/* Whether that extension has that value. An absent extension is neither true nor false. */
bool extension_is(const mcptt_message *message, const char *name, bool value);

/* Adds the step's message's location to an indication: the document, and any position in it. */
void show_location(struct step *step, mcptt_indication *indication);

/* Whether a MESSAGE is about its location body alone (clause 13). */
bool is_about_location(const mcptt_message *message);

#endif
