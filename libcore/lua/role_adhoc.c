/* The routing of a radio, in Lua. */
#include "lua/instance.h"
#include "lua/mixed_channel.h"
#include "lua/objects.h"
#include "lua/slots.h"
#include "wireless/adhoc.h"
#include "wireless/channel.h"

enum { ROUTE = NS_ROLE_HOOKS, HEAR, LINK_FAILED };

struct routing {
    struct ns_adhoc adhoc;
    int64_t id;
    bool has_mixed_channel;
};

struct arrival {
    struct ns_instance *instance;
    const struct ns_packet *packet;
    int32_t neighbour; /* or NS_NO_NODE */
};

static void *push_arrival(lua_State *lua, const void *context)
{
    const struct arrival *arrival = context;
    const struct ns_adhoc *routing = (struct ns_adhoc *)arrival->instance->object;
    void *loan = NULL;

    if (arrival->packet->type->is_routing)
        loan = ns_lua_push_copy(lua, arrival->packet);
    else
        lua_pushlightuserdata(lua,
                              ns_slot_fill(ns_runtime_of(lua), (struct ns_packet *)arrival->packet,
                                           NS_HOLD_AIR, arrival->instance));
    if (arrival->neighbour != NS_NO_NODE)
        lua_pushinteger(lua, ns_id_at(routing->object.sim, arrival->neighbour));
    else
        lua_pushnil(lua);
    if (!arrival->packet->type->is_routing)
        lua_pushinteger(lua,
                        ns_id_at(routing->object.sim, ns_adhoc_target(routing, arrival->packet)));
    return loan;
}

static void tell(const struct ns_adhoc *routing, int hook, const struct ns_packet *packet,
                 int32_t neighbour)
{
    struct ns_instance *instance = ns_instance_of(&routing->object);

    ns_hook_defer(instance, hook, push_arrival, &(struct arrival){instance, packet, neighbour});
}

static void route(struct ns_adhoc *routing, struct ns_packet *packet)
{
    const struct ns_air *air = ns_air_of(routing->radio, packet);
    bool is_from_neighbour = ns_adhoc_is_from_neighbour(routing, packet);

    if (is_from_neighbour && air->target != routing->radio->address && --packet->ttl <= 0) {
        ns_adhoc_drop(routing, packet, "ttl");
        return;
    }
    if (((struct routing *)routing)->has_mixed_channel &&
        !(is_from_neighbour && ns_is_from_same_model(routing, packet))) {
        ns_mark_payload(routing, packet);
        is_from_neighbour = false;
    }
    tell(routing, ROUTE, packet, is_from_neighbour ? ns_air_sender(air) : NS_NO_NODE);
}

static void hear(struct ns_adhoc *routing, const struct ns_packet *packet)
{
    if (!((struct routing *)routing)->has_mixed_channel || ns_is_from_same_model(routing, packet))
        tell(routing, HEAR, packet, ns_air_sender(ns_air_of(routing->radio, packet)));
}

static void on_link_failure(struct ns_adhoc *routing, struct ns_packet *packet)
{
    tell(routing, LINK_FAILED, packet, ns_air_of(routing->radio, packet)->next_hop);
}

static struct ns_adhoc *routing_of(lua_State *lua, const char *what)
{
    struct ns_adhoc *routing = (struct ns_adhoc *)ns_lua_self(lua, &ns_adhoc_role)->object;

    ns_lua_need_freedom(lua, what);
    if (!routing->radio)
        ns_lua_refuse(lua, NULL, "this routing serves no radio");
    return routing;
}

static struct ns_packet *take_data(lua_State *lua, const struct ns_adhoc *routing)
{
    return ns_slot_empty(ns_runtime_of(lua), ns_lua_duty(lua, 2, ns_instance_of(&routing->object)));
}

/* A packet of the module's own goes as a routing packet. */
static int hand_down(lua_State *lua, struct ns_adhoc *routing, int32_t next_hop, int delay_index)
{
    double delay = lua_isnoneornil(lua, delay_index) ? 0 : ns_lua_seconds(lua, delay_index);
    struct ns_packet *packet;

    if (ns_lua_slot(lua, 2)->hold == NS_HOLD_OWN) {
        packet = ns_air_new(routing->radio, &ns_lua_routing_type, next_hop, 0);
        packet->ttl = 1;
        ns_adopt_draft(&ns_lua_sim(lua)->packets, packet, ns_lua_take_own(lua, 2));
    } else {
        packet = take_data(lua, routing);
    }
    ns_adhoc_forward(routing, packet, next_hop, delay);
    return 0;
}

/* self:forward(packet, neighbour, delay) */
static int tool_forward(lua_State *lua)
{
    struct ns_adhoc *routing = routing_of(lua, "forward");
    const struct ns_radio *next =
        ns_radio_of((struct ns_node *)ns_lua_object(lua, 3, NS_KIND_NODE));

    if (!next || next == routing->radio || next->channel != routing->radio->channel)
        ns_lua_refuse(lua, "name another node on this channel", "that node cannot be the next hop");
    return hand_down(lua, routing, next->address, 4);
}

/* self:broadcast(packet, delay) */
static int tool_broadcast(lua_State *lua)
{
    return hand_down(lua, routing_of(lua, "broadcast"), NS_BROADCAST, 3);
}

/* self:deliver(packet) */
static int tool_deliver(lua_State *lua)
{
    const struct ns_adhoc *routing = routing_of(lua, "deliver");
    const struct ns_packet *packet = ns_lua_duty(lua, 2, ns_instance_of(&routing->object))->packet;

    if (ns_adhoc_target(routing, packet) != routing->radio->address)
        ns_lua_refuse(lua, "compare the third argument of route with self.id",
                      "the packet is for another node");
    if (packet->payload != ns_air_of(routing->radio, packet)->payload)
        ns_lua_refuse(lua, "remove the headers that were added",
                      "the packet is not as its agent sent it");
    ns_air_deliver(routing->radio, take_data(lua, routing));
    return 0;
}

/* self:drop(packet, why) */
static int tool_drop(lua_State *lua)
{
    struct ns_adhoc *routing = routing_of(lua, "drop");
    const char *why = ns_lua_word(lua, 3, "no_route");

    ns_adhoc_drop(routing, take_data(lua, routing), why);
    return 0;
}

/* self:position() gives x, y and z. */
static int tool_position(lua_State *lua)
{
    const struct ns_radio *radio =
        ((struct ns_adhoc *)ns_lua_self(lua, &ns_adhoc_role)->object)->radio;
    struct ns_position at =
        radio ? ns_position_at(radio, ns_lua_sim(lua)->now) : (struct ns_position){0};

    lua_pushnumber(lua, at.x);
    lua_pushnumber(lua, at.y);
    lua_pushnumber(lua, at.z);
    return 3;
}

/* The first radio with the module shields the others for them all. */
static int routing_check(struct ns_object *object, struct ns_error *err)
{
    struct routing *self = (struct routing *)object;
    const struct ns_radio *own = self->adhoc.radio;
    bool is_first = false;

    (void)err;
    self->id = own ? own->id : NS_NO_NODE;
    for (size_t i = 0; own && i < own->channel->radios.count; i++) {
        struct ns_radio *radio = own->channel->radios.items[i];

        is_first |= radio == own;
        if (radio->routing->object.class != object->class) {
            ns_shield_radio(radio);
            self->has_mixed_channel = true;
        } else if (!is_first) {
            self->has_mixed_channel = ((struct routing *)radio->routing)->has_mixed_channel;
            break;
        }
    }
    return 0;
}

static const struct ns_attr routing_vars[] = {
    {NS_FIELD(struct routing, id), NS_READ_ONLY(NS_PLAIN), NULL, "The id of its node"},
    {NS_FIELD(struct ns_adhoc, radio), NS_REFERS(NS_KIND_RADIO), NULL,
     "The radio whose packets it routes"},
    {0},
};

static const struct ns_model routing_model = {
    .kind = NS_KIND_ADHOC,
    .name = "adhoc",
    .parent = &ns_adhoc_model,
    .size = sizeof(struct routing),
    .vars = routing_vars,
    .check = routing_check,
};

static void prepare(lua_State *lua, struct ns_module *module)
{
    static const struct ns_adhoc_ops deaf = {.route = route, .hear = hear, .delivers = true},
                                     heedful = {route, hear, on_link_failure, .delivers = true};

    (void)lua;
    module->model.ops = ns_has_hook(module, LINK_FAILED) ? &heedful : &deaf;
}

const struct ns_role ns_adhoc_role = {
    .name = "adhoc",
    .parent = &routing_model,
    .hooks = {"route", "hear", "link_failed"},
    .keys = {"base"},
    .needs_first_hook = true,
    .tools = (const luaL_Reg[]){{"forward", tool_forward},
                                {"broadcast", tool_broadcast},
                                {"deliver", tool_deliver},
                                {"drop", tool_drop},
                                {"packet", ns_lua_new_packet},
                                {"position", tool_position},
                                {0}},
    .prepare = prepare,
};
