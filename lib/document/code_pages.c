#include "document/code_pages.h"

#include "body/encoding.h"

static const struct code_page *page_named(slice name)
{
    static const struct {
        slice name;
        const struct code_page *page;
    } names[] = {
        {STATIC_S("windows-1252"), &windows_1252_page},
        {STATIC_S("cp1252"), &windows_1252_page},
        {STATIC_S("GBK"), &gbk_page},
        {STATIC_S("GB2312"), &gbk_page},
        {STATIC_S("cp936"), &gbk_page},
        {STATIC_S("Shift_JIS"), &shift_jis_page},
        {STATIC_S("Shift-JIS"), &shift_jis_page},
        {STATIC_S("SJIS"), &shift_jis_page},
        {STATIC_S("windows-31j"), &shift_jis_page},
        {STATIC_S("cp932"), &shift_jis_page},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (slice_same(name, names[i].name))
            return names[i].page;
    return NULL;
}

/* Appends the character that `text` starts with. Returns its length there, or 0 if it is none. */
static size_t put_character(struct buffer *out, const struct code_page *page, slice text)
{
    unsigned first = (unsigned char)text.data[0];
    uint32_t code = first < 0x80 ? first : page->singles[first - 0x80];
    if (code) {
        put_utf8(out, code);
        return 1;
    }
    unsigned lead = first - FIRST_LEAD;
    unsigned trail =
        text.size > 1 ? (unsigned char)text.data[1] - (unsigned)FIRST_TRAIL : TRAIL_COUNT;
    if (!page->pairs || lead >= LEAD_COUNT || trail >= TRAIL_COUNT || !page->pairs[lead][trail])
        return 0;
    put_utf8(out, page->pairs[lead][trail]);
    return 2;
}

static _Noreturn void reject_byte(struct arena *arena, slice bytes, const char *at, slice encoding)
{
    unsigned line = 1;
    for (const char *before = bytes.data; before < at; before++)
        line += *before == '\n';
    arena_fail(arena, MCPTT_ERROR_SYNTAX,
               "line %u: the byte 0x%02X is not %.*s; save the file as UTF-8, or name its encoding "
               "in the XML declaration",
               line, (unsigned)(unsigned char)*at, SHOW(encoding));
}

slice from_code_page(struct arena *arena, slice bytes)
{
    slice name = slice_or(xml_declared_encoding(slice_trim(bytes)), S("UTF-8"));
    const struct code_page *page = page_named(name);
    if (xml_is_utf16(bytes) || (!page && !slice_same(name, S("UTF-8"))))
        return NO_TEXT;
    struct buffer out = buffer_new(arena, page ? bytes.size : 0);
    for (slice rest = bytes; rest.size;) {
        size_t length = page ? put_character(&out, page, rest) : utf8_length(rest);
        if (!length)
            reject_byte(arena, bytes, rest.data, name);
        rest = slice_skip(rest, length);
    }
    return buffer_finish(&out);
}
