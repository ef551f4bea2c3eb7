#include "wireless/adhoc.h"

#include "net/forward.h"
#include "net/hook.h"
#include "net/network.h"
#include "wireless/adhoc_access.h"

void ns_adhoc_hand_down(struct ns_radio *radio, struct ns_packet *packet)
{
    int32_t next_hop = ns_air_of(radio, packet)->next_hop;

    if (ns_vanishes_at(radio, NS_FORWARD)) {
        ns_air_drop(radio, packet, NS_LAYER_ROUTING, "no_energy");
        return;
    }
    if (packet->type->is_routing || packet->type->is_signalling)
        NS_ASSIGN(radio, routing_sent, radio->routing_sent + 1);
    else if (packet->src.node != radio->address)
        NS_ASSIGN(radio, forwarded, radio->forwarded + 1);
    ns_air_report(radio, NS_FORWARD, NS_LAYER_ROUTING, packet, 0, NULL);
    if (NS_RARELY(ns_node_has_hook(radio->node, NS_EGRESS)))
        ns_node_transmit(&radio->interface, packet, next_hop);
    else
        ns_link_layer_send(radio, packet, next_hop);
}

static void hand_down(struct ns_radio *radio, void *subject)
{
    struct ns_packet *packet = subject;

    if (ns_adhoc_passes(radio->routing, packet->type->is_routing ? NS_ADHOC_EMIT : NS_ADHOC_FORWARD,
                        packet))
        ns_adhoc_hand_down(radio, packet);
}

static void address_to(struct ns_adhoc *routing, struct ns_packet *packet, int32_t next_hop)
{
    struct ns_air *air = ns_air_of(routing->radio, packet);

    if (next_hop == NS_BROADCAST && packet->totals)
        ns_air_spread(routing->radio, packet);
    air->next_hop = next_hop;
    air->wants_failure_report = !packet->type->is_routing && routing->ops->on_link_failure;
}

void ns_adhoc_schedule(struct ns_adhoc *routing, struct ns_packet *packet, int32_t next_hop,
                       double delay)
{
    address_to(routing, packet, next_hop);
    ns_air_later(routing->radio, delay, hand_down, packet);
}

void ns_adhoc_forward(struct ns_adhoc *routing, struct ns_packet *packet, int32_t next_hop,
                      double delay)
{
    if (delay > 0 || packet->type->is_routing) {
        ns_adhoc_schedule(routing, packet, next_hop, delay);
        return;
    }
    address_to(routing, packet, next_hop);
    hand_down(routing->radio, packet);
}

void ns_adhoc_leave_bytes(const struct ns_adhoc *routing, struct ns_packet *packet, int32_t bytes)
{
    const struct ns_model *model = ns_model_of(&routing->object);
    struct ns_error warning;

    if (!routing->object.sim->is_lenient || !ns_is_two_way_tcp(packet))
        return;
    packet->payload += bytes;
    ns_fail(&warning, "two-way TCP takes bytes that %s has added for data, as in ns-2",
            model->ns2 ? model->ns2 : model->name);
    ns_hint(&warning, "its connection may stall or never open; use one-way TCP, or AODV");
    ns_object_warn(&packet->totals->sender->object, &warning);
}

bool ns_adhoc_admit(struct ns_adhoc *routing, struct ns_packet *packet, int16_t ttl, int32_t header)
{
    struct ns_air *air = ns_air_of(routing->radio, packet);
    bool is_own = packet->src.node == routing->radio->address;

    if (is_own && air->hops == 0) {
        packet->ttl = ttl;
        packet->size += header;
        air->added += header;
        if (header > 0)
            ns_adhoc_leave_bytes(routing, packet, header);
        return true;
    }
    if (!is_own && --packet->ttl > 0)
        return true;
    ns_adhoc_drop(routing, packet, is_own ? "loop" : "ttl");
    return false;
}

bool ns_adhoc_admit_broadcast(struct ns_adhoc *routing, struct ns_packet *packet, int16_t ttl,
                              int32_t header)
{
    if (!ns_adhoc_admit(routing, packet, ttl, header))
        return false;
    if (packet->src.node == routing->radio->address)
        return true;
    ns_air_deliver_broadcast(routing->radio, packet);
    return false;
}

static NS_NOINLINE void take_broadcast(struct ns_adhoc *routing, struct ns_packet *packet)
{
    if (routing->ops->broadcast)
        routing->ops->broadcast(routing, packet);
    else if (packet->src.node == routing->radio->address)
        ns_adhoc_forward(routing, packet, NS_BROADCAST, 0);
    else
        ns_air_deliver_broadcast(routing->radio, packet);
}

static bool is_of_type(const struct ns_packet *packet, const char *name)
{
    return strcmp(packet->type->ns2_name ? packet->type->ns2_name : packet->type->name, name) == 0;
}

bool ns_is_ns2_tcp(const struct ns_packet *packet)
{
    return packet->type->wire && (is_of_type(packet, "tcp") || is_of_type(packet, "ack"));
}

bool ns_is_ns2_data(const struct ns_packet *packet)
{
    return is_of_type(packet, "cbr") || ns_is_ns2_tcp(packet) || is_of_type(packet, "telnet") ||
           is_of_type(packet, "audio") || is_of_type(packet, "video");
}

void ns_adhoc_hear(struct ns_radio *radio, const struct ns_packet *packet)
{
    if (ns_vanishes_at(radio, NS_HEAR))
        return;
    ns_air_report(radio, NS_HEAR, NS_LAYER_ROUTING, packet, 0, NULL);
    if (radio->routing->ops->hear)
        radio->routing->ops->hear(radio->routing, packet);
}

void ns_adhoc_take(struct ns_radio *radio, struct ns_packet *packet)
{
    if (packet->type->is_routing) {
        ns_adhoc_hear(radio, packet);
        ns_air_free(radio, packet);
    } else if (ns_vanishes_at(radio, NS_HEAR)) {
        ns_air_drop(radio, packet, NS_LAYER_ROUTING, "no_energy");
    } else {
        ns_air_report(radio, NS_HEAR, NS_LAYER_ROUTING, packet, 0, NULL);
        if (NS_RARELY(packet->dst.node == NS_BROADCAST))
            take_broadcast(radio->routing, packet);
        else
            radio->routing->ops->route(radio->routing, packet);
    }
}

bool ns_is_from_same_model(const struct ns_adhoc *routing, const struct ns_packet *packet)
{
    const struct ns_node *sender =
        ns_node_with_address(routing->object.sim, ns_air_sender(ns_air_of(routing->radio, packet)));

    return !sender || ns_radio_of(sender)->routing->object.class == routing->object.class;
}

bool ns_adhoc_has_arrived(const struct ns_radio *radio, const struct ns_packet *packet)
{
    struct ns_node *node = radio->node;

    if (radio->routing->ops->delivers)
        return false;
    if (ns_air_of(radio, packet)->target == radio->address)
        return true;
    return NS_RARELY(node->links.count > 0 || node->tunnel_ttl > 0) &&
           ns_node_has_route(node, packet->dst.node);
}

void ns_adhoc_receive(struct ns_radio *radio, struct ns_packet *packet)
{
    if (packet->type->is_routing || !ns_adhoc_has_arrived(radio, packet))
        ns_adhoc_take(radio, packet);
    else if (ns_adhoc_passes(radio->routing, NS_ADHOC_ROUTE, packet))
        ns_air_deliver(radio, packet);
}

static void adhoc_init(struct ns_object *object)
{
    ((struct ns_adhoc *)object)->ops = ns_model_of(object)->ops;
}

const struct ns_model ns_adhoc_model = {
    .kind = NS_KIND_ADHOC,
    .name = "adhoc",
    .size = sizeof(struct ns_adhoc),
    .init = adhoc_init,
};
