/* What the MAC does with a frame that its transceiver has read. */
#include "wpan/wpan.h"

void ns_wpan_report(const struct ns_wpan *self, enum ns_packet_step step,
                    const struct ns_frame *frame, const char *why)
{
    struct ns_sim *sim = self->mac.object.sim;

    if (!ns_sim_watches(sim, step))
        return;

    const struct ns_wpan_header header = ns_wpan_header_of(frame);

    if (frame->packet) {
        ns_mac_report(self->mac.radio, step, frame, true, why);
        return;
    }

    struct ns_packet *packet = ns_frame_as_packet(frame);
    struct ns_air *air = ns_air_of(self->mac.radio, packet);

    air->next_hop = frame->receiver;
    air->bss.notes_next_hop = true;
    if (header.message == NS_WPAN_ACK)
        packet->uid = header.acknowledged_uid;
    ns_sim_report_packet(sim, &(struct ns_packet_event){step, packet, self->mac.radio->id,
                                                        NS_NO_NODE, .transmission = frame->airtime,
                                                        .why = why, .layer = NS_LAYER_MAC});
    ns_air_free(frame->sender, packet);
}

static bool is_command(const struct ns_wpan_header *header)
{
    return header->message >= NS_WPAN_ASSOCIATION_REQUEST;
}

static bool is_active_scan(const struct ns_wpan *self)
{
    return ns_wpan_is_scanning(self) && self->pan.task != NS_WPAN_SCANS_AS_ORPHAN;
}

/* Each of these returns why the frame is discarded, or NULL. */

static const char *check_scan(const struct ns_wpan *self, const struct ns_wpan_header *header)
{
    if (is_active_scan(self) && header->message != NS_WPAN_BEACON)
        return "scanning";
    if (self->pan.task == NS_WPAN_SCANS_AS_ORPHAN && header->message != NS_WPAN_REALIGNMENT)
        return "orphaned";
    return NULL;
}

static const char *check_pan(const struct ns_wpan *self, const struct ns_frame *frame,
                             const struct ns_wpan_header *header)
{
    int32_t pan = is_active_scan(self) ? NS_WPAN_NO_PAN : self->pan.id;

    if (is_command(header) && frame->receiver != NS_BROADCAST && header->pan != pan)
        return "other_pan";
    if (header->message != NS_WPAN_BEACON)
        return NULL;
    if (pan != NS_WPAN_NO_PAN && header->pan != pan)
        return "other_pan";
    if (self->pan.coordinator != NS_WPAN_NOBODY && self->pan.coordinator != frame->sender->address)
        return "other_coordinator";
    return NULL;
}

static const char *check_number(struct ns_wpan *self, const struct ns_frame *frame,
                                const struct ns_wpan_header *header)
{
    int64_t key = 2 * (int64_t)frame->sender->index + (header->message == NS_WPAN_BEACON);
    struct ns_id_entry *last = ns_id_find(&self->receiver.last_numbers, key);

    if (last && last->number == header->number)
        return "duplicate";
    (last ? last : ns_id_add(&self->receiver.last_numbers, key))->number = header->number;
    return NULL;
}

static const char *take_beacon(struct ns_wpan *self, const struct ns_frame *frame,
                               const struct ns_wpan_header *header)
{
    const char *why = check_number(self, frame, header);

    if (why)
        return why;
    if (is_active_scan(self)) {
        ns_wpan_scan_hears(self, frame);
    } else if (self->pan.id != NS_WPAN_NO_PAN && self->pan.task == NS_WPAN_NO_TASK) {
        ns_wpan_take_beacon(self, frame);
        ns_wpan_report(self, NS_DECODE, frame, NULL);
    }
    return NULL;
}

static void begin_gap(struct ns_wpan *self, const struct ns_frame *frame)
{
    if (frame && !self->receiver.gap.pending)
        ns_wpan_arm(self, &self->receiver.gap, ns_wpan_gap(frame->size % 256));
}

static struct ns_frame *keep(struct ns_frame *frame)
{
    frame->references++;
    return frame;
}

/* Asking for listening withdraws a request for sending that waited for this frame's end. That is
 * ns-2's stall: nothing starts another access for the frame that was to go out. */
static void react(struct ns_wpan *self, const struct ns_frame *frame, bool wants_ack)
{
    if (wants_ack)
        ns_wpan_owe_ack(self, frame);
    else if (self->settings.stalls)
        ns_wpan_listen(self);
}

static const char *take_data(struct ns_wpan *self, struct ns_frame *frame,
                             const struct ns_wpan_header *header)
{
    react(self, frame, header->wants_ack);

    const char *why = self->receiver.data ? "busy" : check_number(self, frame, header);

    if (why)
        return why;
    self->receiver.data = keep(frame);
    if (frame->receiver != NS_BROADCAST)
        ns_mac_note_arrival(frame);
    if (!header->wants_ack)
        begin_gap(self, frame);
    return NULL;
}

static const char *take_command(struct ns_wpan *self, struct ns_frame *frame,
                                const struct ns_wpan_header *header)
{
    bool is_busy = self->receiver.command || self->sender.held[NS_WPAN_ANSWER].is_present;

    if (!is_busy || !header->wants_ack)
        react(self, frame, header->wants_ack);

    const char *why = is_busy ? "busy" : check_number(self, frame, header);

    if (why)
        return why;
    if (header->wants_ack)
        self->receiver.command = keep(frame);
    else
        ns_wpan_answer(self, frame);
    ns_wpan_report(self, NS_DECODE, frame, NULL);
    return NULL;
}

static const char *take(struct ns_wpan *self, struct ns_frame *frame, bool is_garbled)
{
    const struct ns_wpan_header header = ns_wpan_header_of(frame);
    const char *why = check_scan(self, &header);

    if (why || is_garbled)
        return why ? why : "interference";
    if (header.message == NS_WPAN_BEACON && header.beacon_order != NS_WPAN_NO_BEACONS)
        self->superframes.overheard =
            ns_superframe_of(&header, frame->size, ns_wpan_now(self) - frame->airtime);
    if ((why = check_pan(self, frame, &header)))
        return why;
    if (header.message == NS_WPAN_DATA)
        return take_data(self, frame, &header);
    if (header.message == NS_WPAN_BEACON)
        return take_beacon(self, frame, &header);
    if (header.message != NS_WPAN_ACK)
        return take_command(self, frame, &header);
    ns_wpan_take_ack(self, frame);
    return NULL;
}

void ns_wpan_receive(struct ns_wpan *self, struct ns_frame *frame, bool is_garbled)
{
    const struct ns_loss *hitter = ns_phy_incoming_loss(self->mac.radio, frame);

    if (hitter && hitter->hides_frames)
        return;
    for (size_t i = 0; i < NS_WPAN_RANKS; i++)
        if (self->sender.held[i].draft.receiver == frame->sender->address)
            self->sender.held[i].misses = 0;

    const char *why = hitter ? "corrupt" : take(self, frame, is_garbled);

    if (why)
        ns_wpan_report(self, NS_DISCARD, frame, why);
}

/* As in ns-2, a command goes first even if the gap was that of a data frame, which then stays. */
static struct ns_frame **first_accepted(struct ns_wpan *self)
{
    return self->receiver.command ? &self->receiver.command : &self->receiver.data;
}

void ns_wpan_ack_is_sent(struct ns_wpan *self)
{
    begin_gap(self, *first_accepted(self));
}

static void on_gap_over(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, receiver.gap);
    struct ns_frame **accepted = first_accepted(self), *frame = *accepted;
    enum ns_wpan_message message = ns_wpan_header_of(frame).message;

    *accepted = NULL;
    if (!self->settings.stalls)
        begin_gap(self, self->receiver.data);
    if (message == NS_WPAN_DATA) {
        ns_mac_pass_up(&self->mac, frame);
    } else if (message == NS_WPAN_ASSOCIATION_RESPONSE || message == NS_WPAN_REALIGNMENT) {
        ns_wpan_take_response(self, frame);
    } else {
        ns_wpan_answer(self, frame);
    }
    ns_frame_release(frame);
}

/* The sender may have counted on this copy. */
static void discard(struct ns_frame *frame)
{
    if (!frame)
        return;
    if (frame->packet && frame->packet->totals)
        ns_air_spread(frame->sender, frame->packet);
    ns_frame_release(frame);
}

void ns_wpan_discard_accepted(struct ns_wpan *self)
{
    struct ns_frame *data = self->receiver.data, *command = self->receiver.command;

    self->receiver.data = self->receiver.command = NULL;
    ns_timer_cancel(&self->receiver.gap);
    discard(data);
    discard(command);
}

void ns_wpan_set_link(struct ns_wpan *self, int32_t sender, bool is_up)
{
    struct ns_id_entry *entry = ns_id_find(&self->receiver.cut_off, sender);

    if (!is_up)
        ns_id_add(&self->receiver.cut_off, sender);
    else if (entry)
        ns_id_remove(&self->receiver.cut_off, entry);
}

void ns_wpan_receiver_init(struct ns_wpan *self)
{
    ns_timer_init(&self->receiver.gap, on_gap_over);
}
