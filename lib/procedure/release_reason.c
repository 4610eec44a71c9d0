#include "procedure/release_reason.h"

slice received_release_reason(const struct step *step)
{
    const slice known[] = {
        NOT_SELECTED,         PRIVATE_CALL_EXPIRY,
        ADMINISTRATOR_ACTION, CALL_FOR_LISTENED_TO,
        CALL_BY_LISTENED_TO,  S("authentication of the MIKEY-SAKE I_MESSAGE failed")};
    slice reason = step->sip->method == M_BYE && !step->sip->status
                       ? info_text(step->info, I_RELEASE_REASON)
                       : NO_TEXT;
    for (size_t i = 0; reason.size && i < COUNT_OF(known); i++)
        if (slice_equal(reason, known[i]))
            return reason;
    return slice_equal(reason, S("private-call-timer-expiry")) ? PRIVATE_CALL_EXPIRY : NO_TEXT;
}

void add_release_reason(struct step *step, struct draft *bye, slice reason)
{
    if (!reason.size)
        return;
    struct info info = {0};
    info_set(&info, I_RELEASE_REASON, reason);
    add_body(bye, BODY_INFO, info_write(step->arena, &info));
}
