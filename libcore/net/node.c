#include "net/node.h"

#include <inttypes.h>

#include "net/agent.h"
#include "net/failure.h"
#include "net/fragment.h"
#include "net/link.h"
#include "net/network.h"

void ns_drop(struct ns_sim *sim, struct ns_packet *packet, struct ns_packet_event event)
{
    event.step = NS_DROP;
    event.packet = packet;
    if (!(packet->flags & NS_FRAGMENT) || ns_fragment_lost(packet))
        ns_drops_add(&packet->totals->drops, event.why, 1, &sim->arena);
    ns_sim_remember(sim, ~(uint64_t)packet->uid);
    ns_sim_report_packet(sim, &event);
    ns_packet_free(&sim->packets, packet);
}

/* With one hash at all nodes, flows that part nowhere at one tier would part nowhere at the next.
 */
struct ns_way ns_hop_way(const struct ns_hop *hop, struct ns_address src, struct ns_address dst)
{
    if (hop->link || !ns_hop_is_routed(hop))
        return (struct ns_way){hop->link, hop->next};

    uint64_t salt = hop->node->object.sim->replication << 32 | (uint64_t)hop->node->id;

    return hop->fork->ways[(ns_address_hash(src, dst, salt) >> 32) * hop->fork->count >> 32];
}

static NS_NOINLINE void route(struct ns_sim *sim, struct ns_packet *packet)
{
    struct ns_hop *hop = packet->hop;
    struct ns_router *router = sim->network->router;

    if (hop->node->uplink) {
        hop->node->uplink->send(hop->node->uplink, packet);
        return;
    }
    if (ns_hop_is_routed(hop) || router->ops->resolve(router, hop)) {
        struct ns_way way = ns_hop_way(hop, packet->src, packet->dst);

        packet->hop = way.next;
        ns_link_offer(sim, way.link, packet);
        return;
    }
    ns_drop(sim, packet,
            (struct ns_packet_event){
                .from = (int32_t)hop->node->id, .to = NS_NO_NODE, .why = "no_route"});
}

NS_NOINLINE void ns_node_receive(struct ns_sim *sim, struct ns_packet *packet)
{
    if (NS_RARELY(packet->hop->node_id != packet->dst.node)) {
        route(sim, packet);
        return;
    }
    if (NS_RARELY(packet->flags & NS_FRAGMENT) && !(packet = ns_reassemble(sim, packet)))
        return;

    struct ns_flow *flow = packet->totals;
    struct ns_agent *agent = flow->receiver;

    if (NS_RARELY(!flow->reply && agent->totals)) {
        flow->reply = agent->totals;
        flow->reply_hop = agent->totals->first_hop;
        flow->reply_link = flow->reply_hop->link;
    }
    agent->ops->receive(agent, packet);
    ns_packet_free(&sim->packets, packet);
}

static int compare_ports(const void *port, const void *agent)
{
    int32_t wanted = *(const int32_t *)port, found = (*(struct ns_agent *const *)agent)->src.port;

    return (wanted > found) - (wanted < found);
}

struct ns_agent *ns_node_agent(const struct ns_node *node, int32_t port)
{
    struct ns_agent **found = node->agents.count == 0
                                  ? NULL
                                  : bsearch(&port, node->agents.items, node->agents.count,
                                            sizeof *node->agents.items, compare_ports);

    return found ? *found : NULL;
}

static int node_configure(struct ns_object *object, const struct ns_value *settings,
                          struct ns_error *err)
{
    struct ns_node *node = (struct ns_node *)object;
    struct ns_sim *sim = object->sim;
    int64_t next = (int64_t)ns_node_count(sim) - 1;

    if (ns_node_at(sim, (size_t)next) != node)
        return ns_value_find(settings, "id") ? ns_fail(err, "a node keeps its id") : 0;
    if (ns_value_find(settings, "id") && node->id != next) {
        ns_fail(err, "node id %" PRId64 " is out of turn", node->id);
        return ns_hint(err, "ids count up from 0, so this one must be %" PRId64, next);
    }
    node->id = next;
    ns_network_of(sim);
    return 0;
}

static void node_release(struct ns_object *object)
{
    struct ns_node *node = (struct ns_node *)object;

    free(node->agents.items);
    free(node->links.items);
}

static const struct ns_attr node_attrs[] = {
    {NS_FIELD(struct ns_node, id), NS_PLAIN, NULL, "0", "2e9", "id_",
     "Its address; ids count up from 0", NS_FIXED},
    {NS_FIELD(struct ns_node, reassembly_timeout), NS_SECONDS, "30s", "0", NS_MAX_TIME, NULL,
     "How long it keeps the first fragment of a datagram, for the others to come"},
    {0},
};

const struct ns_model ns_node_model = {
    .kind = NS_KIND_NODE,
    .name = "node",
    .ns2 = "Node",
    .doc = "A host or a router; it forwards without delay",
    .size = sizeof(struct ns_node),
    .attrs = node_attrs,
    .commands = ns_failure_commands,
    .configure = node_configure,
    .release = node_release,
};
