#include "controlling/records/subscription.h"

#include "base/uri.h"

static const struct record_field fields[] = {FIELD_OF(struct link, identity, 0),
                                             FIELD_OF(struct link, group, 0),
                                             FIELD_OF(struct link, subscription, 0)};
const struct record_type link_type = RECORD_TYPE(KIND_LINK, struct link, fields);

/* Some identities differ in their "gr" parameter alone. */
struct link *link_with(struct step *step, slice identity)
{
    slice instance = parameter(uri_split(identity).parameters, S("gr"));
    EACH_RECORD (link, link, step->store, &link_type)
        if (uri_same_identity(step->arena, link->identity, identity) &&
            slice_equal(instance, parameter(uri_split(link->identity).parameters, S("gr"))))
            return link;
    return NULL;
}
