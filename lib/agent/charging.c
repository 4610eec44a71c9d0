#include "agent/charging.h"

#define VECTOR_START "P-Charging-Vector: icid-value="

enum {
    LONGEST_VALUE = 256
};

static bool writes_vectors(const struct step *step)
{
    return step->settings.ioi.size && step->role->role != MCPTT_ROLE_CLIENT;
}

/* A parameter of the received request's vector, ready to be written again. The SIP core writes the
 * vector, so a vector that comes straight from an authenticated client is not believed. */
static slice received_value(struct step *step, slice name)
{
    bool is_from_client =
        step->context.sender == MCPTT_SENDER_CLIENT && step->context.asserted_identity;
    slice value = parameter(header_value(step->sip, H_P_CHARGING_VECTOR), name);
    if (step->sip->status || is_from_client || !value.size || value.size > LONGEST_VALUE ||
        slice_find_char(value, '"') || slice_find_char(value, '\\'))
        return NO_TEXT;
    return slice_is_token(value) ? value : join(step->arena, S("\""), value, S("\""));
}

slice charging_id(struct step *step)
{
    if (!writes_vectors(step))
        return NO_TEXT;
    slice received = received_value(step, S("icid-value"));
    return received.size ? received : new_identifier(step, NO_TEXT, 2);
}

void add_request_vector(struct step *step, struct draft *request, slice icid)
{
    if (!writes_vectors(step))
        return;
    remove_header(request, H_P_CHARGING_VECTOR);
    put_between(&request->headers, S(VECTOR_START), icid, S(";orig-ioi="));
    put_between(&request->headers, NO_TEXT, step->settings.ioi, S("\r\n"));
}

slice charged_echo(struct step *step, slice to_tag, slice icid)
{
    slice echo = response_echo(step->arena, step->sip, to_tag);
    if (!writes_vectors(step))
        return echo;
    icid = slice_or(received_value(step, S("icid-value")), icid);
    slice originator = received_value(step, S("orig-ioi"));
    struct buffer lines = buffer_new(step->arena, echo.size + 160);
    put_between(&lines, S(VECTOR_START), icid.size ? icid : charging_id(step), NO_TEXT);
    if (originator.size)
        put_between(&lines, S(";orig-ioi="), originator, NO_TEXT);
    put_between(&lines, S(";term-ioi="), step->settings.ioi, S("\r\n"));
    put(&lines, echo);
    return buffer_finish(&lines);
}

slice move_response_vector(struct draft *response, slice echo)
{
    if (!slice_starts(echo, S(VECTOR_START)))
        return echo;
    remove_header(response, H_P_CHARGING_VECTOR);
    put_between(&response->headers, NO_TEXT, slice_line(&echo), S("\r\n"));
    return echo;
}
