/* A radio as an object: its attributes, its commands and its totals. */
#include <inttypes.h>

#include "net/copies.h"
#include "net/hierarchy.h"
#include "wireless/adhoc.h"
#include "wireless/dcf.h"
#include "wireless/hops.h"
#include "wireless/saving.h"

/* The radio takes the attributes of its default MAC and queue as its own, and passes them on. */
struct radio_object {
    struct ns_radio radio;
    struct ns_dcf_settings of_mac;
    int64_t queue_limit;
    bool prefer_routing;
};

#define PASSED_ON(name, field) NS_FIELD_AS(name, struct radio_object, field)
#define NAME(name, ...) {#name, #name},

/* The radio's name for an attribute, and the part's. */
struct alias {
    const char *of_radio, *of_part;
};

static const struct alias mac_aliases[] = {NS_DCF_ATTRS(NAME){0}};
static const struct alias queue_aliases[] = {
    {"queue_limit", "limit"}, {"prefer_routing", "prefer_routing"}, {0}};

static int pass_on(const struct alias *aliases, struct ns_object *part,
                   const struct ns_value *settings, struct ns_error *err)
{
    struct ns_value given[NS_COUNT_OF(mac_aliases)];
    size_t count = 0;

    for (const struct alias *alias = aliases; alias->of_radio; alias++) {
        const struct ns_value *value = ns_value_find(settings, alias->of_radio);

        if (value) {
            given[count] = *value;
            given[count++].key = alias->of_part;
        }
    }

    const struct ns_value table = ns_table_of(given, count);

    return count > 0 ? ns_set(part, &table, err) : 0;
}

/* The parts may have been set directly. */
static void read_back(struct radio_object *self)
{
    const struct ns_object *queue = &self->radio.interface.queue->object;

    if (ns_is_a(&self->radio.mac->object, &ns_dcf_model))
        self->of_mac = ((struct ns_dcf *)self->radio.mac)->settings;
    for (size_t i = 0; i < queue->class->rules.count; i++) {
        const struct ns_attr *attr = queue->class->rules.items[i].attr;

        if (attr->storage == NS_STORE_INT && strcmp(attr->name, "limit") == 0)
            self->queue_limit = ns_attr_load(attr, queue, NULL).integer;
        if (attr->storage == NS_STORE_FLAG && strcmp(attr->name, "prefer_routing") == 0)
            self->prefer_routing = ns_attr_load(attr, queue, NULL).flag;
    }
}

static void take_place(struct ns_radio *radio, const struct ns_value *settings)
{
    struct ns_position now = ns_position_at(radio, radio->object.sim->now);
    bool has_x = ns_value_find(settings, "x"), has_y = ns_value_find(settings, "y");
    bool has_z = ns_value_find(settings, "z");

    if (has_x || has_y || has_z)
        ns_radio_place(radio, (struct ns_position){has_x ? radio->mobility.place.x : now.x,
                                                   has_y ? radio->mobility.place.y : now.y,
                                                   radio->mobility.stored.z});
}

static int make_default_queue(struct ns_radio *radio, struct ns_error *err)
{
    struct ns_sim *sim = radio->object.sim;
    const char *model = radio->routing->ops->queue ? radio->routing->ops->queue : "routing_first";

    radio->interface.queue = (struct ns_queue *)ns_create_from(
        sim, NS_KIND_QUEUE, ns_part_name(sim, radio->object.name, "queue"),
        NS_TABLE_OF(NS_TEXT_AT("model", model)), err);
    return radio->interface.queue ? 0 : -1;
}

static int radio_configure(struct ns_object *object, const struct ns_value *settings,
                           struct ns_error *err)
{
    struct ns_radio *radio = (struct ns_radio *)object;
    const struct ns_value *queue = ns_value_find(settings, "queue");

    if (radio->protocol.ops && (ns_value_find(settings, "mac") || queue)) {
        ns_fail(err, "a radio keeps its MAC and its queue");
        return ns_hint(err, "give them where the radio is made");
    }
    if (ns_value_find(settings, "queue_limit") && queue && queue->type == NS_TABLE &&
        ns_value_find(queue, "limit")) {
        ns_fail(err, "radio queue_limit and the limit of its queue conflict");
        return ns_hint(err, "give one of them");
    }
    if ((!radio->interface.queue && make_default_queue(radio, err) < 0) ||
        pass_on(mac_aliases, &radio->mac->object, settings, err) < 0 ||
        pass_on(queue_aliases, &radio->interface.queue->object, settings, err) < 0 ||
        (!radio->protocol.ops && ns_radio_attach(radio, err) < 0))
        return -1;
    if (ns_value_find(settings, "initial_energy")) {
        radio->battery.level = radio->battery.left = radio->battery.initial;
        radio->battery.is_present = radio->battery.initial > 0;
    }
    if (ns_value_find(settings, "z"))
        radio->mobility.stored.z = radio->mobility.place.z;
    if (ns_phy_configure(radio, settings, err) < 0)
        return -1;
    ns_battery_review(radio);
    take_place(radio, settings);
    return 0;
}

static bool could_be_station(const struct ns_radio *radio, const struct ns_node *node)
{
    return node->links.count > 0 && ns_has_protocol_for(radio->node, node) &&
           ns_share_cluster(radio->object.sim->network, radio->address, node->address);
}

/* The node itself if it has a link, or else the one of its cluster whose link was made first. */
static struct ns_node *default_base_station(const struct ns_radio *radio)
{
    const struct ns_sim *sim = radio->object.sim;

    if (could_be_station(radio, radio->node))
        return radio->node;
    for (size_t i = 0; i < sim->objects[NS_KIND_LINK].count; i++) {
        struct ns_node *node = ns_interface_of_link(sim->objects[NS_KIND_LINK].items[i])->node;

        if (could_be_station(radio, node))
            return node;
    }
    return NULL;
}

static int check_base_station(struct ns_radio *radio, struct ns_error *err)
{
    struct ns_node *node = radio->node, *station = radio->protocol.base_station;
    bool is_hierarchical = radio->object.sim->network->hierarchy;

    if (!station && is_hierarchical && !radio->protocol.roams)
        radio->protocol.base_station = default_base_station(radio);
    if (!station)
        return 0;
    if (!is_hierarchical) {
        ns_fail(err, "a base station needs hierarchical addresses");
        return ns_hint(err, "give every node an address; without, packets find gateways unaided");
    }
    if (ns_has_protocol_for(node, station))
        return 0;
    ns_fail(err, "node %" PRId64 " cannot be the base station of node %" PRId64, station->id,
            node->id);
    return ns_hint(err, "give both a radio on the same channel");
}

/* The node may have got its address since the radio was made. */
static int radio_check(struct ns_object *object, struct ns_error *err)
{
    static const struct ns_battery none = {0};
    struct ns_radio *radio = (struct ns_radio *)object;

    radio->address = radio->node->address;
    if (object->sim->network->hierarchy) {
        const struct ns_node *traced = ns_node_with_address(object->sim, radio->id);

        radio->traced_battery = traced && traced->protocol ? &ns_radio_of(traced)->battery : &none;
    }
    return object->sim->is_lenient ? 0 : check_base_station(radio, err);
}

static void radio_init(struct ns_object *object)
{
    struct ns_radio *radio = (struct ns_radio *)object;

    ns_copies_enable(object->sim);
    radio->header = ns_air_offset(object->sim);
    ns_arp_init(radio);
    radio->mobility.nears_goal_at = INFINITY;
    radio->traced_battery = &radio->battery;
    radio->battery.emptied_at = NAN;
    radio->battery.paid_until = object->sim->now;
    ns_timer_init(&radio->mobility.next_random_leg, ns_radio_wander);
}

static void radio_start(struct ns_object *object)
{
    ns_radio_report_place((struct ns_radio *)object);
}

static struct ns_value joules_at(const char *key, double joules)
{
    return NS_REAL_AT(key, round(joules * 1e9) / 1e9);
}

static void report_totals(struct ns_object *object)
{
    enum { ENERGY_FACTS = 5, SAVING_FACTS = 3 };
    struct ns_radio *radio = (struct ns_radio *)object;
    const struct ns_battery *battery = &radio->battery;

    ns_battery_settle(radio);

    const struct ns_value facts[] = {NS_INT_AT("node", radio->id),
                                     NS_INT_AT("frames", radio->phy.frames_sent),
                                     NS_INT_AT("routing_sent", radio->routing_sent),
                                     NS_INT_AT("forwarded", radio->forwarded),
                                     joules_at("energy", battery->left),
                                     joules_at("energy_tx", battery->tx.spent),
                                     joules_at("energy_rx", battery->rx.spent),
                                     joules_at("energy_idle", battery->idle.spent),
                                     ns_seconds_at("emptied_at", battery->emptied_at),
                                     joules_at("energy_sleep", battery->sleep.spent),
                                     joules_at("energy_transitions", battery->transitions.spent),
                                     joules_at("energy_work", battery->work.spent)};
    bool has_more = battery->sleep.spent + battery->transitions.spent + battery->work.spent > 0;
    const struct ns_value table =
        ns_table_of(facts, NS_COUNT_OF(facts) - (battery->initial > 0 ? 0 : ENERGY_FACTS) -
                               (has_more ? 0 : SAVING_FACTS));

    ns_sim_report(object->sim, "radio", &table);
}

static void radio_refresh(struct ns_object *object)
{
    struct ns_radio *radio = (struct ns_radio *)object;

    radio->mobility.place = ns_position_at(radio, object->sim->now);
    radio->battery.level = ns_battery_level(radio);
    read_back((struct radio_object *)radio);
}

static void radio_release(struct ns_object *object)
{
    struct ns_radio *radio = (struct ns_radio *)object;

    free(radio->candidates.last.items);
    free(radio->candidates.kept.items);
    ns_id_map_release(&radio->arp.neighbours);
    ns_id_map_release(&radio->ifq.purges);
}

static int run_setdest(struct ns_call *call, struct ns_error *err)
{
    (void)err;
    ns_radio_head_for((struct ns_radio *)call->object, call->args[0].real, call->args[1].real,
                      call->args[2].real);
    return 0;
}

static int run_wander(struct ns_call *call, struct ns_error *err)
{
    struct ns_radio *radio = (struct ns_radio *)call->object;

    if (radio->channel->width == 0 || radio->channel->height == 0) {
        ns_fail(err, "node %" PRId32 " has no field to wander in", radio->id);
        return ns_hint(err, "give its channel a width and a height");
    }
    ns_radio_wander(&radio->mobility.next_random_leg);
    return 0;
}

static int run_flush(struct ns_call *call, struct ns_error *err)
{
    (void)err;
    ns_radio_flush((struct ns_radio *)call->object);
    return 0;
}

static int run_hops(struct ns_call *call, struct ns_error *err)
{
    int32_t to = ((struct ns_node *)call->args[0].object)->address;

    (void)err;
    call->result = NS_INT_AT(NULL, ns_shortest_hops((struct ns_radio *)call->object, to));
    return 0;
}

#define FIELD(name) NS_FIELD(struct ns_radio, name)
#define PART(name, field) NS_FIELD_AS(name, struct ns_radio, field)
#define PHY(name) PART(#name, phy.name)
#define MAC(name, ...) {PASSED_ON(#name, of_mac.name), __VA_ARGS__, NS_CONTINUOUS},
#define METRES "-1e9", "1e9"
#define WATTS "1e-300", "1e9"

static const struct ns_attr radio_attrs[] = {
    {FIELD(node), NS_REFERS(NS_KIND_NODE), NULL, "The node that has the radio",
     NS_REQUIRED | NS_FIXED},
    {FIELD(channel), NS_REFERS(NS_KIND_CHANNEL), NULL, "The channel on which it sends and receives",
     NS_REQUIRED | NS_FIXED},
    {FIELD(routing), NS_PLAIN, "aodv", NULL, NULL, NULL,
     "The ad hoc routing protocol, which finds each packet's next hop", NS_PART | NS_FIXED,
     NS_KIND_ADHOC},
    {FIELD(mac), NS_PLAIN, "802.11", NULL, NULL, NULL,
     "The MAC, which decides when a frame is sent", NS_PART | NS_FIXED, NS_KIND_MAC},
    {PART("queue", interface.queue), NS_PLAIN, NULL, NULL, NULL, NULL,
     "The queue in which packets wait for the MAC; by default routing_first, or with DSR "
     "cmu_priority",
     NS_PART | NS_FIXED, NS_KIND_QUEUE},
    {PART("base_station", protocol.base_station), NS_REFERS(NS_KIND_NODE), NULL,
     "With hierarchical addresses, the node that takes its packets for other clusters; by default "
     "the first of its cluster to have a radio and a link"},
    {PART("x", mobility.place.x), NS_PLAIN, "0", METRES, "X_",
     "Position along the x axis, in metres; setting it stops the node", NS_CONTINUOUS},
    {PART("y", mobility.place.y), NS_PLAIN, "0", METRES, "Y_",
     "Position along the y axis, in metres; setting it stops the node", NS_CONTINUOUS},
    {PART("z", mobility.place.z), NS_PLAIN, "0", METRES, "Z_",
     "Height of the node above the ground, in metres"},
    {PHY(range), NS_PLAIN, NULL, "0.01", "1e9", NULL,
     "Metres within which it decodes frames; sets rx_threshold, and by default sense_range to 2.2 "
     "times as far"},
    {PHY(sense_range), NS_PLAIN, NULL, "0.01", "1e9", NULL,
     "Metres within which it senses frames; sets cs_threshold"},
    {PHY(tx_power), NS_PLAIN, "0.28183815", WATTS, "Pt_", "Power with which it sends, in watts"},
    {PHY(rx_threshold), NS_PLAIN, "3.652e-10", WATTS, "RXThresh_",
     "Least power of a frame that it can decode, in watts"},
    {PHY(cs_threshold), NS_PLAIN, "1.559e-11", WATTS, "CSThresh_",
     "Least power of a frame that it senses, in watts"},
    {PHY(capture_threshold), NS_PLAIN, "10", "0", "1e300", "CPThresh_",
     "A frame survives a later one if it is this many times as strong"},
    {PHY(frequency), NS_PLAIN, "914e6", "1", "1e15", "freq_", "Carrier frequency, in hertz"},
    {PHY(system_loss), NS_PLAIN, "1", "1e-9", "1e9", "L_",
     "Factor by which losses in the hardware divide the power that it receives"},
    {PHY(tx_gain), NS_PLAIN, "1", "1e-9", "1e9", "Gt_",
     "Gain of its antenna when it sends, as a factor"},
    {PHY(rx_gain), NS_PLAIN, "1", "1e-9", "1e9", "Gr_",
     "Gain of its antenna when it receives, as a factor"},
    {PHY(antenna_height), NS_PLAIN, "1.5", "0", "1e9", NULL,
     "Height of its antenna above the node, in metres"},
    {PHY(antenna_x), NS_PLAIN, "0", METRES, NULL,
     "Offset of its antenna from the node along the x axis, in metres"},
    {PHY(antenna_y), NS_PLAIN, "0", METRES, NULL,
     "Offset of its antenna from the node along the y axis, in metres"},
    NS_DCF_ATTRS(MAC) /* each ends with a comma */
    {PASSED_ON("queue_limit", queue_limit), NS_PACKETS, "50", "2", "1e9", NULL,
     "Sets the limit of its queue; in the default queue, one more than the most that may wait",
     NS_CONTINUOUS},
    {PASSED_ON("prefer_routing", prefer_routing), NS_FLAG(true), "Prefer_Routing_Protocols",
     "Routing packets join the default queue at its head", NS_CONTINUOUS},
    {PART("link_delay", link_layer.delay), NS_SECONDS, "25us", "0", "1s", "delay_",
     "Time that a packet takes to pass the link layer, down or up"},
    {PART("arp_delay", arp.delay), NS_SECONDS, "5us", "0", "1s", NULL,
     "Time that a packet takes to reach the queue if ARP sends it or has held it"},
    {PART("arp", arp.is_used), NS_FLAG(true), NULL,
     "The radio asks for a neighbour's address by ARP before it first sends to it", NS_FIXED},
    {PART("initial_energy", battery.initial), NS_PLAIN, "0", "0", "1e15", NULL,
     "Joules in its battery at the start; with 0, its energy is not counted", NS_FIXED},
    {PART("tx_draw", battery.tx_draw), NS_PLAIN, "0.66", "0", "1e9", NULL,
     "Watts drawn from the battery while it sends"},
    {PART("rx_draw", battery.rx_draw), NS_PLAIN, "0.395", "0", "1e9", NULL,
     "Watts drawn from the battery while it senses any frame"},
    {PART("idle_draw", battery.idle_draw), NS_PLAIN, "0", "0", "1e9", NULL,
     "Watts drawn from the battery while it neither sends nor senses a frame"},
    {PART("sleep_draw", battery.sleep_draw), NS_PLAIN, "0", "0", "1e9", NULL,
     "Watts drawn from the battery while it is asleep"},
    {PART("transition_draw", battery.transition_draw), NS_PLAIN, "0", "0", "1e9", NULL,
     "Watts drawn for transition_time each time that it falls asleep or wakes"},
    {PART("transition_time", battery.transition_time), NS_SECONDS, "0", "0", NS_MAX_TIME, NULL,
     "Time for which falling asleep or waking is charged; it delays nothing"},
    {0},
};

static const struct ns_attr radio_vars[] = {
    {PART("energy", battery.level), NS_READ_ONLY(NS_PLAIN), NULL, "Joules left in its battery",
     NS_CONTINUOUS},
    {PART("asleep", phy.is_asleep), NS_READ_ONLY(NS_PLAIN), NULL, "Whether it is asleep"},
    {PART("qlen", ifq.length), NS_READ_ONLY(NS_PACKETS), NULL, "Packets that wait for the MAC"},
    {FIELD(routing_sent), NS_READ_ONLY(NS_PACKETS), NULL,
     "Routing packets that it has sent or passed on"},
    {FIELD(forwarded), NS_READ_ONLY(NS_PACKETS), NULL,
     "Data packets of other nodes that it has passed on by radio"},
    {0},
};

static const struct ns_attr leg_args[] = {
    {NS_ARGUMENT("x", double), NS_PLAIN, NULL, METRES},
    {NS_ARGUMENT("y", double), NS_PLAIN, NULL, METRES},
    {NS_ARGUMENT("speed", double), NS_PLAIN, NULL, "0", "1e8"},
    {0},
};

static const struct ns_attr node_args[] = {
    {NS_ARGUMENT("node", struct ns_node *), NS_REFERS(NS_KIND_NODE)},
    {0},
};

static const struct ns_command radio_commands[] = {
    {"setdest", run_setdest,
     .doc = "Move the node straight to the point (x, y), at a speed in m/s; the speed 0 stops it",
     .args = leg_args},
    {"wander", run_wander,
     .doc = "Move the node toward a random point of the field at up to 5 m/s, and choose again "
            "every 30 s"},
    {"flush", run_flush,
     .doc = "Drop the packets that wait in the radio's queue or for ARP, as ns-2's reset does"},
    {"hops", run_hops,
     .doc = "Write the fewest hops to a node as a var record; 0 if there is no path",
     .args = node_args},
    NS_SAVING_COMMANDS,
    {0},
};

const struct ns_model ns_radio_model = {
    .kind = NS_KIND_RADIO,
    .name = "radio",
    .doc = "Makes a node wireless: its position, MAC, queue, routing and battery",
    .size = sizeof(struct radio_object),
    .attrs = radio_attrs,
    .vars = radio_vars,
    .commands = radio_commands,
    .ops = &(const struct ns_loss_site_ops){ns_phy_add_loss},
    .init = radio_init,
    .configure = radio_configure,
    .check = radio_check,
    .start = radio_start,
    .finish = report_totals,
    .release = radio_release,
    .refresh = radio_refresh,
};
