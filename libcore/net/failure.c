/* Each `down` or `up` that is scheduled is a failure model of its own, as in ns-2. The changes that
 * are due at one time share an event: first all the links change, and then routing is told. */
#include "net/failure.h"

#include <inttypes.h>
#include <stdio.h>

#include "net/group.h"
#include "net/network.h"
#include "net/route_report.h"
#include "sim/table_order.h"

struct failure {
    struct ns_object object;
    struct ns_object *target;
    double start, until, up_time, down_time;

    /* Both in the order that ns-2 visits them. */
    struct ns_table_order links;
    NS_ARRAY(struct ns_node *) nodes;

    bool brings_up;       /* the next change */
    struct failure *next; /* that is due at the same time */
};

struct failure_ops {
    /* The length of the period that begins now, if its mean is `mean`. NULL for a single change. */
    double (*period)(struct ns_sim *sim, double mean);
};

struct change {
    struct ns_event event;
    struct failure *first, *last;
};

/* Returns the interface that fails with it. */
static struct ns_interface *add_link(struct failure *failure, struct ns_interface *end)
{
    char key[48];

    if (!end)
        return NULL;
    snprintf(key, sizeof key, "%" PRId64 ":%" PRId64, end->node->id, end->peer->id);
    ns_table_order_add(&failure->links, key, end);
    return end->ops->expect_failure(end);
}

static void add_node(struct ns_table_order *nodes, struct ns_node *node)
{
    char key[24];

    snprintf(key, sizeof key, "%" PRId64, node->id);
    ns_table_order_add(nodes, key, node);
}

static void add_links_of_node(struct failure *failure, struct ns_node *node,
                              struct ns_table_order *nodes)
{
    struct ns_sim *sim = node->object.sim;

    add_node(nodes, node);
    for (struct ns_interface *end = node->interfaces; end; end = end->next) {
        if (!end->peer)
            continue;
        add_link(failure, end);
        add_link(failure, ns_interface_to(end->peer, node));
        add_node(nodes, end->peer);
    }
    for (size_t i = 0; i < sim->objects[NS_KIND_LINK].count; i++) { /* those that only come in */
        struct ns_interface *end = ns_interface_of_link(sim->objects[NS_KIND_LINK].items[i]);

        if (end->peer == node && !ns_interface_to(node, end->node)) {
            add_link(failure, end);
            add_node(nodes, end->node);
        }
    }
}

static void find_links(struct failure *failure)
{
    struct ns_table_order nodes = {0};

    if (ns_is_a(failure->target, &ns_node_model)) {
        add_links_of_node(failure, (struct ns_node *)failure->target, &nodes);
    } else {
        struct ns_interface *end = ns_interface_of_link(failure->target);

        add_link(failure, add_link(failure, end));
        add_node(&nodes, end->node);
        add_node(&nodes, end->peer);
    }
    ns_table_order_sort(&failure->links);
    ns_table_order_sort(&nodes);
    for (size_t i = 0; i < nodes.entries.count; i++)
        NS_PUSH(failure->nodes, (struct ns_node *)nodes.entries.items[i].item);
    free(nodes.entries.items);
}

static void apply_changes(struct ns_sim *sim, struct ns_event *event);

static void schedule(struct failure *failure, double time)
{
    struct ns_sim *sim = failure->object.sim;
    struct change *change =
        ns_map_obtain(&sim->network->changes, &time, sizeof time, sizeof *change);

    failure->next = NULL;
    if (change->first) {
        change->last->next = failure;
    } else {
        change->first = failure;
        change->event.fire = apply_changes;
        ns_sim_schedule(sim, &change->event, time - sim->now);
    }
    change->last = failure;
}

/* What is down at `until` comes up then, and stays up. */
static void schedule_next(struct failure *failure, double from)
{
    const struct failure_ops *ops = ns_model_of(&failure->object)->ops;
    double time = from + ops->period(failure->object.sim,
                                     failure->brings_up ? failure->down_time : failure->up_time);

    if (time < failure->until || failure->brings_up)
        schedule(failure, fmax(fmin(time, failure->until), failure->object.sim->now));
}

static void set_up(const struct failure *failure)
{
    bool is_node = ns_is_a(failure->target, &ns_node_model);

    for (size_t i = 0; i < failure->links.entries.count; i++) {
        struct ns_interface *end = failure->links.entries.items[i].item;

        end->ops->set_up(end, failure->brings_up);
    }
    for (struct ns_interface *own = is_node ? ((struct ns_node *)failure->target)->interfaces
                                            : NULL;
         own; own = own->next)
        if (!own->peer)
            own->ops->set_up(own, failure->brings_up);
}

static void apply_changes(struct ns_sim *sim, struct ns_event *event)
{
    struct change *change = NS_OWNER(event, struct change, event);
    struct ns_router *router = sim->network->router;
    NS_ARRAY(struct failure *) due = {0};

    for (struct failure *failure = change->first; failure; failure = failure->next)
        NS_PUSH(due, failure);
    change->first = NULL;
    for (size_t i = 0; i < due.count; i++) {
        struct failure *failure = due.items[i];

        set_up(failure);
        failure->brings_up = !failure->brings_up;
        if (ns_model_of(&failure->object)->ops)
            schedule_next(failure, sim->now);
    }
    for (size_t i = 0; i < due.count; i++) {
        const struct failure *failure = due.items[i];

        if (router->ops->links_changed)
            router->ops->links_changed(router, failure->nodes.items, failure->nodes.count);
        if (sim->network->replicator)
            sim->network->replicator->links_changed(sim->network->replicator);
    }
    free(due.items);
}

static void failure_start(struct ns_object *object)
{
    struct failure *failure = (struct failure *)object;

    find_links(failure);
    if (ns_model_of(object)->ops)
        schedule_next(failure, fmax(failure->start, object->sim->now));
    else
        schedule(failure, failure->start);
}

static int failure_configure(struct ns_object *object, const struct ns_value *settings,
                             struct ns_error *err)
{
    const struct ns_object *target = ((struct failure *)object)->target;

    (void)settings;
    if (ns_model_of(target)->kind == NS_KIND_LINK || ns_is_a(target, &ns_node_model))
        return 0;
    ns_fail(err, "'%s' cannot fail", ns_label(target));
    return ns_hint(err, "the target must be a link or a node");
}

static void failure_release(struct ns_object *object)
{
    free(((struct failure *)object)->links.entries.items);
    free(((struct failure *)object)->nodes.items);
}

static const struct ns_attr failure_attrs[] = {
    {NS_FIELD(struct failure, target), NS_REFERS(NS_KIND_ANY), NULL,
     "The link or node that fails; a node fails with all its links and radios",
     NS_REQUIRED | NS_FIXED},
    {NS_FIELD(struct failure, start), NS_SECONDS, "500ms", "0", NS_MAX_TIME, NULL,
     "Time at which the first up period begins; the first failure comes at the end of that period",
     NS_FIXED},
    {0},
};

static const struct ns_model failure_model = {
    .kind = NS_KIND_FAILURE,
    .name = "failure",
    .size = sizeof(struct failure),
    .attrs = failure_attrs,
    .configure = failure_configure,
    .start = failure_start,
    .release = failure_release,
};

static const struct ns_attr periodic_attrs[] = {
    {NS_FIELD(struct failure, up_time), NS_SECONDS, "2s", "1ns", NS_MAX_TIME, NULL,
     "How long the target works between two failures"},
    {NS_FIELD(struct failure, down_time), NS_SECONDS, "1s", "1ns", NS_MAX_TIME, NULL,
     "How long each failure lasts"},
    {NS_FIELD(struct failure, until), NS_SECONDS, NS_MAX_TIME, "0", NS_MAX_TIME, NULL,
     "Time from which the target stays up"},
    {0},
};

static double fixed_period(struct ns_sim *sim, double mean)
{
    (void)sim;
    return mean;
}

const struct ns_model ns_periodic_failure_model = {
    .kind = NS_KIND_FAILURE,
    .name = "periodic",
    .ns2 = "rtModel/Deterministic",
    .doc = "Takes a link or a node down and up at fixed intervals",
    .parent = &failure_model,
    .size = sizeof(struct failure),
    .attrs = periodic_attrs,
    .ops = &(const struct failure_ops){fixed_period},
};

static const struct ns_attr exponential_attrs[] = {
    {NS_FIELD(struct failure, up_time), NS_SECONDS, "10s", "1ns", NS_MAX_TIME, NULL,
     "Mean time that the target works between two failures"},
    {NS_FIELD(struct failure, down_time), NS_SECONDS, "1s", "1ns", NS_MAX_TIME, NULL,
     "Mean time that a failure lasts"},
    {0},
};

static double exponential_period(struct ns_sim *sim, double mean)
{
    return -log(((double)ns_rng_integer(&sim->routing_rng) + 1.0) / 2147483648.0) * mean;
}

const struct ns_model ns_exponential_failure_model = {
    .kind = NS_KIND_FAILURE,
    .name = "exponential",
    .ns2 = "rtModel/Exponential",
    .doc = "Takes a link or a node down and up at random times, which change with the replication "
           "but not with the seed",
    .parent = &ns_periodic_failure_model,
    .size = sizeof(struct failure),
    .attrs = exponential_attrs,
    .ops = &(const struct failure_ops){exponential_period},
};

static int plan(const struct ns_call *call, double time, bool up, struct ns_error *err)
{
    struct ns_sim *sim = call->object->sim;
    struct failure *failure = (struct failure *)ns_create(
        sim, ns_class_of(sim, &failure_model), NULL,
        NS_TABLE_OF(NS_OBJECT_AT("target", call->object), NS_REAL_AT("start", time)), err);

    if (failure)
        failure->brings_up = up;
    return failure ? 0 : -1;
}

static int plan_down(struct ns_call *call, double time, struct ns_error *err)
{
    return plan(call, time, false, err);
}

static int plan_up(struct ns_call *call, double time, struct ns_error *err)
{
    return plan(call, time, true, err);
}

#define DOWN_DOC \
    "Make the link, or all links of the node, fail; packets on them or offered to them are lost"
#define UP_DOC "End the failure that the command down began"

const struct ns_command ns_failure_commands[] = {
    {"down", .plan = plan_down, .doc = DOWN_DOC},
    {"up", .plan = plan_up, .doc = UP_DOC},
    {0},
};

const struct ns_command ns_node_commands[] = {
    {"down", .plan = plan_down, .doc = DOWN_DOC},
    {"up", .plan = plan_up, .doc = UP_DOC},
    {"trace_routes", ns_trace_routes, .doc = "Write the node's route table to the trace"},
    {0},
};
