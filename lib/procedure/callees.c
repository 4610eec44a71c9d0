#include "procedure/callees.h"

#include "base/uri.h"
#include "base/words.h"
#include "procedure/identity.h"

void add_callee(struct step *step, struct buffer *callees, slice uri, slice except)
{
    slice id = identity_of(step, uri);
    if (!uri_is_valid(id) || slice_equal(id, except))
        return;
    size_t count = 0;
    EACH_WORD (known, buffer_text(callees))
        if (slice_equal(known, id) || ++count > MAX_CALLEES)
            return;
    put_between(callees, NO_TEXT, id, S(" "));
}

slice listed_callees(struct step *step, const mcptt_message *request, slice except)
{
    struct buffer callees = buffer_new(step->arena, 256);
    for (size_t i = 0; i < request->list_entries.count && i < (size_t)4 * MAX_CALLEES; i++)
        add_callee(step, &callees, slice_of(request->list_entries.items[i]), except);
    return buffer_finish(&callees);
}

slice only_callee(struct step *step, const mcptt_message *request)
{
    return request->list_entries.count == 1
               ? identity_of(step, slice_of(request->list_entries.items[0]))
               : NO_TEXT;
}
