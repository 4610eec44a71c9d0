/* Others' text, made safe for a terminal and for JSON. */
#include "command.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

size_t utf8_next(mcptt_text text, uint32_t *character)
{
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text.data;
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    size_t size = 2U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8 || size > text.size)
        return 0;
    *character &= 0x7fU >> size;
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *character = *character << 6 | (bytes[i] & 0x3fU);
    }
    bool is_surrogate = *character >= 0xd800 && *character <= 0xdfff;
    return *character >= lowest[size] && *character <= 0x10ffff && !is_surrogate ? size : 0;
}

bool is_harmless(uint32_t c)
{
    bool is_control = (c < ' ' && c != '\t') || (c >= 0x7f && c < 0xa0);
    bool rearranges = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    return !is_control && !rearranges && c != 0xfffe && c != 0xffff;
}

void print_text(FILE *stream, mcptt_text text)
{
    while (text.size) {
        uint32_t character = 0;
        size_t size = utf8_next(text, &character);
        if (size && is_harmless(character)) {
            fwrite(text.data, 1, size, stream);
        } else {
            size = 1;
            fprintf(stream, "\\x%02x", (unsigned char)text.data[0]);
        }
        text = text_tail(text, size);
    }
}

void print_lines(FILE *stream, const char *indent, mcptt_text text)
{
    while (text.size) {
        mcptt_text line = text_next_line(&text);
        line.size -= text_ends(line, "\r\n") ? 2 : text_ends(line, "\n");
        fputs(line.size ? indent : "", stream);
        print_text(stream, line);
        fputc('\n', stream);
    }
}

bool complain(const char *format, ...)
{
    char line[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fputs("mcptt: ", stderr);
    print_text(stderr, text_from(line));
    fputc('\n', stderr);
    return false;
}

bool complain_of_file(const char *path, const char *cause)
{
    return complain("%s: %s", strcmp(path, "-") == 0 ? "standard input" : path, cause);
}

/* From jansson's allocator, which does not return without. */
static char *scratch(size_t size)
{
    json_malloc_t allocate = NULL;
    json_get_alloc_funcs(&allocate, NULL);
    return allocate(size + 1);
}

json_t *json_text(mcptt_text text)
{
    if (!text.data)
        return json_null();
    char *clean = scratch(3 * text.size);
    size_t used = 0;
    while (text.size) {
        size_t size = utf8_next(text, &(uint32_t){0});
        mcptt_text piece = size ? (mcptt_text){text.data, size} : text_from("\xef\xbf\xbd");
        memcpy(clean + used, piece.data, piece.size);
        used += piece.size;
        text = text_tail(text, size ? size : 1);
    }
    json_t *string = json_stringn(clean, used);
    free(clean);
    return string;
}

json_t *json_c_string(const char *string)
{
    return json_text(text_from(string));
}

static json_t *json_base64(mcptt_text bytes)
{
    static const char digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    char *coded = scratch((bytes.size / 3 + 1) * 4);
    size_t used = 0;
    for (size_t at = 0; at < bytes.size; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < bytes.size ? (unsigned char)bytes.data[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            coded[used++] = digits[at + i <= bytes.size ? bits >> (18 - 6 * i) & 63 : 64];
    }
    json_t *string = json_stringn(coded, used);
    free(coded);
    return string;
}

void json_set_bytes(json_t *object, const char *key, mcptt_text bytes)
{
    char other_key[64];
    json_t *string = bytes.data ? json_stringn(bytes.data, bytes.size) : json_null();
    snprintf(other_key, sizeof other_key, "%s_base64", key);
    json_object_set_new(object, string ? key : other_key, string ? string : json_base64(bytes));
}

json_t *json_roster_entry(const mcptt_roster_entry *entry)
{
    return json_pack("{so so so sb}", "user", json_c_string(entry->user), "endpoint",
                     json_c_string(entry->endpoint), "status", json_c_string(entry->status),
                     "deleted", entry->deleted);
}

void print_json(const json_t *value)
{
    json_dumpf(value, stdout, JSON_INDENT(2) | JSON_STYLE);
    fputc('\n', stdout);
}

bool is_compound(const json_t *value)
{
    return json_is_object(value) || json_is_string(json_array_get(value, 0));
}
