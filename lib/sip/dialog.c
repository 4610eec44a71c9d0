#include "sip/dialog.h"

#include "base/uri.h"

static slice route_set(struct arena *arena, const struct sip_view *message, bool reversed)
{
    size_t size = 0;
    EACH_HEADER (field, message, H_RECORD_ROUTE)
        size += address_split(field->header.value).uri.size + sizeof "<>";
    if (!size)
        return NO_TEXT;
    char *routes = arena_take(arena, size);
    size_t done = 0;
    EACH_HEADER (field, message, H_RECORD_ROUTE) {
        slice route = join(arena, S("<"), address_split(field->header.value).uri, S(">\n"));
        memcpy(routes + (reversed ? size - done - route.size : done), route.data, route.size);
        done += route.size;
    }
    return (slice){routes, size};
}

slice service_route_of(struct arena *arena, const struct sip_view *response)
{
    struct buffer routes = buffer_new(arena, 128);
    EACH_HEADER (field, response, H_SERVICE_ROUTE) {
        slice uri = address_split(field->header.value).uri;
        if (address_is_valid(field->header.value) && uri_split(uri).is_sip)
            put_between(&routes, S("<"), uri, S(">\n"));
    }
    return buffer_finish(&routes);
}

struct dialog dialog_from_request(struct arena *arena, const struct sip_view *request,
                                  slice local_tag)
{
    return (struct dialog){
        .call_id = request->call_id,
        .local_tag = local_tag,
        .remote_tag = request->from_tag,
        .local_uri = request->to_uri,
        .remote_uri = request->from_uri,
        .target = uri_without_headers(slice_or(request->contact.uri, request->from_uri)),
        .routes = route_set(arena, request, false),
        .remote_cseq = request->cseq,
    };
}

void dialog_learn_peer(struct arena *arena, struct dialog *dialog, const struct sip_view *message)
{
    dialog->remote_tag = message->status ? message->to_tag : message->from_tag;
    dialog->routes = route_set(arena, message, message->status != 0);
    dialog_refresh_target(dialog, message);
}

void dialog_refresh_target(struct dialog *dialog, const struct sip_view *message)
{
    if (message->contact.uri.size)
        dialog->target = uri_without_headers(message->contact.uri);
}

static slice key(struct arena *arena, slice kind, slice call_id, slice tag)
{
    struct buffer text = buffer_new(arena, kind.size + call_id.size + 1 + tag.size);
    put(&text, kind);
    put_between(&text, call_id, S(" "), tag);
    return buffer_finish(&text);
}

slice dialog_key(struct arena *arena, slice call_id, slice local_tag)
{
    return key(arena, S("d "), call_id, local_tag);
}

slice caller_key(struct arena *arena, slice call_id, slice remote_tag)
{
    return key(arena, S("c "), call_id, remote_tag);
}

static slice reference(struct arena *arena, const struct dialog *dialog, slice theirs, slice ours)
{
    struct buffer value = buffer_new(arena, 128);
    put_between(&value, dialog->call_id, theirs, dialog->remote_tag);
    put_between(&value, ours, dialog->local_tag, NO_TEXT);
    return buffer_finish(&value);
}

static bool is_referred_to(const struct dialog *dialog, slice value, slice ours, slice theirs)
{
    return slice_equal(value_main(value), dialog->call_id) &&
           slice_equal(parameter(value, ours), dialog->local_tag) &&
           slice_equal(parameter(value, theirs), dialog->remote_tag);
}

/* In both headers the tags are named as their receiver sees them. */
slice dialog_replaces(struct arena *arena, const struct dialog *dialog)
{
    return reference(arena, dialog, S(";to-tag="), S(";from-tag="));
}

bool dialog_is_replaced_by(const struct dialog *dialog, slice replaces)
{
    return is_referred_to(dialog, replaces, S("to-tag"), S("from-tag"));
}

slice dialog_target_dialog(struct arena *arena, const struct dialog *dialog)
{
    return reference(arena, dialog, S(";local-tag="), S(";remote-tag="));
}

bool dialog_is_targeted_by(const struct dialog *dialog, slice target_dialog)
{
    /* Senders differ on whose view "local" is. Knowing both tags is the proof either way. */
    return is_referred_to(dialog, target_dialog, S("local-tag"), S("remote-tag")) ||
           is_referred_to(dialog, target_dialog, S("remote-tag"), S("local-tag"));
}
