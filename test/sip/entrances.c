#include "sip/entrances.h"

#include "message/message.h"

#include <mcptt/osip.h>
#include <osipparser2/osip_parser.h>

slice with_headers(const char *lines)
{
    return slice_of(text(INVITE_HEAD "%s\r\nContent-Length: 0\r\n\r\n", lines));
}

slice with_bytes(const char *content_type, slice body)
{
    const char *head = text(INVITE_HEAD "Content-Type: %s\r\nContent-Length: %zu\r\n\r\n",
                            content_type, body.size);
    return join(new_arena(), slice_of(head), body, NO_TEXT);
}

slice with_body(const char *content_type, const char *body)
{
    return with_bytes(content_type, slice_of(body));
}

slice edited(slice wire, const char *old, const char *replacement)
{
    return slice_of(replaced(string_of(wire), old, replacement));
}

/* All of osip2's memory for one message, so that any write to it shows. */
static struct {
    _Alignas(max_align_t) char bytes[1 << 23];
    size_t used;
} pool;

static void *pool_take(size_t size)
{
    assert_true(size < sizeof pool.bytes - pool.used);
    void *memory = pool.bytes + pool.used;
    pool.used += (size | (sizeof(max_align_t) - 1)) + 1;
    return memory;
}

static void *pool_retake(void *old, size_t size)
{
    return old ? memmove(pool_take(size), old, size) : pool_take(size);
}

static void pool_keep(void *memory)
{
    (void)memory;
}

static void from_osip(slice wire, const mcptt_read_options *options, mcptt_message **message,
                      mcptt_error *error)
{
    osip_message_t *osip = NULL;
    pool.used = 0;
    osip_set_allocators(pool_take, pool_retake, pool_keep);
    bool refused = osip_message_init(&osip) || osip_message_parse(osip, string_of(wire), wire.size);
    osip_set_allocators(NULL, NULL, NULL);
    if (refused) {
        error_set(error, MCPTT_ERROR_SYNTAX, "osip2 refuses it");
        return;
    }
    const char *before = string_of((slice){pool.bytes, pool.used});
    mcptt_message_from_osip(osip, options, message, error);
    assert_memory_equal(pool.bytes, before, pool.used);
    memset(pool.bytes, '!', pool.used);
}

/* As a stack that leaves names, folds and lists as they came. */
static void from_fields(slice wire, const mcptt_read_options *options, mcptt_message **message,
                        mcptt_error *error)
{
    mcptt_header *headers = zeroed((wire.size / 2 + 1) * sizeof *headers);
    mcptt_fields fields = {.size = sizeof fields, .headers = headers};
    fields.phrase = slice_line(&wire);
    fields.method = slice_word(&fields.phrase);
    fields.request_uri = slice_word(&fields.phrase);
    slice_number(fields.request_uri, &fields.status);
    for (slice line; (line = slice_line(&wire)).size;) {
        while (slice_starts(wire, S(" ")) || slice_starts(wire, S("\t"))) {
            slice more = slice_line(&wire);
            line = slice_between(line.data, more.data + more.size);
        }
        slice name = slice_trim(slice_cut(&line, ':'));
        headers[fields.header_count++] = (mcptt_header){name, line};
    }
    fields.body = wire;
    mcptt_message_from_fields(&fields, options, message, error);
}

static void free_message(void *message)
{
    mcptt_message_free(message);
}

const mcptt_message *enter_by(enum entrance entrance, slice wire, const mcptt_read_options *options,
                              mcptt_error *error)
{
    mcptt_message *message = NULL;
    char *own = (char *)string_of(wire);
    if (entrance == BYTES)
        mcptt_message_from_bytes(own, wire.size, options, &message, error);
    else
        (entrance == OSIP ? from_osip : from_fields)((slice){own, wire.size}, options, &message,
                                                     error);
    memset(own, '!', wire.size);
    return message ? until_test_ends(message, free_message) : NULL;
}

const mcptt_message *clean_message(slice wire)
{
    assert_outcome(BYTES, wire, "ok");
    return enter_by(BYTES, wire, NULL, NULL);
}

const char *outcome(enum entrance entrance, slice wire, const mcptt_read_options *options)
{
    mcptt_error error;
    const mcptt_message *message = enter_by(entrance, wire, options, &error);
    if (!message)
        return text("error %s", error.message);
    const mcptt_error *defect = mcptt_message_defect(message);
    return defect ? text("%u %s", message->defect.status, defect->message) : "ok";
}

static void name_entrance(unsigned entrance)
{
    static const char *const names[] = {
        [BYTES] = "by bytes", [FIELDS] = "by fields", [OSIP] = "by osip2"};
    set_failure_context(names[entrance]);
}

void expect_outcome(const char *file, int line, unsigned by, slice wire,
                    const mcptt_read_options *options, const char *start)
{
    for (unsigned entrance = BYTES; entrance <= OSIP; entrance *= 2) {
        name_entrance(entrance);
        const char *actual = by & entrance ? outcome(entrance, wire, options) : start;
        if (!slice_starts(slice_of(actual), slice_of(start)))
            expect_text(file, line, actual, start);
    }
}

void expect_read(const char *file, int line, unsigned by, slice wire, const char *what,
                 const char *expected)
{
    expect_outcome(file, line, by, wire, NULL, "ok");
    for (unsigned entrance = BYTES; entrance <= OSIP; entrance *= 2) {
        name_entrance(entrance);
        if (by & entrance)
            expect_text(file, line, held(enter_by(entrance, wire, NULL, NULL), what), expected);
    }
}
