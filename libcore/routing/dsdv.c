/* DSDV's table, and the way of data by it. */
#include "routing/dsdv.h"

#include "net/hierarchy.h"

/* Where the node is in the table, or would be. */
static size_t place_of(const struct ns_dsdv *self, int32_t node)
{
    size_t low = 0;

    if (ns_dsdv_is_in_own_place(self, node))
        return (size_t)node;
    for (size_t high = self->addresses.count; low < high;) {
        size_t middle = (low + high) / 2;

        if (self->addresses.items[middle] < node)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct ns_dsdv_entry *insert(struct ns_dsdv *self, size_t place, int32_t node)
{
    struct ns_sim *sim = self->routing.object.sim;
    size_t count = self->entries.count;
    int32_t *address = NS_RESERVE(self->addresses, count + 1) + place;
    struct ns_dsdv_entry **entry = NS_RESERVE(self->entries, count + 1) + place;

    memmove(address + 1, address, (count - place) * sizeof *address);
    memmove(entry + 1, entry, (count - place) * sizeof(struct ns_dsdv_entry *));
    self->addresses.count = self->entries.count = count + 1;
    *address = node;
    *entry = ns_arena_alloc(&sim->arena, 1, sizeof **entry);
    **entry = (struct ns_dsdv_entry){.route = {node, NS_DSDV_UNREACHABLE, 0},
                                     .settling = self->settling_time,
                                     .first_heard = sim->now,
                                     .replaced = sim->now,
                                     .embargo = sim->now + NS_DSDV_WEEK};
    return *entry;
}

struct ns_dsdv_entry *ns_dsdv_obtain(struct ns_dsdv *self, int32_t node, bool *is_new)
{
    size_t place = place_of(self, node);

    *is_new = place == self->addresses.count || self->addresses.items[place] != node;
    return *is_new ? insert(self, place, node) : self->entries.items[place];
}

/* Returns NULL unless the route is finite. */
static const struct ns_dsdv_entry *find_route(const struct ns_dsdv *self, int32_t node)
{
    size_t place = place_of(self, node);
    const struct ns_dsdv_entry *entry =
        place < self->entries.count ? self->entries.items[place] : NULL;

    return entry && entry->route.node == node && entry->route.metric != NS_DSDV_UNREACHABLE ? entry
                                                                                            : NULL;
}

static void forward(struct ns_dsdv *self, const struct ns_dsdv_entry *entry,
                    struct ns_packet *packet)
{
    ns_adhoc_forward(&self->routing, packet,
                     entry->route.metric > 1 ? entry->next_hop : entry->route.node, 0);
}

/* Such a packet never waits for a route. A base station that has none sends it to itself. */
static void route_to_other_cluster(struct ns_dsdv *self, struct ns_packet *packet, int32_t target)
{
    const struct ns_node *station = self->routing.radio->protocol.base_station;
    const struct ns_dsdv_entry *entry = find_route(self, target);

    if (entry || (station && (entry = find_route(self, station->address))))
        forward(self, entry, packet);
    else
        ns_adhoc_drop(&self->routing, packet, "no_station");
}

static void broadcast(struct ns_adhoc *routing, struct ns_packet *packet)
{
    if (ns_adhoc_admit_broadcast(routing, packet, NS_DSDV_TTL, NS_DSDV_IP_HEADER))
        ns_adhoc_schedule(routing, packet, NS_BROADCAST,
                          ns_dsdv_up_to((struct ns_dsdv *)routing, NS_DSDV_JITTER));
}

void ns_dsdv_route(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_dsdv *self = (struct ns_dsdv *)routing;
    int32_t target = ns_adhoc_target(routing, packet);
    bool is_new;

    if (!ns_adhoc_admit(routing, packet, NS_DSDV_TTL, NS_DSDV_IP_HEADER))
        return;
    if (!ns_share_cluster(routing->object.sim->network, routing->radio->address, target)) {
        route_to_other_cluster(self, packet, target);
        return;
    }

    struct ns_dsdv_entry *entry = ns_dsdv_obtain(self, target, &is_new);

    if (entry->route.metric != NS_DSDV_UNREACHABLE) {
        forward(self, entry, packet);
        return;
    }
    ns_fifo_push(&entry->buffer, packet);
    if (entry->buffered < self->buffer_limit)
        entry->buffered++;
    else
        ns_adhoc_drop(routing, ns_fifo_pop(&entry->buffer), "route_buffer");
}

static void on_link_failure(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_dsdv *self = (struct ns_dsdv *)routing;
    bool is_new;

    if (!self->heed_failures) {
        ns_adhoc_drop(routing, packet, "link_failed");
        return;
    }

    struct ns_dsdv_entry *neighbour =
        ns_dsdv_obtain(self, ns_air_of(routing->radio, packet)->next_hop, &is_new);

    if (neighbour->silence || neighbour->route.metric != NS_DSDV_UNREACHABLE)
        ns_dsdv_lose_neighbour(self, neighbour);
    ns_dsdv_route(routing, packet);
}

static void dsdv_init(struct ns_object *object)
{
    ((struct ns_dsdv *)object)->header = ns_dsdv_add_header(object->sim);
}

static void dsdv_release(struct ns_object *object)
{
    struct ns_dsdv *self = (struct ns_dsdv *)object;

    free(self->addresses.items);
    free(self->entries.items);
    free(self->listed.items);
}

#define FIELD(name) NS_FIELD(struct ns_dsdv, name)

static const struct ns_attr dsdv_attrs[] = {
    {FIELD(period), NS_SECONDS, "15s", "1ms", NS_MAX_TIME, "perup_",
     "Longest time between full updates; each gap is 0.75 to 1 times this"},
    {FIELD(periods_of_silence), NS_PLAIN, "3", "1", "1e6", "min_update_periods_",
     "Number of periods without an update after which a neighbour counts as lost"},
    {FIELD(settling_time), NS_SECONDS, "6s", "0", NS_MAX_TIME, "wst0_",
     "First estimate of a route's settling time; a new route is held back for twice the estimate"},
    {FIELD(settling_weight), NS_PLAIN, "0.875", "0", "1", "alpha_",
     "Weight of the old estimate when the settling time is estimated again"},
    {FIELD(heed_failures), NS_FLAG(false), "use_mac_",
     "A neighbour that the MAC cannot reach is lost at once"},
    {FIELD(random), NS_FLAG(true), "be_random_",
     "Draw the times of updates at random; if false, each is the earliest possible"},
    {FIELD(update_ttl), NS_PLAIN, "32", "0", "32767", "ttl_",
     "TTL that traces show for an update, which goes one hop whatever this is"},
    {FIELD(buffer_limit), NS_PACKETS, "5", "1", "1e6", NULL,
     "Most packets that may wait for a route to one node"},
    {0},
};

const struct ns_model ns_dsdv_model = {
    .kind = NS_KIND_ADHOC,
    .name = "dsdv",
    .ns2 = "Agent/DSDV",
    .doc = "Keeps routes to all nodes, by updates of distance vectors",
    .parent = &ns_adhoc_model,
    .size = sizeof(struct ns_dsdv),
    .attrs = dsdv_attrs,
    .ops = &(const struct ns_adhoc_ops){ns_dsdv_route, ns_dsdv_hear, on_link_failure,
                                        .start = ns_dsdv_start, .broadcast = broadcast,
                                        .knows_base_stations = true, .access = &ns_dsdv_access},
    .init = dsdv_init,
    .release = dsdv_release,
};
