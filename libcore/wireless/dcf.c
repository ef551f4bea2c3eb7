/* 802.11's contention for the medium, and its sending. Each sum keeps ns-2's order of terms. */
#include "wireless/dcf.h"

#include "wireless/bss.h"

enum { RTS_BYTES = 20, RESPONSE_BYTES = 14, DATA_BYTES = 34 }; /* after the PLCP's */

enum { MISSES_FOR_HANDOFF = 3 };

const char *const ns_dcf_roles[] = {"ad_hoc", "access_point", "station", NULL};
const char *const ns_dcf_scans[] = {"passive", "active", NULL};

static double data_time(const struct ns_dcf *self)
{
    double rate = self->is_broadcast ? self->settings.basic_rate : self->settings.data_rate;

    return ns_dcf_airtime(self, (int64_t)self->mac.packet->size + DATA_BYTES, rate);
}

void ns_dcf_review(struct ns_dcf *self)
{
    const struct ns_dcf_settings *settings = &self->settings;

    self->plcp_bytes = (int32_t)(settings->preamble_bits + settings->plcp_header_bits) / 8;
    self->plcp_time = 8.0 * self->plcp_bytes / settings->plcp_rate;
    self->rts_time = ns_dcf_airtime(self, RTS_BYTES, settings->basic_rate);
    self->response_time = ns_dcf_airtime(self, RESPONSE_BYTES, settings->basic_rate);
    self->difs = settings->sifs + 2 * settings->slot_time;
    self->eifs = settings->sifs + self->difs +
                 8.0 * (self->plcp_bytes + RESPONSE_BYTES) / settings->plcp_rate;
    self->rounded_eifs = ns_dcf_microseconds(self->eifs) * 1e-6;
    self->mac.rate = settings->data_rate;
    self->mac.framing = self->plcp_bytes + DATA_BYTES;
    if (!self->mac.packet)
        self->window = settings->min_window;
}

void ns_dcf_resume_backoff(struct ns_dcf *self)
{
    struct ns_sim *sim = self->mac.object.sim;

    if (self->backoff != NS_BACKOFF_FROZEN || self->receiver.held || self->wait != NS_NO_WAIT)
        return;
    if (self->nav > sim->now) {
        ns_timer_arm_as(sim, &self->nav_timer, self->nav, self->nav_tie);
        return;
    }
    self->backoff = NS_BACKOFF_RUNNING;
    self->counting_from = sim->now + self->difs;
    ns_timer_arm(sim, &self->backoff_timer, fmax(self->remainder + self->difs, 0));
}

static void on_nav(struct ns_timer *timer)
{
    ns_dcf_resume_backoff(NS_OWNER(timer, struct ns_dcf, nav_timer));
}

void ns_dcf_draw_backoff(struct ns_dcf *self)
{
    int64_t slots = ns_rng_integer(&self->mac.object.sim->rng) % self->window;

    self->remainder = (double)slots * self->settings.slot_time;
    self->backoff = NS_BACKOFF_FROZEN;
    ns_timer_cancel(&self->backoff_timer);
    ns_dcf_resume_backoff(self);
}

static void try_again(struct ns_dcf *self)
{
    int64_t doubled = 2 * self->window + 1;

    self->window = doubled < self->settings.max_window ? doubled : self->settings.max_window;
    self->is_cleared = false;
    ns_dcf_draw_backoff(self);
}

/* If a response is waiting out its SIFS, the draw is left until that has been sent. */
void ns_dcf_contend(struct ns_dcf *self)
{
    if (self->backoff == NS_NO_BACKOFF && !(self->sifs_timer.pending && ns_dcf_is_free(self)))
        ns_dcf_draw_backoff(self);
}

static void take_packet(struct ns_dcf *self)
{
    if (!ns_mac_take(&self->mac))
        return;

    struct ns_air *air = ns_air_of(self->mac.radio, self->mac.packet);

    self->is_broadcast = air->receiver == NS_BROADCAST;
    air->duration =
        self->is_broadcast ? 0 : ns_dcf_microseconds(self->response_time + self->settings.sifs);
    self->is_cleared = false;
    ns_dcf_contend(self);
}

/* After a packet, the MAC asks for the next when it is ready. */
void ns_dcf_poll(struct ns_mac *mac)
{
    if (!mac->radio->ifq.is_busy)
        take_packet((struct ns_dcf *)mac);
}

void ns_dcf_carry_on(struct ns_dcf *self)
{
    bool needs_backoff = self->mac.packet && self->backoff == NS_NO_BACKOFF;

    if (self->response != NS_NO_RESPONSE || (needs_backoff && self->is_cleared))
        ns_timer_arm(self->mac.object.sim, &self->sifs_timer, self->settings.sifs);
    else if (needs_backoff)
        ns_dcf_draw_backoff(self);
    else if (!self->mac.packet && self->mac.radio->ifq.is_busy)
        take_packet(self);
    self->wait = NS_NO_WAIT;
    ns_dcf_resume_backoff(self);
}

void ns_dcf_transmit(struct ns_dcf *self, struct ns_frame *frame, enum ns_dcf_wait wait,
                     double length_of_wait)
{
    struct ns_sim *sim = self->mac.object.sim;

    self->wait = wait;
    ns_dcf_pause_backoff(self, sim->now);
    self->receiver.is_readable = false;
    self->sending_until = sim->now + frame->airtime;
    ns_mac_send(frame);
    ns_timer_arm(sim, &self->wait_timer, fmax(length_of_wait, 0));
    self->sending_tie = ns_sim_take_tie(sim);
}

/* Sends a frame, and waits for a CTS or an ACK. */
static void ask(struct ns_dcf *self, struct ns_frame *frame, enum ns_dcf_wait wait)
{
    ns_dcf_transmit(self, frame, wait,
                    frame->airtime + NS_DCF_ONE_WAY + self->settings.sifs + self->response_time +
                        NS_DCF_ONE_WAY);
}

static struct ns_frame *control_frame(struct ns_dcf *self, const struct ns_packet_type *type,
                                      int32_t receiver, int32_t duration)
{
    struct ns_frame *frame = ns_frame_new(self->mac.radio);
    bool is_rts = type == &ns_rts_type;

    frame->type = type;
    frame->receiver = receiver;
    frame->duration = duration;
    frame->size = self->plcp_bytes + (is_rts ? RTS_BYTES : RESPONSE_BYTES);
    frame->airtime = is_rts ? self->rts_time : self->response_time;
    return frame;
}

static struct ns_frame *rts_frame(struct ns_dcf *self)
{
    double sifs = self->settings.sifs, response = self->response_time;
    double data = data_time(self);

    return control_frame(self, &ns_rts_type, ns_air_of(self->mac.radio, self->mac.packet)->receiver,
                         ns_dcf_microseconds(sifs + response + sifs + data + sifs + response));
}

static void send_cts(struct ns_dcf *self)
{
    double sifs = self->settings.sifs, response = self->response_time;
    int32_t duration = ns_dcf_microseconds(self->response_duration * 1e-6 - sifs - response);

    ns_dcf_transmit(self, control_frame(self, &ns_cts_type, self->response_receiver, duration),
                    NS_FOR_DATA,
                    response + NS_DCF_ONE_WAY + duration * 1e-6 + NS_DCF_ONE_WAY - sifs - response);
}

static void send_data(struct ns_dcf *self)
{
    struct ns_frame *frame =
        NS_RARELY(self->bss) ? ns_bss_data_frame(self->bss) : ns_mac_data_frame(&self->mac);

    frame->airtime = data_time(self);
    if (frame->receiver == NS_BROADCAST)
        ns_dcf_transmit(self, frame, NS_FOR_BROADCAST, frame->airtime);
    else
        ask(self, frame, NS_FOR_ACK);
}

static int64_t size_over_threshold(const struct ns_dcf *self)
{
    return (int64_t)self->mac.packet->size + self->mac.framing - self->settings.rts_threshold;
}

/* A packet is cleared here if a management frame has come between its CTS and its data. */
static void on_backoff(struct ns_timer *timer)
{
    struct ns_dcf *self = NS_OWNER(timer, struct ns_dcf, backoff_timer);

    self->backoff = NS_NO_BACKOFF;
    if ((NS_RARELY(self->bss) && ns_bss_send(self->bss)) || !self->mac.packet)
        return;
    if (ns_air_of(self->mac.radio, self->mac.packet)->receiver == NS_BROADCAST ||
        size_over_threshold(self) < 0 || self->is_cleared)
        send_data(self);
    else
        ask(self, rts_frame(self), NS_FOR_CTS);
}

/* As in ns-2, the MAC does not carry on after a CTS that it could not send. */
static void on_sifs(struct ns_timer *timer)
{
    struct ns_dcf *self = NS_OWNER(timer, struct ns_dcf, sifs_timer);

    if (self->response == NS_RESPONSE_ACK)
        ns_dcf_transmit(self, control_frame(self, &ns_mac_ack_type, self->response_receiver, 0),
                        NS_FOR_OWN_ACK, self->response_time);
    else if (self->response == NS_RESPONSE_CTS && ns_dcf_is_free(self))
        send_cts(self);
    else if (self->response == NS_RESPONSE_CTS)
        self->response = NS_NO_RESPONSE;
    else if (ns_dcf_is_free(self))
        send_data(self);
    else
        try_again(self);
}

/* A backoff follows, whether or not another packet waits. */
static void succeed(struct ns_dcf *self)
{
    ns_mac_succeed(&self->mac);
    self->window = self->settings.min_window;
    ns_dcf_draw_backoff(self);
}

void ns_dcf_acknowledged(struct ns_dcf *self)
{
    *(size_over_threshold(self) > 0 ? &self->long_count : &self->short_count) = 0;
    succeed(self);
}

static void give_up(struct ns_dcf *self)
{
    if (self->wait == NS_FOR_CTS && ns_sim_watches(self->mac.object.sim, NS_DISCARD)) {
        struct ns_frame *rts = rts_frame(self);

        ns_mac_report(self->mac.radio, NS_DISCARD, rts, true, "retry_limit");
        ns_frame_release(rts);
    }
    ns_mac_fail(&self->mac, "retry_limit");
    self->window = self->settings.min_window;
}

static void count_failure(struct ns_dcf *self)
{
    bool is_long = self->wait == NS_FOR_ACK && size_over_threshold(self) > 0;
    int64_t *count = is_long ? &self->long_count : &self->short_count;

    if (++*count >=
        (is_long ? self->settings.long_retry_limit : self->settings.short_retry_limit)) {
        *count = 0;
        give_up(self);
    } else if (NS_RARELY(self->bss) && self->wait == NS_FOR_ACK && *count == MISSES_FOR_HANDOFF &&
               ns_station_try_handoff(self->bss)) {
        self->is_cleared = false;
    } else {
        try_again(self);
    }
}

static void on_wait_over(struct ns_timer *timer)
{
    struct ns_dcf *self = NS_OWNER(timer, struct ns_dcf, wait_timer);

    if (NS_RARELY(self->wait == NS_FOR_MANAGEMENT)) {
        ns_bss_end_wait(self->bss);
        return;
    }
    if (self->wait == NS_FOR_CTS || self->wait == NS_FOR_ACK)
        count_failure(self);
    else if (self->wait == NS_FOR_BROADCAST)
        succeed(self);
    else
        self->response = NS_NO_RESPONSE;
    ns_dcf_carry_on(self);
}

static void dcf_init(struct ns_object *object)
{
    struct ns_dcf *self = (struct ns_dcf *)object;

    self->sending_until = -1;
    ns_timer_init(&self->backoff_timer, on_backoff);
    ns_timer_init(&self->nav_timer, on_nav);
    ns_timer_init(&self->wait_timer, on_wait_over);
    ns_timer_init(&self->sifs_timer, on_sifs);
}

/* Before the run, a role waits for its start. */
static int change_role(struct ns_dcf *self, struct ns_error *err)
{
    enum ns_dcf_role former = self->bss ? self->bss->role : NS_AD_HOC;

    if (self->settings.role != (int)former && former != NS_AD_HOC &&
        self->settings.role != NS_ACCESS_POINT) {
        ns_fail(err, "radio role cannot go from %s to %s", ns_dcf_roles[former],
                ns_dcf_roles[self->settings.role]);
        return ns_hint(err, "an access point stays one, and a station can only become one");
    }
    if (self->settings.role != NS_AD_HOC && self->mac.object.sim->started && self->mac.radio)
        ns_bss_take_role(self);
    return 0;
}

static int dcf_configure(struct ns_object *object, const struct ns_value *settings,
                         struct ns_error *err)
{
    struct ns_dcf *self = (struct ns_dcf *)object;

    if (self->settings.min_window > self->settings.max_window && !object->sim->is_lenient) {
        ns_fail(err, "radio min_window is above max_window");
        return ns_hint(err, "give both");
    }
    ns_dcf_review(self);
    return ns_value_find(settings, "role") ? change_role(self, err) : 0;
}

static void dcf_start(struct ns_object *object)
{
    struct ns_dcf *self = (struct ns_dcf *)object;

    if (self->settings.role != NS_AD_HOC && !self->bss && self->mac.radio)
        ns_bss_take_role(self);
}

static void dcf_release(struct ns_object *object)
{
    struct ns_dcf *self = (struct ns_dcf *)object;

    ns_id_map_release(&self->last_numbers);
    if (self->bss)
        ns_bss_release(self->bss);
}

#define ROW(name, ...) {NS_FIELD_AS(#name, struct ns_dcf, settings.name), __VA_ARGS__},

static const struct ns_attr dcf_attrs[] = {
    NS_DCF_ATTRS(ROW) /* each ends with a comma */
    {NS_FIELD(struct ns_dcf, known_senders), NS_PLAIN, "2e9", "0", "2e9", NULL,
     "Duplicate frames are recognised only from this many radios, the first that were made; ns-2 "
     "takes the number from create-god"},
    {0},
};

const struct ns_model ns_dcf_model = {
    .kind = NS_KIND_MAC,
    .name = "802.11",
    .doc = "The distributed coordination function of IEEE 802.11, with RTS and CTS",
    .parent = &ns_mac_model,
    .size = sizeof(struct ns_dcf),
    .attrs = dcf_attrs,
    .ops = &ns_dcf_ops,
    .init = dcf_init,
    .configure = dcf_configure,
    .start = dcf_start,
    .release = dcf_release,
};
