#include "sim/timer.h"

void ns_timer_queue(struct ns_sim *sim, struct ns_timer *timer)
{
    if (timer->event.place != NS_NOT_QUEUED)
        ns_events_remove(&sim->events, &timer->event);
    ns_sim_queue(sim, &timer->event, timer->due, timer->tie);
}

static void fire(struct ns_sim *sim, struct ns_event *event)
{
    struct ns_timer *timer = NS_OWNER(event, struct ns_timer, event);

    if (!timer->pending)
        return;
    if (event->tie != timer->tie) {
        ns_timer_queue(sim, timer);
        return;
    }
    timer->pending = false;
    timer->expire(timer);
}

void ns_timer_init(struct ns_timer *timer, void (*expire)(struct ns_timer *timer))
{
    *timer = (struct ns_timer){.event.fire = fire, .expire = expire};
}

void ns_timer_remove(struct ns_sim *sim, struct ns_timer *timer)
{
    ns_events_remove(&sim->events, &timer->event);
    timer->pending = false;
}
