/* A record of a trace, whichever format it was read from. */
#ifndef NS_TRACE_RECORD_H
#define NS_TRACE_RECORD_H

#include "base/input.h"
#include "base/output.h"
#include "sim/observer.h"

/* The packet events have the numbers of their steps. */
enum ns_ev {
    NS_EV_SEND = NS_SEND,
    NS_EV_ENQ = NS_ENQ,
    NS_EV_DEQ = NS_DEQ,
    NS_EV_RECV = NS_RECV,
    NS_EV_DROP = NS_DROP,
    NS_EV_DELIVER = NS_DELIVER,
    NS_EV_FORWARD = NS_FORWARD,
    NS_EV_HEAR = NS_HEAR,
    NS_EV_TRANSMIT = NS_TRANSMIT,
    NS_EV_DECODE = NS_DECODE,
    NS_EV_DISCARD = NS_DISCARD,
    NS_EV_VAR = NS_PACKET_STEPS,
    NS_EV_FLOW,
    NS_EV_LINK,
    NS_EV_RADIO,
    NS_EV_PLACE,
    NS_EV_MOVE,
    NS_EV_TRANSFER,
    NS_EV_REQUEST,
    NS_EV_RESPONSE,
    NS_EV_BATTERY,
    NS_EV_GAP,
    NS_EV_BEGIN,
    NS_EV_END,
    NS_EV_ERROR,
    NS_EV_OTHER,
    NS_EV_ROW,      /* a row of results, which has no `ev` */
    NS_EV_ACKS_BIT, /* no kind: see NS_WANTS_ACKS */

    /* Add new kinds from here on. Those above stay below 32, for programs whose sets are narrow. */
    NS_EV_RECEIVER,
    NS_EV_NODE_INFO,
    NS_EV_LINK_INFO,
    NS_EV_FLOW_INFO,
    NS_EV_LAN,
    NS_EV_CAPACITY_INFO,
    NS_EV_STALL_END,
    NS_EVS
};

/* A set of kinds, or of keys, is a uint64_t. */
#define NS_BIT(number) (UINT64_C(1) << (number))

#define NS_TOPOLOGY_RECORDS                                                        \
    (NS_BIT(NS_EV_NODE_INFO) | NS_BIT(NS_EV_LINK_INFO) | NS_BIT(NS_EV_FLOW_INFO) | \
     NS_BIT(NS_EV_CAPACITY_INFO))

/* In a set of wanted kinds. Without it, the `send` and `deliver` of acknowledgements may be
 * skipped. */
#define NS_WANTS_ACKS NS_BIT(NS_EV_ACKS_BIT)

/* The keys that are read without a general parser, as far as NS_KEY_UNIT in the order
 * that they are written. A name has at most seven letters. */
enum ns_key {
    NS_KEY_EV,
    NS_KEY_RUN,
    NS_KEY_T,
    NS_KEY_NODE,
    NS_KEY_FROM,
    NS_KEY_TO,
    NS_KEY_LAYER,
    NS_KEY_TYPE,
    NS_KEY_SIZE,
    NS_KEY_FLOW,
    NS_KEY_SRC,
    NS_KEY_SPORT,
    NS_KEY_DST,
    NS_KEY_DPORT,
    NS_KEY_SEQ,
    NS_KEY_UID,
    NS_KEY_OFFSET,
    NS_KEY_FLAGS,
    NS_KEY_QLEN,
    NS_KEY_WAIT,
    NS_KEY_TX,
    NS_KEY_WHY,
    NS_KEY_DELAY,
    NS_KEY_PAYLOAD,
    NS_KEY_HOPS,
    NS_KEY_X,
    NS_KEY_Y,
    NS_KEY_ENERGY,
    NS_KEY_OBJECT,
    NS_KEY_NAME,
    NS_KEY_VALUE,
    NS_KEY_UNIT,

    /* A stored trace may have a key of the user's by one of these names, and of any type. */
    NS_KEY_MESSAGE,
    NS_KEY_DSCP,
    NS_KEYS
};

enum { NS_FIRST_ADDED_KEY = NS_KEY_UNIT + 1 };

_Static_assert(NS_KEYS < 64 && NS_EVS <= 64, "a set of keys, or of kinds, is one word");

#define NS_ADDRESS_KEYS \
    (NS_BIT(NS_KEY_SRC) | NS_BIT(NS_KEY_SPORT) | NS_BIT(NS_KEY_DST) | NS_BIT(NS_KEY_DPORT))

/* Text that need not end in a NUL. */
struct ns_span {
    const char *text;
    size_t length;
};

#define NS_SPAN(literal) ((struct ns_span){literal, sizeof(literal) - 1})

static inline struct ns_span ns_span_of(const char *text)
{
    return (struct ns_span){text, strlen(text)};
}

static inline bool ns_span_is(struct ns_span span, const char *text)
{
    return span.length == strlen(text) && memcmp(span.text, text, span.length) == 0;
}

/* What a record points to lasts only while it is being handled. */
struct ns_record {
    enum ns_ev ev;
    uint64_t has; /* a bit for each key; the fields of the others hold anything */
    int64_t run, node, from, to, size, flow, src, sport, dst, dport, seq, uid, offset, qlen,
        payload, hops, dscp;
    double t, wait, tx, delay, x, y, energy, value;
    struct ns_span ev_name, layer, type, flags, why, object, name, unit, message;

    struct ns_span json;          /* its line, if that was JSON */
    const struct ns_value *table; /* all of it, if it has been parsed that far */
    bool is_context;              /* see ns_trace_handler */
    bool has_unknown_keys;        /* which only `json` holds; ns_record_table() gives them */
};

struct ns_key_info {
    char name[8]; /* padded with NULs, so that it can be compared as one word */
    size_t length, offset;
    enum ns_value_type type; /* NS_INT, NS_REAL or NS_TEXT */
};

extern const struct ns_key_info ns_keys[NS_KEYS];

/* Indexed by ns_ev. From NS_EV_OTHER to NS_EV_ACKS_BIT the names are NULL. */
extern const char *const ns_ev_names[NS_EVS];

/* NS_KEYS if there is no such key. */
enum ns_key ns_key_named(struct ns_span name);
enum ns_ev ns_ev_named(struct ns_span name);

static inline bool ns_has(const struct ns_record *record, enum ns_key key)
{
    return record->has >> key & 1;
}

static inline void *ns_record_field(const struct ns_record *record, enum ns_key key)
{
    return (char *)record + ns_keys[key].offset;
}

/* Whether a `dst` is a multicast group, or everybody. */
static inline bool ns_is_group_address(int64_t address)
{
    return address < 0 || address >= (int64_t)1 << 30;
}

/* Whether a radio's packet is between the ports of two routing agents. */
static inline bool ns_is_on_routing_port(const struct ns_record *record)
{
    enum { ROUTING_PORT = 255 };

    return record->sport == ROUTING_PORT && record->dport == ROUTING_PORT;
}

/* One id for a packet on a link, for copies of it may be on others. */
static inline int64_t ns_id_on_link(int64_t uid, int64_t from, int64_t to)
{
    return (int64_t)((uint64_t)uid ^ ((uint64_t)from * 0x9e3779b1U + (uint64_t)to + 1) << 36);
}

/* The id under which a packet that a link has taken is found again when it arrives or is lost. That
 * is of no link if it can be, for what a station of a LAN sends arrives by another. The fragments
 * of a datagram share its uid. */
static inline int64_t ns_id_in_transit(const struct ns_record *record)
{
    uint64_t offset = ns_has(record, NS_KEY_OFFSET) ? (uint64_t)record->offset : 0;
    int64_t id = record->uid ^ (int64_t)(offset << 46);

    return ns_has(record, NS_KEY_DST) && ns_is_group_address(record->dst)
               ? ns_id_on_link(id, record->from, record->to)
               : id;
}

/* Gives a record that is made by hand its kind. */
static inline void ns_record_set_ev(struct ns_record *record, enum ns_ev ev)
{
    record->ev = ev;
    record->ev_name = ns_span_of(ns_ev_names[ev]);
}

enum { NS_KEY_SLOT_BITS = 8 };

/* What the scanner has learnt from the records so far. Zeroed at first, but for the flag. */
struct ns_key_order {
    uint8_t first, after[NS_KEYS];        /* which key has followed which */
    bool skips_unknown;                   /* in the records of packets and variables */
    uint8_t found[1 << NS_KEY_SLOT_BITS]; /* what the names with these hashes are */
    uint64_t hashes[1 << NS_KEY_SLOT_BITS];
};

/* The fast way in: reads one JSON object that has an `ev`, no escapes in our keys, and no other
 * keys but those it may skip; or else declines. The line must come from an ns_input. */
bool ns_record_scan(struct ns_record *record, const struct ns_line *line,
                    struct ns_key_order *order);

/* The general way in. The record points into `table`. */
int ns_record_from_table(struct ns_record *record, const struct ns_value *table,
                         struct ns_error *err);

/* The value of a key that the record has. Text goes into `arena`. */
struct ns_value ns_record_value(const struct ns_record *record, enum ns_key key,
                                struct ns_arena *arena);

/* All of the record, keys that we do not know included. */
const struct ns_value *ns_record_table(const struct ns_record *record, struct ns_arena *arena);

/* Writes a `var` record's object, a NUL and its name into `key`, and returns that text. */
const char *ns_variable_key(const struct ns_record *record, struct ns_output *key);

/* Fails unless the record has all of a set of keys. */
int ns_record_refuse(const struct ns_record *record, uint64_t keys, struct ns_error *err);

static inline int ns_record_need(const struct ns_record *record, uint64_t keys,
                                 struct ns_error *err)
{
    return NS_RARELY(keys & ~record->has) ? ns_record_refuse(record, keys, err) : 0;
}

#endif
