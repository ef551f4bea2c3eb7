/* When DSDV sends an update, and what it lists. */
#include "packet/content.h"
#include "routing/dsdv.h"

#define LEAST_GAP 1.0 /* before a triggered update */
#define FIRST_UPDATE_WITHIN 2.0
#define LONG_AGO (-10.0)

struct header {
    int message;
};

static const struct ns_attr fields[] = {
    {NS_FIELD(struct header, message), NS_CHOICE(((const char *const[]){"update", NULL}), NULL),
     NULL, "The kind of DSDV message; there is only one"},
    {0},
};

const struct ns_packet_type ns_dsdv_type = {
    .name = "message", .is_routing = true, .fields = fields};

double ns_dsdv_up_to(const struct ns_dsdv *self, double most)
{
    return self->random ? most * ns_rng_uniform(&self->routing.object.sim->rng) : 0;
}

void ns_dsdv_arm(struct ns_dsdv *self, struct ns_dsdv_entry *entry, struct ns_dsdv_timer **place,
                 void (*expire)(struct ns_timer *timer), double delay)
{
    struct ns_sim *sim = self->routing.object.sim;

    if (!*place && self->spare_timers) {
        *place = self->spare_timers;
        self->spare_timers = (*place)->next_spare;
    } else if (!*place) {
        *place = ns_arena_alloc(&sim->arena, 1, sizeof **place);
        ns_timer_init(&(*place)->timer, expire);
    }
    (*place)->timer.expire = expire;
    (*place)->owner = self;
    (*place)->entry = entry;
    ns_timer_arm(sim, &(*place)->timer, delay);
}

void ns_dsdv_disarm(struct ns_dsdv_timer **place)
{
    struct ns_dsdv_timer *timer = *place;

    ns_timer_cancel(&timer->timer);
    timer->next_spare = timer->owner->spare_timers;
    timer->owner->spare_timers = timer;
    *place = NULL;
}

static bool is_due(const struct ns_dsdv_entry *entry, double now, bool is_full)
{
    return entry->embargo <= now && (is_full || entry->has_new_number || entry->has_new_metric);
}

/* A partial update leaves the marks of metrics, so those are repeated until the next full one. */
static void list_entries(struct ns_dsdv *self, bool is_full)
{
    double now = self->routing.object.sim->now;
    struct ns_dsdv_advertisement *listed = NS_RESERVE(self->listed, self->entries.count);

    if (is_full) { /* a base station may have lost itself, as its own next hop */
        self->own->route.number = self->number += 2;
        self->own->route.metric = 0;
    }
    self->listed.count = 0;
    for (size_t i = 0; i < self->entries.count; i++) {
        struct ns_dsdv_entry *entry = self->entries.items[i];

        if (!is_due(entry, now, is_full))
            continue;
        listed[self->listed.count++] = entry->route;
        entry->advertised_metric = entry->route.metric;
        entry->has_new_number = false;
        entry->has_new_metric &= !is_full;
    }
}

struct ns_packet *ns_dsdv_new_update(struct ns_dsdv *self,
                                     const struct ns_dsdv_advertisement *listed, size_t count)
{
    struct ns_packet *packet = ns_air_new(self->routing.radio, &ns_dsdv_type, NS_BROADCAST, 0);

    packet->uid = self->routing.object.sim->packets.uids++;
    packet->ttl = (int16_t)self->update_ttl;
    packet->transport = self->header;
    *(struct header *)ns_packet_header(packet, self->header) = (struct header){0};
    ns_packet_carry(packet, ns_content_new(listed, count * sizeof *listed, false),
                    NS_DSDV_IP_HEADER);
    return packet;
}

static void send_update(struct ns_dsdv *self, bool is_full)
{
    list_entries(self, is_full);

    struct ns_packet *packet = ns_dsdv_new_update(self, self->listed.items, self->listed.count);

    ns_adhoc_forward(&self->routing, packet, NS_BROADCAST, ns_dsdv_up_to(self, NS_DSDV_JITTER));
    self->last_update = self->routing.object.sim->now;
}

static void arm_next_period(struct ns_dsdv *self)
{
    ns_timer_arm(self->routing.object.sim, &self->periodic,
                 self->period * (0.75 + ns_dsdv_up_to(self, 0.25)));
}

static void on_period(struct ns_timer *timer)
{
    struct ns_dsdv *self = NS_OWNER(timer, struct ns_dsdv, periodic);

    send_update(self, true);
    arm_next_period(self);
}

/* ns-2 takes an id for the packet even if it finds nothing to list. */
static void send_triggered(struct ns_dsdv *self)
{
    struct ns_sim *sim = self->routing.object.sim;
    size_t due = 0;

    for (size_t i = 0; i < self->entries.count; i++)
        due += is_due(self->entries.items[i], sim->now, false);

    bool is_full = due > 3 && due * 3 > self->entries.count;

    if (is_full)
        arm_next_period(self);
    if (due > 0)
        send_update(self, is_full);
    else
        sim->packets.uids++;
}

static void cancel_triggers_before(struct ns_dsdv *self, double time)
{
    for (size_t i = 0; i < self->entries.count; i++) {
        struct ns_dsdv_entry *entry = self->entries.items[i];

        if (entry->trigger && entry->trigger->timer.due < time)
            ns_dsdv_disarm(&entry->trigger);
    }
}

/* The trigger may have been detached from its entry. */
static void on_trigger(struct ns_timer *timer)
{
    struct ns_dsdv_timer *trigger = (struct ns_dsdv_timer *)timer;
    struct ns_dsdv *self = trigger->owner;
    struct ns_sim *sim = self->routing.object.sim;
    double allowed = self->last_update + LEAST_GAP;

    if (sim->now < allowed) {
        ns_timer_arm(sim, timer, allowed - sim->now);
        cancel_triggers_before(self, allowed);
        return;
    }
    ns_dsdv_disarm(trigger->entry->trigger == trigger ? &trigger->entry->trigger : &trigger);
    send_triggered(self);
}

void ns_dsdv_trigger(struct ns_dsdv *self, struct ns_dsdv_entry *entry, double delay)
{
    ns_dsdv_arm(self, entry, &entry->trigger, on_trigger, delay);
}

void ns_dsdv_start(struct ns_adhoc *routing)
{
    struct ns_dsdv *self = (struct ns_dsdv *)routing;
    int32_t address = routing->radio->address;
    bool is_new;

    self->own = ns_dsdv_obtain(self, address, &is_new);
    self->own->route = (struct ns_dsdv_advertisement){address, 0, 0};
    self->own->next_hop = address;
    self->own->embargo = 0;
    self->own->has_new_number = self->own->has_new_metric = true;
    self->number = 2;
    self->last_update = LONG_AGO;
    ns_timer_init(&self->periodic, on_period);
    ns_timer_arm(routing->object.sim, &self->periodic, ns_dsdv_up_to(self, FIRST_UPDATE_WITHIN));
}

uint32_t ns_dsdv_add_header(struct ns_sim *sim)
{
    return ns_pool_add_header(&sim->packets, &ns_dsdv_type, sizeof(struct header));
}
