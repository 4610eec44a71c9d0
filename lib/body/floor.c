#include "body/floor.h"

#include "base/buffer.h"

enum {
    MAX_FLOOR_PRIORITY = 255
};

/* The ABNF has ":", and peers use ";". */
static char separator_of(slice parameters)
{
    return slice_find_char(parameters, ';') ? ';' : ':';
}

struct floor_options floor_options_of(const struct sdp_stream *floor)
{
    struct floor_options options = {0};
    slice rest = floor ? floor->media.parameters : NO_TEXT;
    char separator = separator_of(rest);
    while (rest.size) {
        slice value = slice_cut(&rest, separator);
        slice name = slice_trim(slice_cut(&value, '='));
        if (slice_same(name, S("mc_queueing")) || slice_same(name, S("mc_queing")))
            options.queueing = true;
        else if (slice_same(name, S("mc_implicit_request")))
            options.implicit_request = true;
        else if (slice_same(name, S("mc_no_floor_ctrl")))
            options.no_floor_control = true;
        else if (slice_same(name, S("mc_priority")))
            slice_number(slice_trim(value), &options.priority);
    }
    if (options.priority > MAX_FLOOR_PRIORITY)
        options.priority = MAX_FLOOR_PRIORITY;
    return options;
}

slice floor_parameters(struct arena *arena, struct floor_options options)
{
    struct buffer out = buffer_new(arena, 80);
    if (options.queueing)
        put(&out, S(";mc_queueing"));
    if (options.priority) {
        put(&out, S(";mc_priority="));
        put_number(&out, options.priority);
    }
    if (options.takes_grant)
        put(&out, S(";mc_granted"));
    if (options.implicit_request)
        put(&out, S(";mc_implicit_request"));
    if (options.ssrc.size)
        put_between(&out, S(";mc_ssrc="), options.ssrc, NO_TEXT);
    if (options.no_floor_control)
        put(&out, S(";mc_no_floor_ctrl"));
    return slice_skip(buffer_finish(&out), 1);
}

slice floor_parameters_without_ssrc(struct arena *arena, slice parameters)
{
    if (!slice_find(parameters, S("mc_floor_ssrc")))
        return parameters;
    char separator = separator_of(parameters);
    struct buffer out = buffer_new(arena, parameters.size + 2);
    while (parameters.size) {
        slice parameter = slice_trim(slice_cut(&parameters, separator));
        if (!slice_starts(parameter, S("mc_floor_ssrc")))
            put_between(&out, out.size ? (slice){&separator, 1} : NO_TEXT, parameter, NO_TEXT);
    }
    return buffer_finish(&out);
}
