#include "link/capacity.h"

#include "loss/loss.h"

#define LONGEST_TRANSMISSION 1e9 /* seconds, which outlasts any run */

static double position_after(const struct ns_capacity *self, const struct ns_packet *packet)
{
    double offered = ns_schedule_offered(&self->schedule, self->stage.object.sim->now);

    return fmax(self->used_until, offered) + 8.0 * packet->size;
}

static double time_at(const struct ns_capacity *self, double position)
{
    double now = self->stage.object.sim->now;

    return fmin(fmax(ns_schedule_time_of(&self->schedule, position), now),
                now + LONGEST_TRANSMISSION);
}

double ns_capacity_duration(const struct ns_capacity *capacity, const struct ns_packet *packet)
{
    return time_at(capacity, position_after(capacity, packet)) - capacity->stage.object.sim->now;
}

struct ns_capacity_totals ns_capacity_totals(const struct ns_capacity *capacity)
{
    double now = capacity->stage.object.sim->now;
    double offered = ns_schedule_offered(&capacity->schedule, now);

    return (struct ns_capacity_totals){
        offered, 8 * (double)capacity->stage.link->bytes - fmax(capacity->used_until - offered, 0),
        capacity->busy + (capacity->packet ? now - capacity->began_at : 0)};
}

static void capacity_send(struct ns_stage *stage, struct ns_packet *packet)
{
    struct ns_capacity *self = (struct ns_capacity *)stage;
    struct ns_sim *sim = stage->object.sim;

    self->packet = packet;
    self->began_at = sim->now;
    self->used_until = position_after(self, packet);
    ns_timer_arm_as(sim, &self->sent, time_at(self, self->used_until), ns_sim_take_tie(sim));
}

static struct ns_packet *end_transmission(struct ns_capacity *self)
{
    struct ns_packet *packet = self->packet;

    self->busy += self->stage.object.sim->now - self->began_at;
    self->packet = NULL;
    return packet;
}

static void on_sent(struct ns_timer *timer)
{
    struct ns_capacity *self = NS_OWNER(timer, struct ns_capacity, sent);
    struct ns_link *link = self->stage.link;
    struct ns_packet *packet = end_transmission(self);

    if (ns_loses(link->exit_losses, packet))
        ns_link_lose(link, packet, "error");
    else
        ns_link_propagate(link, packet);
    ns_link_resume(link);
}

/* As on a plain link, the lost packet keeps the capacity that it would have used. */
static void capacity_abandon(struct ns_stage *stage)
{
    struct ns_capacity *self = (struct ns_capacity *)stage;

    ns_timer_cancel(&self->sent);
    if (self->packet)
        ns_link_lose(stage->link, end_transmission(self), "link_failed");
}

static int capacity_configure(struct ns_object *object, const struct ns_value *settings,
                              struct ns_error *err)
{
    struct ns_capacity *self = (struct ns_capacity *)object;
    struct ns_link *link = self->stage.link;

    (void)settings;
    if (object->sim->started && !link->capacity) {
        ns_fail(err, "a link cannot get a capacity during the run");
        return ns_hint(err, "give it before the run");
    }
    if (ns_schedule_prepare(&self->schedule, &object->sim->arena, err) < 0)
        return -1;
    link->capacity = self;
    link->rate = ns_schedule_mean_rate(&self->schedule);
    return 0;
}

static void capacity_init(struct ns_object *object)
{
    ns_timer_init(&((struct ns_capacity *)object)->sent, on_sent);
}

#define FIELD(name) NS_FIELD_AS(#name, struct ns_capacity, schedule.name)

static const struct ns_attr capacity_attrs[] = {
    {NS_FIELD(struct ns_stage, from), NS_REFERS(NS_KIND_NODE), NULL,
     "The node at the start of the link whose capacity varies", NS_REQUIRED | NS_FIXED},
    {NS_FIELD(struct ns_stage, to), NS_REFERS(NS_KIND_NODE), NULL,
     "The node at the end of the link whose capacity varies", NS_REQUIRED | NS_FIXED},
    {FIELD(times), NS_SECONDS, NULL, "0", NS_MAX_TIME, NULL,
     "List of the times at which the rate changes, of which the first is 0", NS_FIXED},
    {FIELD(rates), NS_RATE, NULL, "0", NS_MAX_RATE, NULL,
     "List of the rates that hold from each of the times on; 0 is an outage", NS_FIXED},
    {FIELD(period), NS_SECONDS, "0", "0", NS_MAX_TIME, NULL,
     "Time after which the rates begin again; 0 means that the last rate holds for ever", NS_FIXED},
    {FIELD(opportunities), NS_PLAIN, NULL, "0", "1e12", NULL,
     "In place of times and rates: list of the milliseconds at which the link can deliver "
     "opportunity_size bytes, which repeats after the last, as in Mahimahi",
     NS_FIXED},
    {FIELD(opportunity_size), NS_BYTES, "1500", "1", NS_MAX_SIZE, NULL,
     "Bytes that the link can deliver at each of its opportunities", NS_FIXED},
    {0},
};

const struct ns_model ns_capacity_model = {
    .kind = NS_KIND_STAGE,
    .name = "capacity",
    .doc = "Makes the capacity of one direction of a link vary with time, with outages",
    .parent = &ns_stage_model,
    .size = sizeof(struct ns_capacity),
    .attrs = capacity_attrs,
    .ops = &(const struct ns_stage_ops){capacity_send, capacity_abandon},
    .init = capacity_init,
    .configure = capacity_configure,
};
