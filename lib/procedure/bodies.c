#include "procedure/bodies.h"

#include "body/location.h"

enum reason check_readable(struct step *step, const struct info *info, enum info_field field)
{
    const struct info_element *element = &info->elements[field];
    if (element->kind != MCPTT_VALUE_UNREADABLE)
        return element->kind == MCPTT_VALUE_ENCRYPTED ? R_ENCRYPTED : R_NONE;
    defect_note(&step->found_defect, 400, "mcptt-info body: cannot read \"%.*s\" as <%s>",
                SHOW(element->text), info_field_name(field));
    return R_MALFORMED;
}

void copy_other_parts(struct outgoing *out, const mcptt_message *from, unsigned left_out)
{
    left_out |=
        1U << BODY_SDP | 1U << BODY_INFO | 1U << BODY_SIGNATURES; /* those are for one hop */
    for (size_t i = 0; i < from->sip.parts.count; i++) {
        const struct part *part = from->sip.parts.items[i];
        if (!(left_out >> part->type & 1))
            add_part(&out->draft, part->mime);
    }
}

slice location_of(const mcptt_message *message)
{
    const struct part *part = view_part(&message->sip, BODY_LOCATION);
    return part ? part->mime.content : NO_TEXT;
}

slice extension_of(const mcptt_message *message, const char *name)
{
    const mcptt_value *value = mcptt_message_info(message, name);
    return value ? slice_of(value->text) : NO_TEXT;
}

bool extension_is(const mcptt_message *message, const char *name, bool value)
{
    slice text = extension_of(message, name);
    return text.size && xml_is_true(text) == value;
}

void show_location(struct step *step, mcptt_indication *indication)
{
    struct defect unheeded = {0};
    indication->location = arena_copy(step->arena, location_of(step->message));
    indication->position = location_read(step->arena, indication->location, &unheeded).position;
}

bool is_about_location(const mcptt_message *message)
{
    const struct info *info = &message->info;
    return message->sip.method == M_MESSAGE && location_of(message).size &&
           !info_has(info, I_ALERT) && !info_has(info, I_EMERGENCY) &&
           !info_has(info, I_IMMINENT_PERIL) && !info_has(info, I_REQUEST_TYPE) &&
           !info_has(info, I_RESPONSE_TYPE) && !message->affiliation_command;
}
