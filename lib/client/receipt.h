/* The receipt of an alert or of a cancellation (6.3.3.1.20), as 12.1.1.2 and 12.1.1.5 take it. */
#ifndef MCPTT_CLIENT_RECEIPT_H
#define MCPTT_CLIENT_RECEIPT_H

#include "decision/step.h"

/* `group` is empty unless the receipt names one, which the standard does not require. */
void take_receipt(struct step *step, slice group);

#endif
