#include "host/ports.h"

enum {
    SETS_PER_ITEM = 64,
    SURVEY_MS = 1000,
    SETS_PER_MEMBER = 3
};

static void believe(mcptt_host *host, size_t item, uint64_t bits)
{
    for (size_t byte = 0; byte < SETS_PER_ITEM / 8; byte++)
        host->ports_in_use[item * SETS_PER_ITEM / 8 + byte] = (uint8_t)(bits >> 8 * byte);
}

static struct touch *read_item(struct batch *batch, size_t item)
{
    struct touch *touch =
        batch_read(batch, item_name(batch, ITEM_PORTS, item, NO_TEXT), CHANGES_OFTEN);
    believe(batch->host, item, last_word(touch->write.bytes));
    return touch;
}

/* False for ports of another range, as a session that was taken over may have. */
static bool find_set(const mcptt_context *context, uint16_t port, size_t *set)
{
    *set = (size_t)(port - context->first_port) / PORTS_PER_SET;
    return port >= context->first_port && *set < context->port_count / PORTS_PER_SET;
}

/* Other hosts may have freed sets in items that this one believes to be full. */
static void survey(struct batch *batch, const mcptt_context *context)
{
    for (size_t item = 0; item * SETS_PER_ITEM * PORTS_PER_SET < context->port_count; item++) {
        struct touch *touch = batch_touch(batch, item_name(batch, ITEM_PORTS, item, NO_TEXT));
        if (touch->write.op)
            continue;
        touch->item->is_known &= !has_store(batch->host) || touch->is_fresh;
        touch->write.is_checked = false;
        read_item(batch, item)->write.is_checked = false;
    }
    batch->host->port_survey_ms = batch->now_ms + SURVEY_MS;
}

bool ports_confirm(struct batch *batch, const mcptt_context *context,
                   const mcptt_decision *decision)
{
    if (decision->lacks_ports && batch->now_ms >= batch->host->port_survey_ms) {
        survey(batch, context);
        return false;
    }
    bool are_free = true;
    size_t set = 0;
    for (size_t i = 0; i < decision->taken_port_count; i++)
        if (find_set(context, decision->taken_ports[i], &set) &&
            last_word(read_item(batch, set / SETS_PER_ITEM)->write.bytes) >> set % SETS_PER_ITEM &
                1)
            are_free = false;
    if (are_free && decision->taken_port_count) /* late packets may still reach freed ones */
        batch->host->next_port_set = set + 1;
    return are_free;
}

static bool is_in_use(const uint8_t *bits, size_t set)
{
    return bits[set / 8] >> set % 8 & 1;
}

static size_t count_free(const mcptt_host *host, const mcptt_context *context, size_t enough)
{
    size_t sets = context->port_count / PORTS_PER_SET;
    size_t count = 0;
    for (size_t i = 0; i < sets && count < enough; i++)
        count += !is_in_use(host->ports_in_use, (host->next_port_set + i) % sets);
    return count;
}

bool ports_are_overdrawn(const mcptt_host *host, const mcptt_context *context,
                         const mcptt_decision *decision)
{
    size_t needed = SETS_PER_MEMBER * decision->taken_port_count;
    return !host->role && decision->taken_port_count > 2 &&
           count_free(host, context, needed) < needed;
}

const uint8_t *ports_rationed(struct batch *batch, const mcptt_context *context)
{
    const mcptt_host *host = batch->host;
    uint8_t *bits = arena_take(batch->arena, sizeof host->ports_in_use);
    /* The caller's leg is one of them, and has its other two already. */
    size_t left = (count_free(host, context, SIZE_MAX) + SETS_PER_MEMBER - 1) / SETS_PER_MEMBER;
    memset(bits, 0xff, sizeof host->ports_in_use);
    for (size_t set = 0; left; set++) {
        if (is_in_use(host->ports_in_use, set))
            continue;
        bits[set / 8] &= (uint8_t) ~(1U << set % 8);
        left--;
    }
    return bits;
}

static void mark(struct batch *batch, size_t set, bool is_taken)
{
    struct touch *touch = read_item(batch, set / SETS_PER_ITEM);
    uint64_t bit = UINT64_C(1) << set % SETS_PER_ITEM;
    uint64_t bits = (last_word(touch->write.bytes) & ~bit) | (is_taken ? bit : 0);
    touch_put(touch, bits ? word_text(batch->arena, bits) : NO_TEXT, 0, 0);
    believe(batch->host, set / SETS_PER_ITEM, bits);
}

void ports_note(struct batch *batch, const mcptt_context *context, const mcptt_decision *decision)
{
    size_t set = 0;
    for (size_t i = 0; i < decision->freed_port_count; i++)
        if (find_set(context, decision->freed_ports[i], &set))
            mark(batch, set, false);
    for (size_t i = 0; i < decision->taken_port_count; i++)
        if (find_set(context, decision->taken_ports[i], &set))
            mark(batch, set, true);
    if (!decision->lacks_ports)
        return;
    mcptt_error error;
    error_set(&error, MCPTT_ERROR_LIMIT,
              "the %u ports from %u are all in use, so a call is refused or a member left out",
              (unsigned)context->port_count, (unsigned)context->first_port);
    add_failure(batch, &error);
}
