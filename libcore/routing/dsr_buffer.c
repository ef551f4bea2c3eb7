/* DSR's send buffer. Packets leave it in the order of their slots, not of their arrival. */
#include "routing/dsr_notes.h"

#define CHECK_INTERVAL 0.03  /* and at random up to as much again */
#define RELEASE_SPACING 0.03 /* so that ARP can answer before the second packet */

_Static_assert(NS_DSR_BUFFER_SLOTS == 64, "each slot has a bit of `occupied`");

static struct ns_packet *take(struct ns_dsr *self, unsigned slot)
{
    self->buffer.occupied &= ~((uint64_t)1 << slot);
    NS_ASSIGN(self, buffered, self->buffered - 1);
    return self->buffer.slots[slot];
}

static void give_up(struct ns_dsr *self, unsigned slot, const char *why)
{
    struct ns_packet *packet = take(self, slot);

    ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_GIVEN_UP, .packet = packet});
    ns_adhoc_drop(&self->routing, packet, why);
}

static unsigned oldest_slot(const struct ns_dsr_send_buffer *full)
{
    unsigned oldest = 0;

    for (unsigned slot = 1; slot < NS_DSR_BUFFER_SLOTS; slot++)
        if (full->slots[slot]->queued_at < full->slots[oldest]->queued_at)
            oldest = slot;
    return oldest;
}

void ns_dsr_buffer_put(struct ns_dsr *self, struct ns_packet *packet)
{
    struct ns_dsr_send_buffer *buffer = &self->buffer;

    if (buffer->occupied == UINT64_MAX)
        give_up(self, oldest_slot(buffer), "send_buffer");

    unsigned slot = ns_trailing_zeros(~buffer->occupied);

    packet->queued_at = ns_dsr_sim(self)->now;
    buffer->slots[slot] = packet;
    buffer->occupied |= (uint64_t)1 << slot;
    NS_ASSIGN(self, buffered, self->buffered + 1);
}

static bool send_if_routed(struct ns_dsr *self, unsigned slot, double delay)
{
    struct ns_packet *packet = self->buffer.slots[slot];
    struct ns_dsr_path path;

    if (!ns_dsr_has_chosen_path(self, packet, &path) &&
        !ns_dsr_cache_use(&self->cache, ns_dsr_target(self, packet), &path))
        return false;
    ns_dsr_send(self, take(self, slot), &path, delay);
    return true;
}

void ns_dsr_buffer_release(struct ns_dsr *self)
{
    double delay = 0;

    for (uint64_t left = self->buffer.occupied; left; left &= left - 1)
        if (send_if_routed(self, ns_trailing_zeros(left), delay))
            delay += RELEASE_SPACING;
}

void ns_dsr_buffer_flush(struct ns_adhoc *routing, const char *why)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;

    while (self->buffer.occupied)
        ns_adhoc_drop(routing, take(self, ns_trailing_zeros(self->buffer.occupied)), why);
}

static void check(struct ns_dsr *self, unsigned slot)
{
    const struct ns_packet *packet = self->buffer.slots[slot];

    if (ns_dsr_sim(self)->now - packet->queued_at > self->buffer.timeout)
        give_up(self, slot, "timeout");
    else if (!send_if_routed(self, slot, 0) && !ns_dsr_try_search(self, packet))
        ns_adhoc_drop(&self->routing, take(self, slot), "no_route");
}

static void arm(struct ns_dsr *self)
{
    struct ns_sim *sim = ns_dsr_sim(self);

    ns_timer_arm(sim, &self->buffer.timer,
                 CHECK_INTERVAL + CHECK_INTERVAL * ns_rng_uniform(&sim->rng));
}

/* It runs even while the buffer is empty, for its draws shape all other random numbers. */
static void on_timer(struct ns_timer *timer)
{
    struct ns_dsr *self = NS_OWNER(timer, struct ns_dsr, buffer.timer);

    for (uint64_t left = self->buffer.occupied; left; left &= left - 1)
        check(self, ns_trailing_zeros(left));
    arm(self);
}

void ns_dsr_buffer_start(struct ns_dsr *self)
{
    ns_timer_init(&self->buffer.timer, on_timer);
    arm(self);
}
