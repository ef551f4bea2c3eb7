#include "wireless/link_layer.h"

#include "net/forward.h"
#include "wireless/adhoc_access.h"
#include "wireless/mac.h"

static void enqueue(struct ns_radio *radio, void *packet)
{
    ns_ifq_give(radio, packet);
}

void ns_link_layer_queue(struct ns_radio *radio, struct ns_packet *packet, int32_t receiver,
                         double delay)
{
    struct ns_air *air = ns_air_of(radio, packet);

    air->receiver = receiver;
    if (NS_RARELY(radio->mac->readdress))
        radio->mac->readdress(radio->mac, air);
    ns_air_later(radio, delay, enqueue, packet);
}

void ns_link_layer_send(struct ns_radio *radio, struct ns_packet *packet, int32_t next_hop)
{
    struct ns_air *air = ns_air_of(radio, packet);

    air->next_hop = next_hop;
    air->transmitter = radio->address;
    air->has_link_header = true;
    air->bss.is_relayed = false;
    if (next_hop == NS_BROADCAST || ns_arp_resolve(radio, packet, next_hop))
        ns_link_layer_queue(radio, packet, next_hop, radio->link_layer.delay);
}

void ns_link_layer_fail(struct ns_radio *radio, struct ns_packet *packet, enum ns_layer layer,
                        const char *why)
{
    if (!ns_adhoc_passes(radio->routing, NS_ADHOC_FAILURE, packet))
        return;
    if (ns_air_of(radio, packet)->wants_failure_report)
        radio->routing->ops->on_link_failure(radio->routing, packet);
    else
        ns_air_drop(radio, packet, layer, why);
}

static void pass_up(struct ns_radio *radio, void *subject)
{
    struct ns_packet *packet = subject;

    packet->interface = &radio->interface;
    if (radio->node->hooks)
        ns_node_arrive(&radio->interface, packet);
    else
        ns_adhoc_receive(radio, packet);
}

void ns_link_layer_receive(struct ns_radio *radio, struct ns_packet *packet)
{
    ns_air_of(radio, packet)->hops++;
    ns_air_report(radio, NS_DECODE, NS_LAYER_MAC, packet, 0, NULL);
    if (packet->type != &ns_arp_type) {
        ns_air_later(radio, radio->link_layer.delay, pass_up, packet);
        return;
    }
    ns_arp_receive(radio, packet);
    ns_air_free(radio, packet);
}

/* Only a hook could change the packet, so only a node with hooks needs a copy. */
static void share_up(struct ns_radio *radio, const struct ns_frame *frame)
{
    if (NS_RARELY(radio->node->hooks))
        pass_up(radio, ns_air_copy(radio, frame->packet));
    else
        ns_adhoc_hear(radio, frame->packet);
}

static inline void share_up_at(void *frame, const struct ns_visit *visit)
{
    share_up(visit->radio, frame);
}

void ns_link_layer_deliver_broadcast(struct ns_sim *sim, struct ns_event *event)
{
    struct ns_frame *frame = NS_OWNER(event, struct ns_frame, deliveries.event);

    if (ns_sweep_run(sim, &frame->deliveries, share_up_at, frame))
        ns_frame_release(frame);
}

static void share_up_alone(struct ns_radio *radio, void *frame)
{
    share_up(radio, frame);
    ns_frame_release(frame);
}

/* The frame's sweep can take it only if it is not overtaken by a link layer with a shorter delay.
 */
static void share_up_later(struct ns_radio *radio, struct ns_frame *frame)
{
    struct ns_sim *sim = radio->object.sim;
    struct ns_sweep *sweep = &frame->deliveries;
    double delay = radio->link_layer.delay;

    if (sweep->next < sweep->end && sim->now + delay < sweep->end[-1].time) {
        frame->references++;
        ns_air_later(radio, delay, share_up_alone, frame);
    } else if (ns_sweep_add(sim, sweep, radio, delay, 0)) {
        frame->references++;
    }
}

void ns_link_layer_receive_broadcast(struct ns_radio *radio, struct ns_frame *frame)
{
    if (frame->packet->totals) { /* data, which each receiver may change and pass on */
        ns_link_layer_receive(radio, ns_air_copy(radio, frame->packet));
        return;
    }
    ns_air_report(radio, NS_DECODE, NS_LAYER_MAC, frame->packet, 0, NULL);
    if (frame->type == &ns_arp_type)
        ns_arp_receive(radio, frame->packet);
    else
        share_up_later(radio, frame);
}
