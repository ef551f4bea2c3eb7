/* The MAC of IEEE 802.15.4, as ns-2 has it. Each part has a struct here, and a file of its own. */
#ifndef NS_WPAN_WPAN_H
#define NS_WPAN_WPAN_H

#include "wireless/mac.h"
#include "wpan/superframe.h"

enum ns_wpan_event {
    NS_WPAN_NO_EVENT,
    NS_WPAN_STARTS_PAN,
    NS_WPAN_STARTS_DEVICE,
    NS_WPAN_GIVES_UP_COORDINATOR,
    NS_WPAN_SCANS_CHANNEL,
    NS_WPAN_SCANS_CHANNEL_AS_ORPHAN,
    NS_WPAN_BEGINS_BEACONS,
    NS_WPAN_HAS_STARTED_PAN,
    NS_WPAN_HAS_SENT_FIRST_BEACON,
    NS_WPAN_HAS_SENT_LAST_BEACON,
    NS_WPAN_FINDS_NO_COORDINATOR,
    NS_WPAN_CHOOSES_COORDINATOR,
    NS_WPAN_SENDS_REQUEST,
    NS_WPAN_REQUEST_IS_ACKNOWLEDGED,
    NS_WPAN_SENDS_POLL,
    NS_WPAN_POLL_IS_ACKNOWLEDGED,
    NS_WPAN_GETS_RESPONSE,
    NS_WPAN_HAS_ASSOCIATED,
    NS_WPAN_FAILS_FOR_BUSY_CHANNEL,
    NS_WPAN_FAILS_FOR_NO_ACK,
    NS_WPAN_FAILS_FOR_NO_RESPONSE,
    NS_WPAN_BEGINS_TRACKING,
    NS_WPAN_LOSES_COORDINATOR,
    NS_WPAN_FINDS_COORDINATOR_AGAIN,
    NS_WPAN_STAYS_ORPHAN,
    NS_WPAN_FRAME_IS_TOO_LONG,
    NS_WPAN_EVENTS
};

enum ns_wpan_mode { NS_WPAN_LISTENING, NS_WPAN_SENDING, NS_WPAN_OFF, NS_WPAN_NO_MODE };

struct ns_wpan_excess {
    const struct ns_frame *frame;
    double watts;
};

struct ns_wpan_transceiver {
    enum ns_wpan_mode mode, postponed, turning_to;
    uint8_t channel; /* counted from NS_WPAN_FIRST_CHANNEL */
    bool is_spoilt;  /* the followed frame is unreadable */
    struct ns_frame *followed;
    double followed_power, peak;
    struct {
        int32_t count;
        double power;
    } on_air[NS_WPAN_CHANNELS];
    NS_ARRAY(struct ns_wpan_excess) unweakened; /* the frames that began while it was deaf */
    struct ns_timer turnaround, own_frame;
};

/* The MAC holds one frame of each of the first three, and sends them in this order. */
enum ns_wpan_rank {
    NS_WPAN_ANSWER,
    NS_WPAN_COMMAND,
    NS_WPAN_PACKET,
    NS_WPAN_RANKS,
    NS_WPAN_OWED_ACK = NS_WPAN_RANKS,
    NS_WPAN_OWN_BEACON,
    NS_WPAN_WITHDRAWN, /* while it was going out */
    NS_WPAN_NOTHING
};

enum ns_wpan_outcome { NS_WPAN_SUCCESS, NS_WPAN_CHANNEL_BUSY, NS_WPAN_NO_ACK };

/* A frame that is yet to be sent. */
struct ns_wpan_draft {
    struct ns_wpan_header header;
    int32_t receiver, size;
    int64_t serial; /* among the frames of the listener's MACs */
};

struct ns_wpan_held {
    struct ns_wpan *wpan;
    struct ns_wpan_draft draft;
    bool is_present;
    int32_t misses;
    struct ns_timer ack_wait;
};

struct ns_wpan_sender {
    struct ns_wpan_held held[NS_WPAN_RANKS];
    struct ns_wpan_draft ack;
    enum ns_wpan_rank next;      /* it goes out when the transceiver is ready */
    enum ns_wpan_rank going_out; /* it is on the air */
    struct ns_timer boundary;
    uint8_t frame_number, beacon_number;
    bool has_warned_of_size;
};

enum ns_wpan_step {
    NS_WPAN_NO_ACCESS,
    NS_WPAN_BACKOFF,
    NS_WPAN_SUSPENDED,
    NS_WPAN_AWAITS_LISTENING,
    NS_WPAN_AWAITS_BOUNDARY,
    NS_WPAN_AWAITS_SAMPLE,
    NS_WPAN_AWAITS_RESULT,
};

/* One run of CSMA-CA. */
struct ns_wpan_access {
    enum ns_wpan_step step;
    enum ns_wpan_rank rank;
    int32_t exponent, busy_count, idle_count;
    int32_t remainder; /* of a suspended backoff, in slots */
    bool is_busy;      /* the last sample */
    bool is_void;      /* a frame has gone out without access, and ns-2 forgets this one's */
    double coordinators_start;
    struct ns_timer timer;
};

struct ns_wpan_receiver {
    /* An accepted frame waits for the end of its ACK, and then for a gap. Each may be NULL. */
    struct ns_frame *data, *command;
    struct ns_timer gap;
    struct ns_id_map last_numbers; /* by sender, and apart for beacons */
    struct ns_id_map cut_off;      /* the senders whose frames it does not notice */
};

struct ns_wpan_beacons {
    uint8_t beacon_order, superframe_order;
    bool is_periodic, is_prepared, is_tracking;
    enum ns_wpan_event announcement; /* to be told at the end of the next beacon */
    int32_t missed;
    struct ns_timer own, tracking, active_part;
};

enum ns_wpan_task {
    NS_WPAN_NO_TASK,
    NS_WPAN_SCANS_TO_START,
    NS_WPAN_SCANS_TO_JOIN,
    NS_WPAN_SCANS_AS_ORPHAN,
    NS_WPAN_REQUESTS, /* from here on it is associating */
    NS_WPAN_RESTS,
    NS_WPAN_POLLS,
    NS_WPAN_AWAITS_RESPONSE,
};

/* How a node is to start a PAN, or to join one. */
struct ns_wpan_plan {
    int32_t scan_order;
    uint8_t beacon_order, superframe_order; /* of its own beacons */
    bool permits_association;
};

struct ns_wpan_scan {
    bool awaits_listening, has_found;
    struct ns_superframes set_aside;
    struct ns_wpan_header found; /* the first beacon */
    int32_t found_at;            /* its sender */
};

struct ns_wpan_pan {
    int32_t id;
    int32_t coordinator; /* an address, which is its own at a PAN coordinator; or NS_WPAN_NOBODY */
    bool has_beacons, permits_association, has_heard_coordinator;
    enum ns_wpan_task task;
    struct ns_wpan_plan plan;
    struct ns_wpan_scan scan;
    struct ns_timer timer, retry;

    /* As a coordinator */
    struct ns_id_map children;
    struct ns_wpan_draft response;
    struct ns_timer response_kept;
};

/* ns-2's kind of sleep. A node that is marked as asleep may hear again after it has sent. */
struct ns_wpan_doze {
    bool has_begun, is_marked, is_deaf;
    bool has_shared_mark, shared_mark;
    double since, busy_until, last_beacon;
    struct ns_timer alarm, tick;
};

/* For what ns-2 prints. Several MACs may share one. */
struct ns_wpan_listener {
    void (*on_event)(struct ns_wpan_listener *listener, const struct ns_wpan *wpan,
                     enum ns_wpan_event event);
    int64_t frames; /* that its MACs have made */
};

enum ns_wpan_role {
    NS_WPAN_PEER,
    NS_WPAN_PAN_COORDINATOR,
    NS_WPAN_COORDINATOR,
    NS_WPAN_DEVICE,
    NS_WPAN_AUTOMATIC,
};

struct ns_wpan_settings {
    int role; /* an ns_wpan_role */
    double start, join_interval, ns2_sleep_time;
    int64_t beacon_order, superframe_order;
    int64_t min_exponent, max_exponent, max_backoffs, max_retries;
    bool sends_beacons, sleeps, acknowledge, report_failures, stalls, ns2_sizes;
};

struct ns_wpan {
    struct ns_mac mac;
    struct ns_wpan_transceiver transceiver;
    bool is_down;
    struct ns_wpan_doze doze;
    struct ns_wpan_access access;
    struct ns_superframes superframes;
    struct ns_wpan_sender sender;
    struct ns_wpan_receiver receiver;
    struct ns_wpan_beacons beacons;
    struct ns_wpan_pan pan;
    struct ns_wpan_settings settings;
    struct ns_timer role_timer;
    struct ns_wpan_listener *listener; /* or NULL */
};

extern const struct ns_model ns_wpan_model;

static inline double ns_wpan_now(const struct ns_wpan *self)
{
    return self->mac.object.sim->now;
}

static inline void ns_wpan_arm(const struct ns_wpan *self, struct ns_timer *timer, int64_t symbols)
{
    ns_timer_arm(self->mac.object.sim, timer, ns_wpan_seconds(symbols));
}

static inline bool ns_wpan_is_scanning(const struct ns_wpan *self)
{
    return self->pan.task >= NS_WPAN_SCANS_TO_START && self->pan.task <= NS_WPAN_SCANS_AS_ORPHAN;
}

/* transceiver.c: the modes of the radio, and the frames on the air */

void ns_wpan_transceiver_init(struct ns_wpan *self);

/* Withdraws any earlier request. ns_wpan_mode_is_set() follows, perhaps at once. */
void ns_wpan_request_mode(struct ns_wpan *self, enum ns_wpan_mode mode);

/* Changes the mode at once and tells nobody. Frames coming in and going out are given up. */
void ns_wpan_force_mode(struct ns_wpan *self, enum ns_wpan_mode mode);
void ns_wpan_set_channel(struct ns_wpan *self, uint8_t channel);
bool ns_wpan_sample_channel(struct ns_wpan *self); /* whether it is busy */

bool ns_wpan_frame_starts(struct ns_mac *mac, struct ns_frame *frame, double power,
                          bool is_readable);
void ns_wpan_frame_ends(struct ns_mac *mac, struct ns_frame *frame, double power);

/* access.c: CSMA-CA. An access ends with ns_wpan_access_is_over(), unless it is abandoned. */

void ns_wpan_access_init(struct ns_wpan *self);
void ns_wpan_begin_access(struct ns_wpan *self, enum ns_wpan_rank rank);
void ns_wpan_abandon_access(struct ns_wpan *self);

/* The transceiver has begun to listen; and a superframe has begun. */
void ns_wpan_access_listens(struct ns_wpan *self);
void ns_wpan_resume_access(struct ns_wpan *self);

/* Whether the exchange of a frame that starts without an access would be over in time. */
bool ns_wpan_fits_now(const struct ns_wpan *self, const struct ns_wpan_draft *draft);

static inline bool ns_wpan_is_slotted(const struct ns_wpan *self)
{
    return self->superframes.own.is_known || self->superframes.coordinators.is_known;
}

/* The wait for the next boundary, for a frame to `receiver`. The node must be slotted. */
double ns_wpan_until_boundary(const struct ns_wpan *self, int32_t receiver);

/* sender.c: the frames that the MAC holds, their sending, and their acknowledgement */

void ns_wpan_sender_init(struct ns_wpan *self);

/* A command, a beacon or an ACK, with the node's PAN. All but an ACK take the next number. */
struct ns_wpan_draft ns_wpan_draft(struct ns_wpan *self, enum ns_wpan_message message,
                                   int32_t receiver);

/* Holds a frame. The first then looks for work, and the second sends it without an access. */
void ns_wpan_send(struct ns_wpan *self, enum ns_wpan_rank rank, struct ns_wpan_draft draft);
void ns_wpan_send_at_once(struct ns_wpan *self, enum ns_wpan_rank rank, struct ns_wpan_draft draft);

/* Puts a frame on the air now. The transceiver must be in the mode for sending. */
void ns_wpan_transmit(struct ns_wpan *self, enum ns_wpan_rank rank,
                      const struct ns_wpan_draft *draft);

/* Lets go of a held frame, and tells nobody. */
void ns_wpan_withdraw(struct ns_wpan *self, enum ns_wpan_rank rank);

/* Starts an access for the first frame that needs one, unless the MAC is occupied. */
void ns_wpan_look_for_work(struct ns_wpan *self);

/* Asks for listening. The frame that was about to go out stays held, but an owed ACK is lost. */
void ns_wpan_listen(struct ns_wpan *self);

void ns_wpan_owe_ack(struct ns_wpan *self, const struct ns_frame *frame);
void ns_wpan_take_ack(struct ns_wpan *self, const struct ns_frame *ack);
void ns_wpan_mode_is_set(struct ns_wpan *self);
void ns_wpan_access_is_over(struct ns_wpan *self, enum ns_wpan_rank rank, bool is_idle);
void ns_wpan_frame_is_sent(struct ns_wpan *self);

/* packets.c: between the interface queue and the sender */

void ns_wpan_poll(struct ns_mac *mac);
void ns_wpan_packet_is_done(struct ns_wpan *self, enum ns_wpan_outcome outcome);

/* Drops the held packet. The MAC takes no other until it is switched on. */
void ns_wpan_drop_packet(struct ns_wpan *self, const char *why);

/* As ns-2's node-down and node-up. */
void ns_wpan_switch(struct ns_wpan *self, bool is_on);

/* receiver.c: what becomes of a frame that has been read */

void ns_wpan_receiver_init(struct ns_wpan *self);
void ns_wpan_receive(struct ns_wpan *self, struct ns_frame *frame, bool is_garbled);
void ns_wpan_ack_is_sent(struct ns_wpan *self);
void ns_wpan_discard_accepted(struct ns_wpan *self);
void ns_wpan_report(const struct ns_wpan *self, enum ns_packet_step step,
                    const struct ns_frame *frame, const char *why);

/* Makes a MAC notice the frames of a node, or not. */
void ns_wpan_set_link(struct ns_wpan *self, int32_t sender, bool is_up);

/* beacons.c: periodic beacons, sent and tracked */

void ns_wpan_beacons_init(struct ns_wpan *self);

/* With NS_WPAN_NO_BEACONS, the next beacon is the last. The event is told when that has ended. */
void ns_wpan_set_beacons(struct ns_wpan *self, uint8_t beacon_order, uint8_t superframe_order,
                         enum ns_wpan_event announcement);
void ns_wpan_beacon_is_sent(struct ns_wpan *self);

/* Ends the sleep of a device that `sleeps`, until its next beacon. */
void ns_wpan_stay_awake(struct ns_wpan *self);

/* A beacon of its coordinator. */
void ns_wpan_take_beacon(struct ns_wpan *self, const struct ns_frame *beacon);

/* scan.c: the search for beacons, or for a lost coordinator */

void ns_wpan_begin_scan(struct ns_wpan *self, enum ns_wpan_task task);
void ns_wpan_scan_has_sent(struct ns_wpan *self, enum ns_wpan_outcome outcome);
void ns_wpan_scan_listens(struct ns_wpan *self);
void ns_wpan_scan_hears(struct ns_wpan *self, const struct ns_frame *beacon);
void ns_wpan_scan_next_channel(struct ns_wpan *self);

/* The node knows the superframes of before again, and stays on the last channel. */
void ns_wpan_end_scan(struct ns_wpan *self);

/* pan.c: starting a PAN, and joining one */

void ns_wpan_pan_init(struct ns_wpan *self);

/* Each fails if the node is still starting or joining a PAN. */
int ns_wpan_start_pan(struct ns_wpan *self, struct ns_wpan_plan plan, struct ns_error *err);
int ns_wpan_join(struct ns_wpan *self, struct ns_wpan_plan plan, struct ns_error *err);

void ns_wpan_scan_is_over(struct ns_wpan *self);
void ns_wpan_command_is_done(struct ns_wpan *self, enum ns_wpan_message message,
                             enum ns_wpan_outcome outcome);
void ns_wpan_take_response(struct ns_wpan *self, const struct ns_frame *response);
void ns_wpan_lose_coordinator(struct ns_wpan *self);

/* coordinator.c: the answers to other nodes' commands */

void ns_wpan_coordinator_init(struct ns_wpan *self);
void ns_wpan_answer(struct ns_wpan *self, const struct ns_frame *command);

/* energy.c: the cost of listening, and ns-2's kind of sleep */

void ns_wpan_energy_init(struct ns_wpan *self);
void ns_wpan_energy_start(struct ns_wpan *self);

/* The radio must have a battery for these two. */
void ns_wpan_pay_for_assessment(struct ns_wpan *self);
void ns_wpan_pay_for_frame(struct ns_mac *mac, double airtime, bool is_sending);

/* The first does nothing before `ns2_sleep_time`. */
void ns_wpan_doze(struct ns_wpan *self);
void ns_wpan_end_doze(struct ns_wpan *self);

/* events.c */

/* Tells the listener, and writes the event's record if it has one. */
void ns_wpan_tell(const struct ns_wpan *self, enum ns_wpan_event event);

#endif
