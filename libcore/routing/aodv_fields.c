/* The messages of AODV and AOMDV, as a module reads, changes and forges them. */
#include "routing/aodv_common.h"

enum { HOPS, ORIGIN, TARGET, ID, ORIGIN_NUMBER, TARGET_NUMBER, LIFETIME, UNREACHABLE, FIRST_HOP };

enum {
    REQUEST = 1 << NS_AODV_REQUEST,
    REPLY = 1 << NS_AODV_REPLY,
    ERROR = 1 << NS_AODV_ERROR,
    HELLO = 1 << NS_AODV_HELLO,
    MOST_UNREACHABLE = 1000,
};

static const struct ns_message_field columns[] = {
    {"node", .type = NS_FIELD_NODE},
    {"number", NS_FIELD_WHOLE, .max = UINT32_MAX},
    {0},
};

#define COMMON_FIELDS(with_id)                                                            \
    [HOPS] = {"hops", NS_FIELD_WHOLE, .kinds = REQUEST | REPLY, NS_AODV_UNREACHABLE},     \
    [ORIGIN] = {"origin", NS_FIELD_NODE, .kinds = REQUEST},                               \
    [TARGET] = {"target", NS_FIELD_NODE, .kinds = REQUEST | REPLY | HELLO},               \
    [ID] = {"id", NS_FIELD_WHOLE, .kinds = with_id, UINT32_MAX},                          \
    [ORIGIN_NUMBER] = {"origin_number", NS_FIELD_WHOLE, .kinds = REQUEST, UINT32_MAX},    \
    [TARGET_NUMBER] = {"target_number", NS_FIELD_WHOLE, .kinds = REQUEST | REPLY | HELLO, \
                       UINT32_MAX},                                                       \
    [LIFETIME] = {"lifetime", NS_FIELD_REAL, .kinds = REPLY | HELLO, UINT32_MAX},         \
    [UNREACHABLE] = {"unreachable", NS_FIELD_ROWS, .kinds = ERROR, MOST_UNREACHABLE, columns}

const struct ns_message_field ns_aodv_fields[] = {COMMON_FIELDS(REQUEST), {0}};

const struct ns_message_field ns_aomdv_fields[] = {
    COMMON_FIELDS(REQUEST | REPLY),
    [FIRST_HOP] = {"first_hop", NS_FIELD_NODE, .kinds = REQUEST | REPLY},
    {0},
};

static struct ns_aodv_header *header_of(const struct ns_adhoc *routing,
                                        const struct ns_packet *packet)
{
    return ns_aodv_header_of((const struct ns_aodv *)routing, (struct ns_packet *)packet);
}

int ns_aodv_kind_of(const struct ns_adhoc *routing, const struct ns_packet *packet)
{
    return packet->type->is_routing ? header_of(routing, packet)->message : -1;
}

/* A request takes the node's next id and sequence number, so that others do not ignore it. */
struct ns_packet *ns_aodv_forge(struct ns_adhoc *routing, int kind)
{
    struct ns_aodv *self = (struct ns_aodv *)routing;
    int32_t here = routing->radio->address;
    struct ns_aodv_header header = {.message = kind};

    if (kind == NS_AODV_ERROR)
        return ns_aodv_new_message(self, NS_BROADCAST, 1, header);
    header.hops = self->variant->first_hop_count;
    header.target = here;
    if (self->variant->type == &ns_aodv_type)
        header.asked_at = routing->object.sim->now;
    else
        header.first_hop = here;
    if (kind == NS_AODV_REQUEST) {
        header.origin = here;
        header.id = ++self->request_id;
        header.origin_number = self->number += 2;
    } else {
        header.target_number = self->number;
        header.lifetime = NS_AODV_LIFE;
    }
    return ns_aodv_new_message(self, NS_BROADCAST, kind == NS_AODV_HELLO ? 1 : NS_AODV_DIAMETER,
                               header);
}

static int64_t *whole_field(struct ns_aodv_header *header, int field)
{
    int64_t *const places[] = {[HOPS] = &header->hops,
                               [ORIGIN] = &header->origin,
                               [TARGET] = &header->target,
                               [ID] = &header->id,
                               [ORIGIN_NUMBER] = &header->origin_number,
                               [TARGET_NUMBER] = &header->target_number,
                               [FIRST_HOP] = &header->first_hop};

    return places[field];
}

struct ns_numbers ns_aodv_get(const struct ns_adhoc *routing, const struct ns_packet *packet,
                              int field, struct ns_arena *arena)
{
    struct ns_aodv_header *header = header_of(routing, packet);
    struct ns_numbers value;

    if (field != UNREACHABLE)
        return ns_field_number(
            field == LIFETIME ? header->lifetime : (double)*whole_field(header, field), arena);

    double *item = ns_field_room(&value, 2 * (size_t)header->hops, arena);

    for (int64_t i = 0; i < header->hops; i++) {
        const struct ns_aodv_destination lost = ns_aodv_listed(packet, i);

        *item++ = lost.node;
        *item++ = lost.number;
    }
    return value;
}

static void set_unreachable(struct ns_aodv_header *header, struct ns_packet *packet,
                            struct ns_numbers value)
{
    struct ns_aodv_destination listed[MOST_UNREACHABLE];
    size_t count = value.count / 2;

    for (size_t i = 0; i < count; i++)
        listed[i] = (struct ns_aodv_destination){(int32_t)value.items[2 * i],
                                                 (uint32_t)value.items[2 * i + 1]};
    header->hops = (int64_t)count;
    ns_message_replace_bytes(packet, count ? listed : NULL, count * sizeof *listed);
}

void ns_aodv_set(struct ns_adhoc *routing, struct ns_packet *packet, int field,
                 struct ns_numbers value)
{
    struct ns_aodv_header *header = header_of(routing, packet);

    if (field == UNREACHABLE)
        set_unreachable(header, packet, value);
    else if (field == LIFETIME)
        header->lifetime = value.items[0];
    else
        *whole_field(header, field) = (int64_t)value.items[0];
}

int ns_aodv_complete(struct ns_adhoc *routing, struct ns_packet *packet, int32_t receiver,
                     struct ns_error *err)
{
    if (header_of(routing, packet)->message != NS_AODV_REPLY || receiver == NS_BROADCAST ||
        packet->dst.node != NS_BROADCAST)
        return 0;
    ns_fail(err, "the reply has no dst");
    return ns_hint(err, "set dst to the origin of the request");
}
