/* What a host holds between two calls. */
#ifndef MCPTT_HOST_STATE_H
#define MCPTT_HOST_STATE_H

#include "host/agenda.h"

enum {
    PORTS_PER_SET = 4,
    MOST_PORT_SETS = (UINT16_MAX + 1) / PORTS_PER_SET
};

/* The numbers of the mail that this host has posted and is yet to deliver. */
struct mail_queue {
    uint64_t *numbers;
    size_t first, end, capacity;
};

struct mcptt_host {
    mcptt_allocator allocator;
    mcptt_read_options read_options;
    mcptt_reader *own_reader; /* NULL if the options came with one */
    const mcptt_context *context;
    mcptt_directory directory;
    mcptt_store store;   /* all zero without one */
    mcptt_filter filter; /* likewise */
    mcptt_role role;
    uint32_t own_duties;
    size_t cache_bytes;

    struct identifiers random, iv_random;
    uint64_t now_ms; /* the latest that it was told */
    struct cache cache;
    struct agenda agenda;
    uint64_t poll_ms; /* when to ask the store what is due */
    /* For so many more batches, what often changes is read before it is used. The second is for
     * those of a request outside a dialog, which a dispatcher cannot send to where its session last
     * was. */
    unsigned doubt[2];
    uint64_t last_mail;
    struct mail_queue mail;
    struct batch *first_batch, *last_batch; /* committed, with outputs to give */
    mcptt_output failure;                   /* one that there was no batch for */
    mcptt_error error;

    /* A guess, from the items that say which ports are in use. */
    uint8_t ports_in_use[MOST_PORT_SETS / 8];
    size_t next_port_set;
    uint64_t port_survey_ms; /* not before then are they all read again */
    char owner[];
};

static inline bool has_store(const mcptt_host *host)
{
    return host->store.read != NULL;
}

static inline bool caller_does(const mcptt_host *host, enum mcptt_own_duty duty)
{
    return (host->own_duties & duty) != 0;
}

static inline bool has_filter(const mcptt_host *host)
{
    return host->filter.protect != NULL;
}

static inline void draw_random(struct identifiers *source, uint8_t random[16])
{
    uint64_t halves[] = {identifier_number(source), identifier_number(source)};
    for (size_t i = 0; i < sizeof halves; i++)
        random[i] = (uint8_t)(halves[i / 8] >> i % 8 * 8);
}

#endif
