#include "body/conference.h"

#include "body/xml.h"

#define NAMESPACE "urn:ietf:params:xml:ns:conference-info"

static const struct xml_kind document = {"conference-info body", STATIC_S("conference-info"),
                                         STATIC_S(NAMESPACE)};

static bool has_state(const struct xml_node *node, slice state)
{
    return node && slice_equal(xml_attribute(node, S("state")), state);
}

enum presence {
    GONE,
    ON_ITS_WAY,
    CONNECTED
};

static slice status_of(const struct xml_node *endpoint)
{
    return xml_text(xml_child(endpoint, &document, S("status")));
}

static enum presence presence_of(const struct xml_node *endpoint)
{
    if (has_state(endpoint, S("deleted")) || slice_equal(status_of(endpoint), S("disconnected")))
        return GONE;
    return slice_equal(status_of(endpoint), S("connected")) ? CONNECTED : ON_ITS_WAY;
}

static void read_user(const struct reading *in, const struct xml_node *node, struct list *users)
{
    struct conference_user *user = ARENA_NEW(in->arena, struct conference_user);
    const struct xml_node *shown = NULL;
    size_t count = 0;
    EACH_CHILD (endpoint, node) {
        if (!xml_is(endpoint, &document, S("endpoint")) || ++count > MAX_ENDPOINTS)
            continue;
        slice entity = xml_attribute(endpoint, S("entity"));
        slice *list = presence_of(endpoint) == GONE ? &user->gone : &user->present;
        *list = join(in->arena, *list, slice_word(&entity), S(" "));
        if (!shown || presence_of(endpoint) > presence_of(shown))
            shown = endpoint;
    }
    user->is_partial = has_state(node, S("partial"));
    user->entry = (mcptt_roster_entry){
        .user = arena_copy(in->arena, xml_attribute(node, S("entity"))).data,
        .endpoint = arena_copy(in->arena, shown ? xml_attribute(shown, S("entity")) : NO_TEXT).data,
        .status = arena_copy(in->arena, status_of(shown)).data,
        .deleted = has_state(node, S("deleted")) || has_state(shown, S("deleted")),
    };
    if (user->entry.user[0])
        list_add(in->arena, users, user);
}

const struct conference *conference_read(const struct reading *in, slice bytes, slice charset)
{
    const struct xml_node *root = xml_parse(in, &document, bytes, charset);
    if (!root)
        return NULL;
    const struct xml_node *users = xml_child(root, &document, S("users"));
    struct conference *conference = ARENA_NEW(in->arena, struct conference);
    conference->entity = xml_attribute(root, S("entity"));
    slice_number(xml_attribute(root, S("version")), &conference->version);
    conference->partial = has_state(root, S("partial"));
    /* Senders of partial state often leave the attribute off <users>, so its default of "full"
     * is not taken at its word. */
    conference->lists_all = !conference->partial || has_state(users, S("full"));
    if (users) {
        EACH_CHILD (node, users)
            if (xml_is(node, &document, S("user")))
                read_user(in, node, &conference->users);
    }
    return conference;
}

void put_conference_user(struct buffer *users, slice user, slice endpoint, slice status)
{
    put(users, S("<user entity=\""));
    put_xml_text(users, user);
    put(users, S("\"><endpoint entity=\""));
    put_xml_text(users, slice_or(endpoint, user));
    put(users, S("\"><status>"));
    put_xml_text(users, slice_or(status, S("connected")));
    put(users, S("</status></endpoint></user>\r\n"));
}

void put_deleted_user(struct buffer *users, slice user)
{
    put(users, S("<user entity=\""));
    put_xml_text(users, user);
    put(users, S("\" state=\"deleted\"/>\r\n"));
}

slice conference_write(struct arena *arena, slice entity, uint32_t version, bool partial,
                       slice users)
{
    struct buffer out = buffer_new(arena, 256 + entity.size + users.size);
    put(&out, S(XML_DECLARATION "<conference-info xmlns=\"" NAMESPACE "\" entity=\""));
    put_xml_text(&out, entity);
    put(&out, partial ? S("\" state=\"partial\" version=\"") : S("\" state=\"full\" version=\""));
    put_number(&out, version);
    put_between(&out, partial ? S("\">\r\n<users state=\"partial\">\r\n") : S("\">\r\n<users>\r\n"),
                users, S("</users>\r\n</conference-info>\r\n"));
    return buffer_finish(&out);
}
