#include "body/poc_settings.h"

#include "body/xml.h"

#define NAMESPACE "urn:oma:params:xml:ns:poc:poc-settings"

static const struct xml_kind document = {"poc-settings body", STATIC_S("poc-settings"),
                                         STATIC_S(NAMESPACE), 1024};

slice answer_mode_setting(mcptt_answer_mode mode)
{
    if (!mode)
        return NO_TEXT;
    return mode == MCPTT_ANSWER_AUTO ? S("automatic") : S("manual");
}

static void read_entity(const struct reading *in, const struct xml_node *entity,
                        struct client_settings *settings)
{
    const struct xml_node *mode =
        xml_any_child(xml_any_child(entity, S("am-settings")), S("answer-mode"));
    const struct xml_node *selected = xml_any_child(entity, S("selected-user-profile-index"));
    slice name = xml_text(mode);
    settings->client_id = xml_attribute(entity, S("id"));
    if (slice_same(name, S("automatic")) || slice_same(name, S("auto-answer")))
        settings->answer_mode = MCPTT_ANSWER_AUTO;
    else if (slice_same(name, S("manual")) || slice_same(name, S("manual-answer")))
        settings->answer_mode = MCPTT_ANSWER_MANUAL;
    else if (mode)
        defect_note(in->defect, 400, "poc-settings body, line %u: \"%.*s\" is not an answer mode",
                    mode->line, SHOW(name));
    slice_number(
        slice_or(xml_text(xml_any_child(selected, S("user-profile-index"))), xml_text(selected)),
        &settings->profile_index);
}

void poc_settings_read(const struct reading *in, slice bytes, slice charset, struct list *clients)
{
    const struct xml_node *root = xml_parse(in, &document, bytes, charset);
    for (const struct xml_node *node = root ? root->children : NULL; node; node = node->next) {
        if (!slice_equal(node->name, S("entity")))
            continue;
        struct client_settings *settings = ARENA_NEW(in->arena, struct client_settings);
        read_entity(in, node, settings);
        list_add(in->arena, clients, settings);
    }
}

void put_client_settings(struct buffer *entities, struct client_settings settings)
{
    put(entities, S("<entity"));
    put_xml_attribute(entities, S("id"), settings.client_id);
    put(entities, S(">"));
    if (settings.answer_mode)
        put_between(entities, S("<am-settings><answer-mode>"),
                    answer_mode_setting(settings.answer_mode), S("</answer-mode></am-settings>"));
    if (settings.profile_index)
        put_between(entities,
                    S("<mcs10Set:selected-user-profile-index><mcs10Set:user-profile-index>"),
                    number_text(entities->arena, settings.profile_index),
                    S("</mcs10Set:user-profile-index></mcs10Set:selected-user-profile-index>"));
    if (settings.denies_multiplexing)
        put(entities, S("<mcs10Set:multiplex-support>false</mcs10Set:multiplex-support>"));
    put(entities, S("</entity>\r\n"));
}

slice poc_settings_write(struct arena *arena, slice entities)
{
    return join(arena,
                S(XML_DECLARATION "<poc-settings xmlns=\"" NAMESPACE
                                  "\" xmlns:mcs10Set=\"urn:3gpp:mcsSettings:1.0\">\r\n"),
                entities, S("</poc-settings>\r\n"));
}
