/* osip2 and libxml2, where they change a message or run out of memory. */
#include "sip/entrances.h"
#include "sip/writer.h"

#include <libxml/xmlerror.h>
#include <libxml/xmlmemory.h>
#include <mcptt/osip.h>
#include <osipparser2/osip_parser.h>
#include <stdlib.h>

/* The allocation with that number fails, and with `stays_short` all later ones too. */
static struct {
    long left;
    bool stays_short;
    bool has_failed;
} supply;

static bool fails(void)
{
    bool is_due = supply.left-- == 0 || (supply.has_failed && supply.stays_short);
    supply.has_failed |= is_due;
    return is_due;
}

static void *scarce_malloc(size_t size)
{
    return fails() ? NULL : malloc(size);
}

static void *scarce_realloc(void *memory, size_t size)
{
    return fails() ? NULL : realloc(memory, size);
}

static char *scarce_strdup(const char *string)
{
    char *copy = scarce_malloc(strlen(string) + 1);
    return copy ? memcpy(copy, string, strlen(string) + 1) : NULL;
}

static void say_nothing(void *user, const char *format, ...)
{
    (void)user, (void)format;
}

static void run_short_at(long allocation, bool stays_short)
{
    supply.left = allocation;
    supply.stays_short = stays_short;
    supply.has_failed = false;
}

TEST(a_lack_of_memory_in_libxml2_is_not_a_defect)
{
    slice wire =
        with_body(INFO_TYPE, INFO_OF("<session-type x='1' xmlns:y='urn:y'>chat</session-type>"));
    size_t failures = 0;
    clean_message(wire);
    xmlSetGenericErrorFunc(NULL, say_nothing);
    xmlMemSetup(free, scarce_malloc, scarce_realloc, scarce_strdup);
    for (long i = 0; !i || supply.has_failed; i++) {
        mcptt_message *message = NULL;
        run_short_at(i / 2, i % 2);
        mcptt_result result = mcptt_message_from_bytes(wire.data, wire.size, NULL, &message, NULL);
        failures += result == MCPTT_ERROR_MEMORY;
        if (result != MCPTT_ERROR_MEMORY) {
            assert_null(mcptt_message_defect(message));
            assert_text(held(message, "info"), "session-type='chat'");
        }
        mcptt_message_free(message);
    }
    run_short_at(-1, false);
    assert_true(failures > 0);
}

/* osip2 leaks when it runs short, so its memory is the test's. */
static void *lent_realloc(void *memory, size_t size)
{
    max_align_t *block = fails() ? NULL : zeroed(sizeof *block + size);
    size_t before = 0;
    if (!block)
        return NULL;
    memcpy(block, &size, sizeof size);
    if (memory) {
        memcpy(&before, (max_align_t *)memory - 1, sizeof before);
        memcpy(block + 1, memory, before < size ? before : size);
    }
    return block + 1;
}

static void *lent_malloc(size_t size)
{
    return lent_realloc(NULL, size);
}

static void lent_free(void *memory)
{
    (void)memory;
}

#define TOKEN_URI "sip:tok%2B1%3Bb@p.example;lr"

static const mcptt_send *request_with_escapes(void)
{
    struct draft draft;
    struct dialog dialog = {S("c"),
                            S("1"),
                            S("2"),
                            S(TOKEN_URI),
                            S(TOKEN_URI),
                            S(TOKEN_URI),
                            S("<sip:first.example;lr>\n<" TOKEN_URI ">\n")};
    draft_init(&draft, new_arena());
    add_lines(&draft, S("Contact: <" TOKEN_URI ">;audio\r\nRecord-Route: <" TOKEN_URI
                        ">\r\nPrivacy: id\r\nSubject: x\r\n"));
    return write_request(&draft, &dialog, &(struct request_line){M_BYE, 1, 70});
}

/* NULL if there was no memory. */
static const char *through_osip(const mcptt_send *send)
{
    osip_message_t *osip = NULL;
    char *written = NULL;
    size_t size = 0;
    mcptt_result result =
        mcptt_send_to_osip(send, "SIP/2.0/UDP h.example;branch=z9hG4bK1", &osip, NULL);
    if (result == MCPTT_ERROR_MEMORY)
        return NULL;
    assert_number(result, MCPTT_OK);
    supply.left = -1;
    supply.stays_short = false;
    assert_number(osip_message_to_str(osip, &written, &size), 0);
    osip_message_free(osip);
    const char *copy = text("%s", written);
    osip_free(written);
    return copy;
}

TEST(the_osip_exit_keeps_escapes)
{
    const char *written = through_osip(request_with_escapes());
    assert_lacks(written, "tok+1");
    assert_contains(written, "Route: <sip:first.example;lr>\r\nRoute: <" TOKEN_URI ">");
}

TEST(the_osip_exit_gives_the_whole_message_or_none)
{
    const mcptt_send *send = request_with_escapes();
    const char *whole = through_osip(send);
    size_t failures = 0;
    osip_set_allocators(lent_malloc, lent_realloc, lent_free);
    for (long i = 0; !i || supply.has_failed; i++) {
        run_short_at(i, false);
        const char *written = through_osip(send);
        failures += !written;
        if (written)
            assert_text(written, whole);
    }
    osip_set_allocators(NULL, NULL, NULL);
    assert_true(failures > 0);
}
