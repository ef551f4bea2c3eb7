#include "link/stall.h"

#include "link/stage.h"

#define OUTAGE_RATE 10e3 /* bit/s */

/* The timer of a stage that is sending, or NULL. */
static struct ns_timer *stage_timer(const struct ns_link *link)
{
    struct ns_timer *timer = link->stage ? link->stage->transmission : NULL;

    return timer && timer->pending ? timer : NULL;
}

/* Only a steep rise counts, so that a link which is merely slow keeps ns-2's results. */
static bool is_stalled(const struct ns_link *link, double remaining)
{
    const struct ns_rate_since *sending = &link->rates.sending;

    if (sending->rate <= OUTAGE_RATE)
        return link->rate >= 10 * sending->rate;
    return link->rate >= 100 * sending->rate && remaining > link->object.sim->now - sending->since;
}

/* A packet's arrival takes the tie number before that of the end of its transmission. */
static bool is_being_sent(const struct ns_event *event, const void *link)
{
    return event->tie == ((const struct ns_link *)link)->free_tie - 1;
}

static void move_events(struct ns_sim *sim, struct ns_link *link)
{
    size_t count; /* 0 if a failure has lost the packet */
    struct ns_entry *arrival = ns_events_extract(&sim->events, is_being_sent, link, &count);
    uint64_t tie = ns_sim_take_tie(sim);

    link->free_tie = ns_sim_take_tie(sim);
    if (count > 0)
        ns_sim_queue(sim, arrival->event, link->free_at + link->delay, tie);
    free(arrival);
    ns_events_remove(&sim->events, &link->freed);
    ns_sim_queue(sim, &link->freed, link->free_at, link->free_tie);
}

static void end_stall(struct ns_link *link, struct ns_timer *timer, double remaining)
{
    struct ns_sim *sim = link->object.sim;

    if (link->free_at > sim->now) { /* not so for a stage's repeats, which no record shows */
        link->busy -= link->free_at - sim->now - remaining;
        link->free_at = sim->now + remaining;
        ns_sim_report(sim, "stall_end",
                      NS_TABLE_OF(NS_INT_AT("from", link->from->id), NS_INT_AT("to", link->to->id),
                                  ns_seconds_at("tx", remaining)));
    }
    if (timer)
        ns_timer_arm(sim, timer, remaining);
    else
        move_events(sim, link);
}

static void review_transmission(struct ns_link *link)
{
    struct ns_timer *timer = stage_timer(link);
    double now = link->object.sim->now, remaining = (timer ? timer->due : link->free_at) - now;
    uint64_t tie = timer ? timer->tie : link->free_tie;

    if (remaining <= 0 || (link->stage && !timer))
        return;
    if (tie != link->rates.sending_tie) {
        link->rates.sending = link->rates.latest;
        link->rates.sending_tie = tie;
    }
    if (is_stalled(link, remaining))
        end_stall(link, timer, remaining * link->rates.sending.rate / link->rate);
}

void ns_link_rate_changed(struct ns_link *link)
{
    const struct ns_sim *sim = link->object.sim;

    if (link->rate == link->rates.latest.rate)
        return;
    if (sim->started && !sim->is_lenient)
        review_transmission(link);
    link->rates.latest = (struct ns_rate_since){link->rate, sim->now};
}
