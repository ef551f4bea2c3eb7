/* How a module reaches into a built-in ad hoc protocol, its *base*.
 *
 * The protocol fills in a struct ns_adhoc_access, and names it in its ops. The radio then shows the
 * module the packets that the protocol gets and sends. The protocol itself only has to ask
 * ns_adhoc_prefer() or ns_adhoc_choose() where it decides between routes. */
#ifndef NS_WIRELESS_ADHOC_ACCESS_H
#define NS_WIRELESS_ADHOC_ACCESS_H

#include "net/route_row.h"
#include "wireless/adhoc.h"

enum ns_message_field_type {
    NS_FIELD_WHOLE, /* from 0 to `max` */
    NS_FIELD_REAL,  /* likewise */
    NS_FIELD_WORD,  /* an index into `words` */
    NS_FIELD_NODE,  /* the address of a node */
    NS_FIELD_NODES, /* a list of up to `max` of those */
    NS_FIELD_ROWS,  /* a list of up to `max` rows, each with a number for every one of `columns` */
};

/* The kind of a data packet that has some of the protocol's fields. Those can only be read. */
enum { NS_MESSAGE_DATA = 31 };

/* Each table ends with {0}. A field's value is a list of numbers: one, or all its rows in turn. */
struct ns_message_field {
    const char *name;
    enum ns_message_field_type type;
    uint32_t kinds; /* a bit for each kind of message that has it; not for a column */
    double max;
    const struct ns_message_field *columns;
    const char *const *words;
};

/* No function here may hand a packet down at once: it must use ns_adhoc_schedule(). */
struct ns_adhoc_access {
    const struct ns_packet_type *type; /* of its control messages */
    const char *const *kinds;          /* their names, NULL-terminated */
    const struct ns_message_field *fields;

    /* The index in `kinds` of a packet of `type`. For data, NS_MESSAGE_DATA or -1. */
    int (*kind_of)(const struct ns_adhoc *routing, const struct ns_packet *packet);

    /* A message from this node, as far as the protocol can fill it in. */
    struct ns_packet *(*new_message)(struct ns_adhoc *routing, int kind);

    /* For a protocol that puts several messages into a packet: a copy with only one of them, or
     * NULL after the last. Such a protocol shows each at NS_ADHOC_EMIT itself, before it joins
     * them. */
    struct ns_packet *(*part)(struct ns_adhoc *routing, const struct ns_packet *packet,
                              size_t index);

    /* `field` is an index into `fields`, of one that the packet's kind has. The value that `get`
     * gives may be in `arena`. That which `set` gets is within the field's limits; it must keep the
     * packet's size right, and its tags. */
    struct ns_numbers (*get)(const struct ns_adhoc *routing, const struct ns_packet *packet,
                             int field, struct ns_arena *arena);
    void (*set)(struct ns_adhoc *routing, struct ns_packet *packet, int field,
                struct ns_numbers value);

    /* Optional. A module has changed a message, its `src` and `dst` perhaps too, or gives it to
     * `receiver`, which may be this node or NS_BROADCAST. Completes the message, or fails if the
     * protocol could not take it. */
    int (*complete)(struct ns_adhoc *routing, struct ns_packet *packet, int32_t receiver,
                    struct ns_error *err);

    /* Appends the usable routes to one destination, or to NS_ALL_DESTINATIONS. Of several to one
     * destination, the protocol's own choice comes first. This must change nothing. */
    void (*list_routes)(const struct ns_adhoc *routing, int32_t destination,
                        struct ns_route_rows *rows);

    /* Enters a route to another node as the one to use, and releases the data that waits for it.
     * The row has a path if and only if `has_paths`; its number and expiry may be missing. */
    void (*set_route)(struct ns_adhoc *routing, const struct ns_route_row *row);

    /* Removes the routes to another node, and tells nobody. */
    void (*remove_routes)(struct ns_adhoc *routing, int32_t destination);

    /* Does what the protocol does when it finds the link to a neighbour broken. */
    void (*lose_neighbour)(struct ns_adhoc *routing, int32_t neighbour);

    bool has_paths, asks_prefer, asks_choose;
};

/* Where a packet is shown to the module. */
enum ns_adhoc_point {
    NS_ADHOC_HEAR,    /* a control message has come */
    NS_ADHOC_EMIT,    /* one is about to be handed down */
    NS_ADHOC_ROUTE,   /* data has come, from anywhere */
    NS_ADHOC_FORWARD, /* data is about to be handed down */
    NS_ADHOC_FAILURE, /* either has not reached its next hop */
    NS_ADHOC_POINTS
};

/* The module's side. */
struct ns_adhoc_hooks {
    /* Returns whether the packet is still the caller's. */
    bool (*pass)(struct ns_adhoc *routing, enum ns_adhoc_point point, struct ns_packet *packet);

    /* Both are optional; see below. */
    bool (*prefer)(struct ns_adhoc *routing, const struct ns_route_row *offer,
                   const struct ns_route_row *current, const struct ns_packet *message,
                   bool verdict);
    size_t (*choose)(struct ns_adhoc *routing, const struct ns_route_rows *rows,
                     const struct ns_packet *packet);
};

static inline bool ns_adhoc_passes(struct ns_adhoc *routing, enum ns_adhoc_point point,
                                   struct ns_packet *packet)
{
    return !NS_RARELY(routing->hooks) || routing->hooks->pass(routing, point, packet);
}

/* A protocol tests these before it builds rows. Neither hook changes the table or sends anything.
 */

static inline bool ns_adhoc_has_prefer(const struct ns_adhoc *routing)
{
    return NS_RARELY(routing->hooks) && routing->hooks->prefer;
}

static inline bool ns_adhoc_has_choose(const struct ns_adhoc *routing)
{
    return NS_RARELY(routing->hooks) && routing->hooks->choose;
}

/* For a protocol that keeps one route to a node: whether an offer is to replace it. `current` and
 * `message` may be NULL, and `verdict` is the protocol's own answer. */
static inline bool ns_adhoc_prefer(struct ns_adhoc *routing, const struct ns_route_row *offer,
                                   const struct ns_route_row *current,
                                   const struct ns_packet *message, bool verdict)
{
    return routing->hooks->prefer(routing, offer, current, message, verdict);
}

/* For one that keeps several: the index of that which a packet is to take. The protocol's own
 * choice is the first. */
static inline size_t ns_adhoc_choose(struct ns_adhoc *routing, const struct ns_route_rows *rows,
                                     const struct ns_packet *packet)
{
    return routing->hooks->choose(routing, rows, packet);
}

/* For `get`: room for so many numbers, or one number. */

static inline double *ns_field_room(struct ns_numbers *value, size_t count, struct ns_arena *arena)
{
    double *items = ns_arena_alloc(arena, count, sizeof *items);

    *value = (struct ns_numbers){items, count};
    return items;
}

static inline struct ns_numbers ns_field_number(double number, struct ns_arena *arena)
{
    struct ns_numbers value;

    *ns_field_room(&value, 1, arena) = number;
    return value;
}

/* For `set`: gives a message other bytes as its content. It keeps its tags and its headers' size.
 */
void ns_message_replace_bytes(struct ns_packet *packet, const void *bytes, size_t length);

#endif
