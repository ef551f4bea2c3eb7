#include "net/agent.h"

#include <inttypes.h>

#include "net/group.h"
#include "net/ports.h"

static NS_NOINLINE void report_sending(struct ns_sim *sim, const struct ns_packet *packet,
                                       enum ns_layer layer)
{
    ns_sim_report_packet(sim,
                         &(struct ns_packet_event){NS_SEND, packet, ns_id_at(sim, packet->src.node),
                                                   .to = NS_NO_NODE, .layer = (uint8_t)layer});
}

static struct ns_flow *refuse_sending(const struct ns_agent *agent, const char *cause,
                                      const char *hint)
{
    struct ns_error err;

    ns_fail(&err, "agent '%s' sends %s", ns_label(&agent->object), cause);
    ns_hint(&err, "%s", hint);
    ns_locate(&err, agent->object.where);
    ns_sim_fail(agent->object.sim, &err);
    return NULL;
}

/* Returns NULL if the packet can go nowhere, which only a lenient simulation lets happen. */
static NS_NOINLINE struct ns_flow *find_flow(struct ns_agent *agent, const struct ns_packet *packet)
{
    const struct ns_sim *sim = agent->object.sim;
    const struct ns_node *node = sim->network ? ns_node_with_address(sim, packet->dst.node) : NULL;
    bool is_broadcast = packet->dst.node == NS_BROADCAST && packet->dst.port >= 0;

    if (agent->is_detached)
        return NULL;
    if (!sim->started)
        return refuse_sending(agent, "before the run", "give the command a time");
    if (agent->node && is_broadcast && !agent->node->protocol)
        return refuse_sending(agent, "a broadcast from a node without a radio",
                              "connect it to one agent");
    if (sim->network && ns_is_group(packet->dst.node) && !sim->network->replicator)
        return refuse_sending(agent, "to a group, but there is no multicast routing",
                              "choose a multicast protocol");
    if (!agent->node || (!ns_is_group(packet->dst.node) && !is_broadcast &&
                         (!node || !ns_node_agent(node, packet->dst.port))))
        return refuse_sending(agent, "to no agent",
                              "attach both ends to nodes, and then connect them");
    if (node && agent->node->protocol && ns_network_finds_gateways(sim->network) &&
        !ns_network_joins(agent->node, node))
        return refuse_sending(agent, "out of its radio's reach",
                              "both ends need a radio on the same channel");
    return agent->totals = ns_network_flow(sim->network, agent, packet);
}

/* Returns false if it has freed the packet. */
static NS_ALWAYS_INLINE bool count_sent(struct ns_agent *agent, struct ns_packet *packet,
                                        enum ns_layer layer)
{
    struct ns_sim *sim = agent->object.sim;
    struct ns_flow *flow = agent->totals;

    if (NS_RARELY(!flow || flow->key.type != packet->type || flow->key.id != packet->flow) &&
        !(flow = find_flow(agent, packet))) {
        ns_packet_free(&sim->packets, packet);
        return false;
    }
    packet->totals = flow;
    packet->route = flow->first_route;
    packet->interface = NULL;
    ns_flow_count_sent(flow, packet);
    ns_sim_remember(sim, (uint64_t)packet->seq << 32 ^ (uint64_t)packet->flow << 16 ^
                             (uint64_t)packet->size);
    if (NS_RARELY(ns_sim_watches(sim, NS_SEND)))
        report_sending(sim, packet, layer);
    return true;
}

void ns_agent_send(struct ns_agent *agent, struct ns_packet *packet)
{
    struct ns_sim *sim = agent->object.sim;

    if (count_sent(agent, packet, NS_LAYER_AGENT))
        ns_forward(sim, packet);
}

void ns_agent_inject(struct ns_agent *agent, struct ns_packet *packet)
{
    if (count_sent(agent, packet, NS_LAYER_ROUTING))
        agent->node->protocol->ops->inject(agent->node->protocol, packet);
}

void ns_agent_report_delivery(const struct ns_agent *agent, const struct ns_packet *packet,
                              int64_t payload)
{
    struct ns_sim *sim = agent->object.sim;

    ns_sim_report_packet(
        sim, &(struct ns_packet_event){NS_DELIVER, packet, (int32_t)agent->node->id, NS_NO_NODE,
                                       .payload = payload, .elapsed = sim->now - packet->sent_at});
}

void ns_agent_discard(struct ns_agent *agent, const struct ns_packet *packet)
{
    ns_agent_accept(agent, packet, packet->payload);
    if (NS_RARELY(agent->listener))
        agent->listener->on_data(agent->listener, packet->payload, packet->content);
}

void ns_agent_prepare(struct ns_agent *agent)
{
    agent->keeps_draws = true;
    if (agent->ops->reset)
        agent->ops->reset(agent);
    agent->keeps_draws = false;
}

void ns_agent_place(struct ns_agent *agent, struct ns_node *node)
{
    agent->node = node;
    agent->src = (struct ns_address){node->address, node->ports_taken};
    node->ports_taken = node->ports_taken < INT32_MAX ? node->ports_taken + 1 : 0;
}

void ns_agent_install(struct ns_agent *agent, struct ns_node *node, int32_t port)
{
    size_t place = node->agents.count;

    if (port < 0) {
        while (place > 0 && node->agents.items[place - 1]->src.port >= node->ports_taken &&
               ns_node_agent(node, node->ports_taken))
            node->ports_taken++;
        ns_agent_place(agent, node);
    } else {
        agent->node = node;
        agent->src = (struct ns_address){node->address, port};
    }
    NS_PUSH(node->agents, agent);
    for (; place > 0 && node->agents.items[place - 1]->src.port > agent->src.port; place--)
        node->agents.items[place] = node->agents.items[place - 1];
    node->agents.items[place] = agent;
}

void ns_agent_dedicate(struct ns_agent *agent, struct ns_agent *peer, struct ns_flow *totals,
                       const struct ns_packet_type *type, int64_t flow)
{
    agent->peer = peer;
    agent->dst = peer->src;
    agent->flow = flow;
    agent->totals = totals;
    ns_flow_open(totals, (struct ns_flow_key){type, agent->src, agent->dst, flow}, agent, peer);
}

static int check_placed(const struct ns_agent *agent, struct ns_error *err)
{
    if (agent->node)
        return 0;
    ns_fail(err, "agent '%s' is on no node", ns_label(&agent->object));
    return ns_hint(err, "give it a 'node'");
}

static void aim(struct ns_agent *agent, struct ns_agent *peer)
{
    struct ns_error warning;

    if (agent->peer && agent->peer != peer && (agent->ops->sends_unasked || agent->has_app)) {
        ns_fail(&warning, "'%s' now sends to '%s', and no longer to '%s'", ns_label(&agent->object),
                ns_label(&peer->object), ns_label(&agent->peer->object));
        ns_hint(&warning, "an agent has one peer, so each TCP sender needs a sink of its own");
        ns_locate(&warning, agent->object.sim->where);
        ns_object_warn(&agent->object, &warning);
    }
    agent->peer = peer;
    agent->dst = peer->src;
    agent->totals = NULL;
}

/* With no link between them, each would answer the other for ever at one instant. */
int ns_agent_check_apart(const struct ns_agent *a, const struct ns_agent *b, struct ns_error *err)
{
    if (a->node != b->node || (!a->ops->supply && !b->ops->supply))
        return 0;
    ns_fail(err, "'%s' and '%s' are both on node %" PRId64, ns_label(&a->object),
            ns_label(&b->object), b->node->id);
    return ns_hint(err, "the two ends of a TCP flow need a link between them");
}

int ns_connect(struct ns_agent *a, struct ns_agent *b, struct ns_error *err)
{
    if (check_placed(a, err) < 0 || check_placed(b, err) < 0 || ns_agent_check_apart(a, b, err) < 0)
        return -1;
    aim(a, b);
    aim(b, a);
    return 0;
}

int ns_agent_listen(struct ns_agent *agent, struct ns_listener *listener, struct ns_error *err)
{
    if (!agent->ops->tells_listener) {
        ns_fail(err, "an app gets nothing from '%s', a %s agent", ns_label(&agent->object),
                ns_model_of(&agent->object)->name);
        return ns_hint(err, "put it on a udp, null or full_tcp agent");
    }
    if (agent->listener && agent->listener != listener) {
        ns_fail(err, "'%s' hands what it gets to another app", ns_label(&agent->object));
        return ns_hint(err, "give it one app that receives");
    }
    agent->listener = listener;
    return 0;
}

int ns_agent_check_connected(const struct ns_agent *agent, struct ns_error *err)
{
    if (check_placed(agent, err) < 0)
        return -1;
    if (agent->dst.node != NS_NO_NODE || ns_agent_broadcasts(agent))
        return 0;
    ns_fail(err, "agent '%s' of flow %" PRId64 " on node %" PRId64 " is never connected",
            ns_label(&agent->object), agent->flow, agent->node->id);
    return ns_hint(err, "connect it to the agent at the other end");
}

static void agent_init(struct ns_object *object)
{
    struct ns_agent *agent = (struct ns_agent *)object;

    agent->ops = ns_model_of(object)->ops;
    agent->type = agent->ops->type;
    agent->src = agent->dst = (struct ns_address){NS_NO_NODE, -1};
}

static int agent_configure(struct ns_object *object, const struct ns_value *settings,
                           struct ns_error *err)
{
    struct ns_agent *agent = (struct ns_agent *)object;

    if (agent->broadcast_port >= 0 && ns_value_find(settings, "broadcast_port")) {
        agent->dst = (struct ns_address){NS_BROADCAST, (int32_t)agent->broadcast_port};
        agent->peer = NULL;
    }
    if (agent->group && ns_value_find(settings, "group")) {
        agent->dst = (struct ns_address){agent->group->address, 0};
        agent->peer = NULL;
    }
    if (!ns_value_find(settings, "node"))
        return 0;
    if (agent->src.node != NS_NO_NODE)
        return ns_fail(err, "agent '%s' is on a node already", ns_label(object));
    if (ns_port_check_free(agent->node, (int32_t)agent->fixed_port, err) < 0)
        return -1;
    ns_agent_install(agent, agent->node, (int32_t)agent->fixed_port);
    return 0;
}

static int check_broadcast(const struct ns_agent *agent, struct ns_error *err)
{
    if (!agent->node->protocol) {
        ns_fail(err, "agent '%s' cannot broadcast: node %" PRId64 " has no radio",
                ns_label(&agent->object), agent->node->id);
        return ns_hint(err, "give the node one, or connect the agent to another");
    }
    if (!agent->ops->supply)
        return 0;
    ns_fail(err, "agent '%s' cannot broadcast: it needs acknowledgements",
            ns_label(&agent->object));
    return ns_hint(err, "use a udp agent");
}

static int check_group(const struct ns_agent *agent, struct ns_error *err)
{
    if (agent->ops->is_datagram && (!agent->node->protocol || agent->node->links.count > 0))
        return 0;
    ns_fail(err, "agent '%s' cannot send to a group", ns_label(&agent->object));
    return ns_hint(err, "use a udp agent, on a node that has a link");
}

/* An agent may be there only to receive a group's packets, or at a fixed port broadcasts. */
static int agent_check(struct ns_object *object, struct ns_error *err)
{
    const struct ns_agent *agent = (struct ns_agent *)object;

    if (!agent->node)
        return check_placed(agent, err);
    if (ns_agent_broadcasts(agent))
        return check_broadcast(agent, err);
    if (ns_is_group(agent->dst.node))
        return check_group(agent, err);

    bool may_listen = agent->fixed_port >= 0 || object->sim->objects[NS_KIND_GROUP].count > 0;

    return agent->ops->needs_no_peer || (may_listen && !agent->has_app)
               ? 0
               : ns_agent_check_connected(agent, err);
}

static const struct ns_attr agent_attrs[] = {
    {NS_FIELD(struct ns_agent, node), NS_REFERS(NS_KIND_NODE), NULL,
     "The node to which the agent is attached, at the next free port", NS_FIXED},
    {NS_FIELD(struct ns_agent, flow), NS_PLAIN, "0", "0", "2e9", "fid_",
     "Flow id that the agent's packets carry"},
    {NS_FIELD(struct ns_agent, ttl), NS_PLAIN, "32", "1", "32767", "ttl_",
     "Time to live of the agent's packets, which can cross at most ttl - 1 links"},
    {NS_FIELD(struct ns_agent, dscp), NS_PLAIN, "0", "0", "63", NULL,
     "DiffServ code point (DSCP) that the agent's packets carry"},
    {NS_FIELD(struct ns_agent, fixed_port), NS_PLAIN, "-1", "-1", "65535", NULL,
     "The port at which the agent is attached; with -1 it is the next free one", NS_FIXED},
    {NS_FIELD(struct ns_agent, broadcast_port), NS_PLAIN, "-1", "-1", "65535", NULL,
     "Unless this is -1, the agent sends to this port of every radio in range", NS_FIXED},
    {NS_FIELD(struct ns_agent, group), NS_REFERS(NS_KIND_GROUP), NULL,
     "The multicast group to which the agent sends, in place of a peer", NS_FIXED},
    {0},
};

const struct ns_model ns_agent_model = {
    .kind = NS_KIND_AGENT,
    .name = "agent",
    .ns2 = "Agent",
    .size = sizeof(struct ns_agent),
    .attrs = agent_attrs,
    .init = agent_init,
    .configure = agent_configure,
    .check = agent_check,
};
