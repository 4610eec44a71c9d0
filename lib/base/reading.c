#include "base/reading.h"

#include "base/sized.h"

static void choose_limit(uint32_t *limit, uint32_t usual, uint32_t most)
{
    if (!*limit || *limit > most)
        *limit = *limit ? most : usual;
}

mcptt_result read_options_take(mcptt_read_options *options, const mcptt_read_options *given,
                               mcptt_error *error)
{
    mcptt_result result =
        given ? sized_read(options, sizeof *options, given, "options", error) : MCPTT_OK;
    if (result)
        return result;
    if (options->flags > MCPTT_READ_SHALLOW)
        return error_argument(error, "options.flags has one that this release does not know");
    options->size = sizeof *options;
    choose_limit(&options->max_bytes, 1 << 20, 1 << 28);
    choose_limit(&options->max_header_values, 512, 1 << 28);
    choose_limit(&options->max_parts, 32, 1 << 28);
    choose_limit(&options->max_nesting, 4, 32);
    choose_limit(&options->max_xml_depth, 32, 200);
    choose_limit(&options->max_xml_attributes, 64, 1 << 28);
    return MCPTT_OK;
}
