/* The settings of a user's clients (7.4.1, RFC 4354). */
#ifndef MCPTT_BODY_POC_SETTINGS_H
#define MCPTT_BODY_POC_SETTINGS_H

#include "base/buffer.h"
#include "base/reading.h"

#include <mcptt/context.h>

struct client_settings {
    slice client_id;
    mcptt_answer_mode answer_mode;
    uint32_t profile_index;
    bool denies_multiplexing; /* <multiplex-support> is written, as false */
};

/* Adds a struct client_settings to `clients` for each <entity>. */
void poc_settings_read(const struct reading *in, slice bytes, slice charset, struct list *clients);
/* Appends to the text that poc_settings_write() takes. */
void put_client_settings(struct buffer *entities, struct client_settings settings);
slice poc_settings_write(struct arena *arena, slice entities);
slice answer_mode_setting(mcptt_answer_mode mode);

#endif
