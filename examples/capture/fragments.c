/* Puts the fragments of IP packets together (RFC 791 3.2, RFC 8200 4.5). */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "capture/packets.h"

enum {
    LARGEST_PACKET = 65536,
    UNIT = 8,
    MOST_INCOMPLETE = 256,
    PATIENCE_S = 60
};

struct fragmented {
    struct fragmented *completed_before; /* within the same frame: a tunnel's */
    char key[48];
    size_t position, size;
    uint64_t seconds;
    bool has_last;
    bool is_repeat; /* of the packet that was completed last */
    bool has_unit[LARGEST_PACKET / UNIT];
    char payload[LARGEST_PACKET];
};

static void give_up(struct packets *packets, struct fragmented *packet)
{
    source_skip(packets->source, SKIPPED_FRAGMENTS, packet->position, !packet->is_repeat);
    map_remove(&packets->fragmented, packet->key);
    free(packet);
}

static void free_completed(struct packets *packets)
{
    while (packets->completed) {
        struct fragmented *before = packets->completed->completed_before;
        free(packets->completed);
        packets->completed = before;
    }
}

static struct fragmented *packet_of(struct packets *packets, const struct datagram *datagram,
                                    uint32_t identification)
{
    struct source *source = packets->source;
    uint64_t ends = hash_add(HASH_START, (mcptt_text){(const char *)datagram->from, 16});
    ends = hash_add(ends, (mcptt_text){(const char *)datagram->to, 16});
    char key[sizeof packets->completed->key];
    snprintf(key, sizeof key, "%" PRIx64 " %u %" PRIu32, ends, datagram->protocol, identification);
    struct fragmented *packet = NULL;
    while ((packet = map_first(&packets->fragmented)) &&
           (packet->seconds + PATIENCE_S < source->seconds ||
            map_size(&packets->fragmented) > MOST_INCOMPLETE))
        give_up(packets, packet);
    if ((packet = map_get(&packets->fragmented, key)))
        return packet;
    packet = calloc(1, sizeof *packet);
    if (!packet || !map_put(&packets->fragmented, key, packet)) {
        free(packet);
        source->is_exhausted = source->is_stopped = true;
        return NULL;
    }
    memcpy(packet->key, key, sizeof key);
    packet->position = source->position;
    packet->seconds = source->seconds;
    packet->is_repeat = hash_add(HASH_START, text_from(key)) == packets->last_completed;
    return packet;
}

bool fragment_take(struct packets *packets, struct datagram *datagram, struct fragment fragment)
{
    size_t end = fragment.offset + datagram->payload.size;
    if (end > LARGEST_PACKET || (!fragment.is_last && end % UNIT)) {
        source_skip(packets->source, SKIPPED_CUT, packets->source->position, 1);
        return false;
    }
    if (packets->completed && packets->completed->position != packets->source->position)
        free_completed(packets);
    struct fragmented *packet = packet_of(packets, datagram, fragment.identification);
    if (!packet)
        return false;
    memcpy(packet->payload + fragment.offset, datagram->payload.data, datagram->payload.size);
    for (size_t at = fragment.offset; at < end; at += UNIT)
        packet->has_unit[at / UNIT] = true;
    if (fragment.is_last) {
        packet->has_last = true;
        packet->size = end;
    }
    if (!packet->has_last || memchr(packet->has_unit, false, (packet->size + UNIT - 1) / UNIT))
        return false;
    map_remove(&packets->fragmented, packet->key);
    packet->position = packets->source->position;
    packet->completed_before = packets->completed;
    packets->completed = packet;
    packets->last_completed = hash_add(HASH_START, text_from(packet->key));
    datagram->payload = (mcptt_text){packet->payload, packet->size};
    return true;
}

void fragments_end(struct packets *packets)
{
    for (struct fragmented *packet = NULL; (packet = map_first(&packets->fragmented));)
        give_up(packets, packet);
    map_clear(&packets->fragmented);
    free_completed(packets);
}
