/* What 802.11 does with the frames that its radio senses. */
#include "wireless/arrivals.h"
#include "wireless/bss.h"

void ns_dcf_owe(struct ns_dcf *self, enum ns_dcf_response response, const struct ns_frame *frame)
{
    self->response = response;
    self->response_receiver = frame->sender->address;
    self->response_duration = frame->duration;
}

/* Each of these returns why the frame is discarded, or NULL. */

static const char *take_rts(struct ns_dcf *self, const struct ns_frame *frame)
{
    if (self->wait != NS_NO_WAIT || self->response != NS_NO_RESPONSE)
        return "busy";
    ns_dcf_owe(self, NS_RESPONSE_CTS, frame);
    ns_dcf_carry_on(self);
    return NULL;
}

static const char *take_cts(struct ns_dcf *self)
{
    if (self->wait != NS_FOR_CTS)
        return "unexpected";
    ns_timer_cancel(&self->wait_timer);
    self->short_count = 0;
    self->is_cleared = true;
    ns_dcf_carry_on(self);
    return NULL;
}

static const char *take_ack(struct ns_dcf *self)
{
    if (self->wait != NS_FOR_ACK)
        return self->wait == NS_FOR_MANAGEMENT && ns_bss_take_ack(self->bss) ? NULL : "unexpected";
    ns_timer_cancel(&self->wait_timer);
    ns_dcf_acknowledged(self);
    ns_dcf_carry_on(self);
    return NULL;
}

/* Sequence numbers have 16 bits, and 0 is never a duplicate. */
static bool is_duplicate(struct ns_dcf *self, const struct ns_frame *frame)
{
    int32_t number = (int32_t)(frame->number & 0xffff), sender = frame->sender->index;

    if (sender >= self->known_senders)
        return false;

    struct ns_id_entry *last = ns_id_find(&self->last_numbers, sender);

    if (!last)
        last = ns_id_add(&self->last_numbers, sender);
    if (number != 0 && last->number == number)
        return true;
    last->number = number;
    return false;
}

/* After a CTS, data from any sender is taken. */
static const char *take_data(struct ns_dcf *self, const struct ns_frame *frame)
{
    bool needs_cts = frame->size >= self->settings.rts_threshold;

    if (needs_cts ? self->wait != NS_FOR_DATA : self->response != NS_NO_RESPONSE)
        return "busy";
    if (needs_cts)
        ns_timer_cancel(&self->wait_timer);
    ns_dcf_owe(self, NS_RESPONSE_ACK, frame);
    if (!self->wait_timer.pending)
        ns_dcf_carry_on(self);
    return is_duplicate(self, frame) ? "duplicate" : NULL;
}

static NS_ALWAYS_INLINE void receive(struct ns_dcf *self, struct ns_frame *frame,
                                     bool is_distributed)
{
    const char *why = NULL;

    if (frame->type == &ns_rts_type)
        why = take_rts(self, frame);
    else if (frame->type == &ns_cts_type)
        why = take_cts(self);
    else if (frame->type == &ns_mac_ack_type)
        why = take_ack(self);
    else if (frame->receiver != NS_BROADCAST)
        why = take_data(self, frame);
    if (why)
        ns_mac_refuse(&self->mac, frame, why);
    else if (is_distributed)
        ns_bss_distribute(self, frame);
    else if (frame->packet)
        ns_mac_pass_up(&self->mac, frame);
    else
        ns_mac_report(self->mac.radio, NS_DECODE, frame, false, NULL);
}

static NS_NOINLINE void receive_in_bss(struct ns_dcf *self, struct ns_frame *frame)
{
    if (frame->form == NS_MANAGEMENT_FRAME)
        ns_bss_receive_management(self, frame);
    else
        receive(self, frame, ns_bss_distributes(self, frame));
}

NS_NOINLINE NS_FLATTEN void ns_dcf_receive(struct ns_dcf *self, struct ns_frame *frame)
{
    if (NS_RARELY(frame->form != NS_PLAIN_FRAME || self->bss))
        receive_in_bss(self, frame);
    else
        receive(self, frame, false);
}

static bool is_for(const struct ns_radio *radio, const struct ns_frame *frame)
{
    return frame->receiver == radio->address || frame->receiver == NS_BROADCAST;
}

static NS_ALWAYS_INLINE void report_collision(const struct ns_dcf *self,
                                              const struct ns_frame *frame, bool is_readable)
{
    if (NS_RARELY(ns_sim_watches(self->mac.object.sim, NS_DISCARD)) && is_readable &&
        is_for(self->mac.radio, frame) &&
        (frame->form == NS_PLAIN_FRAME || ns_bss_reports_discard(frame)))
        ns_mac_report(self->mac.radio, NS_DISCARD, frame, true, "collision");
}

/* Returns whether the receiver holds the later frame now. */
static NS_NOINLINE bool overlap(struct ns_dcf *self, struct ns_frame *frame, double power,
                                bool is_readable)
{
    double now = frame->sim->now;

    if (ns_receiver_captures(&self->receiver, power, self->mac.radio->phy.capture_threshold)) {
        ns_dcf_extend_nav(self, now + ns_dcf_microseconds(self->eifs + frame->airtime) * 1e-6);
        return false;
    }

    const struct ns_receiver lost = ns_receiver_collide(
        &self->receiver,
        (struct ns_receiver){frame, power, now + frame->airtime, is_readable, false}, now);

    report_collision(self, lost.held, lost.is_readable);
    return lost.held != frame;
}

static NS_ALWAYS_INLINE bool frame_starts(struct ns_mac *mac, struct ns_frame *frame, double power,
                                          bool is_readable)
{
    struct ns_dcf *self = (struct ns_dcf *)mac;
    double now = frame->sim->now;

    if (NS_RARELY(ns_dcf_is_sending(self, now)))
        is_readable = false;
    if (self->receiver.held)
        return overlap(self, frame, power, is_readable);
    self->receiver = (struct ns_receiver){frame, power, now + frame->airtime, is_readable, false};
    ns_dcf_pause_backoff(self, now);
    return true;
}

static NS_ALWAYS_INLINE void end_readable_frame(struct ns_dcf *self, struct ns_frame *frame,
                                                double now)
{
    const struct ns_radio *radio = self->mac.radio;

    if (self->receiver.is_garbled) {
        report_collision(self, frame, true);
        ns_dcf_extend_nav(self, now + self->rounded_eifs);
        return;
    }
    if (frame->receiver != radio->address)
        ns_dcf_extend_nav(self, now + frame->duration * 1e-6);
    if (frame->packet)
        ns_mac_overhear(&self->mac, frame);
    if (is_for(radio, frame))
        ns_dcf_receive(self, frame);
}

/* A radio that is sending, or has failed, misses the end and so leaves its NAV alone. The frame is
 * held to the last, so that the medium is not free while the MAC acts on it. */
static NS_ALWAYS_INLINE void frame_ends(struct ns_mac *mac, struct ns_frame *frame, double power)
{
    struct ns_dcf *self = (struct ns_dcf *)mac;
    double now = frame->sim->now;

    (void)power;
    if (self->receiver.held != frame)
        return;
    if (!ns_dcf_is_sending(self, now) && !mac->radio->phy.is_down) {
        if (self->receiver.is_readable)
            end_readable_frame(self, frame, now);
        else
            ns_dcf_extend_nav(self, now + self->rounded_eifs);
    }
    self->receiver.held = NULL;
    if (self->backoff == NS_BACKOFF_FROZEN)
        ns_dcf_resume_backoff(self);
}

static void run_starts(struct ns_sim *sim, struct ns_event *event)
{
    ns_run_starts(sim, event, &ns_dcf_ops);
}

static void run_ends(struct ns_sim *sim, struct ns_event *event)
{
    ns_run_ends(sim, event, &ns_dcf_ops);
}

const struct ns_mac_ops ns_dcf_ops = {.frame_starts = frame_starts,
                                      .frame_ends = frame_ends,
                                      .poll = ns_dcf_poll,
                                      .run_starts = run_starts,
                                      .run_ends = run_ends};
