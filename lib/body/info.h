/* The mcptt-info body (annex F.1): read in every dialect, written in one form. */
#ifndef MCPTT_BODY_INFO_H
#define MCPTT_BODY_INFO_H

#include "base/call_type.h"
#include "body/info_schema.h"

struct info_element {
    slice text;                    /* ends in NUL if it was read */
    const struct xml_node *source; /* NULL if it was set here */
    mcptt_value_kind kind;         /* 0 if the element is absent */
};

/* A copy can be changed and written while the message that it was read from lasts. What was not
 * understood is written as it came. */
struct info {
    struct info_element elements[I_COUNT];
    const struct xml_node *root;
    bool is_extended;            /* <mcptt-Params> holds more than these elements */
    bool is_of_adhoc;            /* it was read with <adhoc-emergency-ind> */
    slice added;                 /* further extensions, as XML */
    bool adds_emergency_receipt; /* <emergency-ind-rcvd>, for a body that is made here */
};

/* Reads into `info`, which starts empty, and adds a mcptt_value to `values` for each element. */
void info_read(const struct reading *in, slice bytes, slice charset, struct info *info,
               struct list *values);

/* A body that info_write() has written, read again. It is empty for an empty text. */
struct info info_recall(struct arena *arena, slice text);

slice info_write(struct arena *arena, const struct info *info);

/* Adds an extension that has no field. Nothing is added for an empty text. */
void info_add(struct arena *arena, struct info *info, slice name, slice text);
void info_add_wrapped_true(struct arena *arena, struct info *info, slice name);

/* A body that differs only in its <mcptt-request-uri> and client ID, written once for many
 * receivers. */
struct info_template {
    slice before;
    slice between;
    slice client_id; /* the element, for a receiver who is given none */
    slice after;
};

struct info_template info_template(struct arena *arena, const struct info *info);

/* Replaces what `out` holds. */
slice info_fill(struct buffer *out, const struct info_template *template, slice request_uri,
                slice client_id);

static inline bool info_has(const struct info *info, enum info_field field)
{
    return info->elements[field].kind != 0;
}

/* Nothing if the element is absent, encrypted or unreadable. */
static inline slice info_text(const struct info *info, enum info_field field)
{
    return info->elements[field].kind == MCPTT_VALUE_TEXT ? info->elements[field].text : NO_TEXT;
}

/* Whether the element is present and has that value: absent is neither true nor false. */
static inline bool info_is(const struct info *info, enum info_field field, bool value)
{
    const struct info_element *element = &info->elements[field];
    return element->kind == MCPTT_VALUE_BOOLEAN && (element->text.data[0] == 't') == value;
}

/* An empty text removes the element. */
static inline void info_set(struct info *info, enum info_field field, slice text)
{
    info->elements[field] = (struct info_element){text, NULL, text.size ? MCPTT_VALUE_TEXT : 0};
}

static inline void info_set_flag(struct info *info, enum info_field field, bool value)
{
    info->elements[field] =
        (struct info_element){value ? S("true") : S("false"), NULL, MCPTT_VALUE_BOOLEAN};
}

static inline void info_remove(struct info *info, enum info_field field)
{
    info_set(info, field, NO_TEXT);
}

/* As mcptt_message_info_departures(). */
uint32_t info_departures(const struct info *info, slice name);

const char *info_field_name(enum info_field field);

/* MCPTT_CALL_NONE if <session-type> is absent, or names a kind of call that is not built. */
mcptt_call_type info_call_type(const struct info *info);
/* Whether it names one. An empty element does not. */
bool info_has_unknown_call_type(const struct info *info);

void info_set_call_type(struct info *info, mcptt_call_type type);

/* Emergency outranks imminent peril. */
mcptt_priority info_priority(const struct info *info);

#endif
