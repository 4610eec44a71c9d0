/* Affiliations that the client has not published: by a chat call, a call for help or an alert
 * (9.2.2.2.12 to .14), and by configuration (9.2.2.2.15). The session keeps them for a client that
 * is authorised. For any other client, the host is asked to record them. */
#ifndef MCPTT_PARTICIPATING_STEPS_IMPLICIT_AFFILIATION_H
#define MCPTT_PARTICIPATING_STEPS_IMPLICIT_AFFILIATION_H

#include "agent/leg.h"
#include "participating/records/binding.h"

/* 9.2.2.2.11: whether the device at hand is neither affiliated nor affiliating to the group. */
bool lacks_affiliation(struct step *step, slice group);
/* R_AFFILIATION_LIMIT if one more group would exceed N2. A call for help may exceed it. */
enum reason check_affiliation_limit(struct step *step, slice group, bool calls_for_help);
/* 9.2.2.2.12. Any PUBLISH to the owner lists the client from now on. */
void begin_implicit_affiliation(struct step *step, slice group);
/* The same for a MESSAGE on that leg, whose `group` then has the group and the client as words. */
void affiliate_by_alert(struct step *step, struct leg *leg, slice group);
void end_implicit_affiliation(struct step *step, slice group, bool is_granted);

/* 9.2.2.2.15. With `may_have_restarted`, the client's other groups are published afresh too. */
void affiliate_as_configured(struct step *step, const struct binding *binding,
                             bool may_have_restarted);
/* If the client is affiliated, this makes the group's owner invite it to a call in progress. */
void publish_affiliation_afresh(struct step *step, slice client_id, slice group);
/* At log-off. The user's aliases end with their last client. */
void end_affiliations_of(struct step *step, const struct binding *binding, bool was_last);

#endif
