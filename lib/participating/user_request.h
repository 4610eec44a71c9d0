/* One user's request of another, or its result, on its way to the controlling function or from it
 * (10.1.4.3, 10.1.5.3, 11.1.5.3 and 11.1.7.3). */
#ifndef MCPTT_PARTICIPATING_USER_REQUEST_H
#define MCPTT_PARTICIPATING_USER_REQUEST_H

#include "decision/step.h"

void relay_user_request(struct step *step, bool to_client);

#endif
