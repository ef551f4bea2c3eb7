/* What DSDV learns from an update, and from a neighbour's silence. */
#include "packet/content.h"
#include "routing/dsdv.h"

enum { ENTRIES_READ_MODULO = 256 }; /* ns-2 counts them in one byte */

struct offer {
    struct ns_dsdv_advertisement route;
    int32_t via;
    double now;
};

void ns_dsdv_lose_neighbour(struct ns_dsdv *self, struct ns_dsdv_entry *neighbour)
{
    if (neighbour->silence)
        ns_dsdv_disarm(&neighbour->silence);
    for (size_t i = 0; i < self->entries.count; i++) {
        struct ns_dsdv_entry *entry = self->entries.items[i];

        if (entry->next_hop != neighbour->route.node || entry->route.metric == NS_DSDV_UNREACHABLE)
            continue;
        entry->route.metric = NS_DSDV_UNREACHABLE;
        entry->route.number++;
        entry->has_new_number = entry->has_new_metric = true;
        entry->embargo = self->routing.object.sim->now;
        ns_dsdv_trigger(self, entry, 0);
    }
}

static void on_silence(struct ns_timer *timer)
{
    const struct ns_dsdv_timer *silence = (struct ns_dsdv_timer *)timer;

    ns_dsdv_lose_neighbour(silence->owner, silence->entry);
}

static void estimate_settling(const struct ns_dsdv *self, struct ns_dsdv_entry *entry, double now)
{
    entry->settling = self->settling_weight * entry->settling +
                      (1.0 - self->settling_weight) * (entry->replaced - entry->first_heard);
    entry->first_heard = now;
}

static void enter(struct ns_dsdv_entry *entry, const struct offer *offer)
{
    bool was_or_is_broken =
        offer->route.metric == NS_DSDV_UNREACHABLE || entry->route.metric == NS_DSDV_UNREACHABLE;

    entry->route = offer->route;
    entry->next_hop = offer->via;
    entry->replaced = offer->now;
    entry->embargo = was_or_is_broken ? offer->now : offer->now + entry->settling * 2;
}

/* Returns whether the offer is accepted. */
static inline bool consider(struct ns_dsdv *self, struct ns_dsdv_entry *entry,
                            const struct offer *offer)
{
    const struct ns_dsdv_advertisement *offered = &offer->route, *known = &entry->route;
    bool is_newer = offered->number > known->number;

    if (is_newer || (offered->number == known->number && offered->metric < known->metric)) {
        if (is_newer)
            estimate_settling(self, entry, offer->now);
        enter(entry, offer);
        entry->has_new_number |= is_newer;
        entry->has_new_metric = offered->metric != entry->advertised_metric;
        if (!is_newer && entry->has_new_metric)
            ns_dsdv_trigger(self, entry, entry->embargo - offer->now);
        return true;
    }
    if (offered->number < known->number && offered->metric == NS_DSDV_UNREACHABLE &&
        known->metric != NS_DSDV_UNREACHABLE) {
        entry->has_new_metric = true;
        entry->embargo = offer->now;
        ns_dsdv_trigger(self, entry, 0);
    }
    return false;
}

static void learn(struct ns_dsdv *self, struct ns_dsdv_entry *entry, const struct offer *offer)
{
    entry->route = offer->route;
    enter(entry, offer);
    entry->has_new_metric = offer->route.metric != NS_DSDV_UNREACHABLE;
    if (entry->has_new_metric)
        ns_dsdv_trigger(self, entry, entry->embargo - offer->now);
}

void ns_dsdv_route_buffered(struct ns_dsdv *self, struct ns_dsdv_entry *entry)
{
    struct ns_fifo released = entry->buffer;

    entry->buffer = (struct ns_fifo){0};
    entry->buffered = 0;
    for (struct ns_packet *packet; (packet = ns_fifo_pop(&released));)
        ns_dsdv_route(&self->routing, packet);
}

static bool holds_own_data(const struct ns_dsdv *self, const struct ns_dsdv_entry *entry)
{
    for (const struct ns_packet *packet = entry->buffer.first; packet; packet = packet->next)
        if (packet->src.node == self->routing.radio->address)
            return true;
    return false;
}

/* ns-2 empties the buffer after any finite offer, and then writes the offer over the entry, which
 * forgets a trigger that it has just got. If the offer was rejected, the packets go round until
 * their TTL is spent. The node's own would do so for ever, so those stay. */
static NS_NOINLINE void consider_for_buffer(struct ns_dsdv *self, struct ns_dsdv_entry *entry,
                                            const struct offer *offer)
{
    bool had_trigger = entry->trigger;

    if (consider(self, entry, offer)) {
        entry->trigger = had_trigger ? entry->trigger : NULL;
        ns_dsdv_route_buffered(self, entry);
    } else if (!holds_own_data(self, entry)) {
        while (entry->buffered > 0)
            ns_dsdv_route_buffered(self, entry);
        estimate_settling(self, entry, offer->now);
        enter(entry, offer);
    }
}

static inline void take_offer(struct ns_dsdv *self, struct ns_dsdv_entry *entry, struct offer offer,
                              bool is_new)
{
    offer.route.metric += offer.route.metric != NS_DSDV_UNREACHABLE;

    bool is_finite = offer.route.metric != NS_DSDV_UNREACHABLE;

    if (entry == self->own) {
        if (!is_finite)
            ns_timer_arm(self->routing.object.sim, &self->periodic, 0);
    } else if (is_new) {
        learn(self, entry, &offer);
    } else if (entry->buffered > 0 && is_finite) {
        consider_for_buffer(self, entry, &offer);
    } else {
        consider(self, entry, &offer);
    }
}

/* An update is in the order of the table, so one pass finds the entries. */
static void take_offers(struct ns_dsdv *self, const struct ns_dsdv_advertisement *offers,
                        size_t count, int32_t sender)
{
    double now = self->routing.object.sim->now;

    for (size_t i = 0, at = 0; i < count; i++) {
        bool is_new = false;

        if (ns_dsdv_is_in_own_place(self, offers[i].node))
            at = (size_t)offers[i].node;
        while (at < self->addresses.count && self->addresses.items[at] < offers[i].node)
            at++;

        struct ns_dsdv_entry *entry =
            at < self->addresses.count && self->addresses.items[at] == offers[i].node
                ? self->entries.items[at]
                : ns_dsdv_obtain(self, offers[i].node, &is_new);

        take_offer(self, entry, (struct offer){offers[i], sender, now}, is_new);
    }
}

/* Returns whether the module has overruled DSDV, and so has dealt with the offer. */
static bool is_overruled(struct ns_dsdv *self, struct ns_dsdv_entry *entry, struct offer offer,
                         const struct ns_packet *update)
{
    const struct ns_dsdv_advertisement *known = &entry->route;

    if (entry == self->own || ++offer.route.metric >= NS_DSDV_UNREACHABLE)
        return false;

    const struct ns_route_row offered = ns_dsdv_row(offer.route, offer.via),
                              current = ns_dsdv_row(*known, entry->next_hop);
    bool verdict = offer.route.number > known->number ||
                   (offer.route.number == known->number && offer.route.metric < known->metric);

    if (ns_adhoc_prefer(&self->routing, &offered,
                        known->metric == NS_DSDV_UNREACHABLE ? NULL : &current, update,
                        verdict) == verdict)
        return false;
    if (!verdict) {
        enter(entry, &offer);
        entry->has_new_metric = offer.route.metric != entry->advertised_metric;
        ns_dsdv_route_buffered(self, entry);
    }
    return true;
}

static NS_NOINLINE void take_preferred_offers(struct ns_dsdv *self,
                                              const struct ns_dsdv_advertisement *offers,
                                              size_t count, const struct ns_packet *update)
{
    for (size_t i = 0; i < count; i++) {
        const struct offer offer = {offers[i], update->src.node, self->routing.object.sim->now};
        bool is_new;
        struct ns_dsdv_entry *entry = ns_dsdv_obtain(self, offers[i].node, &is_new);

        if (!is_overruled(self, entry, offer, update))
            take_offer(self, entry, offer, is_new);
    }
}

void ns_dsdv_hear(struct ns_adhoc *routing, const struct ns_packet *packet)
{
    struct ns_dsdv *self = (struct ns_dsdv *)routing;
    int32_t sender = packet->src.node;
    struct ns_dsdv_advertisement offers[ENTRIES_READ_MODULO];
    size_t count = (size_t)packet->payload / sizeof *offers % ENTRIES_READ_MODULO;
    bool is_new;

    if (packet->type != &ns_dsdv_type)
        return;
    if (sender == routing->radio->address) { /* an access point has sent it back */
        ns_adhoc_drop(routing, ns_air_copy(routing->radio, packet), "loop");
        return;
    }
    ns_buffer_read(&packet->content->bytes, 0, count * sizeof *offers, offers);
    if (ns_adhoc_has_prefer(routing))
        take_preferred_offers(self, offers, count, packet);
    else
        take_offers(self, offers, count, sender);

    struct ns_dsdv_entry *neighbour = ns_dsdv_obtain(self, sender, &is_new);

    if (is_new) {
        neighbour->route.metric = 1;
        neighbour->next_hop = sender;
    }
    ns_dsdv_arm(self, neighbour, &neighbour->silence, on_silence,
                (double)self->periods_of_silence * self->period);
}
