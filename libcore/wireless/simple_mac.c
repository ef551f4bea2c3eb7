/* ns-2's Mac/Simple: a frame goes out after a short random delay, whatever else is on the air. */
#include "wireless/mac.h"
#include "wireless/receiver.h"

enum { JITTER_STEPS = 40, BITS_PER_STEP = 100 };

struct simple_mac {
    struct ns_mac mac;
    struct ns_receiver receiver;
    struct ns_timer start_timer, end_timer;
    bool is_sending, full_duplex;
};

static double airtime_of(const struct ns_mac *mac)
{
    return 8.0 * mac->packet->size / mac->rate;
}

/* A frame that is being received delays only the end. */
static void poll(struct ns_mac *mac)
{
    struct simple_mac *self = (struct simple_mac *)mac;
    struct ns_sim *sim = mac->object.sim;

    if (!ns_mac_take(mac))
        return;

    double jitter = (double)(ns_rng_integer(&sim->rng) % JITTER_STEPS * BITS_PER_STEP) / mac->rate;

    ns_timer_arm(sim, &self->start_timer, jitter);
    ns_timer_arm(sim, &self->end_timer,
                 jitter + airtime_of(mac) +
                     (self->receiver.held ? self->receiver.held->airtime : 0));
}

static void on_start(struct ns_timer *timer)
{
    struct simple_mac *self = NS_OWNER(timer, struct simple_mac, start_timer);
    struct ns_frame *frame = ns_mac_data_frame(&self->mac);

    frame->airtime = airtime_of(&self->mac);
    self->is_sending = true;
    ns_mac_send(frame);
}

static void on_end(struct ns_timer *timer)
{
    struct simple_mac *self = NS_OWNER(timer, struct simple_mac, end_timer);

    self->is_sending = false;
    ns_mac_succeed(&self->mac);
    poll(&self->mac);
}

static bool is_deafened(const struct simple_mac *self)
{
    return self->is_sending && !self->full_duplex;
}

static bool frame_starts(struct ns_mac *mac, struct ns_frame *frame, double power, bool is_readable)
{
    struct simple_mac *self = (struct simple_mac *)mac;
    double now = frame->sim->now;
    const struct ns_receiver later = {frame, power, now + frame->airtime,
                                      is_readable && !is_deafened(self), false};

    if (!self->receiver.held)
        self->receiver = later;
    else if (!ns_receiver_captures(&self->receiver, power, mac->radio->phy.capture_threshold))
        ns_receiver_collide(&self->receiver, later, now);
    return self->receiver.held == frame;
}

/* In a script of ns-2, this MAC does not count the hop that the link layer will. */
static void pass_up(struct ns_mac *mac, struct ns_frame *frame)
{
    struct ns_air *air = ns_air_of(mac->radio, frame->packet);

    air->hops -= frame->sim->is_lenient;
    ns_mac_pass_up(mac, frame);
    air->hops += frame->sim->is_lenient;
}

static void frame_ends(struct ns_mac *mac, struct ns_frame *frame, double power)
{
    struct simple_mac *self = (struct simple_mac *)mac;
    const struct ns_receiver ended = self->receiver;

    (void)power;
    if (ended.held != frame)
        return;
    self->receiver.held = NULL;
    if (is_deafened(self) || mac->radio->phy.is_down || !ns_mac_understands(mac, frame))
        return;
    if (ended.is_garbled)
        ns_mac_report(mac->radio, NS_DISCARD, frame, false, "collision");
    else if (ns_mac_is_addressed(mac, frame) && !ended.is_readable)
        ns_mac_report(mac->radio, NS_DISCARD, frame, false, "unreadable");
    else if (ns_mac_is_addressed(mac, frame))
        pass_up(mac, frame);
}

/* ns-2 reads 802.11's fields out of this MAC's header, which has another layout. */
static void ns2_fields(int32_t fields[4])
{
    uint32_t protocol = __builtin_bswap32((uint32_t)fields[3]) >> 16;
    uint32_t third = fields[1] < 0 ? 0xffff0000 | protocol : protocol;

    fields[0] = fields[3] = 0;
    fields[1] = (int32_t)__builtin_bswap32((uint32_t)fields[2]);
    fields[2] = (int32_t)third;
}

static void simple_init(struct ns_object *object)
{
    struct simple_mac *self = (struct simple_mac *)object;

    ns_timer_init(&self->start_timer, on_start);
    ns_timer_init(&self->end_timer, on_end);
}

static const struct ns_attr attrs[] = {
    {NS_FIELD(struct ns_mac, rate), NS_RATE, "2Mb", "1b", NS_MAX_RATE, "bandwidth_",
     "Rate at which it sends frames"},
    {NS_FIELD(struct simple_mac, full_duplex), NS_FLAG(false), "fullduplex_mode_",
     "The radio can receive a frame while it sends one"},
    {0},
};

const struct ns_model ns_simple_mac_model = {
    .kind = NS_KIND_MAC,
    .name = "simple",
    .ns2 = "Mac/Simple",
    .doc = "Sends each packet once, after a short random delay, without carrier sense or "
           "acknowledgements",
    .parent = &ns_mac_model,
    .size = sizeof(struct simple_mac),
    .attrs = attrs,
    .ops = &(const struct ns_mac_ops){.frame_starts = frame_starts,
                                      .frame_ends = frame_ends,
                                      .poll = poll,
                                      .ns2_fields = ns2_fields},
    .init = simple_init,
};
