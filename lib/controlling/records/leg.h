/* The saved form of what a focus keeps with each leg. */
#ifndef MCPTT_CONTROLLING_RECORDS_LEG_H
#define MCPTT_CONTROLLING_RECORDS_LEG_H

#include "session/record.h"

extern const struct role_part focus_leg_part;

#endif
