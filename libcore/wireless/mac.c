#include "wireless/mac.h"

#include "net/copies.h"
#include "net/hook.h"
#include "wireless/adhoc.h"

bool ns_mac_take(struct ns_mac *mac)
{
    if (mac->packet || !(mac->packet = ns_ifq_take(mac->radio)))
        return false;
    mac->number++;
    return true;
}

struct ns_frame *ns_mac_data_frame(struct ns_mac *mac)
{
    const struct ns_air *air = ns_air_of(mac->radio, mac->packet);
    struct ns_frame *frame = ns_frame_new(mac->radio);

    frame->type = mac->packet->type;
    frame->packet = ns_air_copy(mac->radio, mac->packet);
    frame->receiver = air->receiver;
    frame->duration = air->duration;
    frame->size = mac->packet->size + mac->framing;
    frame->number = mac->number;
    return frame;
}

/* With hierarchical addresses, a script's trace also shows the frames of an exhausted radio. */
static bool seems_to_send(const struct ns_radio *radio)
{
    return !radio->phy.is_silent ||
           (radio->object.sim->is_lenient && !radio->phy.is_down && !ns_seems_exhausted(radio));
}

void ns_mac_send(struct ns_frame *frame)
{
    if (ns_sim_watches(frame->sender->object.sim, NS_TRANSMIT) && seems_to_send(frame->sender))
        ns_mac_report(frame->sender, NS_TRANSMIT, frame, true, NULL);
    ns_phy_send(frame);
}

/* An ACK does not say what it acknowledges, so the packet may not have been received after all. */
void ns_mac_succeed(struct ns_mac *mac)
{
    if (mac->packet->totals && !ns_copy_of(mac->object.sim, mac->packet)->is_spare)
        ns_air_spread(mac->radio, mac->packet);
    ns_air_free(mac->radio, mac->packet);
    mac->packet = NULL;
}

/* The packet stays in place while the routing reacts, so that it can first purge the queue. */
void ns_mac_fail(struct ns_mac *mac, const char *why)
{
    struct ns_radio *radio = mac->radio;
    bool is_reported = ns_air_of(radio, mac->packet)->wants_failure_report;

    ns_link_layer_fail(radio, ns_air_copy(radio, mac->packet), NS_LAYER_MAC, why);
    if (is_reported)
        ns_air_report(radio, NS_DISCARD, NS_LAYER_MAC, mac->packet, 0, why);
    ns_air_free(radio, mac->packet);
    mac->packet = NULL;
}

/* If the sender still has the packet, it loses nothing by giving up on it. */
void ns_mac_note_arrival(const struct ns_frame *frame)
{
    const struct ns_mac *sender = frame->sender->mac;

    if (sender->packet && sender->number == frame->number)
        ns_copy_of(frame->sim, sender->packet)->is_spare = true;
}

static void take_unicast(struct ns_radio *radio, const struct ns_frame *frame)
{
    ns_mac_note_arrival(frame);
    ns_link_layer_receive(radio, ns_air_copy(radio, frame->packet));
}

void ns_mac_overhear(struct ns_mac *mac, const struct ns_frame *frame)
{
    struct ns_radio *radio = mac->radio;

    if (frame->type == &ns_arp_type)
        return;
    if (radio->routing->ops->overhear)
        radio->routing->ops->overhear(radio->routing, frame->packet);
    if (NS_RARELY(ns_node_has_hook(radio->node, NS_OVERHEAR)) &&
        frame->receiver != radio->address && frame->receiver != NS_BROADCAST)
        ns_node_overhear(&radio->interface, frame->packet, frame->receiver);
}

void ns_mac_pass_up(struct ns_mac *mac, struct ns_frame *frame)
{
    if (NS_RARELY(ns_vanishes_at(mac->radio, NS_DECODE)))
        return;
    if (frame->receiver == NS_BROADCAST)
        ns_link_layer_receive_broadcast(mac->radio, frame);
    else
        take_unicast(mac->radio, frame);
}

/* By then ns-2 has counted the hop. */
void ns_mac_refuse(const struct ns_mac *mac, const struct ns_frame *frame, const char *why)
{
    struct ns_air *air = frame->packet ? ns_air_of(mac->radio, frame->packet) : NULL;

    if (air)
        air->hops++;
    ns_mac_report(mac->radio, NS_DISCARD, frame, false, why);
    if (air)
        air->hops--;
}

/* A CTS or an ACK does not name its sender. */
struct ns_packet *ns_frame_as_packet(const struct ns_frame *frame)
{
    struct ns_packet *packet = ns_air_new(frame->sender, frame->type, frame->receiver, frame->size);
    struct ns_air *air = ns_air_of(frame->sender, packet);

    air->receiver = frame->receiver;
    air->transmitter = frame->type == &ns_rts_type || frame->form == NS_MANAGEMENT_FRAME
                           ? frame->sender->address
                           : NS_NO_HOP;
    air->duration = frame->duration;
    return packet;
}

void ns_mac_report(const struct ns_radio *radio, enum ns_packet_step step,
                   const struct ns_frame *frame, bool is_framed, const char *why)
{
    if (!ns_sim_watches(radio->object.sim, step))
        return;

    struct ns_packet *packet = frame->packet ? frame->packet : ns_frame_as_packet(frame);

    ns_sim_report_packet(
        radio->object.sim,
        &(struct ns_packet_event){step, packet, radio->id, NS_NO_NODE,
                                  .transmission = frame->airtime, .why = why, .layer = NS_LAYER_MAC,
                                  .framing =
                                      is_framed && frame->packet ? frame->size - packet->size : 0});
    if (!frame->packet)
        ns_air_free(frame->sender, packet);
}

static void mac_init(struct ns_object *object)
{
    ((struct ns_mac *)object)->ops = ns_model_of(object)->ops;
}

const struct ns_model ns_mac_model = {
    .kind = NS_KIND_MAC,
    .name = "mac",
    .size = sizeof(struct ns_mac),
    .init = mac_init,
};
