/* The frames that the MAC holds: which goes next, its sending, and its acknowledgement. */
#include "wpan/wpan.h"

/* The names are ns-2's, which numbers the commands as the standard does. */
static const struct {
    struct ns_packet_type type;
    int32_t size;
    bool wants_ack;
} messages[NS_WPAN_MESSAGES] = {
    [NS_WPAN_ACK] = {{.name = "ACK"}, 5, false},
    [NS_WPAN_BEACON] = {{.name = "BCN"}, 11, false},
    [NS_WPAN_ASSOCIATION_REQUEST] = {{.name = "CM1", .nam_name = "ACRP"}, 17, true},
    [NS_WPAN_ASSOCIATION_RESPONSE] = {{.name = "CM2"}, 25, true},
    [NS_WPAN_DATA_REQUEST] = {{.name = "CM4"}, 16, true},
    [NS_WPAN_ORPHAN_NOTICE] = {{.name = "CM6"}, 22, false},
    [NS_WPAN_BEACON_REQUEST] = {{.name = "CM7"}, 8, false},
    [NS_WPAN_REALIGNMENT] = {{.name = "CM8"}, 29, true},
};

struct ns_wpan_draft ns_wpan_draft(struct ns_wpan *self, enum ns_wpan_message message,
                                   int32_t receiver)
{
    struct ns_wpan_draft draft = {.header = {.pan = self->pan.id,
                                             .message = (uint8_t)message,
                                             .beacon_order = NS_WPAN_NO_BEACONS,
                                             .wants_ack = messages[message].wants_ack},
                                  .receiver = receiver,
                                  .size = messages[message].size};

    if (message == NS_WPAN_BEACON) {
        draft.header.number = self->sender.beacon_number++;
        draft.header.pending = NS_WPAN_NOBODY;
    } else if (message != NS_WPAN_ACK) {
        draft.header.number = self->sender.frame_number++;
    }
    if (self->listener && message != NS_WPAN_ACK)
        draft.serial = self->listener->frames++;
    return draft;
}

void ns_wpan_look_for_work(struct ns_wpan *self)
{
    const struct ns_wpan_sender *sender = &self->sender;

    if (self->access.step != NS_WPAN_NO_ACCESS || sender->next <= NS_WPAN_OWED_ACK ||
        sender->going_out != NS_WPAN_NOTHING || self->transceiver.own_frame.pending)
        return;
    for (enum ns_wpan_rank rank = 0; rank < NS_WPAN_RANKS; rank++) {
        if (sender->held[rank].is_present && !sender->held[rank].ack_wait.pending) {
            ns_wpan_begin_access(self, rank);
            return;
        }
    }
}

static void set_next(struct ns_wpan *self, enum ns_wpan_rank rank)
{
    self->sender.next = rank;
    ns_timer_cancel(&self->sender.boundary);
}

void ns_wpan_listen(struct ns_wpan *self)
{
    set_next(self, NS_WPAN_NOTHING);
    ns_wpan_request_mode(self, NS_WPAN_LISTENING);
}

/* A beacon or an ACK that is about to go out keeps its turn. The MAC looks for work after it. */
static void send_next(struct ns_wpan *self, enum ns_wpan_rank rank)
{
    if (self->sender.next == NS_WPAN_OWN_BEACON ||
        (rank != NS_WPAN_OWED_ACK &&
         (self->sender.next == NS_WPAN_OWED_ACK || self->sender.going_out != NS_WPAN_NOTHING)))
        return;
    set_next(self, rank);
    ns_wpan_request_mode(self, NS_WPAN_SENDING);
}

void ns_wpan_withdraw(struct ns_wpan *self, enum ns_wpan_rank rank)
{
    struct ns_wpan_held *held = &self->sender.held[rank];

    held->is_present = false;
    ns_timer_cancel(&held->ack_wait);
    if (self->access.rank == rank)
        ns_wpan_abandon_access(self);
    if (self->sender.next == rank)
        ns_wpan_listen(self);
    if (self->sender.going_out == rank)
        self->sender.going_out = NS_WPAN_WITHDRAWN;
}

static void hold(struct ns_wpan *self, enum ns_wpan_rank rank, struct ns_wpan_draft draft)
{
    struct ns_wpan_held *held = &self->sender.held[rank];

    if (held->is_present)
        ns_wpan_withdraw(self, rank);
    held->draft = draft;
    held->is_present = true;
    held->misses = 0;
}

void ns_wpan_send(struct ns_wpan *self, enum ns_wpan_rank rank, struct ns_wpan_draft draft)
{
    hold(self, rank, draft);
    if (self->access.rank > rank && draft.header.message != NS_WPAN_ASSOCIATION_RESPONSE)
        ns_wpan_abandon_access(self);
    ns_wpan_look_for_work(self);
}

void ns_wpan_send_at_once(struct ns_wpan *self, enum ns_wpan_rank rank, struct ns_wpan_draft draft)
{
    hold(self, rank, draft);
    self->access.is_void = self->settings.stalls;
    send_next(self, rank);
}

void ns_wpan_owe_ack(struct ns_wpan *self, const struct ns_frame *frame)
{
    struct ns_wpan_draft *ack = &self->sender.ack;

    *ack = ns_wpan_draft(self, NS_WPAN_ACK, frame->sender->address);
    ack->header.number = ns_wpan_header_of(frame).number;
    ack->header.acknowledged_uid = frame->packet ? frame->packet->uid : -1;
    ns_wpan_abandon_access(self);
    send_next(self, NS_WPAN_OWED_ACK);
}

static void finish(struct ns_wpan *self, enum ns_wpan_rank rank, enum ns_wpan_outcome outcome)
{
    enum ns_wpan_message message = self->sender.held[rank].draft.header.message;

    ns_wpan_withdraw(self, rank);
    if (rank == NS_WPAN_PACKET)
        ns_wpan_packet_is_done(self, outcome);
    else
        ns_wpan_command_is_done(self, message, outcome);
    if (rank != NS_WPAN_COMMAND)
        ns_wpan_look_for_work(self);
    if (rank == NS_WPAN_PACKET)
        ns_wpan_doze(self);
}

void ns_wpan_access_is_over(struct ns_wpan *self, enum ns_wpan_rank rank, bool is_idle)
{
    if (!is_idle) {
        finish(self, rank, NS_WPAN_CHANNEL_BUSY);
        return;
    }
    if (self->sender.held[rank].draft.header.message == NS_WPAN_ASSOCIATION_REQUEST)
        ns_wpan_tell(self, NS_WPAN_SENDS_REQUEST);
    send_next(self, rank);
}

static struct ns_frame *frame_for(struct ns_wpan *self, const struct ns_wpan_draft *draft)
{
    struct ns_wpan_header header = draft->header;
    struct ns_frame *frame;

    if (header.message == NS_WPAN_DATA) {
        frame = ns_mac_data_frame(&self->mac);
    } else {
        frame = ns_frame_new(self->mac.radio);
        frame->type = &messages[header.message].type;
        frame->form = NS_MANAGEMENT_FRAME;
        frame->receiver = draft->receiver;
        frame->size = draft->size;
        frame->duration = 0;
    }
    frame->airtime = ns_wpan_airtime(draft->size);
    header.channel = self->transceiver.channel;
    memcpy(frame->header, &header, sizeof header);
    return frame;
}

static bool is_cut_off(const struct ns_wpan *self, int32_t receiver)
{
    const struct ns_node *node =
        receiver == NS_BROADCAST ? NULL : ns_node_with_address(self->mac.object.sim, receiver);
    const struct ns_radio *radio = node ? ns_radio_of(node) : NULL;

    return radio && radio->mac->ops == self->mac.ops &&
           ns_id_find(&((const struct ns_wpan *)radio->mac)->receiver.cut_off,
                      self->mac.radio->address);
}

/* Until the scan is over. ns-2 leaves the radio deaf meanwhile. */
static void put_off_packet(struct ns_wpan *self)
{
    if (!self->settings.stalls)
        ns_wpan_listen(self);
    if (self->sender.held[NS_WPAN_COMMAND].is_present)
        ns_wpan_look_for_work(self);
}

/* In ns-2 a frame that is too long never ends, so the MAC waits for good. */
void ns_wpan_transmit(struct ns_wpan *self, enum ns_wpan_rank rank,
                      const struct ns_wpan_draft *draft)
{
    bool is_exhausted = ns_is_exhausted(self->mac.radio);

    set_next(self, NS_WPAN_NOTHING);
    if (rank == NS_WPAN_PACKET && ns_wpan_is_scanning(self)) {
        put_off_packet(self);
        return;
    }
    if (rank == NS_WPAN_PACKET && (self->is_down || is_exhausted)) {
        ns_wpan_drop_packet(self, is_exhausted ? "no_energy" : "switched_off");
        return;
    }
    if (is_exhausted)
        return;
    self->sender.going_out = rank;
    if (is_cut_off(self, draft->receiver)) {
        ns_wpan_frame_is_sent(self);
        return;
    }
    if (!self->is_down) {
        struct ns_frame *frame = frame_for(self, draft);

        if (!self->mac.radio->phy.is_silent)
            ns_wpan_report(self, NS_TRANSMIT, frame, NULL);
        if (draft->size > NS_WPAN_LONGEST_FRAME) {
            ns_frame_release(frame);
            ns_wpan_tell(self, NS_WPAN_FRAME_IS_TOO_LONG);
            return;
        }
        ns_phy_send(frame);
    }
    ns_timer_arm(self->mac.object.sim, &self->transceiver.own_frame, ns_wpan_airtime(draft->size));
}

static const struct ns_wpan_draft *next_draft(const struct ns_wpan_sender *sender)
{
    return sender->next == NS_WPAN_OWED_ACK ? &sender->ack : &sender->held[sender->next].draft;
}

static void on_boundary(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, sender.boundary);

    if (self->sender.next <= NS_WPAN_OWED_ACK)
        ns_wpan_transmit(self, self->sender.next, next_draft(&self->sender));
}

void ns_wpan_mode_is_set(struct ns_wpan *self)
{
    struct ns_wpan_sender *sender = &self->sender;

    if (self->transceiver.mode == NS_WPAN_LISTENING) {
        ns_wpan_access_listens(self);
        ns_wpan_scan_listens(self);
    } else if (self->transceiver.mode == NS_WPAN_SENDING && sender->next <= NS_WPAN_OWED_ACK) {
        double wait = ns_wpan_until_boundary(self, next_draft(sender)->receiver);

        if (wait > 0)
            ns_timer_arm(self->mac.object.sim, &sender->boundary, wait);
        else
            on_boundary(&sender->boundary);
    }
}

void ns_wpan_frame_is_sent(struct ns_wpan *self)
{
    enum ns_wpan_rank rank = self->sender.going_out;

    self->sender.going_out = NS_WPAN_NOTHING;
    if (rank == NS_WPAN_OWN_BEACON) {
        ns_wpan_beacon_is_sent(self);
        return;
    }
    if (rank == NS_WPAN_OWED_ACK)
        ns_wpan_ack_is_sent(self);
    ns_wpan_listen(self);
    if (rank == NS_WPAN_NOTHING)
        return;
    if (rank >= NS_WPAN_RANKS)
        ns_wpan_look_for_work(self);
    else if (self->sender.held[rank].draft.header.wants_ack)
        ns_wpan_arm(self, &self->sender.held[rank].ack_wait, NS_WPAN_ACK_WAIT);
    else
        finish(self, rank, NS_WPAN_SUCCESS);
}

static void on_missed_ack(struct ns_timer *timer)
{
    struct ns_wpan_held *held = NS_OWNER(timer, struct ns_wpan_held, ack_wait);
    struct ns_wpan *self = held->wpan;
    enum ns_wpan_rank rank = (enum ns_wpan_rank)(held - self->sender.held);

    if (++held->misses > self->settings.max_retries)
        finish(self, rank, NS_WPAN_NO_ACK);
    else if (rank == NS_WPAN_COMMAND && self->pan.task == NS_WPAN_POLLS)
        send_next(self, rank);
    else
        ns_wpan_look_for_work(self);
    if (rank == NS_WPAN_PACKET)
        ns_wpan_doze(self);
}

void ns_wpan_take_ack(struct ns_wpan *self, const struct ns_frame *ack)
{
    for (enum ns_wpan_rank rank = 0; rank < NS_WPAN_RANKS; rank++) {
        const struct ns_wpan_held *held = &self->sender.held[rank];

        if (held->is_present && held->draft.header.number == ns_wpan_header_of(ack).number) {
            finish(self, rank, NS_WPAN_SUCCESS);
            ns_wpan_report(self, NS_DECODE, ack, NULL);
            return;
        }
    }
}

void ns_wpan_sender_init(struct ns_wpan *self)
{
    struct ns_wpan_sender *sender = &self->sender;

    sender->next = sender->going_out = NS_WPAN_NOTHING;
    ns_timer_init(&sender->boundary, on_boundary);
    for (size_t i = 0; i < NS_WPAN_RANKS; i++) {
        sender->held[i].wpan = self;
        ns_timer_init(&sender->held[i].ack_wait, on_missed_ack);
    }
}
