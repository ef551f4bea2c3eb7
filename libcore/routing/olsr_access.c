/* OLSR's messages and routes, as a module reads and changes them. It sees one message at a time. */
#include "routing/olsr.h"

enum { ORIGIN, ID, HOPS, MESSAGE_TTL, LIFETIME, INTERVAL, WILLINGNESS, LINKS, ANSN, SELECTORS };
enum { HELLO = 1 << NS_OLSR_HELLO, TC = 1 << NS_OLSR_TC, LONGEST_TIME = 3968 };

static const struct ns_message_field link_columns[] = {
    {.name = "node", .type = NS_FIELD_NODE},
    {"status", NS_FIELD_WORD,
     .words = (const char *const[]){"asymmetric", "lost", "symmetric", "relay", NULL}},
    {0},
};

static const struct ns_message_field fields[] = {
    [ORIGIN] = {"origin", NS_FIELD_NODE, .kinds = HELLO | TC},
    [ID] = {"id", NS_FIELD_WHOLE, .kinds = HELLO | TC, UINT16_MAX},
    [HOPS] = {"hops", NS_FIELD_WHOLE, .kinds = HELLO | TC, UINT8_MAX},
    [MESSAGE_TTL] = {"message_ttl", NS_FIELD_WHOLE, .kinds = HELLO | TC, UINT8_MAX},
    [LIFETIME] = {"lifetime", NS_FIELD_REAL, .kinds = HELLO | TC, LONGEST_TIME},
    [INTERVAL] = {"interval", NS_FIELD_REAL, .kinds = HELLO, LONGEST_TIME},
    [WILLINGNESS] = {"willingness", NS_FIELD_WHOLE, .kinds = HELLO, NS_OLSR_WILL_ALWAYS},
    [LINKS] = {"links", NS_FIELD_ROWS, .kinds = HELLO, NS_OLSR_MOST_LISTED, link_columns},
    [ANSN] = {"ansn", NS_FIELD_WHOLE, .kinds = TC, UINT16_MAX},
    [SELECTORS] = {"selectors", NS_FIELD_NODES, .kinds = TC, NS_OLSR_MOST_LISTED},
    {0},
};

static int kind_of(const struct ns_adhoc *routing, const struct ns_packet *packet)
{
    const struct ns_olsr_header *header =
        ns_packet_transport(packet, ((const struct ns_olsr *)routing)->header);

    return header ? header->message : -1;
}

static void read_first(const struct ns_packet *packet, struct ns_olsr_message *message)
{
    struct ns_olsr_reader reader = ns_olsr_reader_of(packet);

    if (ns_olsr_read(&reader, message))
        ns_olsr_read_list(&reader, message);
    else
        *message = (struct ns_olsr_message){0};
}

static struct ns_packet *part(struct ns_adhoc *routing, const struct ns_packet *packet,
                              size_t index)
{
    struct ns_olsr_reader reader = ns_olsr_reader_of(packet);
    struct ns_olsr_message message;

    for (size_t i = 0; i <= index; i++)
        if (!ns_olsr_read(&reader, &message))
            return NULL;

    struct ns_packet *copy = ns_air_copy(routing->radio, packet);

    ns_olsr_read_list(&reader, &message);
    ns_olsr_put_message((struct ns_olsr *)routing, copy, &message);
    return copy;
}

static struct ns_numbers get_list(const struct ns_olsr_message *message, bool has_status,
                                  struct ns_arena *arena)
{
    struct ns_numbers value;
    double *item = ns_field_room(&value, message->count * (has_status ? 2 : 1), arena);

    for (size_t i = 0; i < message->count; i++) {
        *item++ = message->listed[i].node;
        if (has_status)
            *item++ = message->listed[i].status;
    }
    return value;
}

static struct ns_numbers get(const struct ns_adhoc *routing, const struct ns_packet *packet,
                             int field, struct ns_arena *arena)
{
    struct ns_olsr_message message;

    (void)routing;
    read_first(packet, &message);
    if (field == LINKS || field == SELECTORS)
        return get_list(&message, field == LINKS, arena);

    const double numbers[] = {[ORIGIN] = message.origin,
                              [ID] = message.id,
                              [HOPS] = message.hops,
                              [MESSAGE_TTL] = message.ttl,
                              [LIFETIME] = message.lifetime,
                              [INTERVAL] = message.interval,
                              [WILLINGNESS] = message.willingness,
                              [ANSN] = message.ansn};

    return ns_field_number(numbers[field], arena);
}

static void set_list(struct ns_olsr_message *message, bool has_status, struct ns_numbers value)
{
    message->count = 0;
    for (size_t i = 0; i < value.count; i += has_status ? 2 : 1)
        message->listed[message->count++] = (struct ns_olsr_listed){
            (int32_t)value.items[i],
            has_status ? (enum ns_olsr_status)value.items[i + 1] : NS_OLSR_SYMMETRIC};
}

static void set_number(struct ns_olsr_message *message, int field, double number)
{
    if (field == ORIGIN)
        message->origin = (int32_t)number;
    else if (field == ID || field == ANSN)
        *(field == ID ? &message->id : &message->ansn) = (uint16_t)number;
    else if (field == LIFETIME || field == INTERVAL)
        *(field == LIFETIME ? &message->lifetime : &message->interval) = number;
    else if (field == WILLINGNESS)
        message->willingness = (uint8_t)number;
    else
        *(field == HOPS ? &message->hops : &message->ttl) = (uint8_t)number;
}

static void set(struct ns_adhoc *routing, struct ns_packet *packet, int field,
                struct ns_numbers value)
{
    struct ns_olsr_message message;

    read_first(packet, &message);
    if (field == LINKS || field == SELECTORS)
        set_list(&message, field == LINKS, value);
    else
        set_number(&message, field, value.items[0]);
    ns_olsr_put_message((struct ns_olsr *)routing, packet, &message);
}

/* The routes are only a cache of what the tuples imply, so to update them changes nothing. */
static void list_routes(const struct ns_adhoc *routing, int32_t destination,
                        struct ns_route_rows *rows)
{
    struct ns_olsr *self = (struct ns_olsr *)routing;

    ns_olsr_update_routes(self);
    if (destination != NS_ALL_DESTINATIONS) {
        ns_olsr_list_routes(self, destination, rows);
        return;
    }
    for (size_t i = 0; i < self->nodes.count; i++) {
        const struct ns_route_row row = ns_olsr_route_to(self, self->nodes.items[i]);

        if (row.hops > 0)
            NS_PUSH(rows->list, row);
    }
}

static void set_route(struct ns_adhoc *routing, const struct ns_route_row *row)
{
    ns_olsr_obtain((struct ns_olsr *)routing, row->destination)->given =
        (struct ns_olsr_given_route){row->next_hop, row->hops,
                                     isnan(row->expiry) ? INFINITY : row->expiry};
}

static void remove_routes(struct ns_adhoc *routing, int32_t destination)
{
    struct ns_olsr_node *node = ns_olsr_obtain((struct ns_olsr *)routing, destination);

    node->given.until = 0;
    node->is_removed = true;
}

const struct ns_adhoc_access ns_olsr_access = {
    .type = &ns_olsr_type,
    .kinds = (const char *const[]){"hello", "tc", NULL},
    .fields = fields,
    .kind_of = kind_of,
    .new_message = ns_olsr_forge,
    .part = part,
    .get = get,
    .set = set,
    .list_routes = list_routes,
    .set_route = set_route,
    .remove_routes = remove_routes,
    .lose_neighbour = ns_olsr_lose_neighbour,
    .asks_choose = true,
};
