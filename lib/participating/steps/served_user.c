#include "participating/steps/served_user.h"

#include "base/uri.h"
#include "procedure/bodies.h"

enum reason check_served_user(struct step *step)
{
    slice vouched = slice_of(step->context.asserted_identity);
    if (vouched.size)
        return uri_same_identity(step->arena, vouched, step->public_id) ? R_NONE : R_UNKNOWN_USER;
    /* Within a dialog, it is the one that was checked when the dialog began. */
    if (step->sip->to_tag.size && !has_header(step->sip, H_P_ASSERTED_IDENTITY))
        return step->public_id.size ? R_NONE : R_UNKNOWN_USER;
    EACH_HEADER (field, step->sip, H_P_ASSERTED_IDENTITY)
        if (uri_same_identity(step->arena, address_split(field->header.value).uri, step->public_id))
            return R_NONE;
    return R_UNKNOWN_USER;
}

void add_served_identity(struct outgoing *out)
{
    struct step *step = out->step;
    if (has_header(step->sip, H_P_ASSERTED_IDENTITY) && !step->context.asserted_identity)
        copy_header(&out->draft, step->sip, H_P_ASSERTED_IDENTITY);
    else
        add_address(&out->draft, H_P_ASSERTED_IDENTITY, step->public_id, NO_TEXT);
}

enum reason check_called_user(struct step *step)
{
    slice requested = step->message->requested_id;
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    if (reason)
        return reason;
    bool is_ours = !requested.size || slice_equal(requested, step->user_id);
    return step->user_id.size && is_ours ? R_NONE : R_NO_BINDING;
}
