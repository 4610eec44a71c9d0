/* Publications (RFC 3903), as clauses 7, 9 and 9A use them. */
#ifndef MCPTT_PROCEDURE_PUBLICATION_H
#define MCPTT_PROCEDURE_PUBLICATION_H

#include "agent/outgoing.h"

/* The <request-type> of a subscription to functional aliases. */
#define ALIAS_REQUEST S("functional-alias-status-determination")

/* R_NOT_ENDLESS unless Expires is 0 or 4294967295 (9.2.2.2.3, 9.2.2.3.3). */
enum reason check_endless(const struct step *step);
/* R_MALFORMED, with that sentence. */
enum reason malformed(struct step *step, const char *sentence);
/* For a PUBLISH that has no SIP-If-Match, or one that names `etag`: R_BAD_ENTITY_TAG otherwise. */
enum reason check_entity_tag(const struct step *step, slice etag);
/* Begins the 200. Returns the publication's new entity tag. */
slice begin_published(struct outgoing *ok, struct step *step, uint32_t expires_s);
/* `etag` may be empty. */
void begin_publish(struct outgoing *out, struct step *step, struct leg *leg,
                   enum event_package package, uint32_t expires_s, slice etag);
/* Of a response to a PUBLISH; nothing unless it is a token. */
slice entity_tag_of(const struct sip_view *response);
/* Starts a TIMER_PUBLICATION for half of the granted time, unless the timer in `slot` is due
 * earlier. A time of 0 or ENDLESS needs no renewal. */
void plan_republication(struct step *step, uint32_t *slot, const void *owner, uint32_t granted_s);
/* Whether the received response to a PUBLISH reports a fault that may pass. */
bool is_passing_failure(const struct sip_view *response);

/* Whether an item of a PIDF body between servers is about that user. The procedures name the user
 * in the tuple's id. 9A.3.1.2 names the alias there, and the user or their client in the item. */
bool is_item_of_user(struct step *step, const struct pidf_tuple *tuple,
                     const struct pidf_item *item, slice user);

/* What a user's participating function or IWF tells the owner of a group or alias (9.2.2.2.6). */
struct owner_update {
    slice target;
    bool is_alias;
    slice clients; /* for an alias, any word if it is wanted */
    slice p_id;
    bool take_over;
};

slice owner_update_write(struct step *step, const struct owner_update *update);

#endif
