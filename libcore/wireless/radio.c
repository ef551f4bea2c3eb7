/* A radio's place in its node: it is an interface, and its routing is the node's protocol. */
#include "wireless/radio.h"

#include <inttypes.h>

#include "net/hierarchy.h"
#include "wireless/adhoc_access.h"
#include "wireless/channel.h"
#include "wireless/mac.h"

static struct ns_radio *radio_with(const struct ns_interface *interface)
{
    return NS_OWNER(interface, struct ns_radio, interface);
}

/* For a routing that knows of no base stations. */
static int32_t target_for(const struct ns_radio *radio, int32_t address)
{
    const struct ns_node *station = radio->protocol.base_station;

    return !station || station == radio->node || radio->routing->ops->knows_base_stations ||
                   address == NS_BROADCAST ||
                   ns_share_cluster(radio->object.sim->network, radio->address, address)
               ? address
               : station->address;
}

static void route(struct ns_protocol *protocol, struct ns_packet *packet, int32_t target)
{
    struct ns_radio *radio = NS_OWNER(protocol, struct ns_radio, protocol);
    bool is_own = !packet->interface;

    ns_air_enter(radio, packet, target_for(radio, target));
    if (is_own && ns_vanishes_at_agent(radio, packet->totals->sender))
        ns_air_drop(radio, packet, NS_LAYER_ROUTING, "no_energy");
    else
        ns_adhoc_take(radio, packet);
}

static void inject(struct ns_protocol *protocol, struct ns_packet *packet)
{
    struct ns_radio *radio = NS_OWNER(protocol, struct ns_radio, protocol);

    ns_air_enter(radio, packet, packet->dst.node);
    radio->routing->ops->route(radio->routing, packet);
}

static bool reaches(const struct ns_protocol *protocol, const struct ns_node *node)
{
    const struct ns_radio *other = ns_radio_of(node);

    return other && other->channel == NS_OWNER(protocol, struct ns_radio, protocol)->channel;
}

static int list_routes(const struct ns_protocol *protocol, struct ns_route_rows *rows)
{
    const struct ns_adhoc *routing = NS_OWNER(protocol, struct ns_radio, protocol)->routing;

    if (!routing->ops->access)
        return -1;
    routing->ops->access->list_routes(routing, NS_ALL_DESTINATIONS, rows);
    return 0;
}

/* A hook may have given data another destination. If that has no radio here, the packet leaves the
 * routing at this node, which then finds it a way. */
static void receive(struct ns_interface *interface, struct ns_packet *packet)
{
    struct ns_radio *radio = radio_with(interface);
    struct ns_air *air = ns_air_of(radio, packet);

    if (packet->totals && packet->dst.node != air->destination) {
        const struct ns_node *node = ns_node_with_address(radio->object.sim, packet->dst.node);

        air->destination = packet->dst.node;
        air->target = node && reaches(&radio->protocol, node) ? node->address : radio->address;
    }
    ns_adhoc_receive(radio, packet);
}

/* Data that the radio's routing has not seen, as on a route entry of its own, goes one hop. */
static void send_to_neighbour(struct ns_interface *interface, struct ns_packet *packet,
                              int32_t next_hop)
{
    struct ns_radio *radio = radio_with(interface);

    if (packet->totals &&
        (packet->copy_state != NS_COUNTED_COPY || ns_air_of(radio, packet)->target == NS_NO_HOP))
        ns_air_enter(radio, packet, next_hop);
    ns_link_layer_send(radio, packet, next_hop);
}

static void set_up(struct ns_interface *interface, bool up)
{
    radio_with(interface)->phy.is_down = !up;
    ns_phy_review(radio_with(interface));
}

static double rate_of(const struct ns_interface *interface)
{
    return radio_with(interface)->mac->rate;
}

static double delay_of(const struct ns_interface *interface)
{
    (void)interface;
    return 0;
}

void ns_radio_flush(struct ns_radio *radio)
{
    ns_ifq_drop_all(radio, "flushed");
    ns_arp_drop_held(radio, "arp_flushed");
    if (radio->routing->ops->flush)
        radio->routing->ops->flush(radio->routing, "flushed");
}

static void start_routing(struct ns_radio *radio, void *nothing)
{
    (void)nothing;
    radio->routing->ops->start(radio->routing);
}

int ns_radio_attach(struct ns_radio *radio, struct ns_error *err)
{
    static const struct ns_protocol_ops protocol_ops = {route, reaches, inject, list_routes};
    static const struct ns_interface_ops interface_ops = {
        .send = send_to_neighbour,
        .set_up = set_up,
        .transmitter = {.rate = rate_of, .delay = delay_of, .wake = ns_ifq_wake},
        .receive = receive};

    if (radio->node->protocol || radio->routing->radio || radio->mac->radio) {
        ns_fail(err,
                radio->node->protocol   ? "node %" PRId64 " has a radio already"
                : radio->routing->radio ? "the routing of node %" PRId64 " serves another radio"
                                        : "the MAC of node %" PRId64 " serves another radio",
                radio->node->id);
        return ns_hint(err,
                       "each node has one radio, and each radio a routing and a MAC of its own");
    }
    radio->id = (int32_t)radio->node->id;
    radio->address = radio->node->address;
    radio->interface.ops = &interface_ops;
    radio->interface.node = radio->node;
    radio->protocol.ops = &protocol_ops;
    radio->protocol.takes_local = radio->routing->ops->takes_local;
    radio->node->protocol = &radio->protocol;
    radio->routing->radio = radio->mac->radio = radio;
    radio->index = (int32_t)radio->object.sim->objects[NS_KIND_RADIO].count - 1;
    NS_PUSH(radio->channel->radios, radio);
    ns_radio_list_add(&radio->channel->list, radio);
    if (radio->routing->ops->start)
        ns_air_later(radio, 0, start_routing, NULL);
    return ns_interface_attach(&radio->interface, err);
}
