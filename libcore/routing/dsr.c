/* DSR's model, and the way of packets along their source routes. */
#include "routing/dsr.h"

#include "routing/dsr_notes.h"

static void address_to(const struct ns_dsr *self, struct ns_packet *packet, int32_t to)
{
    struct ns_air *air = ns_air_of(self->routing.radio, packet);

    packet->src = (struct ns_address){ns_dsr_here(self), NS_ROUTING_PORT};
    packet->dst = (struct ns_address){to, NS_ROUTING_PORT};
    packet->ttl = NS_DSR_CONTROL_TTL;
    packet->transport = self->header;
    air->entered_at = ns_dsr_here(self);
    air->target = to;
    air->has_dsr_header = true;
}

struct ns_packet *ns_dsr_new_packet(struct ns_dsr *self, enum ns_dsr_message message, int32_t to)
{
    struct ns_packet *packet = ns_air_new(self->routing.radio, &ns_dsr_type, to, NS_DSR_IP_HEADER);

    packet->uid = ns_dsr_sim(self)->packets.uids++;
    address_to(self, packet, to);
    *ns_dsr_header_of(self, packet) = (struct ns_dsr_header){.message = (int)message};
    return packet;
}

struct ns_packet *ns_dsr_readdress(struct ns_dsr *self, const struct ns_packet *packet, int32_t to)
{
    struct ns_radio *radio = self->routing.radio;
    struct ns_packet *copy = ns_air_new(radio, &ns_dsr_type, to, packet->size);
    struct ns_dsr_header *header = ns_dsr_header_of(self, copy);

    copy->uid = packet->uid;
    copy->flow = packet->flow;
    *ns_air_of(radio, copy) = *ns_air_of(radio, packet);
    address_to(self, copy, to);
    *header = *ns_dsr_header_of(self, packet);
    header->has_flow_tag = header->sets_up_flow = false;
    return copy;
}

struct ns_packet *ns_dsr_convert(struct ns_dsr *self, const struct ns_packet *packet,
                                 enum ns_dsr_message message, int32_t to)
{
    struct ns_packet *error = ns_dsr_readdress(self, packet, to);
    struct ns_dsr_header *header = ns_dsr_header_of(self, error);

    error->uid = ns_dsr_sim(self)->packets.uids++;
    error->size = NS_DSR_IP_HEADER;
    header->message = (int)message;
    header->has_request = header->has_reply = false;
    return error;
}

void ns_dsr_hand_down(struct ns_dsr *self, struct ns_packet *packet, int32_t next_hop, double delay)
{
    ns_adhoc_schedule(&self->routing, packet, next_hop, delay);
    ns_air_of(self->routing.radio, packet)->wants_failure_report = true;
}

void ns_dsr_send(struct ns_dsr *self, struct ns_packet *packet, const struct ns_dsr_path *path,
                 double delay)
{
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);

    if (ns_adhoc_is_origin(&self->routing, packet) && !header->has_reply &&
        header->link_errors.count == 0) {
        ns_dsr_send_in_flow(self, packet, path, delay);
        return;
    }
    ns_dsr_set_route(header, path, 1);
    ns_dsr_grow(self, packet, ns_dsr_header_size(header));
    ns_dsr_hand_down(self, packet, path->nodes[1], delay);
}

static void arrive_control(struct ns_dsr *self, const struct ns_packet *packet)
{
    const struct ns_dsr_header *header = ns_dsr_header_of(self, packet);

    if (header->has_reply)
        ns_dsr_accept_reply(self, packet);
    if (header->has_request)
        ns_dsr_answer_request(self, packet);
    ns_dsr_heed_link_errors(self, packet, 0);
    ns_dsr_accept_flow_errors(self, packet);
}

/* Nothing is learnt from the route of a packet that arrives. */
static void arrive(struct ns_dsr *self, struct ns_packet *packet)
{
    if (packet->type == &ns_dsr_type) {
        arrive_control(self, packet);
        ns_air_free(self->routing.radio, packet);
        return;
    }
    ns_dsr_uncount_header(self, packet);
    ns_dsr_grow(self, packet, -NS_DSR_IP_HEADER);

    int32_t left_over = ns_air_of(self->routing.radio, packet)->added;

    if (left_over > 0)
        ns_adhoc_leave_bytes(&self->routing, packet, left_over);
    ns_air_deliver(self->routing.radio, packet);
}

void ns_dsr_route(struct ns_dsr *self, struct ns_packet *packet)
{
    struct ns_dsr_path path;

    if (ns_dsr_target(self, packet) == ns_dsr_here(self))
        arrive(self, packet);
    else if (ns_dsr_has_chosen_path(self, packet, &path) ||
             ns_dsr_cache_use(&self->cache, ns_dsr_target(self, packet), &path))
        ns_dsr_send(self, packet, &path, 0);
    else if (ns_dsr_try_search(self, packet))
        ns_dsr_buffer_put(self, packet);
    else
        ns_adhoc_drop(&self->routing, packet, "no_route");
}

int32_t ns_dsr_learn(struct ns_dsr *self, const struct ns_dsr_path *path)
{
    int32_t position = ns_dsr_position(path, ns_dsr_here(self));
    struct ns_dsr_path rest = {0};

    if (position >= 0) {
        ns_dsr_append(&rest, path, position);
        ns_dsr_cache_store(&self->cache, NS_DSR_SECONDARY, &rest);
    }
    return position;
}

bool ns_dsr_count_down_ttl(struct ns_dsr *self, struct ns_packet *packet)
{
    if (packet->ttl-- > 0)
        return true;
    ns_adhoc_drop(&self->routing, packet, "ttl");
    return false;
}

void ns_dsr_relay(struct ns_dsr *self, struct ns_packet *packet)
{
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);
    int32_t size = ns_dsr_header_size(header);

    if (header->has_flow_tag)
        ns_dsr_record_flow(self, packet);
    ns_dsr_learn(self, &header->route);
    ns_dsr_grow(self, packet, -size);
    if (!ns_dsr_count_down_ttl(self, packet))
        return;
    ns_dsr_grow(self, packet, size);
    ns_dsr_hand_down(self, packet, header->route.nodes[++header->pointer], 0);
}

static void pass_on(struct ns_dsr *self, struct ns_packet *packet)
{
    if (ns_dsr_header_of(self, packet)->route.length > 0)
        ns_dsr_relay(self, packet);
    else
        ns_dsr_relay_in_flow(self, packet);
}

/* It is not if a hook has given the data another destination, or a radio with another protocol has
 * taken it off its route. */
static bool is_on_its_way(const struct ns_dsr *self, const struct ns_packet *packet)
{
    const struct ns_dsr_header *header = ns_dsr_header_of(self, packet);

    return header->target == ns_dsr_target(self, packet) &&
           (header->route.length == 0 || header->route.nodes[header->pointer] == ns_dsr_here(self));
}

/* The data's way with DSR begins at this node. */
static void admit(struct ns_dsr *self, struct ns_packet *packet)
{
    struct ns_air *air = ns_air_of(self->routing.radio, packet);

    if (air->has_dsr_header)
        ns_dsr_uncount_header(self, packet);
    else
        ns_dsr_grow(self, packet, NS_DSR_IP_HEADER);
    air->has_dsr_header = true;
    air->entered_at = ns_dsr_here(self);
    *ns_dsr_header_of(self, packet) = (struct ns_dsr_header){.target = air->target};
    if (!air->has_link_header || air->target == ns_dsr_here(self) ||
        ns_dsr_count_down_ttl(self, packet))
        ns_dsr_route(self, packet);
}

static void route_data(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;

    if (!ns_air_of(routing->radio, packet)->has_dsr_header || !is_on_its_way(self, packet))
        admit(self, packet);
    else if (ns_dsr_target(self, packet) == ns_dsr_here(self))
        arrive(self, packet);
    else
        pass_on(self, packet);
}

static void hear(struct ns_adhoc *routing, const struct ns_packet *packet)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;

    if (packet->type != &ns_dsr_type)
        return;
    if (ns_dsr_target(self, packet) == ns_dsr_here(self)) {
        arrive_control(self, packet);
        return;
    }
    ns_dsr_heed_link_errors(self, packet, 0);
    if (ns_dsr_header_of(self, packet)->has_request)
        ns_dsr_hear_request(self, packet);
    else
        pass_on(self, ns_air_copy(routing->radio, packet));
}

static void start(struct ns_adhoc *routing)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;

    ns_dsr_note(self, (struct ns_dsr_facts){.kind = NS_DSR_STARTED});
    ns_dsr_buffer_start(self);
}

static void dsr_init(struct ns_object *object)
{
    ((struct ns_dsr *)object)->header =
        ns_pool_add_header(&object->sim->packets, &ns_dsr_type, sizeof(struct ns_dsr_header));
}

static void dsr_release(struct ns_object *object)
{
    ns_dsr_flow_table_release(&((struct ns_dsr *)object)->flows);
}

#define FIELD(name) NS_FIELD(struct ns_dsr, name)

static const struct ns_attr dsr_attrs[] = {
    {FIELD(request_period), NS_SECONDS, "0.5", "0", NS_MAX_TIME, NULL,
     "After n searches for a node without a reply, the next waits 4^n times this long"},
    {FIELD(max_request_period), NS_SECONDS, "10", "0", NS_MAX_TIME, NULL,
     "Longest wait between two searches for a node"},
    {NS_FIELD_AS("send_timeout", struct ns_dsr, buffer.timeout), NS_SECONDS, "30", "0", NS_MAX_TIME,
     NULL, "Longest time that a packet may wait for a route"},
    {FIELD(request_ttl), NS_PLAIN, "32", "0", "32767", "ttl_",
     "TTL that traces show for a request; it does not limit the request's way"},
    {0},
};

static const struct ns_attr dsr_vars[] = {
    {FIELD(buffered), NS_READ_ONLY(NS_PACKETS), NULL, "Packets that wait for a route"},
    {FIELD(salvaged), NS_READ_ONLY(NS_PACKETS), NULL,
     "Packets of other nodes that it has sent by another route, because their own had broken"},
    {0},
};

static const struct ns_adhoc_ops dsr_ops = {
    .route = route_data,
    .hear = hear,
    .on_link_failure = ns_dsr_on_link_failure,
    .delivers = true,
    .start = start,
    .overhear = ns_dsr_overhear,
    .flush = ns_dsr_buffer_flush,
    .on_purged = ns_dsr_rescue,
    .takes_local = true,
    .queue = "cmu_priority",
    .access = &ns_dsr_access,
};

const struct ns_model ns_dsr_model = {
    .kind = NS_KIND_ADHOC,
    .name = "dsr",
    .ns2 = "Agent/DSRAgent",
    .doc = "Source routing: searches for a whole path when there is data, and caches the paths "
           "that it overhears",
    .parent = &ns_adhoc_model,
    .size = sizeof(struct ns_dsr),
    .attrs = dsr_attrs,
    .vars = dsr_vars,
    .ops = &dsr_ops,
    .init = dsr_init,
    .release = dsr_release,
};
