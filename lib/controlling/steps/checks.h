/* What the controlling function checks in a request. */
#ifndef MCPTT_CONTROLLING_STEPS_CHECKS_H
#define MCPTT_CONTROLLING_STEPS_CHECKS_H

#include "controlling/steps/sender.h"

/* What a request asks of the state. */
enum requested_change {
    NO_CHANGE,
    DECLARE_EMERGENCY,
    DECLARE_PERIL,
    CANCEL_EMERGENCY,
    CANCEL_PERIL
};

enum reason check_group(struct step *step, const struct sender *sender);
bool asks_for_mcptt(struct step *step); /* by the ICSI in Accept-Contact */
enum reason check_feature_tags(struct step *step);
enum reason check_combination(struct step *step);
enum requested_change requested_change(struct step *step, bool in_dialog);

/* Refuses the request if the sender may not ask for that change, or has no grounds for its
 * Resource-Priority. */
bool refuse_change(struct step *step, const struct sender *sender, enum requested_change change);

#endif
