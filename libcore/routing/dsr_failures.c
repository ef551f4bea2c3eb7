/* DSR's route maintenance: broken links, the errors that tell of them, and salvaging. */
#include "routing/dsr_notes.h"

enum { MOST_SALVAGES = 15 };

void ns_dsr_forget_link(struct ns_dsr *self, struct ns_dsr_link link)
{
    ns_dsr_cache_forget(&self->cache, link);
    ns_dsr_end_flows(&self->flows, link, ns_dsr_sim(self)->now);
}

/* It goes by the node after the pointer. For a reply that was still in the queue that is one too
 * far, as in ns-2. */
static bool offers_broken_link(const struct ns_dsr *self, const struct ns_dsr_header *header)
{
    int32_t here = ns_dsr_here(self), after = header->pointer + 1;
    int32_t other = after < NS_DSR_LONGEST_PATH ? header->route.nodes[after] : 0;

    return header->has_reply &&
           (ns_dsr_link_position(&header->offered, (struct ns_dsr_link){here, other}) >= 0 ||
            ns_dsr_link_position(&header->offered, (struct ns_dsr_link){other, here}) >= 0);
}

/* A packet that is buffered here keeps the bytes of its old header, even when it is delivered. */
static void salvage(struct ns_dsr *self, struct ns_packet *packet)
{
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);
    struct ns_dsr_path path;

    if (header->salvages >= MOST_SALVAGES) {
        ns_adhoc_drop(&self->routing, packet, "salvage_limit");
    } else if (!ns_dsr_has_chosen_path(self, packet, &path) &&
               !ns_dsr_cache_find(&self->cache, ns_dsr_target(self, packet), &path)) {
        ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_NOT_SALVAGED, .packet = packet});
        ns_dsr_buffer_put(self, packet);
    } else if (offers_broken_link(self, header)) {
        header->has_reply = false;
        ns_adhoc_drop(&self->routing, packet, "link_failed");
    } else {
        ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_SALVAGED, .packet = packet, .path = &path});
        ns_dsr_uncount_header(self, packet);
        header->salvages++;
        NS_ASSIGN(self, salvaged, self->salvaged + 1);
        ns_dsr_send(self, packet, &path, 0);
    }
}

void ns_dsr_rescue(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);

    /* It had a route entry of its own, or a module has sent it. */
    if (!ns_air_of(routing->radio, packet)->has_dsr_header || header->has_request) {
        ns_adhoc_drop(routing, packet, "link_failed");
        return;
    }
    ns_dsr_uncount_header(self, packet);
    header->has_flow_tag = header->sets_up_flow = false;
    if (ns_adhoc_is_origin(routing, packet)) {
        ns_dsr_route(self, packet);
        return;
    }
    ns_dsr_grow(self, packet, ns_dsr_header_size(header));
    salvage(self, packet);
}

/* Gives a packet the route of its flow. Returns false if that has expired. */
static bool restore_route(struct ns_dsr *self, struct ns_packet *packet)
{
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);
    const struct ns_dsr_flow *flow = ns_dsr_flow_of(self, packet);

    if (!flow || flow->expiry < ns_dsr_sim(self)->now)
        return false;
    ns_dsr_uncount_header(self, packet);
    ns_dsr_set_route(header, &flow->path, flow->position + 1);
    ns_dsr_grow(self, packet, ns_dsr_header_size(header));
    return true;
}

/* The route's first node is the packet's last salvager, if it has had one. */
static void tell_first_node(struct ns_dsr *self, const struct ns_packet *failed,
                            struct ns_dsr_link link)
{
    const struct ns_dsr_header *header = ns_dsr_header_of(self, failed);
    int32_t first = header->route.nodes[0];

    if (header->link_errors.count == NS_DSR_MOST_ERRORS) {
        ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_TOO_MANY_LINK_ERRORS, .packet = failed});
        return;
    }

    const struct ns_dsr_path back = ns_dsr_way_back(link.from, &header->route, header->pointer);
    struct ns_packet *error = ns_dsr_convert(self, failed, NS_DSR_LINK_ERROR, first);
    struct ns_dsr_link_errors *errors = &ns_dsr_header_of(self, error)->link_errors;

    errors->items[errors->count++] = (struct ns_dsr_link_error){first, link};
    ns_dsr_send(self, error, &back, 0);
}

void ns_dsr_on_link_failure(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);

    if (header->route.length == 0 && !restore_route(self, packet)) {
        ns_adhoc_drop(routing, packet, "no_flow");
        return;
    }

    const struct ns_dsr_link link = {ns_dsr_here(self), header->route.nodes[header->pointer--]};
    struct ns_pool *pool = &ns_dsr_sim(self)->packets;
    struct ns_packet *failed = ns_packet_copy(pool, packet);

    ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_SEND_FAILED, .packet = packet});
    ns_dsr_forget_link(self, link);
    ns_dsr_rescue(routing, packet);
    ns_ifq_purge(routing->radio, link.to);
    if (ns_dsr_header_of(self, failed)->pointer > 0)
        tell_first_node(self, failed, link);
    ns_packet_free(pool, failed);
}

void ns_dsr_heed_link_errors(struct ns_dsr *self, const struct ns_packet *packet, int32_t framing)
{
    const struct ns_dsr_link_errors *errors = &ns_dsr_header_of(self, packet)->link_errors;

    for (int32_t i = 0; i < errors->count; i++)
        ns_dsr_forget_link(self, errors->items[i].link);
    if (errors->count == 0 || errors->items[errors->count - 1].tell != ns_dsr_here(self))
        return;
    self->has_error = true;
    self->error = errors->items[errors->count - 1].link;
    self->error_at = ns_dsr_sim(self)->now;
    if (errors->count == 1)
        return;

    struct ns_packet *rest = ns_dsr_readdress(self, packet, errors->items[errors->count - 2].tell);

    rest->size += framing;
    ns_dsr_header_of(self, rest)->link_errors.count--;
    ns_dsr_route(self, rest);
}
