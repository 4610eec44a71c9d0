#include "base/uri.h"

static const char hex_digits[] = "0123456789ABCDEF";

struct uri uri_split(slice text)
{
    struct uri uri = {.scheme = slice_cut(&text, ':')};
    uri.is_sip = slice_same(uri.scheme, S("sip")) || slice_same(uri.scheme, S("sips"));
    if (!uri.is_sip) {
        uri.user = slice_cut(&text, '?');
        uri.headers = text;
        return uri;
    }
    /* A user may hold "?", but then no "=" follows it, as one does in a header. */
    const char *at = slice_find_char(text, '@');
    const char *question = at ? slice_find_char(slice_between(text.data, at), '?') : NULL;
    if (at && !(question && slice_find_char(slice_between(question, at), '=')))
        uri.user = slice_cut(&text, '@');
    uri.parameters = slice_cut(&text, '?');
    uri.headers = text;
    uri.host = slice_cut(&uri.parameters, ';');
    return uri;
}

bool host_is_valid(slice text)
{
    bool bracketed = slice_starts(text, S("["));
    size_t end = bracketed ? 1 : span_of(text, C_HOST);
    while (bracketed && end < text.size && text.data[end] != '_' &&
           (text.data[end] == ':' || classes_of(text.data[end]) & C_HOST))
        end++;
    if (end == bracketed || (bracketed && (end == text.size || text.data[end++] != ']')))
        return false;
    uint32_t port = 0;
    return end == text.size ||
           (text.data[end] == ':' && text.size - end <= sizeof "65535" &&
            slice_number(slice_skip(text, end + 1), &port) && port <= UINT16_MAX);
}

/* osip2 refuses a whole message over an empty user or password, or a stray ";" or "@". */
static bool sip_uri_is_valid(const struct uri *uri)
{
    if (!host_is_valid(uri->host) || slice_find_char(uri->headers, ';'))
        return false;
    slice password = uri->user;
    slice name = slice_cut(&password, ':');
    if (uri->user.size)
        return name.size && name.size + 1 != uri->user.size;
    return uri->host.data[-1] != '@' && !slice_find_char(uri->headers, '@');
}

/* osip2 refuses a message with a URI of under six characters, or with one after the scheme. That
 * must not happen to the identity either, which has lost parameters and escapes. */
static bool is_long_enough(const struct uri *uri)
{
    size_t size = uri->host.size;
    for (size_t i = 0; i < uri->user.size && size < 3; i += uri->user.data[i] == '%' ? 3 : 1)
        size++;
    return size >= 2 && uri->scheme.size + 1 + size >= 6;
}

/* "sip:user@host", with nothing more: true of most URIs, and quick to see. */
static bool is_simple(slice text)
{
    if (!slice_starts(text, S("sip:")))
        return false;
    size_t at = S("sip:").size + span_of(slice_skip(text, S("sip:").size), C_TOKEN);
    return at > S("sip:").size && at + 2 < text.size && text.data[at] == '@' &&
           host_is_valid(slice_skip(text, at + 1));
}

bool uri_is_valid(slice text)
{
    if (is_simple(text))
        return true;
    if (!is_all(text, C_URI))
        return false;
    struct uri uri = uri_split(text);
    if (!is_long_enough(&uri))
        return false;
    if (uri.is_sip)
        return sip_uri_is_valid(&uri);
    if (slice_same((slice){text.data, 3}, S("sip")))
        return false; /* osip2 would take it for a SIP URI */
    for (size_t i = 0; i < uri.scheme.size; i++)
        if (!is_letter(uri.scheme.data[i]))
            return false;
    return uri.scheme.size > 1;
}

slice uri_without_headers(slice text)
{
    slice headers = slice_find_char(text, '?') ? uri_split(text).headers : NO_TEXT;
    return headers.size ? slice_between(text.data, headers.data - 1) : text;
}

/* The byte that the escape at text[at] stands for, or -1 if none is there. */
static int escape_at(slice text, size_t at)
{
    if (text.data[at] != '%' || at + 2 >= text.size)
        return -1;
    int value = 0;
    for (size_t i = at + 1; i <= at + 2; i++) {
        char c = to_lower(text.data[i]);
        if (!is_digit(c) && (c < 'a' || c > 'f'))
            return -1;
        value = value * 16 + (is_digit(c) ? c - '0' : c - 'a' + 10);
    }
    return value;
}

/* Counts all that is written, and stores what fits. */
struct sink {
    char *data;
    size_t capacity;
    size_t size;
};

static struct sink sink_into(char *buffer, size_t capacity)
{
    if (capacity)
        buffer[0] = '\0';
    return (struct sink){buffer, capacity, 0};
}

static void emit(struct sink *sink, char c)
{
    if (sink->size + 1 < sink->capacity)
        sink->data[sink->size] = c;
    sink->size++;
}

/* What a user part may hold unescaped, less the "?" that would make it ambiguous. osip2 undoes
 * these escapes, so an identity must not depend on them. */
static bool is_plain_in_user(char c)
{
    return is_letter(c) || is_digit(c) || slice_find_char(S("-_.!~*'()&=+$,;/"), c);
}

static void emit_normal(struct sink *sink, slice text, bool lower)
{
    for (size_t i = 0; i < text.size; i++) {
        int escaped = escape_at(text, i);
        char c = (char)(escaped < 0 ? text.data[i] : escaped);
        bool delimiter = escaped < 0 && slice_find_char(S(":@[]"), c);
        i += escaped < 0 ? 0 : 2;
        if (delimiter || is_plain_in_user(c)) {
            emit(sink, (char)(lower ? to_lower(c) : c));
        } else {
            emit(sink, '%');
            emit(sink, hex_digits[(unsigned char)c >> 4]);
            emit(sink, hex_digits[c & 15]);
        }
    }
}

static void emit_number(struct sink *sink, slice number)
{
    for (size_t i = 0; i < number.size; i++) {
        int escaped = escape_at(number, i);
        slice one = {number.data + i, escaped < 0 ? 1 : 3};
        if (!slice_find_char(S("-.()"), (char)(escaped < 0 ? one.data[0] : escaped)))
            emit_normal(sink, one, true);
        i += one.size - 1;
    }
}

/* RFC 3966 4: visual separators and letter case do not count. */
static void emit_subscriber(struct sink *sink, slice subscriber)
{
    emit_number(sink, slice_cut(&subscriber, ';'));
    while (subscriber.size) {
        slice value = slice_cut(&subscriber, ';');
        slice name = slice_cut(&value, '=');
        emit(sink, ';');
        emit_normal(sink, name, true);
        if (value.size)
            emit(sink, '=');
        if (slice_starts(value, S("+")) || slice_same(name, S("ext")))
            emit_number(sink, value);
        else
            emit_normal(sink, value, true);
    }
}

static size_t finish(struct sink *sink)
{
    if (sink->capacity)
        sink->data[sink->size < sink->capacity ? sink->size : sink->capacity - 1] = '\0';
    return sink->size;
}

static bool is_tel(const struct uri *uri)
{
    return slice_same(uri->scheme, S("tel"));
}

size_t uri_write_identity(slice text, char *buffer, size_t capacity)
{
    struct sink sink = sink_into(buffer, capacity);
    struct uri uri = uri_split(text);
    bool has_scheme = uri.scheme.size < text.size;
    emit_normal(&sink, uri.scheme, has_scheme);
    if (has_scheme)
        emit(&sink, ':');
    if (is_tel(&uri))
        emit_subscriber(&sink, uri.user);
    else
        emit_normal(&sink, uri.user, false);
    if (uri.is_sip && uri.user.size)
        emit(&sink, '@');
    emit_normal(&sink, uri.host, true);
    return finish(&sink);
}

slice uri_identity(struct arena *arena, slice text)
{
    if (is_all(text, C_NORMAL_URI) && !slice_starts(text, S("tel:")))
        return text;
    size_t size = uri_write_identity(text, NULL, 0);
    char *normal = arena_take(arena, size + 1);
    uri_write_identity(text, normal, size + 1);
    return (slice){normal, size};
}

/* RFC 3261 19.1.6. A local number means something only with its context. */
static bool holds_number(const struct uri *uri)
{
    bool says_phone = false;
    for (slice rest = uri->parameters; rest.size;)
        says_phone |= slice_same(slice_cut(&rest, ';'), S("user=phone"));
    return is_tel(uri) || (says_phone && (slice_starts(uri->user, S("+")) ||
                                          escape_at(slice_or(uri->user, S(" ")), 0) == '+' ||
                                          slice_find(uri->user, S(";phone-context="))));
}

static size_t write_number(slice text, char *buffer, size_t capacity)
{
    struct sink sink = sink_into(buffer, capacity);
    struct uri uri = uri_split(text);
    if (holds_number(&uri)) {
        emit_normal(&sink, S("tel:"), false);
        emit_subscriber(&sink, uri.user);
    }
    return finish(&sink);
}

slice uri_number(struct arena *arena, slice text)
{
    if (slice_starts(text, S("sip:")) && !slice_find_char(text, ';'))
        return NO_TEXT;
    size_t size = write_number(text, NULL, 0);
    char *number = arena_take(arena, size + 1);
    write_number(text, number, size + 1);
    return (slice){number, size};
}

bool uri_same_identity(struct arena *arena, slice a, slice b)
{
    if (!a.size || !b.size)
        return false;
    if (slice_equal(a, b) || slice_equal(uri_identity(arena, a), uri_identity(arena, b)))
        return true;
    slice number = uri_number(arena, a);
    return number.size && slice_equal(number, uri_number(arena, b));
}

slice uri_unescape(struct arena *arena, slice text)
{
    struct buffer plain = buffer_new(arena, text.size);
    for (size_t i = 0; i < text.size; i++) {
        int escaped = escape_at(text, i);
        put_char(&plain, (char)(escaped < 0 ? text.data[i] : escaped));
        i += escaped < 0 ? 0 : 2;
    }
    return buffer_finish(&plain);
}

size_t mcptt_identity_normalise(const char *uri, char *buffer, size_t capacity)
{
    return uri_write_identity(slice_of(uri), buffer, buffer ? capacity : 0);
}

size_t mcptt_identity_number(const char *uri, char *buffer, size_t capacity)
{
    return write_number(slice_of(uri), buffer, buffer ? capacity : 0);
}
