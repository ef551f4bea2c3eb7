/* The packet that the MAC is sending: its taking from the interface queue, and its end. */
#include <inttypes.h>

#include "wireless/channel.h"
#include "wpan/wpan.h"

enum { LONGEST_PACKET = NS_WPAN_LONGEST_FRAME - NS_WPAN_FRAMING };

void ns_wpan_drop_packet(struct ns_wpan *self, const char *why)
{
    struct ns_packet *packet = self->mac.packet;

    ns_wpan_withdraw(self, NS_WPAN_PACKET);
    self->mac.packet = NULL;
    if (packet)
        ns_air_drop(self->mac.radio, packet, NS_LAYER_MAC, why);
}

static void warn_of_size(struct ns_wpan *self)
{
    struct ns_wpan *first = (struct ns_wpan *)self->mac.radio->channel->radios.items[0]->mac;
    const struct ns_packet *packet = self->mac.packet;
    struct ns_error warning;

    if (first->mac.ops != self->mac.ops)
        first = self;
    if (first->sender.has_warned_of_size)
        return;
    first->sender.has_warned_of_size = true;
    ns_fail(&warning,
            "node %" PRId32 " has a %s packet of %" PRId32 " bytes, and 802.15.4 carries only %d",
            self->mac.radio->id, packet->type->name, packet->size, LONGEST_PACKET);
    ns_hint(&warning, self->settings.ns2_sizes
                          ? "as in ns-2, the size is taken modulo 256, and a packet that is still "
                            "too long silences its node"
                          : "such packets are dropped; leave room for the 20 bytes that routing "
                            "may add");
    ns_object_warn(&self->mac.radio->object, &warning);
}

/* Returns false if the packet has been dropped. */
static bool fit_packet(struct ns_wpan *self)
{
    if (self->mac.packet->size <= LONGEST_PACKET)
        return true;
    warn_of_size(self);
    if (self->settings.ns2_sizes)
        self->mac.packet->size %= 256;
    else
        ns_wpan_drop_packet(self, "too_long");
    return self->settings.ns2_sizes;
}

static void send_packet(struct ns_wpan *self)
{
    struct ns_air *air = ns_air_of(self->mac.radio, self->mac.packet);
    struct ns_wpan_draft draft = ns_wpan_draft(self, NS_WPAN_DATA, air->receiver);

    if (air->keeps_frame_number) {
        self->sender.frame_number--;
        draft.header.number = air->frame_number;
    }
    air->keeps_frame_number = false;
    air->duration = 0;
    draft.size = (self->mac.packet->size + NS_WPAN_FRAMING) % 256; /* see ns2_sizes */
    draft.header.wants_ack = self->settings.acknowledge && air->receiver != NS_BROADCAST;
    ns_wpan_send(self, NS_WPAN_PACKET, draft);
}

static void take_packet(struct ns_wpan *self)
{
    while (ns_mac_take(&self->mac)) {
        ns_wpan_end_doze(self);
        if (fit_packet(self)) {
            send_packet(self);
            return;
        }
    }
}

/* After a packet, the MAC asks for the next when it is ready. */
void ns_wpan_poll(struct ns_mac *mac)
{
    if (!mac->radio->ifq.is_busy)
        take_packet((struct ns_wpan *)mac);
}

static void fail(struct ns_wpan *self, const char *why)
{
    struct ns_air *air = ns_air_of(self->mac.radio, self->mac.packet);

    air->wants_failure_report &= self->settings.report_failures;
    air->keeps_frame_number = true;
    air->frame_number = self->sender.held[NS_WPAN_PACKET].draft.header.number;
    ns_mac_fail(&self->mac, why);
}

void ns_wpan_packet_is_done(struct ns_wpan *self, enum ns_wpan_outcome outcome)
{
    if (outcome == NS_WPAN_SUCCESS)
        ns_mac_succeed(&self->mac);
    else
        fail(self, outcome == NS_WPAN_NO_ACK ? "no_ack" : "channel_busy");
    take_packet(self);
}

void ns_wpan_switch(struct ns_wpan *self, bool is_on)
{
    if (self->is_down != is_on)
        return;
    self->is_down = !is_on;
    if (is_on) {
        take_packet(self);
        return;
    }
    ns_wpan_drop_packet(self, "switched_off");
    ns_wpan_withdraw(self, NS_WPAN_ANSWER);
    ns_wpan_discard_accepted(self);
}
