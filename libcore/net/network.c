#include "net/network.h"

#include <assert.h>
#include <inttypes.h>

#include "base/digits.h"
#include "net/agent.h"
#include "net/link.h"
#include "sim/table_order.h"

struct ns_link *ns_network_link(const struct ns_network *network, const struct ns_node *from,
                                const struct ns_node *to)
{
    const int32_t key[] = {(int32_t)from->id, (int32_t)to->id};
    struct ns_link **link = ns_map_find(&network->links, key, sizeof key);

    return link ? *link : NULL;
}

void ns_network_add_link(struct ns_network *network, struct ns_link *link)
{
    const int32_t key[] = {(int32_t)link->from->id, (int32_t)link->to->id};

    *(struct ns_link **)ns_map_obtain(&network->links, key, sizeof key, sizeof link) = link;
    NS_PUSH(link->from->links, link);
}

/* Among the objects of no kind it is still freed, but no router finds it. */
static void unlist(struct ns_sim *sim, struct ns_link *link)
{
    struct ns_object **links = sim->objects[NS_KIND_LINK].items;
    size_t kept = 0;

    for (size_t i = 0; i < sim->objects[NS_KIND_LINK].count; i++)
        if (links[i] != &link->object)
            links[kept++] = links[i];
    sim->objects[NS_KIND_LINK].count = kept;
    NS_PUSH(sim->objects[NS_KIND_ANY], &link->object);
}

void ns_network_remove_link(struct ns_network *network, struct ns_link *link)
{
    const int32_t key[] = {(int32_t)link->from->id, (int32_t)link->to->id};
    struct ns_link **links = link->from->links.items;
    size_t kept = 0;

    *(struct ns_link **)ns_map_obtain(&network->links, key, sizeof key, sizeof link) = NULL;
    for (size_t i = 0; i < link->from->links.count; i++)
        if (links[i] != link)
            links[kept++] = links[i];
    link->from->links.count = kept;
    unlist(link->object.sim, link);
}

struct ns_hop *ns_network_hop(struct ns_network *network, struct ns_node *node, int32_t destination)
{
    const int32_t key[] = {(int32_t)node->id, destination};
    struct ns_hop *hop = ns_map_obtain(&network->hops, key, sizeof key, sizeof *hop);

    hop->node = node;
    hop->node_id = key[0];
    hop->destination = destination;
    return hop;
}

static void forget(struct ns_hop *hop)
{
    if (!hop || hop->is_pinned)
        return;
    hop->link = NULL;
    if (hop->fork)
        hop->fork->count = 0;
}

void ns_network_forget_route(struct ns_network *network, const struct ns_node *node,
                             int32_t destination)
{
    const int32_t key[] = {(int32_t)node->id, destination};

    forget(ns_map_find(&network->hops, key, sizeof key));
}

void ns_network_forget_routes(struct ns_network *network)
{
    for (size_t i = 0; i < network->hops.values.count; i++)
        forget(network->hops.values.items[i]);
}

void ns_hop_point(struct ns_hop *hop, struct ns_link *link)
{
    hop->link = link;
    hop->next = ns_network_hop(link->object.sim->network, link->to, hop->destination);
}

void ns_hop_fork(struct ns_hop *hop, struct ns_link *const *links, size_t count)
{
    struct ns_sim *sim = hop->node->object.sim;

    if (count == 1) {
        ns_hop_point(hop, links[0]);
        return;
    }
    if (!hop->fork || hop->fork->room < count) {
        hop->fork =
            ns_arena_alloc(&sim->arena, 1, sizeof *hop->fork + count * sizeof(struct ns_way));
        hop->fork->room = (uint32_t)count;
    }
    hop->link = NULL;
    hop->fork->count = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        hop->fork->ways[i] =
            (struct ns_way){links[i], ns_network_hop(sim->network, links[i]->to, hop->destination)};
}

struct ns_flow *ns_network_flow(struct ns_network *network, struct ns_agent *sender,
                                const struct ns_packet *packet)
{
    const struct ns_flow_key key = {packet->type, packet->src, packet->dst, packet->flow};
    struct ns_flow *flow = ns_map_obtain(&network->flows, &key, sizeof key, sizeof *flow);
    const struct ns_node *destination = ns_node_at(network->object.sim, (size_t)key.dst.node);

    if (!flow->sender)
        ns_flow_open(flow, key, sender, ns_node_agent(destination, key.dst.port));
    return flow;
}

static bool needs_route(const struct ns_agent *agent)
{
    return agent->node && agent->peer && (agent->has_app || agent->ops->sends_unasked);
}

static int refuse_route(const struct ns_agent *agent, struct ns_error *err)
{
    const struct ns_sim *sim = agent->object.sim;

    ns_fail(err,
            "no route for flow %" PRId64 " from '%s' on node %" PRId32 " to '%s' on node %" PRId32,
            agent->flow ? agent->flow : agent->peer->flow, ns_label(&agent->object),
            agent->src.node, ns_label(&agent->peer->object), agent->dst.node);
    ns_hint(err, agent->node->uplink || agent->peer->node->uplink
                     ? "both ends need a radio on the same channel"
                 : sim->objects[NS_KIND_LINK].count > 0
                     ? "join them with links, and check any manual routes; a link with duplex "
                       "false carries nothing back"
                     : "the scenario has no link");
    return ns_locate(err, agent->object.where);
}

static int refuse_dead_end(const struct ns_hop *hop, struct ns_error *err)
{
    const struct ns_agent *agent = NULL;

    for (size_t port = 0; !agent || !needs_route(agent) || agent->dst.node != hop->destination;)
        agent = hop->node->agents.items[port++];
    return refuse_route(agent, err);
}

static bool has_own_way(const struct ns_node *from, const struct ns_node *to)
{
    return from->uplink && from->uplink->reaches(from->uplink, to);
}

static int check_routes(struct ns_network *network, struct ns_error *err)
{
    struct ns_sim *sim = network->object.sim;
    struct ns_hop **hops = ns_alloc(sim->objects[NS_KIND_AGENT].count, sizeof(struct ns_hop *));
    size_t count = 0;

    for (size_t i = 0; i < sim->objects[NS_KIND_AGENT].count; i++) {
        const struct ns_agent *agent = (struct ns_agent *)sim->objects[NS_KIND_AGENT].items[i];

        if (needs_route(agent) && !has_own_way(agent->node, agent->peer->node))
            hops[count++] = ns_network_hop(network, agent->node, agent->dst.node);
    }

    const struct ns_hop *dead_end =
        network->router->ops->find_dead_end(network->router, hops, count);

    free(hops);
    return dead_end && !sim->is_lenient ? refuse_dead_end(dead_end, err) : 0;
}

bool ns_network_joins(struct ns_node *from, const struct ns_node *to)
{
    struct ns_network *network = from->object.sim->network;
    struct ns_hop *hop = ns_network_hop(network, from, (int32_t)to->id);

    return has_own_way(from, to) || !network->router->ops->find_dead_end(network->router, &hop, 1);
}

/* A router that learns of changes may yet find one. */
int ns_network_check_route(const struct ns_agent *agent, struct ns_error *err)
{
    if (!needs_route(agent) || agent->object.sim->network->router->ops->links_changed ||
        ns_network_joins(agent->node, agent->peer->node))
        return 0;
    return refuse_route(agent, err);
}

static int network_check(struct ns_object *object, struct ns_error *err)
{
    struct ns_network *network = (struct ns_network *)object;

    if (!network->router && !ns_create_from(object->sim, NS_KIND_ROUTING, NULL,
                                            NS_TABLE_OF(NS_TEXT_AT("model", "static")), err))
        return -1;
    assert(network->router); /* a router enrols itself */
    return check_routes(network, err);
}

/* A TCP sender draws a random number when it is reset, so the order matters. */
static void reset_agents(struct ns_object *object)
{
    struct ns_table_order order = {0};
    char key[NS_NUMBER_ROOM];

    for (size_t id = 0; id < ns_node_count(object->sim); id++)
        ns_table_order_add(&order, ns_real_text((double)id, key), ns_node_at(object->sim, id));
    ns_table_order_sort(&order);
    for (size_t i = 0; i < order.entries.count; i++) {
        const struct ns_node *node = order.entries.items[i].item;

        for (size_t port = 0; port < node->agents.count; port++)
            if (node->agents.items[port]->ops->reset)
                node->agents.items[port]->ops->reset(node->agents.items[port]);
    }
    free(order.entries.items);
}

static void report_flows(struct ns_object *object)
{
    const struct ns_map *flows = &((struct ns_network *)object)->flows;

    for (size_t i = 0; i < flows->values.count; i++)
        ns_flow_report(object->sim, flows->values.items[i]);
}

static void network_release(struct ns_object *object)
{
    struct ns_network *network = (struct ns_network *)object;

    ns_map_release(&network->links);
    ns_map_release(&network->hops);
    ns_map_release(&network->flows);
    ns_map_release(&network->changes);
}

static const struct ns_model network_model = {
    .kind = NS_KIND_NETWORK,
    .name = "network",
    .size = sizeof(struct ns_network),
    .check = network_check,
    .start = reset_agents,
    .finish = report_flows,
    .release = network_release,
};

struct ns_network *ns_network_of(struct ns_sim *sim)
{
    struct ns_error err;

    if (!sim->network)
        sim->network =
            (struct ns_network *)ns_create(sim, ns_class_of(sim, &network_model), NULL, NULL, &err);
    assert(sim->network);
    return sim->network;
}

static int router_configure(struct ns_object *object, const struct ns_value *settings,
                            struct ns_error *err)
{
    struct ns_router *router = (struct ns_router *)object;
    struct ns_network *network = ns_network_of(object->sim);

    (void)settings;
    if (network->router && network->router != router) {
        ns_fail(err, "the routing was chosen on line %" PRId64, network->router->object.where.line);
        return ns_hint(err, "a scenario has one kind of routing");
    }
    router->ops = ns_model_of(object)->ops;
    network->router = router;
    return 0;
}

const struct ns_model ns_router_model = {
    .kind = NS_KIND_ROUTING,
    .name = "routing",
    .size = sizeof(struct ns_router),
    .configure = router_configure,
};
