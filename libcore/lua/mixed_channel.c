#include "lua/mixed_channel.h"

#include "lua/instance.h"
#include "net/hook.h"
#include "packet/content.h"

#define PAYLOAD_TAG "adhoc.payload"

void ns_mark_payload(const struct ns_adhoc *routing, struct ns_packet *packet)
{
    ns_content_tag(ns_packet_open(&routing->object.sim->packets, packet), NS_BYTE_TAG, PAYLOAD_TAG,
                   "", 1);
}

static void strip(struct ns_packet *packet)
{
    const struct ns_byte_span *marked = ns_spans_find(&packet->content->byte_tags, PAYLOAD_TAG);
    size_t from = marked ? (size_t)marked->from : 0, to = marked ? (size_t)marked->to : 0;

    ns_packet_carry(packet, ns_content_fragment(packet->content, from, to - from),
                    packet->size - packet->payload);
}

static bool is_from_other_module(const struct ns_radio *radio, const struct ns_packet *packet)
{
    const struct ns_node *sender =
        ns_node_with_address(radio->object.sim, ns_air_sender(ns_air_of(radio, packet)));

    return sender && !ns_is_from_same_model(radio->routing, packet) &&
           ns_is_a(&ns_radio_of(sender)->routing->object, ns_adhoc_role.parent);
}

static enum ns_verdict admit(struct ns_hook *hook, struct ns_passage *passage)
{
    struct ns_radio *radio = ns_radio_of(hook->node);
    struct ns_packet *packet = passage->packet;
    const struct ns_air *air = ns_air_of(radio, packet);

    if (passage->interface != &radio->interface || !packet->totals ||
        packet->dst.node == NS_BROADCAST || !is_from_other_module(radio, packet))
        return NS_PASS;
    if (air->next_hop == NS_BROADCAST && air->target != radio->address) {
        ns_air_free(radio, packet);
        return NS_TAKEN;
    }
    if (packet->content && packet->payload != air->payload)
        strip(packet);
    return NS_PASS;
}

void ns_shield_radio(struct ns_radio *radio)
{
    if (ns_node_find_hook(radio->node, admit))
        return;

    struct ns_hook *hook = ns_arena_alloc(&radio->object.sim->arena, 1, sizeof *hook);

    *hook = (struct ns_hook){NS_INGRESS, .run = admit};
    ns_node_add_hook(radio->node, hook);
}
