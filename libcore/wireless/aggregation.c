/* While a packet is absorbed, its `interface` is that of the radio where that happened, the
 * `hops` of its copy header are those that the aggregate had made by then, and the `duration` of
 * its air header is the bytes that it has added to the aggregate. */
#include "wireless/aggregation.h"

#include "net/copies.h"

static void deliver(struct ns_radio *absorber, void *subject)
{
    struct ns_packet *packet = subject;
    struct ns_sim *sim = absorber->object.sim;
    struct ns_node *node = ns_node_with_address(sim, packet->dst.node);
    struct ns_radio *radio = ns_radio_of(node);

    if (radio) {
        packet->interface = &radio->interface;
        ns_air_deliver(radio, packet);
    } else {
        ns_copy_of(sim, packet)->hops = ns_air_of(absorber, packet)->hops;
        ns_node_deliver(node, packet);
    }
}

static void drop(struct ns_radio *absorber, void *subject)
{
    struct ns_packet *packet = subject;

    ns_air_drop(absorber, packet, NS_LAYER_ROUTING, packet->why);
}

static void take_back(struct ns_packet *packet, struct ns_packet *delivered, const char *why)
{
    struct ns_radio *absorber = NS_OWNER(packet->interface, struct ns_radio, interface);
    const struct ns_sim *sim = absorber->object.sim;
    struct ns_air *air = ns_air_of(absorber, packet);

    /* Those bytes count in the absorbed packet's flow, so they must not in the aggregate's. */
    if (delivered)
        delivered->size -= air->duration < delivered->size ? air->duration : delivered->size;
    air->duration = 0;
    if (delivered && delivered->dst.node == packet->dst.node) {
        air->hops += ns_copy_of(sim, delivered)->hops - ns_copy_of(sim, packet)->hops;
        ns_air_later(absorber, 0, deliver, packet);
        return;
    }
    packet->why = delivered ? "redirected" : why;
    ns_air_later(absorber, 0, drop, packet);
}

static void count_copies(struct ns_radio *radio, struct ns_packet *packet)
{
    if (packet->copy_state != NS_COUNTED_COPY)
        ns_air_begin(radio, packet);
}

void ns_air_absorb(struct ns_radio *radio, struct ns_packet *aggregate, struct ns_packet *absorbed,
                   int32_t bytes)
{
    struct ns_sim *sim = radio->object.sim;

    count_copies(radio, aggregate);
    count_copies(radio, absorbed);
    aggregate->size += bytes;
    ns_air_of(radio, absorbed)->duration = bytes;
    absorbed->interface = &radio->interface;
    ns_copy_of(sim, absorbed)->hops = ns_air_of(radio, aggregate)->hops;
    ns_copies_absorb(sim, aggregate, absorbed, take_back);
    if (ns_sim_watches(sim, NS_FORWARD))
        ns_sim_report(sim, "absorb",
                      NS_TABLE_OF(NS_INT_AT("node", radio->id), NS_INT_AT("uid", absorbed->uid),
                                  NS_INT_AT("into", aggregate->uid)));
}
