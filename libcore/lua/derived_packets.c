/* What a module with a base does with packets. Each goes on in an event of its own, so that no
 * method enters the base while that is calling a hook. */
#include "lua/derived.h"
#include "lua/timers.h"
#include "packet/content.h"

/* A packet that waits for that event. It counts as Lua's memory until then. */
struct ns_dispatch {
    struct ns_packet *packet;
    struct ns_adhoc *routing;
    ns_air_action *act;
    struct ns_where where; /* of the call that has made it */
    uint32_t weight;
    struct ns_dispatch *next_spare;
};

static void run_dispatch(struct ns_radio *radio, void *subject)
{
    struct ns_dispatch *spent = subject;
    const struct ns_dispatch due = *spent;
    struct ns_derived *self = ns_derived_of(due.routing);
    struct ns_runtime *runtime = ns_instance_of(&due.routing->object)->module->runtime;

    spent->next_spare = self->spare_dispatches;
    self->spare_dispatches = spent;
    runtime->memory -= due.weight;
    ns_count_event(runtime, due.where);
    due.act(radio, due.packet);
}

/* Empties the slot. After the delay, `act` gets the packet at that radio. */
static int dispatch(lua_State *lua, struct ns_slot *slot, struct ns_radio *radio,
                    ns_air_action *act, double delay)
{
    struct ns_runtime *runtime = ns_runtime_of(lua);
    struct ns_adhoc *routing = ns_derived_holder(slot);
    struct ns_derived *self = ns_derived_of(routing);
    struct ns_dispatch *next = self->spare_dispatches;

    if (next)
        self->spare_dispatches = next->next_spare;
    else
        next = ns_arena_alloc(&routing->object.sim->arena, 1, sizeof *next);
    *next = (struct ns_dispatch){slot->packet, routing, act, ns_lua_where(lua), slot->weight, NULL};
    ns_slot_empty(runtime, slot);
    ns_charge_memory(runtime, next->weight);
    ns_air_later(radio, delay, run_dispatch, next);
    return 0;
}

static void send_down(struct ns_radio *radio, void *packet)
{
    ns_adhoc_hand_down(radio, packet);
}

static void give_to_base(struct ns_radio *radio, void *subject)
{
    struct ns_packet *packet = subject;
    const struct ns_adhoc_ops *base = ns_derivation_of(radio->routing)->base;

    if (packet->type->is_routing) {
        base->hear(radio->routing, packet);
        ns_air_free(radio, packet);
    } else if (ns_adhoc_has_arrived(radio, packet)) {
        ns_air_deliver(radio, packet);
    } else if (packet->dst.node == NS_BROADCAST) {
        ns_adhoc_take(radio, packet);
    } else {
        base->route(radio->routing, packet);
    }
}

static void report_failure(struct ns_radio *radio, void *packet)
{
    if (ns_air_of(radio, packet)->wants_failure_report)
        radio->routing->ops->on_link_failure(radio->routing, packet);
    else
        ns_adhoc_drop(radio->routing, packet, "link_failed");
}

static void arrive(struct ns_radio *radio, void *packet)
{
    ns_adhoc_receive(radio, packet);
}

static double read_delay(lua_State *lua, int index)
{
    return lua_isnoneornil(lua, index) ? 0 : ns_lua_seconds(lua, index);
}

static struct ns_slot *held_slot(lua_State *lua, const struct ns_adhoc *routing)
{
    const struct ns_slot *slot = ns_lua_slot(lua, 2);

    if (slot->hold == NS_HOLD_VIEW)
        ns_lua_refuse(lua, "use packet:copy()", "this packet can only be read and copied");
    if (slot->holder != ns_instance_of(&routing->object))
        ns_lua_refuse(lua, "the node that has it can give it to this one with self:hand",
                      "the packet is not this node's");
    return ns_lua_slot(lua, 2);
}

static void complete(lua_State *lua, struct ns_adhoc *routing, struct ns_packet *packet,
                     int32_t receiver)
{
    if (ns_derived_complete(routing, packet, receiver, &ns_library_of(lua)->error) < 0)
        ns_lua_raise(lua);
}

/* self:drop(packet, why). An overheard packet is only kept from the base. */
int ns_derived_drop(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "drop a packet");
    const char *why = ns_lua_word(lua, 3, "module");
    struct ns_slot *slot = ns_lua_slot(lua, 2);

    if (slot->hold == NS_HOLD_VIEW && ns_derived_holder(slot) == routing)
        ns_slot_empty(ns_runtime_of(lua), slot);
    else
        ns_adhoc_drop(routing, ns_slot_empty(ns_runtime_of(lua), held_slot(lua, routing)), why);
    return 0;
}

/* self:hold(packet) */
int ns_derived_hold(lua_State *lua)
{
    held_slot(lua, ns_derived_self(lua, "hold a packet"))->in_base.is_passing = false;
    return 0;
}

/* self:release(packet, delay) */
int ns_derived_release(lua_State *lua)
{
    static ns_air_action *const acts[NS_ADHOC_POINTS] = {[NS_ADHOC_HEAR] = give_to_base,
                                                         [NS_ADHOC_EMIT] = send_down,
                                                         [NS_ADHOC_ROUTE] = give_to_base,
                                                         [NS_ADHOC_FORWARD] = send_down,
                                                         [NS_ADHOC_FAILURE] = report_failure};
    struct ns_adhoc *routing = ns_derived_self(lua, "release a packet");
    double delay = read_delay(lua, 3);
    struct ns_slot *slot = held_slot(lua, routing);
    enum ns_adhoc_point point = slot->in_base.point;

    if (point == NS_ADHOC_POINTS)
        ns_lua_refuse(lua, "use self:forward, self:broadcast or self:inject",
                      "the packet was not on its way through this node");
    if (slot->in_base.is_changed)
        complete(lua, routing, slot->packet, ns_derived_receiver(routing, slot->packet, point));
    return dispatch(lua, slot, routing->radio, acts[point], delay);
}

/* The base has not chosen this hop, so it is not told if that fails. */
static int send_to(lua_State *lua, struct ns_adhoc *routing, int32_t next_hop, double delay)
{
    struct ns_slot *slot = held_slot(lua, routing);
    struct ns_air *air = ns_air_of(routing->radio, slot->packet);

    complete(lua, routing, slot->packet, next_hop);
    if (slot->packet->type == &ns_lua_routing_type)
        slot->packet->dst.node = next_hop;
    if (next_hop == NS_BROADCAST && slot->packet->totals)
        ns_air_spread(routing->radio, slot->packet);
    air->next_hop = next_hop;
    air->wants_failure_report = false;
    return dispatch(lua, slot, routing->radio, send_down, delay);
}

/* self:forward(packet, neighbour, delay) */
int ns_derived_forward(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "send a packet");
    int32_t next_hop = ns_lua_other_radio(lua, 3, routing, "the next hop")->address;

    return send_to(lua, routing, next_hop, read_delay(lua, 4));
}

/* self:broadcast(packet, delay) */
int ns_derived_broadcast(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "send a packet");

    return send_to(lua, routing, NS_BROADCAST, read_delay(lua, 3));
}

/* Gives the second argument the header that it would have after that hop. */
static struct ns_slot *feign_hop(lua_State *lua, struct ns_adhoc *routing,
                                 const struct ns_radio *from, struct ns_radio *to)
{
    struct ns_slot *slot = held_slot(lua, routing);
    struct ns_air *air = ns_air_of(to, slot->packet);

    complete(lua, routing, slot->packet, to->address);
    air->transmitter = from->address;
    air->next_hop = air->receiver = to->address;
    air->has_link_header = true;
    air->bss.is_relayed = false;
    air->hops++;
    slot->packet->interface = &to->interface;
    return slot;
}

/* self:hand(packet, node, delay) */
int ns_derived_hand(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "hand a packet over");
    struct ns_radio *peer = ns_lua_other_radio(lua, 3, routing, "the receiver");
    double delay = read_delay(lua, 4);

    return dispatch(lua, feign_hop(lua, routing, routing->radio, peer), peer, arrive, delay);
}

/* self:inject(packet, neighbour, delay) */
int ns_derived_inject(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "inject a packet");
    const struct ns_radio *from = ns_lua_other_radio(lua, 3, routing, "the sender");
    double delay = read_delay(lua, 4);

    return dispatch(lua, feign_hop(lua, routing, from, routing->radio), routing->radio,
                    give_to_base, delay);
}

struct ns_slot *ns_derived_push(lua_State *lua, struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_runtime *runtime = ns_runtime_of(lua);
    void *handle = ns_slot_fill(runtime, packet, NS_HOLD_BASE, ns_instance_of(&routing->object));
    struct ns_slot *slot = ns_slot_find(runtime, handle);

    slot->in_base = (struct ns_base_passage){.point = NS_ADHOC_POINTS};
    lua_pushlightuserdata(lua, handle);
    return slot;
}

/* self:packet(data) gives a control packet that the base ignores. */
int ns_derived_packet(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "make a packet");
    struct ns_content *content = ns_lua_content(lua, 2);
    struct ns_packet *packet = ns_air_new(routing->radio, &ns_lua_routing_type, NS_BROADCAST, 0);

    packet->ttl = 1;
    ns_packet_carry(packet, content, 0);
    ns_derived_push(lua, routing, packet);
    return 1;
}

/* A copy of data is that data too. A copy can be released from where its original is. */
int ns_derived_copy(lua_State *lua)
{
    const struct ns_slot slot = *ns_lua_slot(lua, 1);
    struct ns_adhoc *routing = ns_derived_holder(&slot);

    if (slot.packet->totals)
        ns_air_spread(routing->radio, slot.packet);

    struct ns_slot *copy = ns_derived_push(lua, routing, ns_air_copy(routing->radio, slot.packet));

    if (slot.hold == NS_HOLD_BASE)
        copy->in_base =
            (struct ns_base_passage){slot.in_base.point, .is_changed = slot.in_base.is_changed};
    return 1;
}

int ns_derived_free(lua_State *lua)
{
    struct ns_slot *slot = ns_lua_slot(lua, 1);
    struct ns_radio *radio = ns_derived_holder(slot)->radio;

    if (slot->hold == NS_HOLD_VIEW)
        ns_lua_refuse(lua, "it needs no freeing", "this packet can only be read and copied");
    if (slot->packet->totals)
        ns_lua_refuse(lua, "use self:drop(packet)",
                      "the packet belongs to a flow, which must learn what became of it");
    ns_air_free(radio, ns_slot_empty(ns_runtime_of(lua), slot));
    return 0;
}
