#include "host/transaction.h"

#include "base/pack.h"
#include "host/via.h"

/* The times are its last two words, so that a repeat only has to append. */
struct transaction transaction_in(const struct touch *touch)
{
    struct unpacker in = unpacker_of(touch->write.bytes);
    struct transaction read = {(enum stage)unpack_number(&in)};
    read.session = unpack_number(&in);
    read.send_id = unpack_number(&in) << 32;
    read.send_id |= unpack_number(&in);
    read.request_id = unpack_number(&in);

    read.next_hop = unpack_text(&in);
    read.wire = unpack_text(&in);
    slice bytes = touch->write.bytes;
    if (read.stage && read.stage != STAGE_LINGERING && bytes.size > 2 * (size_t)VERSION_SIZE) {
        read.due_ms = last_word((slice){bytes.data, bytes.size - VERSION_SIZE});
        read.interval_ms = (uint32_t)(last_word(bytes) >> 32);
        read.left_ms = (uint32_t)last_word(bytes);
    }
    return read;
}

static slice packed(struct batch *batch, const struct transaction *transaction)
{
    const uint64_t numbers[] = {transaction->stage, transaction->session,
                                transaction->send_id >> 32, (uint32_t)transaction->send_id,
                                transaction->request_id};
    char *bytes = arena_take(batch->arena, (COUNT_OF(numbers) + 2) * PACK_OVERHEAD +
                                               transaction->next_hop.size + transaction->wire.size);
    char *at = bytes;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        at = pack_number(at, numbers[i]);
    return slice_between(bytes, pack_text(pack_text(at, transaction->next_hop), transaction->wire));
}

/* Takes the next interval off the time that is left, and returns the two words. */
static slice next_times(struct batch *batch, struct transaction *transaction)
{
    uint32_t wait_ms = transaction->interval_ms < transaction->left_ms ? transaction->interval_ms
                                                                       : transaction->left_ms;
    transaction->left_ms -= wait_ms;
    transaction->due_ms = batch->now_ms + wait_ms;
    return join(
        batch->arena, word_text(batch->arena, transaction->due_ms),
        word_text(batch->arena, (uint64_t)transaction->interval_ms << 32 | transaction->left_ms),
        NO_TEXT);
}

static void wait_for_next(struct batch *batch, struct touch *touch, struct transaction transaction)
{
    slice times = next_times(batch, &transaction);
    touch_put(touch, join(batch->arena, packed(batch, &transaction), times, NO_TEXT),
              transaction.due_ms, 0);
}

void transaction_wait(struct batch *batch, struct touch *touch, struct transaction transaction,
                      uint32_t duration_ms)
{
    transaction.interval_ms = transaction.left_ms = duration_ms;
    wait_for_next(batch, touch, transaction);
}

void transaction_repeat(struct batch *batch, struct touch *touch, struct transaction transaction)
{
    transaction.interval_ms = transaction.wire.size ? T1_MS : TRANSACTION_MS;
    transaction.left_ms = TRANSACTION_MS;
    wait_for_next(batch, touch, transaction);
}

void transaction_linger(struct batch *batch, struct touch *touch, struct transaction transaction,
                        uint32_t duration_ms)
{
    transaction.stage = STAGE_LINGERING;
    touch_put(touch, packed(batch, &transaction), 0, duration_ms);
}

void transmit(struct batch *batch, mcptt_packet packet)
{
    mcptt_packet *kept = arena_take(batch->arena, sizeof *kept);
    *kept = packet;
    kept->is_response = !packet.next_hop;
    if (kept->is_response)
        kept->next_hop = via_way_back(batch->arena, packet.wire).data;
    add_output(batch, (mcptt_output){MCPTT_OUTPUT_PACKET, .packet = kept});
}

void transaction_transmit(struct batch *batch, const struct touch *touch,
                          const struct transaction *transaction)
{
    slice number = slice_skip(slice_of(touch->item->name), 2);
    bool is_open_request = transaction->next_hop.size && transaction->stage != STAGE_LINGERING;
    if (transaction->wire.size)
        transmit(batch,
                 (mcptt_packet){.wire = transaction->wire,
                                .next_hop = arena_string(batch->arena, transaction->next_hop),
                                .request_id = transaction->request_id,
                                .transaction = is_open_request ? take_hex(&number) : 0});
}

bool transaction_times_out(struct batch *batch, struct touch *touch, struct transaction transaction)
{
    if (transaction.stage == STAGE_LINGERING || transaction.due_ms > batch->now_ms)
        return false; /* another host has moved it on meanwhile */
    bool is_awaited = transaction.send_id != 0;
    if (transaction.left_ms) {
        transaction_transmit(batch, touch, &transaction);
        transaction.interval_ms *= 2;
        if (transaction.stage == STAGE_REPEATING && transaction.interval_ms > T2_MS)
            transaction.interval_ms = T2_MS;
        slice times = next_times(batch, &transaction);
        touch_append(batch, touch, times, transaction.due_ms);
        return false;
    }
    if (transaction.stage == STAGE_RINGING) { /* RFC 3261 16.8: the session writes the CANCEL */
        transaction.stage = STAGE_CANCELLED;
        transaction.send_id = 0;
        transaction_wait(batch, touch, transaction, TRANSACTION_MS);
    } else {
        touch_remove(touch);
    }
    return is_awaited;
}
