/* mcptt-bench [--json] [--quick]. With --quick it only shows that it works. */
#include "bench.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_ROUNDS = 41,
    BATCH = 200,
    SINGLES = 50000
};

enum timing {
    OURS,
    OURS_FROM_OSIP,
    PROTECTED,
    OSIP_RELAY,
    OSIP_PARSE,
    SOFIA_RELAY,
    FAN_OUT,
    OSIP_FAN_OUT,
    LARGE_FAN_OUT,
    RESPONSE,
    LARGE_RESPONSE,
    AFFILIATION,
    LARGE_AFFILIATION,
    CHANGES, /* these two are bytes */
    LARGE_CHANGES,
    TIMINGS
};

static const struct {
    const char *name;
    enum timing ours;
    enum timing yardstick;
    double at_most;
} ratios[] = {
    {"relay-vs-osip2", OURS, OSIP_RELAY, 0.35},
    {"relay-vs-sofia", OURS, SOFIA_RELAY, 0.8},
    {"osip-entrance-vs-osip2-parse", OURS_FROM_OSIP, OSIP_PARSE, 0.7},
    {"protected-vs-plain", PROTECTED, OURS, 3},
    {"fanout-vs-osip2", FAN_OUT, OSIP_FAN_OUT, 0.15},
    {"fanout-growth", LARGE_FAN_OUT, FAN_OUT, 1.3},
    {"response-growth", LARGE_RESPONSE, RESPONSE, 1.5},
    {"affiliation-growth", LARGE_AFFILIATION, AFFILIATION, 1.5},
    {"changes-growth", LARGE_CHANGES, CHANGES, 1.2},
};

static struct {
    char room[WIRE_ROOM];
    mcptt_text invite;
    char protected_room[WIRE_ROOM];
    mcptt_text protected;
    struct osip_message *parsed;
    struct call half_in, large_half_in, all_in, large_all_in;
    struct owner owner, large_owner;
    double samples[TIMINGS][MAX_ROUNDS]; /* nanoseconds for one message */
    size_t rounds;
    size_t singles;
} bench;

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double quantile(double *values, size_t count, double share)
{
    qsort(values, count, sizeof *values, by_value);
    return values[(size_t)(share * (double)(count - 1))];
}

static double time_batch(enum timing timing)
{
    double start = now_ns();
    for (int i = 0; i < BATCH; i++) {
        if (timing == OURS)
            relay_bytes(bench.invite, NULL);
        else if (timing == OURS_FROM_OSIP)
            relay_osip(bench.parsed);
        else if (timing == PROTECTED)
            relay_protected(bench.protected);
        else if (timing == OSIP_RELAY)
            osip2_relay(bench.invite);
        else if (timing == OSIP_PARSE)
            osip2_free(osip2_parse(bench.invite));
        else
            sofia_relay(bench.invite);
    }
    return (now_ns() - start) / BATCH;
}

static void run_round(size_t round)
{
    for (enum timing timing = OURS; timing <= SOFIA_RELAY; timing++)
        bench.samples[timing][round] = time_batch(timing);
    bench.samples[OSIP_FAN_OUT][round] =
        osip2_time_fan_out(&bench.half_in) / (double)bench.half_in.members;
    bench.samples[FAN_OUT][round] = time_fan_out(&bench.half_in) / (double)bench.half_in.members;
    bench.samples[LARGE_FAN_OUT][round] =
        time_fan_out(&bench.large_half_in) / (double)bench.large_half_in.members;
    bench.samples[RESPONSE][round] = time_response(&bench.all_in);
    bench.samples[LARGE_RESPONSE][round] = time_response(&bench.large_all_in);
    bench.samples[AFFILIATION][round] = time_affiliation(&bench.owner, round);
    bench.samples[LARGE_AFFILIATION][round] = time_affiliation(&bench.large_owner, round);
    bench.samples[CHANGES][round] =
        round ? bench.samples[CHANGES][0] : changes_of_response(&bench.all_in);
    bench.samples[LARGE_CHANGES][round] =
        round ? bench.samples[LARGE_CHANGES][0] : changes_of_response(&bench.large_all_in);
}

static double median_of(enum timing timing)
{
    double values[MAX_ROUNDS];
    memcpy(values, bench.samples[timing], sizeof values);
    return quantile(values, bench.rounds, 0.5);
}

/* Taken round by round, so that a slow moment weighs on both sides. */
static double median_ratio(size_t which)
{
    double values[MAX_ROUNDS];
    for (size_t round = 0; round < bench.rounds; round++)
        values[round] = bench.samples[ratios[which].ours][round] /
                        bench.samples[ratios[which].yardstick][round];
    return quantile(values, bench.rounds, 0.5);
}

static double relay_percentile_99(void)
{
    static double singles[SINGLES];
    for (size_t i = 0; i < bench.singles; i++) {
        double start = now_ns();
        relay_bytes(bench.invite, NULL);
        singles[i] = now_ns() - start;
    }
    return quantile(singles, bench.singles, 0.99);
}

static void *relay_many(void *unused)
{
    keep_a_reader();
    for (size_t i = 0; i < bench.singles; i++)
        relay_bytes(bench.invite, NULL);
    drop_the_reader();
    return unused;
}

static double relays_per_second(int thread_count)
{
    pthread_t threads[2];
    double start = now_ns();
    for (int i = 0; i < thread_count; i++)
        check(!pthread_create(&threads[i], NULL, relay_many, NULL), "starting a thread");
    for (int i = 0; i < thread_count; i++)
        pthread_join(threads[i], NULL);
    return 1e9 * thread_count * (double)bench.singles / (now_ns() - start);
}

static void report(bool json, size_t users)
{
    struct footprint footprint = measure_footprint(&bench.large_all_in, users);
    double percentile = relay_percentile_99();
    double one_thread = relays_per_second(1);
    const struct {
        const char *name;
        double value;
    } figures[] = {
        {"invite-bytes", (double)bench.invite.size},
        {"relay-p99-ns", percentile},
        {"relays-per-second", one_thread},
        {"two-threads-vs-one", relays_per_second(2) / one_thread},
        {"allocations-per-relay", footprint.allocations_per_relay},
        {"bytes-per-user", footprint.bytes_per_user},
        {"bytes-per-participant", footprint.bytes_per_participant},
    };
    printf("%s", json ? "{\"ratios\": {"
                      : "                                 ratio  at most        ours      "
                        "yardstick (ns; changes in bytes)\n");
    for (size_t i = 0; i < sizeof ratios / sizeof *ratios; i++) {
        if (json)
            printf("%s\"%s\": %.4f", i ? ", " : "", ratios[i].name, median_ratio(i));
        else
            printf("%-30s %7.3f %8.2f %11.0f %14.0f\n", ratios[i].name, median_ratio(i),
                   ratios[i].at_most, median_of(ratios[i].ours), median_of(ratios[i].yardstick));
    }
    printf("%s", json ? "}" : "\n");
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        printf(json ? ", \"%s\": %.2f" : "%-30s %10.2f\n", figures[i].name, figures[i].value);
    printf("%s", json ? "}\n" : "");
}

int main(int argc, char **argv)
{
    bool json = false;
    bool quick = false;
    for (int i = 1; i < argc; i++) {
        bool *flag = !strcmp(argv[i], "--json")    ? &json
                     : !strcmp(argv[i], "--quick") ? &quick
                                                   : NULL;
        if (!flag) {
            (void)fprintf(stderr, "usage: mcptt-bench [--json] [--quick]\n");
            return 2;
        }
        *flag = true;
    }
    mcptt_init();
    keep_a_reader();
    osip2_start();
    bench.rounds = quick ? 1 : MAX_ROUNDS;
    bench.singles = quick ? 100 : SINGLES;
    bench.invite = emergency_invite(bench.room);
    bench.parsed = osip2_parse(bench.invite);
    bench.protected = protected_invite(bench.protected_room, bench.invite);
    size_t large = quick ? 1000 : 10000;
    call_set_up(&bench.half_in, 1000, 500);
    call_set_up(&bench.large_half_in, large, large / 2);
    call_set_up(&bench.all_in, 100, 100);
    call_set_up(&bench.large_all_in, large, large);
    owner_set_up(&bench.owner, 100);
    owner_set_up(&bench.large_owner, large);
    for (size_t round = 0; round < bench.rounds; round++)
        run_round(round);
    report(json, quick ? 100 : 100000);

    osip2_free(bench.parsed);
    call_free(&bench.half_in);
    call_free(&bench.large_half_in);
    call_free(&bench.all_in);
    call_free(&bench.large_all_in);
    owner_free(&bench.owner);
    owner_free(&bench.large_owner);
    return 0;
}
