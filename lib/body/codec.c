#include "body/codec.h"

#include "base/buffer.h"

enum {
    MAX_COMPARED = 256,
    HIGHEST_MODE = 8
};

bool codec_has_name(struct codec codec, slice name)
{
    slice own = codec.name;
    if (!own.size || !slice_same(slice_cut(&own, '/'), slice_cut(&name, '/')))
        return false;
    return !own.size || !name.size ||
           (slice_equal(slice_cut(&own, '/'), slice_cut(&name, '/')) &&
            slice_equal(slice_or(own, S("1")), slice_or(name, S("1"))));
}

static bool is_amr(struct codec codec)
{
    return codec_has_name(codec, S("AMR-WB")) || codec_has_name(codec, S("AMR"));
}

bool codec_is_speech(struct codec codec)
{
    return codec.name.size && !codec_has_name(codec, S("telephone-event")) &&
           !codec_has_name(codec, S("CN"));
}

static slice name_of(slice item)
{
    return slice_trim(slice_cut(&item, '='));
}

static slice value_of(slice parameters, slice name)
{
    while (parameters.size) {
        slice value = slice_cut(&parameters, ';');
        if (slice_same(slice_trim(slice_cut(&value, '=')), name))
            return slice_trim(value);
    }
    return NO_TEXT;
}

/* RFC 4867 8.1. The last three each imply octet alignment. */
struct amr_format {
    uint32_t modes; /* a bit for each; 0 if any will do */
    bool octet_align;
    bool crc;
    bool robust_sorting;
    slice interleaving;
};

static struct amr_format amr_format_of(slice parameters)
{
    struct amr_format format = {
        .crc = slice_equal(value_of(parameters, S("crc")), S("1")),
        .robust_sorting = slice_equal(value_of(parameters, S("robust-sorting")), S("1")),
        .interleaving = value_of(parameters, S("interleaving")),
    };
    for (slice modes = value_of(parameters, S("mode-set")); modes.size;) {
        uint32_t mode = HIGHEST_MODE;
        slice_number(slice_trim(slice_cut(&modes, ',')), &mode);
        format.modes |= 1U << (mode < HIGHEST_MODE ? mode : HIGHEST_MODE);
    }
    format.octet_align = slice_equal(value_of(parameters, S("octet-align")), S("1")) ||
                         format.crc || format.robust_sorting || format.interleaving.size;
    return format;
}

/* For a codec whose parameters are not known here, any but "max-red" may matter. */
static bool parameters_within(slice some, slice all)
{
    while (some.size) {
        slice wanted = slice_trim(slice_cut(&some, ';'));
        bool found = !wanted.size || slice_same(name_of(wanted), S("max-red"));
        for (slice rest = all; rest.size && !found;)
            found = slice_same(slice_trim(slice_cut(&rest, ';')), wanted);
        if (!found)
            return false;
    }
    return true;
}

bool codec_has_format_of(struct codec a, struct codec b)
{
    if (!codec_has_name(a, b.name))
        return false;
    if (slice_equal(a.parameters, b.parameters))
        return true;
    if (!is_amr(a))
        return a.parameters.size <= MAX_COMPARED && b.parameters.size <= MAX_COMPARED &&
               parameters_within(a.parameters, b.parameters) &&
               parameters_within(b.parameters, a.parameters);
    struct amr_format ours = amr_format_of(a.parameters);
    struct amr_format theirs = amr_format_of(b.parameters);
    return (!ours.modes || !theirs.modes || ours.modes == theirs.modes) &&
           ours.octet_align == theirs.octet_align && ours.crc == theirs.crc &&
           ours.robust_sorting == theirs.robust_sorting &&
           slice_equal(ours.interleaving, theirs.interleaving);
}

static bool is_amr_parameter(slice name)
{
    static const slice known[] = {STATIC_S("octet-align"),
                                  STATIC_S("mode-set"),
                                  STATIC_S("mode-change-period"),
                                  STATIC_S("mode-change-capability"),
                                  STATIC_S("mode-change-neighbor"),
                                  STATIC_S("crc"),
                                  STATIC_S("robust-sorting"),
                                  STATIC_S("interleaving"),
                                  STATIC_S("max-red")};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (slice_same(name, known[i]))
            return true;
    return false;
}

struct codec codec_for_answer(struct arena *arena, struct codec offered, struct codec in_use)
{
    if (!is_amr(offered))
        return offered;
    slice modes =
        codec_has_name(offered, in_use.name) ? value_of(in_use.parameters, S("mode-set")) : NO_TEXT;
    struct buffer kept = buffer_new(arena, offered.parameters.size + 1);
    for (slice rest = offered.parameters; rest.size;) {
        slice item = slice_trim(slice_cut(&rest, ';'));
        if (is_amr_parameter(name_of(item)))
            put_between(&kept, S(";"), item, NO_TEXT);
    }
    if (modes.size && !value_of(offered.parameters, S("mode-set")).size)
        put_between(&kept, S(";mode-set="), modes, NO_TEXT);
    offered.parameters = slice_skip(buffer_finish(&kept), 1);
    return offered;
}

slice codec_with_clock_rate(struct arena *arena, slice name)
{
    struct codec codec = {.name = name};
    bool is_wide = codec_has_name(codec, S("AMR-WB")) || codec_has_name(codec, S("EVS"));
    if (slice_find_char(name, '/') || !codec_frame_bytes(codec))
        return name;
    return join(arena, name, is_wide ? S("/16000") : S("/8000"), NO_TEXT);
}

slice codec_usual_parameters(struct codec codec)
{
    return is_amr(codec) ? S("mode-change-capability=2;max-red=0") : NO_TEXT;
}

/* RFC 4867 3.6, 4.3 and 4.4: one frame of the highest mode, and what stands before it. */
static uint32_t amr_frame_bytes(struct codec codec)
{
    static const uint16_t bits[][9] = {{95, 103, 118, 134, 148, 159, 204, 244, 244},
                                       {132, 177, 253, 285, 317, 365, 397, 461, 477}};
    struct amr_format format = amr_format_of(codec.parameters);
    uint32_t highest = HIGHEST_MODE;
    while (format.modes && !(format.modes >> highest))
        highest--;
    uint32_t speech = bits[codec_has_name(codec, S("AMR-WB"))][highest];
    if (!format.octet_align)
        return (speech + 10 + 7) / 8;
    return (speech + 7) / 8 + 2 + format.crc + (format.interleaving.size > 0);
}

uint32_t codec_frame_bytes(struct codec codec)
{
    if (is_amr(codec))
        return amr_frame_bytes(codec);
    if (codec_has_name(codec, S("EVS")))
        return 320 + 2; /* at 128 kbit/s */
    bool is_64k = codec_has_name(codec, S("PCMU")) || codec_has_name(codec, S("PCMA")) ||
                  codec_has_name(codec, S("G722"));
    return is_64k ? 160 : 0;
}

void put_codec(struct buffer *lines, struct codec codec)
{
    put_between(lines, S("a=rtpmap:"), codec.payload, S(" "));
    put_between(lines, NO_TEXT, codec.name, S("\r\n"));
    if (codec.parameters.size) {
        put_between(lines, S("a=fmtp:"), codec.payload, S(" "));
        put_between(lines, NO_TEXT, codec.parameters, S("\r\n"));
    }
}
