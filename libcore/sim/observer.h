/* How models tell what happens. They know no output format. */
#ifndef NS_SIM_OBSERVER_H
#define NS_SIM_OBSERVER_H

#include "base/value.h"

struct ns_link;
struct ns_packet;
struct ns_sim;

enum ns_packet_step {
    NS_SEND,
    NS_ENQ,
    NS_DEQ,
    NS_RECV,
    NS_DROP,
    NS_DELIVER,
    NS_FORWARD,  /* the rest are of radios and LANs: its routing hands it down */
    NS_HEAR,     /* or gets it */
    NS_TRANSMIT, /* its MAC sends a frame */
    NS_DECODE,   /* or accepts one */
    NS_DISCARD,  /* it is thrown away, but no flow loses a packet by that */
    NS_PACKET_STEPS
};

enum ns_layer { NS_LAYER_AGENT, NS_LAYER_ROUTING, NS_LAYER_QUEUE, NS_LAYER_MAC };

/* Indexed by step, and NULL-terminated. */
extern const char *const ns_step_names[];

/* A set of steps has the bit 1 << step for each. */
enum { NS_ALL_STEPS = (1 << NS_PACKET_STEPS) - 1, NS_WIRED_STEPS = (1 << NS_FORWARD) - 1 };

enum { NS_LAN_STEPS = NS_ALL_STEPS & ~(1 << NS_HEAR) };

enum { NS_NO_NODE = -1 };

/* At more than 80 bytes, gcc would clear it with a slow string instruction. */
struct ns_packet_event {
    enum ns_packet_step step;
    const struct ns_packet *packet;
    int32_t from, to;           /* the ends of a link; or a node, and NS_NO_NODE */
    int64_t qlen;               /* enq, deq: the packets that wait afterwards */
    double elapsed;             /* deq: since enq; deliver: since send */
    double transmission;        /* deq, transmit: how long it will keep the medium busy */
    int64_t payload;            /* deliver: new bytes in order; a LAN's frame: its packet's size */
    const char *why;            /* drop, discard */
    const struct ns_link *link; /* or NULL */
    int32_t framing;            /* at a radio: what its MAC has added to the size */
    uint8_t layer;              /* at a radio: an ns_layer */
    bool was_waiting;           /* drop: it was in the queue */
    bool was_sent;              /* drop: it had left the queue */
};

/* Something that a protocol has done, of which only ns-2's trace tells. The protocol's own struct
 * begins with this. */
struct ns_note {
    int32_t node;

    /* Writes the whole lines that ns-2 has for it, if any, and returns their end. */
    char *(*put_ns2)(char *at, const struct ns_note *note);
};

enum { NS_LONGEST_NOTE = 1024 }; /* bytes of those lines */

/* Every hook is optional. What it is given lasts only for the call. */
struct ns_observer {
    unsigned steps; /* those that `packet` wants */
    void (*packet)(struct ns_observer *observer, double now, const struct ns_packet_event *event);

    /* Anything else: a table of facts, under the name of its trace record. */
    void (*record)(struct ns_observer *observer, double now, const char *name,
                   const struct ns_value *facts);

    /* A radio has paid for a frame that it senses, or has emptied its battery. */
    void (*energy)(struct ns_observer *observer, double now, int32_t node, double joules_left);

    /* Called every few thousand events. */
    void (*pulse)(struct ns_observer *observer, struct ns_sim *sim);

    void (*note)(struct ns_observer *observer, const struct ns_note *note);
    struct ns_observer *next;
};

#endif
