/* The checks of a request that need no body in their refusal. */
#ifndef MCPTT_CONTROLLING_STEPS_CHECKS_H
#define MCPTT_CONTROLLING_STEPS_CHECKS_H

#include "controlling/steps/sender.h"

/* What a request asks of the group's state. */
enum requested_change {
    NO_CHANGE,
    DECLARE_EMERGENCY,
    DECLARE_PERIL,
    CANCEL_EMERGENCY,
    CANCEL_PERIL
};

enum requested_change requested_change(struct step *step, bool in_dialog);

/* 6.3.5.2 step 2: the request names its sender, and a group whose document the host has given. */
enum reason check_group_exists(struct step *step);
/* All of 6.3.5.2, and the check for a group that is only preconfigured, which follows it. */
enum reason check_group(struct step *step, const struct sender *sender);

/* Whether Accept-Contact has the MCPTT ICSI. */
bool asks_for_mcptt(struct step *step);
/* Accept-Contact must have both feature tags, unless the request is a call for help. */
enum reason check_feature_tags(struct step *step);

/* 6.3.3.1.17. */
enum reason check_combination(struct step *step);

/* Whether the request has the Resource-Priority of 6.3.3.1.19, or none is configured. */
bool has_resource_priority(const struct step *step, mcptt_priority priority);

#endif
