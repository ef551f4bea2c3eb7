#include "net/copies.h"

/* What the copies of one packet share. */
struct ns_copies {
    int64_t count;
    const char *lost_for;
    bool is_delivered, is_spread;
    uint16_t absorptions;
    struct ns_copies *next_unused;

    /* Newest first. The `rank` of each is the number of its absorption, and its `due` the number of
     * the one before it in the same copy. */
    struct ns_packet *absorbed;
    ns_absorbed_taker *take_absorbed;
};

void ns_copies_enable(struct ns_sim *sim)
{
    struct ns_network *network = ns_network_of(sim);

    network->copy_header =
        ns_pool_add_header(&sim->packets, &network->copy_header, sizeof(struct ns_copy));
}

void ns_copies_begin(struct ns_sim *sim, struct ns_packet *packet)
{
    struct ns_copies *all = sim->network->unused_copies;

    if (packet->copy_state == NS_COUNTED_COPY)
        return;
    if (all) {
        ns_unpoison(all, sizeof *all);
        sim->network->unused_copies = all->next_unused;
    } else {
        all = ns_arena_alloc(&sim->arena, 1, sizeof *all);
    }
    *all = (struct ns_copies){.count = 1};
    *ns_copy_of(sim, packet) = (struct ns_copy){.all = all};
    packet->copy_state = NS_COUNTED_COPY;
}

struct ns_packet *ns_copy(struct ns_sim *sim, const struct ns_packet *packet)
{
    if (packet->copy_state == NS_COUNTED_COPY)
        ns_copy_of(sim, packet)->all->count++;
    return ns_packet_copy(&sim->packets, packet);
}

struct ns_packet *ns_copy_for_group(struct ns_sim *sim, const struct ns_packet *packet)
{
    packet->totals->copies++;
    return ns_packet_copy(&sim->packets, packet);
}

void ns_copies_spread(const struct ns_sim *sim, const struct ns_packet *packet)
{
    ns_copy_of(sim, packet)->all->is_spread = true;
}

bool ns_copies_are_full(const struct ns_sim *sim, const struct ns_packet *packet)
{
    return packet->copy_state == NS_COUNTED_COPY &&
           ns_copy_of(sim, packet)->all->absorptions == UINT16_MAX;
}

void ns_copies_absorb(const struct ns_sim *sim, const struct ns_packet *packet,
                      struct ns_packet *absorbed, ns_absorbed_taker *take)
{
    struct ns_copy *copy = ns_copy_of(sim, packet);
    struct ns_copies *all = copy->all;

    absorbed->due = copy->absorption;
    absorbed->rank = copy->absorption = ++all->absorptions;
    absorbed->next = all->absorbed;
    all->absorbed = absorbed;
    all->take_absorbed = take;
}

/* Gives up those that the delivered copy carries, oldest first; or with NULL, all. */
static NS_NOINLINE void give_up_absorbed(const struct ns_sim *sim, struct ns_copies *all,
                                         struct ns_packet *delivered)
{
    double wanted = delivered ? ns_copy_of(sim, delivered)->absorption : 0;
    struct ns_packet *found = NULL;

    for (struct ns_packet **place = &all->absorbed, *packet; (packet = *place);) {
        if (delivered && packet->rank != wanted) {
            place = &packet->next;
            continue;
        }
        wanted = packet->due;
        *place = packet->next;
        packet->next = found;
        found = packet;
    }
    for (struct ns_packet *packet; (packet = found);) {
        found = packet->next;
        all->take_absorbed(packet, delivered, all->lost_for ? all->lost_for : "unheard");
    }
}

static void let_go(struct ns_sim *sim, struct ns_copies *all)
{
    if (--all->count > 0)
        return;
    if (NS_RARELY(all->absorbed))
        give_up_absorbed(sim, all, NULL);
    all->next_unused = sim->network->unused_copies;
    sim->network->unused_copies = all;
    ns_poison(all, sizeof *all);
}

void ns_copies_end(struct ns_sim *sim, struct ns_packet *packet)
{
    const struct ns_copy *copy = ns_copy_of(sim, packet);
    struct ns_copies *all = copy->all;

    if (all->count > 1 || all->lost_for || all->is_delivered || all->is_spread || copy->hops > 0 ||
        all->absorbed)
        return;
    let_go(sim, all);
    packet->copy_state = NS_ONLY_COPY;
}

/* Whether its flow loses the packet with this copy. */
static bool is_vital(const struct ns_copy *copy)
{
    const struct ns_copies *all = copy->all;

    return !all->lost_for && !all->is_delivered &&
           (all->is_spread ? all->count == 1 : !copy->is_spare);
}

bool ns_copy_is_last(const struct ns_sim *sim, const struct ns_packet *packet)
{
    const struct ns_copy *copy = ns_copy_of(sim, packet);

    return packet->copy_state == NS_COUNTED_COPY && copy->all->is_spread && is_vital(copy);
}

bool ns_copy_is_settled(const struct ns_sim *sim, const struct ns_packet *packet)
{
    const struct ns_copy *copy = ns_copy_of(sim, packet);

    return packet->copy_state == NS_COUNTED_COPY &&
           (copy->all->is_delivered || copy->all->lost_for);
}

void ns_copy_free(struct ns_sim *sim, struct ns_packet *packet)
{
    if (packet->copy_state == NS_COUNTED_COPY)
        let_go(sim, ns_copy_of(sim, packet)->all);
    ns_packet_free(&sim->packets, packet);
}

bool ns_copy_lost(struct ns_sim *sim, struct ns_packet *packet, const char *why, bool is_wired)
{
    const struct ns_copy *copy = ns_copy_of(sim, packet);
    bool is_lost = is_wired ? !copy->all->lost_for && !copy->all->is_delivered : is_vital(copy);

    if (is_lost)
        copy->all->lost_for = why;
    let_go(sim, copy->all);
    packet->copy_state = NS_ONLY_COPY;
    return is_lost;
}

void ns_copy_arrived(struct ns_sim *sim, struct ns_packet *packet)
{
    struct ns_copy *copy = ns_copy_of(sim, packet);

    copy->is_repeat = copy->all->is_delivered;
    copy->revived = copy->is_repeat ? NULL : copy->all->lost_for;
    copy->all->is_delivered = true;
    if (NS_RARELY(copy->all->absorbed))
        give_up_absorbed(sim, copy->all, packet);
    let_go(sim, copy->all);
    packet->copy_state = NS_DELIVERED_COPY;
    if (copy->revived)
        ns_drops_add(&packet->totals->drops, copy->revived, -1, &sim->arena);
    if (copy->is_repeat) {
        sim->network->repeats = *packet->totals;
        sim->network->repeats.drops = (struct ns_drops){0};
        packet->totals = &sim->network->repeats;
    }
    packet->totals->hops += copy->hops;
}

void ns_copy_received(struct ns_sim *sim, struct ns_packet *packet)
{
    struct ns_copies *all = ns_copy_of(sim, packet)->all;

    if (all->is_delivered) {
        packet->totals->copies++;
        all->is_delivered = false;
        all->lost_for = NULL;
    }
    ns_copy_arrived(sim, packet);
}
