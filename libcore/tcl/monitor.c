#include "tcl/monitor.h"

#include "trace/ns2_line.h"

enum { UNSORTED, BY_FLOW, BY_NODES, BY_BOTH };

struct integrator {
    double sum, last_time, last_value;
};

struct monitor {
    struct ns_object object;
    int sorting;
    bool counts_early_drops;
    int64_t packets, bytes; /* arrivals, less departures and drops of any kind */
    int64_t arrivals, departures, drops, early_drops, marks;
    int64_t bytes_arrived, bytes_departed, bytes_dropped, bytes_dropped_early;
    struct integrator of_packets, of_bytes;
    int64_t waits;
    double wait_sum, wait_squares;
    double first_at, last_at, busy_until;
    int64_t flow, src, dst; /* of the last packet */
    const char *type;
    struct ns_map flows;
};

static void integrate(struct integrator *integrator, double now, int64_t value)
{
    integrator->sum += (now - integrator->last_time) * integrator->last_value;
    integrator->last_time = now;
    integrator->last_value = (double)value;
}

static void count(struct monitor *self, const struct ns_packet_event *event, bool is_early)
{
    const unsigned marked = NS_CONGESTION_MARK | NS_ECN_CAPABLE;
    const struct ns_packet *packet = event->packet;
    double now = self->object.sim->now;
    int64_t sign = event->step == NS_ENQ ? 1 : -1;

    if (event->step == NS_ENQ) {
        self->arrivals++;
        self->bytes_arrived += packet->size;
    } else if (event->step == NS_DEQ) {
        self->departures++;
        self->bytes_departed += packet->size;
        self->marks += (packet->flags & marked) == marked;
        self->waits++;
        self->wait_sum += event->elapsed;
        self->wait_squares += event->elapsed * event->elapsed;
        self->first_at = self->last_at > 0 || self->departures > 1 ? self->first_at : now;
        self->last_at = now;
        self->busy_until = now + event->transmission;
    } else {
        self->drops++;
        self->bytes_dropped += packet->size;
        self->early_drops += is_early;
        self->bytes_dropped_early += is_early ? packet->size : 0;
    }
    self->packets += sign;
    self->bytes += sign * packet->size;
    integrate(&self->of_packets, now, self->packets);
    integrate(&self->of_bytes, now, self->bytes);
    ns_object_changed(&self->object);
}

static struct monitor *monitor_of_flow(struct ns_bridge *bridge, struct monitor *self,
                                       const struct ns_packet *packet)
{
    const int32_t key[] = {self->sorting == BY_FLOW ? 0 : packet->src.node,
                           self->sorting == BY_FLOW ? 0 : packet->dst.node,
                           self->sorting == BY_NODES ? 0 : packet->flow};
    struct monitor **flow = ns_map_obtain(&self->flows, key, sizeof key, sizeof *flow);
    const struct ns_sim *sim = bridge->sim;

    if (!*flow) {
        ns_bridge_eval(bridge,
                       Tcl_ObjPrintf("::nstcl::new-flow %s %d %d %d", self->object.name, key[0],
                                     key[1], key[2]),
                       NULL);
        *flow = (struct monitor *)sim->objects[NS_KIND_MONITOR]
                    .items[sim->objects[NS_KIND_MONITOR].count - 1];
    }
    return ns_model_of(&(*flow)->object) == &ns_tcl_monitor_model && *flow != self ? *flow : NULL;
}

void ns_tcl_monitor_count(struct ns_bridge *bridge, struct ns_object *monitor,
                          const struct ns_packet_event *event)
{
    struct monitor *self = (struct monitor *)monitor;
    const struct ns_packet *packet = event->packet;
    bool is_early =
        self->counts_early_drops && event->step == NS_DROP && strcmp(event->why, "early") == 0;
    struct monitor *flow = self->sorting == UNSORTED ? NULL : monitor_of_flow(bridge, self, packet);

    count(self, event, is_early);
    if (!flow)
        return;
    flow->flow = packet->flow;
    flow->src = packet->src.node;
    flow->dst = packet->dst.node;
    flow->type = ns_ns2_type(packet);
    count(flow, event, is_early);
}

static int sample(struct ns_call *call, struct ns_error *err)
{
    struct monitor *self = (struct monitor *)call->object;

    (void)err;
    integrate(&self->of_packets, call->object->sim->now, self->packets);
    integrate(&self->of_bytes, call->object->sim->now, self->bytes);
    return 0;
}

static void monitor_release(struct ns_object *object)
{
    ns_map_release(&((struct monitor *)object)->flows);
}

#define COUNT(field, ns2)                                                     \
    {                                                                         \
        NS_FIELD(struct monitor, field), NS_PLAIN, NULL, "-1e18", "1e18", ns2 \
    }

static const char *const sortings[] = {"none", "Fid", "SrcDest", "SrcDestFid", NULL};

static const struct ns_attr monitor_attrs[] = {
    {NS_FIELD(struct monitor, sorting), .choices = sortings},
    {NS_FIELD(struct monitor, counts_early_drops)},
    {0},
};

static const struct ns_attr monitor_vars[] = {
    COUNT(packets, "pkts_"),
    COUNT(bytes, "size_"),
    COUNT(arrivals, "parrivals_"),
    COUNT(departures, "pdepartures_"),
    COUNT(drops, "pdrops_"),
    COUNT(early_drops, "epdrops_"),
    COUNT(marks, "pmarks_"),
    COUNT(bytes_arrived, "barrivals_"),
    COUNT(bytes_departed, "bdepartures_"),
    COUNT(bytes_dropped, "bdrops_"),
    COUNT(bytes_dropped_early, "ebdrops_"),
    COUNT(first_at, "first_pkt_"),
    COUNT(last_at, "last_pkt_"),
    COUNT(flow, "flowid_"),
    COUNT(src, "src_"),
    COUNT(dst, "dst_"),
    COUNT(of_packets.sum, NULL),
    COUNT(of_packets.last_time, NULL),
    COUNT(of_packets.last_value, NULL),
    COUNT(of_bytes.sum, NULL),
    COUNT(of_bytes.last_time, NULL),
    COUNT(of_bytes.last_value, NULL),
    COUNT(busy_until, NULL),
    COUNT(waits, NULL),
    COUNT(wait_sum, NULL),
    COUNT(wait_squares, NULL),
    {NS_FIELD(struct monitor, type)},
    {0},
};

const struct ns_model ns_tcl_monitor_model = {
    .kind = NS_KIND_MONITOR,
    .name = "ns2",
    .ns2 = "QueueMonitor",
    .size = sizeof(struct monitor),
    .attrs = monitor_attrs,
    .vars = monitor_vars,
    .commands = (const struct ns_command[]){{"sample", .run = sample}, {0}},
    .release = monitor_release,
};
