/* mcptt-sim [--literal] [--reload] [--starve] [--wire] [--keep-going] FIRST-SEED COUNT */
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
    struct sim_options without_faults = options;
    without_faults.reload = without_faults.starve = false;
    uint64_t digest = run(&sim, without_faults, draw);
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
    static struct stripped stripped;
    bool keep_going = false;
    bool is_literal = false;
    int at = 1;
    for (; at < argc; at++) {
        bool *flag = !strcmp(argv[at], "--reload")       ? &options.reload
                     : !strcmp(argv[at], "--literal")    ? &is_literal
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
        (void)fprintf(stderr,
                      "usage: mcptt-sim [--literal] [--reload] [--starve] [--wire] [--keep-going] "
                      "FIRST-SEED COUNT\n");
        return 2;
    }
    options.stripped = is_literal ? &stripped : NULL;
    struct totals totals = {0};
    unsigned long long done = 0;
    for (options.seed = strtoull(argv[at], NULL, 10);
         done < count && (keep_going || !totals.failed); done++, options.seed++)
        try_seed(options, !keep_going, &totals);
    printf("%llu seeds, %zu failed; %zu decisions, %zu allocations made to fail\n", done,
           totals.failed, totals.decisions, totals.failures_injected);
    if (is_literal && !print_stripped(&stripped)) {
        puts("FAILED: the literal mode has stripped nothing");
        return 1;
    }
    return totals.failed || (options.starve && !totals.failures_injected);
}
