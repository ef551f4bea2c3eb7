#include "net/node.h"

#include <inttypes.h>

#include "net/agent.h"
#include "net/failure.h"
#include "net/hierarchy.h"

struct ns_node *ns_node_with_address(const struct ns_sim *sim, int32_t address)
{
    const struct ns_map *given = &sim->network->addresses;
    struct ns_node **found =
        given->values.count ? ns_map_find(given, &address, sizeof address) : NULL;

    if (found)
        return *found;

    struct ns_node *node = address >= 0 && (size_t)address < ns_node_count(sim)
                               ? ns_node_at(sim, (size_t)address)
                               : NULL;

    return node && node->address == address ? node : NULL;
}

int32_t ns_id_at(const struct ns_sim *sim, int32_t address)
{
    const struct ns_node *node =
        sim->network->addresses.values.count ? ns_node_with_address(sim, address) : NULL;

    return node ? (int32_t)node->id : address;
}

static int check_unused(const struct ns_node *node, int32_t address, struct ns_error *err)
{
    const struct ns_node *owner = ns_node_with_address(node->object.sim, address);

    if (!owner || owner == node)
        return 0;
    if (owner->address_text)
        ns_fail(err, "node %" PRId64 " has the address %s already", owner->id, owner->address_text);
    else
        ns_fail(err, "node %" PRId64 " has the address %" PRId32 " already", owner->id, address);
    return ns_hint(err, "give node %" PRId64 " another", node->id);
}

int ns_node_take_address(struct ns_node *node, int32_t address, struct ns_error *err)
{
    if (check_unused(node, address, err) < 0)
        return -1;
    node->address = address;
    *(struct ns_node **)ns_map_obtain(&node->object.sim->network->addresses, &address,
                                      sizeof address, sizeof node) = node;
    return 0;
}

int ns_node_set_address(struct ns_node *node, int32_t address, struct ns_error *err)
{
    const struct ns_network *network = node->object.sim->network;

    if (address < 0 || ns_is_group(address))
        return ns_fail(err, "%" PRId32 " is not an address for a node", address);
    if (node->address != node->id || node->address_text || node->ports_taken > 0 ||
        network->routes.values.count > 0)
        return ns_fail(err, "node %" PRId64 " gets its address once, before agents and routes",
                       node->id);
    return ns_node_take_address(node, address, err);
}

int ns_node_place_loss(struct ns_loss *loss, struct ns_error *err)
{
    struct ns_interface *interface = ns_interface_between(loss->from, loss->to, err);

    if (interface)
        interface->ops->add_loss(interface, loss);
    return interface ? 0 : -1;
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

static int take_id(struct ns_node *node, bool is_given, struct ns_error *err)
{
    int64_t next = (int64_t)ns_node_count(node->object.sim) - 1;

    if (is_given && node->id != next) {
        ns_fail(err, "node id %" PRId64 " is out of turn", node->id);
        return ns_hint(err, "ids count up from 0, so this one must be %" PRId64, next);
    }
    node->id = next;
    return 0;
}

static int node_configure(struct ns_object *object, const struct ns_value *settings,
                          struct ns_error *err)
{
    struct ns_node *node = (struct ns_node *)object;
    const struct ns_network *network = ns_network_of(object->sim);

    if (node->is_made && ns_value_find(settings, "address"))
        return ns_fail(err, "a node keeps its address");
    if (node->is_made && node != ns_node_at(object->sim, ns_node_count(object->sim) - 1))
        return ns_value_find(settings, "id") ? ns_fail(err, "a node keeps its id") : 0;
    if (take_id(node, ns_value_find(settings, "id"), err) < 0)
        return -1;
    if (node->is_made)
        return 0;
    node->is_made = true;
    node->address = (int32_t)node->id;
    if (node->address_text)
        return ns_hierarchy_assign(node, node->address_text, err);
    if (network->addresses.values.count == 0 && !network->hierarchy)
        return 0;
    return ns_hierarchy_check_node(node, err) < 0 ? -1 : check_unused(node, node->address, err);
}

static void node_release(struct ns_object *object)
{
    struct ns_node *node = (struct ns_node *)object;

    free(node->agents.items);
    free(node->links.items);
}

static const struct ns_attr node_attrs[] = {
    {NS_FIELD(struct ns_node, id), NS_PLAIN, NULL, "0", "2e9", "id_",
     "The number by which traces name the node; ids count up from 0", NS_FIXED},
    {NS_FIELD_AS("address", struct ns_node, address_text), NS_PLAIN, NULL, NULL, NULL, NULL,
     "Hierarchical address, written DOMAIN.CLUSTER.MEMBER; either every node has one, or none",
     NS_FIXED},
    {NS_FIELD(struct ns_node, reassembly_timeout), NS_SECONDS, "30s", "0", NS_MAX_TIME, NULL,
     "How long the node waits for the other fragments of a datagram after the first has arrived"},
    {0},
};

const struct ns_model ns_node_model = {
    .kind = NS_KIND_NODE,
    .name = "node",
    .ns2 = "Node",
    .doc = "A host or a router, which forwards packets without delay",
    .size = sizeof(struct ns_node),
    .attrs = node_attrs,
    .commands = ns_node_commands,
    .ops = &(const struct ns_loss_site_ops){ns_node_place_loss},
    .configure = node_configure,
    .release = node_release,
};
