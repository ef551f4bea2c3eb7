/* The way of data under OLSR, and its model. */
#include "routing/olsr.h"

enum { DATA_TTL = 32, IP_HEADER = 20 };

/* Takes data. Returns its next hop, or drops it and returns NS_NO_HOP. */
static int32_t next_hop_or_drop(struct ns_olsr *self, struct ns_packet *packet, const char *why)
{
    const struct ns_olsr_node *target = ns_olsr_find(self, ns_adhoc_target(&self->routing, packet));

    ns_olsr_update_routes(self);
    if (target && target->hops > 0)
        return target->next_hop;
    ns_adhoc_drop(&self->routing, packet, why);
    return NS_NO_HOP;
}

static void route(struct ns_adhoc *routing, struct ns_packet *packet)
{
    if (!ns_adhoc_admit(routing, packet, DATA_TTL, ns_is_ns2_tcp(packet) ? 0 : IP_HEADER))
        return;

    int32_t next_hop = next_hop_or_drop((struct ns_olsr *)routing, packet, "no_route");

    if (next_hop != NS_NO_HOP)
        ns_adhoc_forward(routing, packet, next_hop, 0);
}

static void reroute(struct ns_adhoc *routing, struct ns_packet *packet)
{
    int32_t next_hop = next_hop_or_drop((struct ns_olsr *)routing, packet, "link_failed");

    if (next_hop != NS_NO_HOP)
        ns_adhoc_schedule(routing, packet, next_hop, 0);
}

static void on_link_failure(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_olsr *self = (struct ns_olsr *)routing;
    int32_t neighbour = ns_air_of(routing->radio, packet)->next_hop;

    if (!self->heed_failures) {
        ns_adhoc_drop(routing, packet, "link_failed");
        return;
    }
    ns_olsr_lose_link(self, neighbour);
    reroute(routing, packet);
    ns_ifq_purge(routing->radio, neighbour);
}

static int run_tables(struct ns_call *call, struct ns_error *err)
{
    struct ns_olsr *self = (struct ns_olsr *)call->object;
    struct ns_arena arena = {0};

    if (!self->routing.radio)
        return ns_fail(err, "this routing serves no radio");

    const struct ns_value tables = ns_olsr_tables(self, &arena);

    ns_sim_report(call->object->sim, "olsr", &tables);
    ns_arena_release(&arena);
    return 0;
}

static void olsr_init(struct ns_object *object)
{
    ((struct ns_olsr *)object)->header =
        ns_pool_add_header(&object->sim->packets, &ns_olsr_type, sizeof(struct ns_olsr_header));
}

static void olsr_release(struct ns_object *object)
{
    struct ns_olsr *self = (struct ns_olsr *)object;

    ns_olsr_release_sets(self);
    free(self->routes.items);
    free(self->advertised.items);
    free(self->output.items);
}

#define FIELD(name) NS_FIELD(struct ns_olsr, name)

static const struct ns_attr olsr_attrs[] = {
    {FIELD(hello_interval), NS_SECONDS, "2s", "10ms", "1000s", "hello_ival_",
     "Longest time between HELLO messages; a link lasts three times as long, and jitter is up to a "
     "quarter"},
    {FIELD(tc_interval), NS_SECONDS, "5s", "10ms", "1000s", "tc_ival_",
     "Longest time between a relay's TC messages; what they say lasts three times as long"},
    {FIELD(willingness), NS_PLAIN, "3", "0", "7", "willingness_",
     "How readily neighbours choose this node as a relay, from never (0) to always (7)"},
    {FIELD(heed_failures), NS_FLAG(false), "use_mac_",
     "A neighbour that the MAC cannot reach is lost at once, and its packets take another route"},
    {FIELD(prefer_selectors), NS_FLAG(false), NULL,
     "Among equally short routes, prefer one through a neighbour that has chosen this node as a relay",
     NS_FIXED},
    {0},
};

static const struct ns_command olsr_commands[] = {
    {"tables", run_tables,
     .doc = "Write the node's links, relays, selectors, two-hop neighbours, topology and routes as "
            "an olsr record"},
    {0},
};

const struct ns_model ns_olsr_model = {
    .kind = NS_KIND_ADHOC,
    .name = "olsr",
    .ns2 = "Agent/OLSR",
    .doc = "Keeps routes to all nodes, from link states that chosen relays flood (RFC 3626)",
    .parent = &ns_adhoc_model,
    .size = sizeof(struct ns_olsr),
    .attrs = olsr_attrs,
    .commands = olsr_commands,
    .ops = &(const struct ns_adhoc_ops){route, ns_olsr_hear, on_link_failure,
                                        .start = ns_olsr_start, .on_purged = reroute},
    .init = olsr_init,
    .release = olsr_release,
};
