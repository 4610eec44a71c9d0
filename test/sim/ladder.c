/* A failed run, drawn as a ladder: devices, participating functions, and controlling functions. */
#include "sim.h"

#include <stdio.h>
#include <string.h>

enum {
    WIDTH = 4,
    SPARE_COLUMN = 2 * USERS + GROUPS
};

static int column_of(const struct sim *sim, const struct node *node)
{
    return node - sim->nodes < SPARE_COLUMN ? (int)(node - sim->nodes) : SPARE_COLUMN;
}

static void print_rung(int from, int to)
{
    for (int x = 0; x <= SPARE_COLUMN * WIDTH; x++) {
        bool within = (x - from * WIDTH) * (x - to * WIDTH) < 0;
        if (x == to * WIDTH)
            putchar(from == to ? '*' : from < to ? '>' : '<');
        else
            putchar(x == from * WIDTH ? 'o' : within ? '-' : x % WIDTH ? ' ' : '|');
    }
}

void print_failure(const struct sim *sim)
{
    for (size_t i = 0; i < sim->hop_count; i++) {
        const struct hop *hop = &sim->hops[i];
        if (!(i % 40))
            printf("%9s u0  u1  u2  u3  u4  iwf p0  p1  p2  p3  p4  -   pre chat private\n", "ms");
        printf("%9llu ", (unsigned long long)hop->at);
        print_rung(column_of(sim, hop->from ? hop->from : hop->to), column_of(sim, hop->to));
        if (!hop->reason)
            printf(" %s\n", hop->label);
        else
            printf(" %s [%s]: %s, %s, %s\n", hop->label, hop->subject,
                   mcptt_verdict_name(hop->verdict), hop->reason, hop->clause);
    }
    for (int user = 0; user < USERS; user++)
        printf("u%d is %s%s", user, user_ids[user], user + 1 < USERS ? ", " : "\n");
    printf("seed %llu: %s\n", (unsigned long long)sim->options.seed, sim->failure);
}
