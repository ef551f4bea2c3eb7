/* Packets, and the pool that recycles them. Whoever is handed a packet owns it, and must pass it
 * on or give it back. */
#ifndef NS_PACKET_PACKET_H
#define NS_PACKET_PACKET_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/compiler.h"
#include "base/event.h"
#include "base/memory.h"
#include "base/poison.h"
#include "packet/address.h"

struct ns_attr;
struct ns_packet;

/* A protocol defines its own types. One with `fields` has a line in scenario/packet_types.c. */
struct ns_packet_type {
    const char *name;
    const char *ns2_name;                 /* if ns-2 has another */
    bool ns2_hides_seq;                   /* and shows 0 */
    bool resendable;                      /* a repeated `seq` is a retransmission */
    bool is_routing;                      /* it is a control packet, and not data */
    const struct ns_transport_wire *wire; /* NULL for UDP */

    /* Optional: the fields of the header at `transport`, for traces, filters and Lua. */
    const struct ns_attr *fields;

    /* Optional: writes what ns-2 adds for it to a wireless line, in the old or the new layout. */
    char *(*put_ns2)(char *at, const struct ns_packet *packet, bool is_new);

    /* Optional, for a header with bits or arrays: gives a struct in `arena`, which `fields` then
     * describes in place of the header. */
    const void *(*unpack)(const struct ns_packet *packet, struct ns_arena *arena);

    const char *doc; /* for --describe; optional */

    bool is_signalling;        /* it counts as a control packet, but travels as data does */
    const char *nam_name;      /* if ns-2 has yet another in the wireless lines of a nam file */
    bool has_routing_priority; /* it is data, but a radio's queue serves it as it does routing */
};

enum ns_packet_flag {
    NS_ECN_ECHO = 1 << 0,
    NS_WINDOW_REDUCED = 1 << 1,
    NS_CONGESTION_MARK = 1 << 2,
    NS_ECN_CAPABLE = 1 << 3,
    NS_PRIORITY = 1 << 4,
    NS_FAST_START = 1 << 5,
    NS_FRAGMENT = 1 << 6,
    NS_TUNNELLED = 1 << 7, /* its addresses are those of an outer header; see net/tunnel.h */
};

/* The letters of the flags in traces, in the order of their bits. The last two have none. */
#define NS_FLAG_LETTERS "CAENPF"

/* The values of a packet's `copy_state`; see net/copies.h. */
enum ns_copy_state {
    NS_ONLY_COPY,
    NS_COUNTED_COPY,
    NS_DELIVERED_COPY, /* it is at its agent; the header still says how */
};

/* What a link needs comes first, and fills one cache line. */
struct ns_packet {
    union {
        struct ns_event arrival; /* while it is on a link */
        struct {
            struct ns_packet *next; /* in the one list that holds it */
            union {
                double queued_at; /* while it waits in a queue */
                double due;       /* or for a time */
            };
            union {
                double rank;     /* for the use of the queue that it waits in */
                const char *why; /* a queue has discarded it */
            };
        };
    };
    /* What last took it: the sending end of a link, or a radio that has received it. NULL while it
     * is at the node of its agent. */
    struct ns_interface *interface;
    union {
        struct ns_route_entry *route; /* what the node that it reaches next will do with it */
        struct ns_route_entry *hop;   /* the name that version 0.1 has for it */
    };
    int64_t uid;
    int32_t size; /* bytes */
    int16_t ttl;
    uint16_t flags;

    struct ns_flow *totals;
    double sent_at;
    const struct ns_packet_type *type;
    int64_t seq;
    struct ns_address src, dst;
    int32_t flow;
    int32_t payload;    /* the bytes of `size` that are not headers */
    uint32_t transport; /* the offset of the protocol's header that it carries, or 0 */
    uint16_t room;      /* the cache lines allocated, with the header area that follows */
    uint8_t dscp;       /* its DiffServ code point */
    uint8_t copy_state : 7;
    uint8_t is_redirected : 1; /* a hook has given it another destination than that of its totals */
    struct ns_content *content; /* its payload, if that is more than untagged zeros; or NULL */
};

/* Signals congestion to a transport that uses ECN. Returns false for any other. */
static inline bool ns_packet_mark(struct ns_packet *packet)
{
    if (packet->flags & NS_ECN_CAPABLE)
        packet->flags |= NS_CONGESTION_MARK;
    return packet->flags & NS_ECN_CAPABLE;
}

struct ns_packet_header {
    const void *protocol;
    uint32_t offset;
};

struct ns_pool {
    struct ns_packet *free;
    uint32_t room;  /* the bytes of a new packet */
    uint16_t lines; /* the same in cache lines */
    int64_t uids;   /* given out so far */
    int64_t in_use;
    uint32_t used;  /* of `room` */
    bool describes; /* the contents of its packets keep a description of their headers */
    NS_ARRAY(struct ns_packet_header) headers;
    NS_ARRAY(void *) slabs;
    struct ns_arena memory; /* of those */
    NS_ARRAY(struct ns_packet *)
    quarantine; /* under AddressSanitizer: freed, and not yet in `free` */
};

void ns_pool_init(struct ns_pool *pool);

/* Frees every packet, in use or not. */
void ns_pool_release(struct ns_pool *pool);

/* Makes room for a protocol's header in all packets made from now on, and returns its offset.
 * `protocol` is any address that identifies it. A header is not zeroed. */
uint32_t ns_pool_add_header(struct ns_pool *pool, const void *protocol, size_t size);

static inline void *ns_packet_header(struct ns_packet *packet, uint32_t offset)
{
    return (char *)packet + offset;
}

/* The transport header at `offset`, or NULL if the packet is of another protocol. */
static inline const void *ns_packet_transport(const struct ns_packet *packet, uint32_t offset)
{
    return packet->transport == offset ? (const char *)packet + offset : NULL;
}

/* The slow path of ns_pool_take(). */
void ns_pool_refill(struct ns_pool *pool);

static inline struct ns_packet *ns_pool_take(struct ns_pool *pool)
{
    if (NS_RARELY(!pool->free))
        ns_pool_refill(pool);

    struct ns_packet *packet = pool->free;

    ns_unpoison(packet, pool->room);
    pool->free = packet->next;
    pool->in_use++;
    return packet;
}

/* Only `uid` is set, and `content` is NULL. */
static inline struct ns_packet *ns_packet_new(struct ns_pool *pool)
{
    struct ns_packet *packet = ns_pool_take(pool);

    packet->uid = pool->uids++;
    return packet;
}

/* The copy has the same uid and headers, and shares the content. */
struct ns_packet *ns_packet_copy(struct ns_pool *pool, const struct ns_packet *packet);

/* Takes a reference, in place of the packet's content; its size becomes that and `headers`. */
void ns_packet_carry(struct ns_packet *packet, struct ns_content *content, int64_t headers);

/* To edit the payload with packet/content.h: open, change, and close, which corrects the size. */
struct ns_content **ns_packet_open(const struct ns_pool *pool, struct ns_packet *packet);
void ns_packet_close(struct ns_packet *packet);

/* The slow path of ns_packet_free(). */
void ns_packet_empty(struct ns_packet *packet);

/* Its path under AddressSanitizer. Returns false if the library is built without that. */
bool ns_pool_quarantine(struct ns_pool *pool, struct ns_packet *packet);

static inline void ns_packet_free(struct ns_pool *pool, struct ns_packet *packet)
{
    pool->in_use--;
    if (NS_RARELY(packet->content))
        ns_packet_empty(packet);
    if (NS_POISONS && ns_pool_quarantine(pool, packet))
        return;
    if (NS_RARELY(packet->room != pool->lines))
        return; /* too small for the headers added since */
    packet->next = pool->free;
    pool->free = packet;
}

/* A first-in, first-out list. Empty when zeroed. */
struct ns_fifo {
    struct ns_packet *first, *last;
};

static inline void ns_fifo_push(struct ns_fifo *fifo, struct ns_packet *packet)
{
    packet->next = NULL;
    *(fifo->first ? &fifo->last->next : &fifo->first) = packet;
    fifo->last = packet;
}

/* Returns NULL if the list is empty. */
static inline struct ns_packet *ns_fifo_pop(struct ns_fifo *fifo)
{
    struct ns_packet *packet = fifo->first;

    if (packet)
        fifo->first = packet->next;
    return packet;
}

/* Takes out the packet that has `position` others before it. There must be one. */
struct ns_packet *ns_fifo_remove(struct ns_fifo *fifo, int64_t position);

typedef bool ns_packet_test(const struct ns_packet *packet, const void *context);

/* Takes out the first packet that matches, or returns NULL. */
struct ns_packet *ns_fifo_extract(struct ns_fifo *fifo, ns_packet_test *matches,
                                  const void *context);

#endif
