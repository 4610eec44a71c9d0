/* Fake time. */
#include "sim.h"

#include <stdlib.h>
#include <string.h>

struct appointment *schedule(struct sim *sim, enum happening what, struct node *node,
                             uint64_t delay_ms)
{
    struct appointment *added = must(calloc(1, sizeof *added));
    struct appointment **link = &sim->agenda;
    added->at = sim->now + delay_ms;
    added->what = what;
    added->node = node;
    while (*link && (*link)->at <= added->at)
        link = &(*link)->next;
    added->next = *link;
    *link = added;
    return added;
}

void unschedule(struct sim *sim, enum happening what, const struct node *node, uint64_t id)
{
    for (struct appointment **link = &sim->agenda; *link; link = &(*link)->next) {
        struct appointment *found = *link;
        if (found->what == what && found->node == node && found->id == id) {
            *link = found->next;
            free(found->wire);
            free(found);
            return;
        }
    }
    broken(sim, "told to stop a %s that is not running", what == TIMER ? "timer" : "repetition");
}

void unschedule_all(struct sim *sim, const struct node *node)
{
    for (struct appointment **link = &sim->agenda; *link;) {
        struct appointment *found = *link;
        if (found->node != node || (found->what != TIMER && found->what != REPEAT)) {
            link = &found->next;
            continue;
        }
        *link = found->next;
        free(found->wire);
        free(found);
    }
}

static void keep_appointment(struct sim *sim)
{
    struct appointment *due = sim->agenda;
    sim->agenda = due->next;
    sim->now = due->at;
    if (due->what == DELIVERY)
        deliver(sim, due);
    else if (due->what == TIMER)
        take_event(sim, due->node, NULL,
                   (mcptt_event){.type = MCPTT_EVENT_TIMER, .timer_id = (uint32_t)due->id},
                   due->timer);
    else if (due->what == TIME_OUT)
        report_time_out(sim, due);
    else if (due->what == REPEAT)
        repeat_response(sim, due);
    else
        report_media(sim, due);
    free(due->wire);
    free(due);
}

void run_for(struct sim *sim, uint64_t duration_ms)
{
    uint64_t until = sim->now + duration_ms;
    while (sim->agenda && sim->agenda->at <= until && !sim->failure[0])
        keep_appointment(sim);
    sim->now = until;
}

/* Such a timer runs for as long as a call or a private emergency lasts. */
static bool is_long_timer(const struct appointment *due)
{
    return due->what == TIMER &&
           (!strncmp(due->timer, "session-", 8) || !strcmp(due->timer, "TNG3") ||
            !strcmp(due->timer, "private-emergency"));
}

bool is_quiet(const struct sim *sim)
{
    for (const struct appointment *due = sim->agenda; due; due = due->next)
        if (!is_long_timer(due))
            return false;
    return true;
}

void run_until_quiet(struct sim *sim, uint64_t longest_ms)
{
    uint64_t until = sim->now + longest_ms;
    while (!is_quiet(sim) && sim->now < until && !sim->failure[0])
        keep_appointment(sim);
}
