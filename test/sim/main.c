/* mcptt-sim [--reload] [--starve] [--wire] [--keep-going] FIRST-SEED COUNT */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct totals {
    size_t failed;
    size_t decisions;
    size_t failures_injected;
};

static uint64_t run(struct sim *sim, struct sim_options options, bool draw)
{
    sim_open(sim, options);
    if (!sim_run(sim) && draw)
        print_failure(sim);
    sim_close(sim);
    return sim->digest;
}

/* A run with the host's faults must decide exactly as one without. */
static void try_seed(struct sim_options options, bool draw, struct totals *totals)
{
    static struct sim sim;
    options.compare = options.reload || options.starve;
    options.signs_on = options.seed % 4 == 0;
    options.has_transient_calls = options.seed % 8 == 7;
    uint64_t digest =
        run(&sim,
            (struct sim_options){options.seed, .compare = options.compare,
                                 .print_wire = options.print_wire, .signs_on = options.signs_on,
                                 .has_transient_calls = options.has_transient_calls},
            draw);
    if (options.compare && !sim.failure[0] && run(&sim, options, draw) != digest)
        broken(&sim, "the decisions differ from those of the run without the host's faults");
    if (sim.failure[0])
        printf("FAILED seed %llu: %s\n", (unsigned long long)options.seed, sim.failure);
    totals->failed += sim.failure[0] != 0;
    totals->decisions += sim.hop_count;
    totals->failures_injected += sim.failures_injected;
}

int main(int argc, char **argv)
{
    struct sim_options options = {0};
    bool keep_going = false;
    int at = 1;
    for (; at < argc; at++) {
        bool *flag = !strcmp(argv[at], "--reload")       ? &options.reload
                     : !strcmp(argv[at], "--starve")     ? &options.starve
                     : !strcmp(argv[at], "--wire")       ? &options.print_wire
                     : !strcmp(argv[at], "--keep-going") ? &keep_going
                                                         : NULL;
        if (!flag)
            break;
        *flag = true;
    }
    unsigned long long count = argc - at == 2 ? strtoull(argv[at + 1], NULL, 10) : 0;
    if (!count) {
        (void)fprintf(
            stderr,
            "usage: mcptt-sim [--reload] [--starve] [--wire] [--keep-going] FIRST-SEED COUNT\n");
        return 2;
    }
    struct totals totals = {0};
    unsigned long long done = 0;
    for (options.seed = strtoull(argv[at], NULL, 10);
         done < count && (keep_going || !totals.failed); done++, options.seed++)
        try_seed(options, !keep_going, &totals);
    printf("%llu seeds, %zu failed; %zu decisions, %zu allocations made to fail\n", done,
           totals.failed, totals.decisions, totals.failures_injected);
    return totals.failed || (options.starve && !totals.failures_injected);
}
