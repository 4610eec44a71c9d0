#include "agent/drop.h"

#include "agent/challenge.h"
#include "agent/media.h"
#include "decision/timer.h"

void leg_close(struct step *step, struct leg *leg)
{
    leg->priority = leg_priority(step, leg);
    leg->closing = true;
    media_release(step, leg);
    timer_stop(step, &leg->session.timer);
    if (leg->sent.stage != SENT_CANCELLED)
        timer_stop(step, &leg->wait_timer);
    record_index(step->store, leg, BY_NAME, NO_TEXT);
}

void leg_drop(struct step *step, struct leg *leg)
{
    leg_close(step, leg);
    timer_stop(step, &leg->wait_timer);
    leg_stop_repeating_answer(step, leg);
    leg_stop_repeating_progress(step, leg);
    forget_requests(step, leg);
    record_drop(step->store, leg);
}
