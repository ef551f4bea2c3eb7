/* The distributed coordination function of IEEE 802.11, as ns-2 has it. */
#ifndef NS_WIRELESS_MAC_H
#define NS_WIRELESS_MAC_H

#include "sim/timer.h"

struct ns_frame;
struct ns_radio;

/* While it waits, the medium is not free. */
enum ns_mac_wait {
    NS_NO_WAIT,
    NS_FOR_CTS,
    NS_FOR_DATA,
    NS_FOR_ACK,
    NS_FOR_BROADCAST,
    NS_FOR_OWN_ACK
};

enum ns_mac_debt { NS_OWES_NOTHING, NS_OWES_CTS, NS_OWES_DATA, NS_OWES_ACK };

/* The NAV is only a time, so a node with nothing to send has no events. */
struct ns_mac {
    double nav, sending_until, eifs;
    enum ns_mac_wait wait;
    bool is_backing_off;
    int64_t slots_left;
    double counting_from; /* while the timer runs */
    struct ns_timer backoff, wait_timer, sifs_timer;

    enum ns_mac_debt
        debt; /* to be paid a SIFS after the frame, or after the wait, that went before */
    int32_t creditor, debt_duration;

    struct ns_packet *packet; /* or NULL */
    int64_t number;           /* of that packet */
    int64_t window, short_count, long_count;

    /* Attributes */
    double slot_time, sifs, data_rate, basic_rate, plcp_rate;
    int64_t min_window, max_window, rts_threshold, short_retry_limit, long_retry_limit;
    int64_t preamble_bits, plcp_header_bits;
};

/* The bytes that it adds to a packet. */
static inline int32_t ns_mac_framing(const struct ns_mac *mac)
{
    return (int32_t)(mac->preamble_bits + mac->plcp_header_bits) / 8 + 34;
}

static inline void ns_mac_defer(struct ns_mac *mac, double until)
{
    mac->nav = until > mac->nav ? until : mac->nav;
}

void ns_mac_init(struct ns_mac *mac);

/* Must follow any change to the attributes. */
void ns_mac_review(struct ns_mac *mac);

/* Takes the next packet from the queue, unless it has one. */
void ns_mac_poll(struct ns_radio *radio);

/* The medium has turned busy; and may have turned free. */
void ns_mac_pause(struct ns_radio *radio, double now);
void ns_mac_resume(struct ns_radio *radio);

/* A readable frame, for this node or for all, has ended. */
void ns_mac_receive(struct ns_radio *radio, struct ns_frame *frame);

/* `is_framed` says whether a data frame is shown with the MAC's bytes. */
void ns_mac_report(const struct ns_radio *radio, enum ns_packet_step step,
                   const struct ns_frame *frame, bool is_framed, const char *why);

#endif
