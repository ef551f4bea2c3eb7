/* The way of data under OLSR, and its model. */
#include "routing/olsr.h"

enum { DATA_TTL = 32, IP_HEADER = 20 };

static int32_t ask_module(struct ns_olsr *self, const struct ns_packet *packet, int32_t target)
{
    self->choices.list.count = 0;
    ns_olsr_list_routes(self, target, &self->choices);
    return self->choices.list.items[ns_adhoc_choose(&self->routing, &self->choices, packet)]
        .next_hop;
}

/* Takes data. With no route, it is dropped for this reason. */
static void forward(struct ns_olsr *self, struct ns_packet *packet, const char *why)
{
    struct ns_adhoc *routing = &self->routing;
    int32_t target = ns_adhoc_target(routing, packet);

    ns_olsr_update_routes(self);

    const struct ns_route_row row = ns_olsr_route_to(self, ns_olsr_find(self, target));

    if (row.hops == 0)
        ns_adhoc_drop(routing, packet, why);
    else
        ns_adhoc_forward(
            routing, packet,
            ns_adhoc_has_choose(routing) ? ask_module(self, packet, target) : row.next_hop, 0);
}

static void route(struct ns_adhoc *routing, struct ns_packet *packet)
{
    if (ns_adhoc_admit(routing, packet, DATA_TTL, ns_is_ns2_tcp(packet) ? 0 : IP_HEADER))
        forward((struct ns_olsr *)routing, packet, "no_route");
}

static void forward_again(struct ns_radio *radio, void *packet)
{
    forward((struct ns_olsr *)radio->routing, packet, "link_failed");
}

/* The queue may also hold what a module has sent to that neighbour. */
static void reroute(struct ns_adhoc *routing, struct ns_packet *packet)
{
    if (packet->type->is_routing || !packet->totals)
        ns_adhoc_drop(routing, packet, "link_failed");
    else
        ns_air_later(routing->radio, 0, forward_again, packet);
}

void ns_olsr_lose_neighbour(struct ns_adhoc *routing, int32_t neighbour)
{
    ns_olsr_lose_link((struct ns_olsr *)routing, neighbour);
    ns_ifq_purge(routing->radio, neighbour);
}

static void on_link_failure(struct ns_adhoc *routing, struct ns_packet *packet)
{
    int32_t neighbour = ns_air_of(routing->radio, packet)->next_hop;

    if (!((struct ns_olsr *)routing)->heed_failures) {
        ns_adhoc_drop(routing, packet, "link_failed");
        return;
    }
    reroute(routing, packet);
    ns_olsr_lose_neighbour(routing, neighbour);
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
    free(self->choices.list.items);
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
     "Among equally short routes, prefer one through a neighbour that has chosen this node as a "
     "relay",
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
    .ops =
        &(const struct ns_adhoc_ops){route, ns_olsr_hear, on_link_failure, .start = ns_olsr_start,
                                     .on_purged = reroute, .access = &ns_olsr_access},
    .init = olsr_init,
    .release = olsr_release,
};
