/* DSR's messages, as a module reads, changes and forges them. */
#include "routing/dsr.h"
#include "wireless/channel.h"

enum { ROUTE, OFFERED, BROKEN, ID, HOP_LIMIT, SALVAGES };

#define KIND(name) (1U << NS_DSR_##name)
#define ANY \
    (KIND(REQUEST) | KIND(REPLY) | KIND(LINK_ERROR) | KIND(FLOW_ERROR) | 1U << NS_MESSAGE_DATA)

const struct ns_message_field ns_dsr_fields[] = {
    [ROUTE] = {"route", NS_FIELD_NODES, .kinds = ANY, NS_DSR_LONGEST_PATH},
    [OFFERED] = {"offered", NS_FIELD_NODES, .kinds = KIND(REPLY), NS_DSR_LONGEST_PATH},
    [BROKEN] = {"broken", NS_FIELD_NODES, .kinds = KIND(LINK_ERROR), 2},
    [ID] = {"id", NS_FIELD_WHOLE, .kinds = KIND(REQUEST) | KIND(REPLY), INT32_MAX},
    [HOP_LIMIT] = {"hop_limit", NS_FIELD_WHOLE, .kinds = KIND(REQUEST), NS_DSR_LONGEST_PATH},
    [SALVAGES] = {"salvages", NS_FIELD_WHOLE, .kinds = ANY, UINT8_MAX},
    {0},
};

static struct ns_dsr_header *header_of(const struct ns_adhoc *routing,
                                       const struct ns_packet *packet)
{
    return ns_dsr_header_of((const struct ns_dsr *)routing, packet);
}

int ns_dsr_kind_of(const struct ns_adhoc *routing, const struct ns_packet *packet)
{
    if (packet->type == &ns_dsr_type)
        return header_of(routing, packet)->message;
    return ns_air_of(routing->radio, packet)->has_dsr_header ? NS_MESSAGE_DATA : -1;
}

struct ns_packet *ns_dsr_forge(struct ns_adhoc *routing, int kind)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;
    struct ns_packet *packet = ns_dsr_new_packet(self, (enum ns_dsr_message)kind, NS_BROADCAST);
    struct ns_dsr_header *header = header_of(routing, packet);

    header->route = (struct ns_dsr_path){1, {ns_dsr_here(self)}};
    header->has_reply = kind == NS_DSR_REPLY;
    if (kind == NS_DSR_REQUEST) {
        packet->ttl = (int16_t)self->request_ttl;
        header->has_request = header->is_flood = true;
        header->request_number = ++self->requests_sent;
    }
    ns_dsr_grow(self, packet, ns_dsr_header_size(header));
    return packet;
}

static struct ns_numbers numbers_of(const int32_t *nodes, int32_t count, struct ns_arena *arena)
{
    struct ns_numbers value;
    double *items = ns_field_room(&value, (size_t)count, arena);

    for (int32_t i = 0; i < count; i++)
        items[i] = nodes[i];
    return value;
}

static struct ns_numbers last_broken(const struct ns_dsr_link_errors *errors,
                                     struct ns_arena *arena)
{
    if (errors->count == 0)
        return (struct ns_numbers){0};

    const struct ns_dsr_link link = errors->items[errors->count - 1].link;

    return numbers_of((const int32_t[]){link.from, link.to}, 2, arena);
}

struct ns_numbers ns_dsr_get(const struct ns_adhoc *routing, const struct ns_packet *packet,
                             int field, struct ns_arena *arena)
{
    const struct ns_dsr_header *header = header_of(routing, packet);

    switch (field) {
    case ROUTE:
        return numbers_of(header->route.nodes, header->route.length, arena);
    case OFFERED:
        return numbers_of(header->offered.nodes, header->offered.length, arena);
    case BROKEN:
        return last_broken(&header->link_errors, arena);
    case ID:
        return ns_field_number(header->request_number, arena);
    case HOP_LIMIT:
        return ns_field_number(header->is_flood ? NS_DSR_LONGEST_PATH : 0, arena);
    default:
        return ns_field_number(header->salvages, arena);
    }
}

static void set_path(struct ns_dsr_path *path, struct ns_numbers value)
{
    path->length = (int32_t)value.count;
    for (size_t i = 0; i < value.count; i++)
        path->nodes[i] = (int32_t)value.items[i];
}

/* What is no link leaves the error without any, which ns_dsr_complete() refuses. */
static void set_broken(struct ns_dsr_link_errors *errors, struct ns_numbers value)
{
    if (value.count != 2) {
        errors->count = 0;
        return;
    }
    if (errors->count == 0)
        errors->items[errors->count++].tell = NS_BROADCAST;
    errors->items[errors->count - 1].link =
        (struct ns_dsr_link){(int32_t)value.items[0], (int32_t)value.items[1]};
}

void ns_dsr_set(struct ns_adhoc *routing, struct ns_packet *packet, int field,
                struct ns_numbers value)
{
    struct ns_dsr_header *header = header_of(routing, packet);
    int32_t size = ns_dsr_header_size(header);

    if (field == ROUTE || field == OFFERED)
        set_path(field == ROUTE ? &header->route : &header->offered, value);
    else if (field == BROKEN)
        set_broken(&header->link_errors, value);
    else if (field == ID)
        header->request_number = (int32_t)value.items[0];
    else if (field == HOP_LIMIT)
        header->is_flood = value.items[0] > 0;
    else
        header->salvages = (int32_t)value.items[0];
    ns_dsr_grow((struct ns_dsr *)routing, packet, ns_dsr_header_size(header) - size);
}

static bool is_on_channel(const struct ns_adhoc *routing, int32_t address)
{
    const struct ns_node *node = ns_node_with_address(routing->object.sim, address);

    return node && ns_has_protocol_for(routing->radio->node, node);
}

static bool is_path(const struct ns_adhoc *routing, const struct ns_dsr_path *path)
{
    for (int32_t i = 0; i < path->length; i++)
        if (!is_on_channel(routing, path->nodes[i]) || ns_dsr_position(path, path->nodes[i]) != i)
            return false;
    return true;
}

static int refuse(struct ns_error *err, const char *cause, const char *hint)
{
    ns_fail(err, "%s", cause);
    return ns_hint(err, "%s", hint);
}

static int complete_request(const struct ns_dsr_header *header, int32_t target,
                            struct ns_error *err)
{
    if (header->route.length == 0 || ns_dsr_position(&header->route, target) >= 0)
        return refuse(err, "the request's route is empty, or has its dst",
                      "list the nodes that it has passed, from its src on");
    return 0;
}

/* A flow's own messages have no route, and relays find their way by the flow. */
static int complete_unicast(struct ns_dsr_header *header, int32_t target, int32_t receiver,
                            struct ns_error *err)
{
    const struct ns_dsr_path *route = &header->route;
    int32_t position = ns_dsr_position(route, receiver);

    if (route->length == 0 && header->message == NS_DSR_FLOW_ERROR && receiver != NS_BROADCAST)
        return 0;
    if (position < 1 || route->nodes[route->length - 1] != target)
        return refuse(err, "the message's route does not lead through its next hop to its dst",
                      "list the nodes from its sender to its dst; only a request can be broadcast");
    if (header->has_reply && (header->offered.length < 2 || header->offered.nodes[0] != target))
        return refuse(err, "the reply offers no route from its dst",
                      "let offered list the nodes from its dst to the node that was sought");
    if (header->message == NS_DSR_LINK_ERROR && header->link_errors.count == 0)
        return refuse(err, "the error names no link", "let broken list the link's two ends");
    if (header->link_errors.count > 0)
        header->link_errors.items[header->link_errors.count - 1].tell = target;
    header->pointer = position;
    return 0;
}

int ns_dsr_complete(struct ns_adhoc *routing, struct ns_packet *packet, int32_t receiver,
                    struct ns_error *err)
{
    struct ns_dsr_header *header = header_of(routing, packet);
    struct ns_air *air = ns_air_of(routing->radio, packet);

    if (!is_on_channel(routing, packet->src.node) || !is_on_channel(routing, packet->dst.node))
        return refuse(err, "the message's src or dst is no node of this channel", "set both");
    if (!is_path(routing, &header->route) ||
        (header->has_reply && !is_path(routing, &header->offered)))
        return refuse(err, "a route of the message has a node twice, or one of no radio here",
                      "list each node once");
    air->entered_at = packet->src.node;
    air->target = packet->dst.node;
    return header->has_request ? complete_request(header, air->target, err)
                               : complete_unicast(header, air->target, receiver, err);
}
