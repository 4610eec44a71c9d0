#include "body/encoding.h"

void put_utf8(struct buffer *out, uint32_t code)
{
    static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    put_char(out, (char)(lead[more] | code >> (6 * more)));
    while (more--)
        put_char(out, (char)(0x80 | (code >> (6 * more) & 0x3f)));
}

size_t utf8_length(slice text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)text.data[0];
    size_t more = (size_t)(lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    if (!more || more >= text.size || lead >= 0xf8)
        return lead < 0x80;
    uint32_t code = lead & (0x3fU >> more);
    for (size_t i = 1; i <= more; i++) {
        if ((text.data[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text.data[i] & 0x3f);
    }
    bool valid = code >= least[more] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) &&
                 code != 0xfffe && code != 0xffff;
    return valid ? more + 1 : 0;
}

static uint32_t unit_at(slice bytes, size_t at, bool big_endian)
{
    return (uint32_t)(unsigned char)bytes.data[at + !big_endian] << 8 |
           (unsigned char)bytes.data[at + big_endian];
}

/* A lone surrogate or a half unit comes out as bytes that the parser refuses. */
static slice from_utf16(struct arena *arena, slice bytes, bool big_endian)
{
    struct buffer out = buffer_new(arena, bytes.size);
    for (size_t at = 0; at + 1 < bytes.size; at += 2) {
        uint32_t code = unit_at(bytes, at, big_endian);
        uint32_t low = at + 3 < bytes.size ? unit_at(bytes, at + 2, big_endian) : 0;
        if (code >> 10 == 0xd800 >> 10 && low >> 10 == 0xdc00 >> 10) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
            at += 2;
        }
        put_utf8(&out, code);
    }
    if (bytes.size % 2 && !is_space(bytes.data[bytes.size - 1]))
        put_char(&out, '\0');
    return buffer_finish(&out);
}

static slice from_latin1(struct arena *arena, slice bytes)
{
    struct buffer out = buffer_new(arena, bytes.size + 16);
    for (size_t at = 0; at < bytes.size; at++)
        put_utf8(&out, (unsigned char)bytes.data[at]);
    return buffer_finish(&out);
}

slice xml_declared_encoding(slice text)
{
    slice declaration = slice_starts(text, S("<?xml")) ? slice_cut(&text, '>') : NO_TEXT;
    const char *at = slice_find(declaration, S("encoding"));
    if (!at)
        return NO_TEXT;
    slice rest = slice_between(at, declaration.data + declaration.size);
    slice_cut(&rest, '=');
    rest = slice_trim(rest);
    slice name = slice_skip(rest, 1);
    return rest.size ? slice_cut(&name, rest.data[0]) : NO_TEXT;
}

/* Whether all is ASCII; with `or_utf8`, whether all is valid UTF-8. */
static bool is_plain(slice text, bool or_utf8)
{
    while (text.size) {
        size_t length = utf8_length(text);
        if (!length || (length > 1 && !or_utf8))
            return false;
        text = slice_skip(text, length);
    }
    return true;
}

static bool is_big_endian(slice bytes)
{
    return slice_starts(bytes, S("\xfe\xff")) || slice_starts(bytes, S("\0"));
}

bool xml_is_utf16(slice bytes)
{
    return is_big_endian(bytes) || slice_starts(bytes, S("\xff\xfe")) ||
           (bytes.size > 1 && !bytes.data[1]);
}

slice xml_to_utf8(const struct reading *in, slice bytes, slice charset, const char *what)
{
    bool utf16 = xml_is_utf16(bytes);
    slice text = slice_trim(utf16 ? from_utf16(in->arena, bytes, is_big_endian(bytes)) : bytes);
    bool marked = slice_starts(text, S("\xef\xbb\xbf"));
    text = slice_trim(slice_skip(text, marked ? 3 : 0));

    /* A byte-order mark outranks the Content-Type, and that the declaration (RFC 7303 3.2). */
    slice name = utf16 || marked ? NO_TEXT : slice_or(charset, xml_declared_encoding(text));
    if (slice_same(name, S("ISO-8859-1")) || slice_same(name, S("latin1")))
        return from_latin1(in->arena, text);
    if (!name.size || slice_same(name, S("UTF-8")) || is_plain(text, slice_same(name, S("UTF-16"))))
        return text;
    defect_note(in->defect, 415, "%s: the encoding \"%.*s\" is not supported; use UTF-8", what,
                SHOW(name));
    return NO_TEXT;
}
