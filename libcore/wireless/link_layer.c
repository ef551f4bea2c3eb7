/* Between routing and MAC: a delay each way, ARP, and the interface queue. ARP holds one packet for
 * each neighbour, and has no timer: only further packets make it ask again. */
#include "wireless/adhoc.h"
#include "wireless/channel.h"

enum { ARP_BYTES = 28, MOST_REQUESTS = 3, RESOLVED = 1 };

struct ns_id_entry *ns_neighbour(struct ns_radio *radio, int32_t id)
{
    struct ns_id_entry *neighbour = ns_id_find(&radio->neighbours, id);

    return neighbour ? neighbour : ns_id_add(&radio->neighbours, id);
}

struct ns_packet *ns_link_layer_next(struct ns_radio *radio)
{
    if (radio->queue.first)
        NS_ASSIGN(radio, queue_length, radio->queue_length - 1);
    return ns_fifo_pop(&radio->queue);
}

static void enqueue(struct ns_radio *radio, void *subject)
{
    struct ns_packet *packet = subject;

    if (packet->type->is_routing && radio->prefer_routing && radio->queue.first) {
        packet->next = radio->queue.first;
        radio->queue.first = packet;
    } else {
        ns_fifo_push(&radio->queue, packet);
    }
    if (radio->queue_length + 1 >= radio->queue_limit)
        ns_air_drop(radio, ns_fifo_remove(&radio->queue, radio->queue_length), NS_LAYER_QUEUE,
                    "overflow");
    else
        NS_ASSIGN(radio, queue_length, radio->queue_length + 1);
    ns_mac_poll(radio);
}

static void address(struct ns_radio *radio, struct ns_packet *packet, int32_t receiver,
                    double delay)
{
    ns_air_of(radio, packet)->receiver = receiver;
    ns_air_later(radio, delay, enqueue, packet);
}

static void send_arp(struct ns_radio *radio, int32_t target, bool is_reply)
{
    struct ns_packet *packet = ns_air_new(radio, &ns_arp_type, target, ARP_BYTES);

    packet->seq = is_reply;
    ns_air_of(radio, packet)->transmitter = radio->id;
    ns_air_of(radio, packet)->has_link_header = true;
    address(radio, packet, is_reply ? target : NS_BROADCAST, radio->arp_delay);
}

/* Takes out the first packet for a neighbour, or returns NULL. */
static struct ns_packet *take_for(const struct ns_radio *radio, struct ns_fifo *fifo,
                                  int32_t next_hop)
{
    int64_t position = 0;

    for (const struct ns_packet *packet = fifo->first; packet; packet = packet->next, position++)
        if (ns_air_of(radio, packet)->next_hop == next_hop)
            return ns_fifo_remove(fifo, position);
    return NULL;
}

void ns_link_layer_purge(struct ns_radio *radio, int32_t next_hop)
{
    for (struct ns_packet *packet; (packet = take_for(radio, &radio->queue, next_hop));) {
        NS_ASSIGN(radio, queue_length, radio->queue_length - 1);
        ns_air_drop(radio, packet, NS_LAYER_ROUTING, "link_failed");
    }
}

void ns_link_layer_fail(struct ns_radio *radio, struct ns_packet *packet, enum ns_layer layer,
                        const char *why)
{
    if (ns_air_of(radio, packet)->wants_failure_report)
        radio->routing->ops->on_link_failure(radio->routing, packet);
    else
        ns_air_drop(radio, packet, layer, why);
}

static void resolve(struct ns_radio *radio, struct ns_packet *packet, struct ns_id_entry *neighbour)
{
    int32_t next_hop = (int32_t)neighbour->id;
    struct ns_packet *held = take_for(radio, &radio->unresolved, next_hop);

    if (neighbour->number++ == MOST_REQUESTS) {
        neighbour->number = 0;
        if (held)
            ns_link_layer_fail(radio, held, NS_LAYER_QUEUE, "arp");
        ns_link_layer_fail(radio, packet, NS_LAYER_QUEUE, "arp");
        return;
    }
    if (held)
        ns_air_drop(radio, held, NS_LAYER_QUEUE, "arp");
    ns_fifo_push(&radio->unresolved, packet);
    send_arp(radio, next_hop, false);
}

void ns_link_layer_send(struct ns_radio *radio, struct ns_packet *packet, int32_t next_hop)
{
    struct ns_air *air = ns_air_of(radio, packet);
    struct ns_id_entry *neighbour = next_hop == NS_BROADCAST ? NULL : ns_neighbour(radio, next_hop);

    air->transmitter = radio->id;
    air->has_link_header = true;
    if (neighbour && neighbour->marks != RESOLVED)
        resolve(radio, packet, neighbour);
    else
        address(radio, packet, next_hop, radio->link_delay);
}

static void take_arp(struct ns_radio *radio, const struct ns_packet *packet)
{
    int32_t sender = packet->src.node;
    struct ns_packet *held = take_for(radio, &radio->unresolved, sender);

    ns_neighbour(radio, sender)->marks = RESOLVED;
    if (held)
        address(radio, held, sender, radio->arp_delay);
    if (packet->seq == 0 && packet->dst.node == radio->id)
        send_arp(radio, sender, true);
}

static void pass_up(struct ns_radio *radio, void *subject)
{
    struct ns_packet *packet = subject;

    if (packet->dst.node == radio->id && !packet->type->is_routing && !ns_is_exhausted(radio) &&
        !radio->routing->ops->delivers)
        ns_air_deliver(radio, packet);
    else
        ns_adhoc_take(radio, packet);
}

void ns_link_layer_receive(struct ns_radio *radio, struct ns_packet *packet)
{
    ns_air_of(radio, packet)->hops++;
    ns_air_report(radio, NS_DECODE, NS_LAYER_MAC, packet, 0, NULL);
    if (packet->type != &ns_arp_type) {
        ns_air_later(radio, radio->link_delay, pass_up, packet);
        return;
    }
    take_arp(radio, packet);
    ns_air_free(radio, packet);
}

static void share_up(struct ns_radio *radio, void *subject)
{
    struct ns_frame *frame = subject;

    ns_adhoc_hear(radio, frame->packet);
    ns_frame_release(frame);
}

void ns_link_layer_overhear(struct ns_radio *radio, struct ns_frame *frame)
{
    if (frame->packet->totals) { /* data, which each receiver may change and pass on */
        ns_link_layer_receive(radio, ns_air_copy(radio, frame->packet));
        return;
    }
    ns_air_report(radio, NS_DECODE, NS_LAYER_MAC, frame->packet, 0, NULL);
    if (frame->type == &ns_arp_type) {
        take_arp(radio, frame->packet);
        return;
    }
    frame->references++;
    ns_air_later(radio, radio->link_delay, share_up, frame);
}
