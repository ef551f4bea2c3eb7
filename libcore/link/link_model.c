/* A link as an object: its attributes, its place in the network, and its totals. */
#include <inttypes.h>

#include "link/capacity.h"
#include "link/stall.h"
#include "net/failure.h"
#include "net/network.h"

enum {
    LEAST_MTU = 68,         /* RFC 791 */
    SUSPICIOUS_RATE = 1000, /* a bare number below this was probably meant in Mb/s */
};

_Static_assert(offsetof(struct ns_link, to) == offsetof(struct ns_link, interface.peer) &&
                   offsetof(struct ns_link, from) == offsetof(struct ns_link, interface.node) &&
                   offsetof(struct ns_link, queue) == offsetof(struct ns_link, interface.queue),
               "the link's words are those of its interface");

#define LINK(pointer) NS_OWNER(pointer, struct ns_link, interface)

static void send_to_peer(struct ns_interface *interface, struct ns_packet *packet, int32_t next_hop)
{
    (void)next_hop;
    ns_link_offer(interface->node->object.sim, LINK(interface), packet);
}

static void set_up(struct ns_interface *interface, bool up)
{
    ns_link_set_up(LINK(interface), up);
}

static double rate_of(const struct ns_interface *interface)
{
    return LINK(interface)->rate;
}

static double delay_of(const struct ns_interface *interface)
{
    return LINK(interface)->delay;
}

static void wake(struct ns_interface *interface)
{
    ns_link_wake(LINK(interface));
}

static void review(struct ns_interface *interface)
{
    ns_link_review(LINK(interface));
}

static void add_loss(struct ns_interface *interface, struct ns_loss *loss)
{
    struct ns_link *link = loss->link = LINK(interface);
    struct ns_loss **chain =
        loss->position == NS_BEFORE_QUEUE ? &link->entry_losses : &link->exit_losses;

    loss->next = *chain;
    *chain = loss;
    ns_link_review(link);
}

static struct ns_interface *expect_failure(struct ns_interface *interface)
{
    struct ns_link *link = LINK(interface), *other = link->twin ? link->twin : link->reverse;

    link->failure_models++;
    return other ? &other->interface : NULL;
}

static const struct ns_interface_ops link_ops = {
    .send = send_to_peer,
    .set_up = set_up,
    .transmitter = {rate_of, delay_of, wake, review},
    .add_loss = add_loss,
    .expect_failure = expect_failure,
    .link_offset = offsetof(struct ns_link, interface),
};

struct ns_link *ns_link_between(const struct ns_node *from, const struct ns_node *to,
                                struct ns_error *err)
{
    return ns_link_of(ns_interface_between(from, to, err));
}

void ns_route_over_any(struct ns_route_entry *entry, struct ns_link *const *links, size_t count)
{
    if (count == 1) {
        ns_route_over(entry, links[0]);
        return;
    }
    ns_route_branch(entry, NS_ROUTE_CHOOSE);
    for (size_t i = 0; i < count; i++)
        ns_route_add(entry, &links[i]->interface, links[i]->to);
}

/* Among the objects of no kind it is still freed, but no router finds it. */
static void unlist(struct ns_sim *sim, struct ns_link *link)
{
    struct ns_object **links = sim->objects[NS_KIND_LINK].items;
    size_t kept = 0;

    for (size_t i = 0; i < sim->objects[NS_KIND_LINK].count; i++)
        if (links[i] != &link->object)
            links[kept++] = links[i];
    sim->objects[NS_KIND_LINK].count = kept;
    NS_PUSH(sim->objects[NS_KIND_ANY], &link->object);
}

void ns_link_remove(struct ns_link *link)
{
    struct ns_link **links = link->from->links.items;
    size_t kept = 0;

    ns_interface_detach(&link->interface);
    for (size_t i = 0; i < link->from->links.count; i++)
        if (links[i] != link)
            links[kept++] = links[i];
    link->from->links.count = kept;
    unlist(link->object.sim, link);
}

static int join_network(struct ns_link *link, struct ns_error *err)
{
    const struct ns_link *rival = ns_link_to(link->from, link->to);

    if (link->from == link->to) {
        ns_fail(err, "the link joins node %" PRId64 " to itself", link->from->id);
        return ns_hint(err, "give it two different nodes");
    }
    if (rival) {
        ns_fail(err,
                "line %" PRId64 " made a link from node %" PRId64 " to node %" PRId64 " already",
                rival->object.where.line, link->from->id, link->to->id);
        return ns_hint(err, "a link goes both ways unless duplex is false; for a second path, put "
                            "a node in between");
    }
    link->ends = (uint64_t)link->from->id << 32 | (uint64_t)link->to->id;
    link->is_up = true;
    ns_link_review(link);
    ns_link_init_events(link);
    link->ops = &link_ops;
    link->object.sim->network->offer_to_link = ns_link_offer;
    NS_PUSH(link->from->links, link);
    return ns_interface_attach(&link->interface, err);
}

/* The rate of a link whose capacity varies stays the mean of that. */
static void take_rate(struct ns_link *link, const struct ns_value *settings)
{
    struct ns_error warning;

    if (!link->capacity) {
        ns_link_rate_changed(link);
    } else if (ns_value_find(settings, "rate")) {
        link->rate = ns_schedule_mean_rate(&link->capacity->schedule);
        ns_fail(&warning, "a new rate has no effect from node %" PRId64 " to node %" PRId64,
                link->from->id, link->to->id);
        ns_hint(&warning, "change the capacity that this direction follows");
        ns_object_warn(&link->object, &warning);
    }
}

static int link_configure(struct ns_object *object, const struct ns_value *settings,
                          struct ns_error *err)
{
    struct ns_link *link = (struct ns_link *)object;

    if (link->mtu > 0 && link->mtu < LEAST_MTU) {
        ns_fail(err, "link mtu %" PRId64 " is too small for IP", link->mtu);
        return ns_hint(err, "use %d or more, or 0 for none", LEAST_MTU);
    }
    if (link->rate < SUSPICIOUS_RATE && ns_value_number(settings, "rate", 0) > 0 &&
        !object->sim->is_lenient) {
        ns_fail(err, "link rate %.15g is in bit/s", link->rate);
        ns_hint(err, "give its unit, as in \"%.15gMb\" or \"%.15gb\"", link->rate, link->rate);
        ns_object_warn(object, err);
    }
    take_rate(link, settings);
    if (!link->freed.fire)
        return join_network(link, err);
    if (ns_value_find(settings, "from") || ns_value_find(settings, "to") ||
        ns_value_find(settings, "queue"))
        return ns_fail(err, "a link keeps its nodes and its queue");
    if (ns_value_find(settings, "cost") && object->sim->started &&
        !object->sim->network->router->ops->links_changed) {
        ns_fail(err, "a new cost has no effect, because the routes are fixed");
        ns_hint(err, "use session, dv or ls routing");
        ns_object_warn(object, err);
    }
    ns_link_review(link);
    return link->reverse ? ns_set(&link->reverse->object, settings, err) : 0;
}

static struct ns_capacity_totals usage_of(const struct ns_link *link)
{
    double unfinished = fmax(link->free_at - link->object.sim->now, 0);

    if (link->capacity)
        return ns_capacity_totals(link->capacity);
    return (struct ns_capacity_totals){.bits = 8 * (double)link->bytes - unfinished * link->rate,
                                       .busy = link->busy - unfinished};
}

static void report_totals(struct ns_object *object)
{
    struct ns_link *link = (struct ns_link *)object;
    struct ns_sim *sim = object->sim;
    struct ns_queue *queue = link->queue;
    struct ns_capacity_totals usage = usage_of(link);
    int64_t on_wire = link->on_wire + (link->capacity && link->capacity->packet);

    if (link->intercept && !link->stage) /* from a LAN: it transmits nothing */
        return;
    ns_queue_integrate(queue, sim->now);

    const struct ns_value facts[] = {
        NS_INT_AT("from", link->from->id),
        NS_INT_AT("to", link->to->id),
        NS_REAL_AT("rate", link->rate),
        ns_seconds_at("delay", link->delay),
        NS_INT_AT("dequeued", link->sent),
        NS_REAL_AT("bits", round(usage.bits)),
        ns_seconds_at("busy", usage.busy),
        NS_INT_AT("delivered", link->sent - link->lost_on_wire - on_wire),
        NS_INT_AT("in_flight", queue->waiting + on_wire),
        NS_INT_AT("dropped", link->drops.total),
        ns_drops_table(&link->drops, &sim->scratch),
        ns_seconds_at("wait_sum", link->wait_sum),
        ns_seconds_at("qlen_integral", queue->integral),
        NS_INT_AT("qlen_max", queue->longest),
        NS_REAL_AT("offered", round(usage.offered)), /* only if its capacity varies */
    };
    const struct ns_value table = ns_table_of(facts, NS_COUNT_OF(facts) - !link->capacity);

    ns_sim_report(sim, "link", &table);
    ns_arena_clear(&sim->scratch);
}

static const struct ns_attr link_attrs[] = {
    {NS_FIELD(struct ns_link, from), NS_REFERS(NS_KIND_NODE), NULL,
     "The node at which the link starts", NS_REQUIRED | NS_FIXED},
    {NS_FIELD(struct ns_link, to), NS_REFERS(NS_KIND_NODE), NULL, "The node at which the link ends",
     NS_REQUIRED | NS_FIXED},
    {NS_FIELD(struct ns_link, rate), NS_RATE, NULL, NS_MIN_RATE, NS_MAX_RATE, "bandwidth_",
     "Rate at which the link transmits", NS_REQUIRED},
    {NS_FIELD(struct ns_link, delay), NS_SECONDS, NULL, "0", NS_MAX_TIME, "delay_",
     "Propagation delay: the time that a bit takes to cross the link", NS_REQUIRED},
    {NS_FIELD(struct ns_link, cost), NS_PLAIN, "1", "0", "1e12", "cost_",
     "Cost of the link for routing, which takes the path of the least total cost"},
    {NS_FIELD(struct ns_link, mtu), NS_BYTES, "0", "0", NS_MAX_SIZE, NULL,
     "Largest packet that is sent whole; a larger one is cut into IP fragments, and 0 means no "
     "limit"},
    {NS_FIELD(struct ns_link, duplex), NS_FLAG(true), NULL,
     "Also make the link in the opposite direction, NAME.reverse; the commands set, down and up "
     "then act on both",
     NS_FIXED},
    {NS_FIELD(struct ns_link, queue), NS_PLAIN, "droptail", NULL, NULL, NULL,
     "The queue in which packets wait while the link is busy", NS_PART | NS_FIXED, NS_KIND_QUEUE},
    {0},
};

static const struct ns_attr link_vars[] = {
    {NS_FIELD_AS("dequeued", struct ns_link, sent), NS_READ_ONLY(NS_PACKETS), NULL,
     "Packets that the link has begun to transmit", NS_SAMPLED},
    {NS_FIELD(struct ns_link, bytes), NS_READ_ONLY(NS_BYTES), NULL,
     "Bytes of the packets that the link has begun to transmit", NS_SAMPLED},
    {NS_FIELD_AS("dropped", struct ns_link, drops.total), NS_READ_ONLY(NS_PACKETS), NULL,
     "Packets lost on the link, for any reason", NS_SAMPLED},
    {NS_FIELD(struct ns_link, is_up), NS_READ_ONLY(NS_PLAIN), NULL,
     "1 while the link works, and 0 while it is down"},
    {0},
};

const struct ns_model ns_link_model = {
    .kind = NS_KIND_LINK,
    .name = "link",
    .ns2 = "SimpleLink",
    .doc = "A point-to-point link",
    .size = sizeof(struct ns_link),
    .attrs = link_attrs,
    .vars = link_vars,
    .commands = ns_failure_commands,
    .ops = &link_ops,
    .configure = link_configure,
    .finish = report_totals,
};
