/* The frames of IEEE 802.15.4, and its units of time at 2.4 GHz. */
#ifndef NS_WPAN_FRAME_H
#define NS_WPAN_FRAME_H

#include <string.h>

#include "wireless/frame.h"

/* In symbols of 16 us. */
enum {
    NS_WPAN_SLOT = 20, /* the standard's backoff period */
    NS_WPAN_TURNAROUND = 12,
    NS_WPAN_ASSESSMENT = 8,
    NS_WPAN_ACK_WAIT = 54,
    NS_WPAN_BASE_SUPERFRAME = 960,
    NS_WPAN_RESPONSE_WAIT = 32 * NS_WPAN_BASE_SUPERFRAME,
};

/* In bytes. */
enum { NS_WPAN_FRAMING = 7, NS_WPAN_LONGEST_FRAME = 127 };

enum { NS_WPAN_NO_BEACONS = 15, NS_WPAN_NO_PAN = 0xffff, NS_WPAN_NOBODY = -2 };

/* A scan visits these channel numbers, and a PAN has the first. */
enum { NS_WPAN_FIRST_CHANNEL = 11, NS_WPAN_CHANNELS = 3 };

enum ns_wpan_message {
    NS_WPAN_DATA,
    NS_WPAN_ACK,
    NS_WPAN_BEACON,
    NS_WPAN_ASSOCIATION_REQUEST, /* this and the rest are the commands */
    NS_WPAN_ASSOCIATION_RESPONSE,
    NS_WPAN_DATA_REQUEST,
    NS_WPAN_ORPHAN_NOTICE,
    NS_WPAN_BEACON_REQUEST,
    NS_WPAN_REALIGNMENT,
    NS_WPAN_MESSAGES
};

struct ns_wpan_header {
    union {
        int64_t acknowledged_uid; /* of an ACK, for ns-2's traces */
        int32_t pending;          /* of a beacon: the device for which a response waits */
    };
    int32_t pan;
    uint8_t message; /* an ns_wpan_message */
    uint8_t number, channel;
    bool wants_ack;
    uint8_t beacon_order, superframe_order; /* these three are of a beacon */
    bool permits_association;
};

_Static_assert(sizeof(struct ns_wpan_header) <= sizeof((struct ns_frame){0}.header),
               "a frame has room for the header");

static inline struct ns_wpan_header ns_wpan_header_of(const struct ns_frame *frame)
{
    struct ns_wpan_header header;

    memcpy(&header, frame->header, sizeof header);
    return header;
}

static inline double ns_wpan_seconds(int64_t symbols)
{
    return (double)symbols / 62500.0;
}

/* The physical layer adds six bytes. */
static inline double ns_wpan_airtime(int32_t size)
{
    return (size + 6) * 8 / 250000.0;
}

/* The interframe space after a frame, in symbols. */
static inline int32_t ns_wpan_gap(int32_t size)
{
    return size <= 18 ? 12 : 40;
}

#endif
