/* The distributed coordination function of IEEE 802.11, as ns-2 has it. */
#ifndef NS_WIRELESS_DCF_H
#define NS_WIRELESS_DCF_H

#include "wireless/mac.h"
#include "wireless/receiver.h"

enum ns_dcf_role { NS_AD_HOC, NS_ACCESS_POINT, NS_STATION };
enum ns_scan { NS_PASSIVE_SCAN, NS_ACTIVE_SCAN };

extern const char *const ns_dcf_roles[], *const ns_dcf_scans[];

struct ns_dcf_settings {
    double slot_time, sifs, data_rate, basic_rate, plcp_rate;
    int64_t min_window, max_window, rts_threshold, short_retry_limit, long_retry_limit;
    int64_t preamble_bits, plcp_header_bits;

    /* Of the infrastructure mode */
    int role, scan; /* an ns_dcf_role and an ns_scan */
    double beacon_interval, channel_time, probe_delay, min_channel_time, max_channel_time;
};

/* The rows of those, for the table of the MAC and that of the radio, which passes them on. The
 * slot and SIFS are in seconds because 20us and 10us are one bit less, which changes some runs. */
// clang-format off
#define NS_DCF_ATTRS(ROW) \
    ROW(data_rate, NS_RATE, "1Mb", "1b", NS_MAX_RATE, "dataRate_", \
        "Rate at which 802.11 sends a packet that is for one neighbour") \
    ROW(basic_rate, NS_RATE, "1Mb", "1b", NS_MAX_RATE, "basicRate_", \
        "Rate at which 802.11 sends RTS, CTS, ACK and broadcast frames") \
    ROW(rts_threshold, NS_BYTES, "0", "0", NS_MAX_SIZE, "RTSThreshold_", \
        "A frame of this size or more, with the MAC's 58 bytes, needs RTS and CTS") \
    ROW(short_retry_limit, NS_PLAIN, "7", "1", "1e6", "ShortRetryLimit_", \
        "Most attempts to send an RTS, or a data frame that needs no RTS") \
    ROW(long_retry_limit, NS_PLAIN, "4", "1", "1e6", "LongRetryLimit_", \
        "Most attempts to send a data frame that is larger than rts_threshold") \
    ROW(min_window, NS_PLAIN, "31", "1", "1e9", "CWMin_", \
        "First contention window: a packet's first backoff has fewer slots than this") \
    ROW(max_window, NS_PLAIN, "1023", "1", "1e9", "CWMax_", \
        "Largest contention window, in slots; the window doubles after each failed attempt") \
    ROW(slot_time, NS_SECONDS, "0.00002", "1ns", "1s", "SlotTime_", \
        "Length of one backoff slot; DIFS is SIFS and two slots") \
    ROW(sifs, NS_SECONDS, "0.00001", "1ns", "1s", "SIFS_", \
        "Short interframe space: the gap between a frame and the answer to it") \
    ROW(preamble_bits, NS_PLAIN, "144", "0", "1e6", "PreambleLength_", \
        "Length of the preamble that begins each frame, in bits") \
    ROW(plcp_header_bits, NS_PLAIN, "48", "0", "1e6", "PLCPHeaderLength_", \
        "Length of the PLCP header that follows the preamble, in bits") \
    ROW(plcp_rate, NS_RATE, "1Mb", "1b", NS_MAX_RATE, "PLCPDataRate_", \
        "Rate at which the preamble and the PLCP header are sent") \
    ROW(role, NS_CHOICE(ns_dcf_roles, "ad_hoc"), NULL, \
        "Whether it is in 802.11's ad hoc mode, an access point, or a station that joins one") \
    ROW(scan, NS_CHOICE(ns_dcf_scans, "passive"), NULL, \
        "How a station first looks for an access point: by listening for beacons, or by a probe") \
    ROW(beacon_interval, NS_SECONDS, "0.1", "1ms", NS_MAX_TIME, "BeaconInterval_", \
        "Time between the beacons of an access point") \
    ROW(channel_time, NS_SECONDS, "0.12", "1ms", NS_MAX_TIME, "ChannelTime_", \
        "How long a station listens for beacons in a passive scan") \
    ROW(probe_delay, NS_SECONDS, "0.0001", "0", NS_MAX_TIME, "ProbeDelay_", \
        "Time from the start of an active scan until the station's probe is ready") \
    ROW(min_channel_time, NS_SECONDS, "0.005", "0", NS_MAX_TIME, "MinChannelTime_", \
        "An active scan ends if the station senses no frame for this long after its probe") \
    ROW(max_channel_time, NS_SECONDS, "0.011", "0", NS_MAX_TIME, "MaxChannelTime_", \
        "How much longer an active scan lasts if a frame is sensed; also the gap between a " \
        "station's requests")
// clang-format on

/* While it waits, the medium is not free. */
enum ns_dcf_wait {
    NS_NO_WAIT,
    NS_FOR_CTS,
    NS_FOR_DATA,
    NS_FOR_ACK,
    NS_FOR_BROADCAST,
    NS_FOR_OWN_ACK,
    NS_FOR_MANAGEMENT, /* to end, and for its ACK or its response */
};

enum ns_dcf_response { NS_NO_RESPONSE, NS_RESPONSE_CTS, NS_RESPONSE_DATA, NS_RESPONSE_ACK };

enum ns_dcf_backoff { NS_NO_BACKOFF, NS_BACKOFF_FROZEN, NS_BACKOFF_RUNNING };

/* What each frame needs comes first. A node without a backoff has no events. */
struct ns_dcf {
    struct ns_mac mac;
    struct ns_receiver receiver;
    enum ns_dcf_wait wait;
    enum ns_dcf_backoff backoff;
    double nav, sending_until;
    uint64_t nav_tie, sending_tie; /* of the events that ns-2 has at those times */
    double eifs, rounded_eifs;

    double remainder, counting_from; /* of the backoff; the second while it runs */
    struct ns_timer backoff_timer, nav_timer, wait_timer, sifs_timer;

    /* A CTS or an ACK is owed until the wait after it is over. */
    enum ns_dcf_response response;
    int32_t response_receiver, response_duration;

    bool is_broadcast; /* its packet was one when it was taken */
    bool is_cleared;   /* the RTS of its packet has been answered */
    int64_t window, short_count, long_count;
    struct ns_id_map last_numbers; /* by sender: `number` is that of its last data frame */
    int64_t known_senders;
    struct ns_bss *bss; /* NULL in ad hoc mode */
    struct ns_dcf_settings settings;

    /* From the settings */
    int32_t plcp_bytes;
    double difs, plcp_time, rts_time, response_time;
};

extern const struct ns_model ns_dcf_model;

#define NS_DCF_ONE_WAY 0.000002 /* that a wait allows a frame: 600 m */

/* Of a frame with so many bytes after the PLCP's. */
static inline double ns_dcf_airtime(const struct ns_dcf *self, int64_t bytes, double rate)
{
    return self->plcp_time + 8.0 * (double)bytes / rate;
}

/* A duration field. */
static inline int32_t ns_dcf_microseconds(double seconds)
{
    return (int32_t)((int64_t)(seconds * 1e6 + 0.5) & 0xffff);
}

static inline bool ns_dcf_is_sending(const struct ns_dcf *self, double now)
{
    return now <= self->sending_until &&
           !ns_sim_has_passed(self->mac.object.sim, self->sending_until, self->sending_tie);
}

static inline bool ns_dcf_is_free(const struct ns_dcf *self)
{
    return !self->receiver.held && self->wait == NS_NO_WAIT &&
           self->nav <= self->mac.object.sim->now;
}

/* The NAV's event only takes its place among ties here. It is queued if a backoff comes to wait for
 * it. */
static inline void ns_dcf_extend_nav(struct ns_dcf *self, double until)
{
    if (until > self->nav) {
        self->nav = until;
        self->nav_tie = ns_sim_take_tie(self->mac.object.sim);
    }
}

/* The medium has turned busy. Completed slots count, and then a whole DIFS is needed again. */
static inline void ns_dcf_pause_backoff(struct ns_dcf *self, double now)
{
    if (self->backoff != NS_BACKOFF_RUNNING)
        return;

    double slot = self->settings.slot_time;

    if (now > self->counting_from)
        self->remainder -= (double)(int64_t)((now - self->counting_from) / slot) * slot;
    self->backoff = NS_BACKOFF_FROZEN;
    ns_timer_cancel(&self->backoff_timer);
}

/* dcf.c: contention, and the sending of frames */

/* Must follow any change to the settings. */
void ns_dcf_review(struct ns_dcf *self);

/* The medium may have turned free. */
void ns_dcf_resume_backoff(struct ns_dcf *self);

void ns_dcf_draw_backoff(struct ns_dcf *self);

/* There is something new to send. Draws a backoff, if one is needed. */
void ns_dcf_contend(struct ns_dcf *self);

/* Takes a frame and sends it now; the MAC then waits so long. */
void ns_dcf_transmit(struct ns_dcf *self, struct ns_frame *frame, enum ns_dcf_wait wait,
                     double length_of_wait);

/* Turns to what is to be sent next. Any wait is over then. */
void ns_dcf_carry_on(struct ns_dcf *self);

void ns_dcf_poll(struct ns_mac *mac);

/* Its packet has been acknowledged. */
void ns_dcf_acknowledged(struct ns_dcf *self);

/* dcf_receive.c */

void ns_dcf_owe(struct ns_dcf *self, enum ns_dcf_response response, const struct ns_frame *frame);

extern const struct ns_mac_ops ns_dcf_ops;

/* A readable frame, for this node or for all, has ended. */
void ns_dcf_receive(struct ns_dcf *self, struct ns_frame *frame);

#endif
