#include "controlling/steps/member.h"

slice terminating_function(struct step *step, const struct member *member)
{
    slice address = slice_or(member ? member->terminating : NO_TEXT, step->settings.terminating);
    require(step, address.size,
            "config.terminating is required, for members who have none of their own");
    return address;
}
