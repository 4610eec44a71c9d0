#include "body/affiliation_command.h"

#include "base/uri.h"
#include "base/words.h"
#include "body/pidf.h"
#include "body/xml.h"

#define NAMESPACE "urn:3gpp:ns:affiliationCommand:1.0"

static const struct xml_kind document = {"affiliation-command body", STATIC_S("command-list"),
                                         STATIC_S(NAMESPACE), 1024};

/* The schema of F.4.2 has <affiliate>, where the prose of F.4.3 has <affiliate-command>. */
static slice groups_in(const struct reading *in, const struct xml_node *root, slice name,
                       bool *is_encrypted)
{
    const struct xml_node *list = xml_any_child(root, name);
    if (!list)
        list = xml_any_child(root, join(in->arena, name, S("-command"), NO_TEXT));
    slice groups = NO_TEXT;
    for (const struct xml_node *node = list ? list->children : NULL; node; node = node->next) {
        if (!slice_equal(node->name, S("group")))
            continue;
        if (xml_any_child(node, S("EncryptedData")))
            *is_encrypted = true;
        else if (uri_is_valid(xml_text(node)) && xml_text(node).size <= MAX_PIDF_VALUE)
            words_add(in->arena, &groups, uri_identity(in->arena, xml_text(node)));
        else
            defect_note(in->defect, 400, "affiliation-command body, line %u: \"%.*s\" is not a URI",
                        node->line, SHOW(xml_text(node)));
    }
    return groups;
}

const struct affiliation_command *affiliation_command_read(const struct reading *in, slice bytes,
                                                           slice charset)
{
    const struct xml_node *root = xml_parse(in, &document, bytes, charset);
    struct affiliation_command *command = ARENA_NEW(in->arena, struct affiliation_command);
    command->affiliate = groups_in(in, root, S("affiliate"), &command->is_encrypted);
    command->deaffiliate = groups_in(in, root, S("de-affiliate"), &command->is_encrypted);
    return in->defect->status ? NULL : command;
}

slice affiliation_command_write(struct arena *arena, slice group, bool affiliate)
{
    slice name = affiliate ? S("affiliate") : S("de-affiliate");
    struct buffer out = buffer_new(arena, 256);
    put_between(&out, S(XML_DECLARATION "<command-list xmlns=\"" NAMESPACE "\"><"), name, S(">"));
    put_xml_leaf(&out, S("group"), group);
    put_between(&out, S("</"), name, S("></command-list>\r\n"));
    return buffer_finish(&out);
}
