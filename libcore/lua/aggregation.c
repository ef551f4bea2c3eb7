/* packet:absorb(), for the modules that hold data at a radio. */
#include "wireless/aggregation.h"

#include "lua/instance.h"
#include "lua/slots.h"
#include "net/copies.h"
#include "wireless/adhoc.h"

/* NULL if the packet is at no radio. */
static struct ns_radio *radio_of(const struct ns_slot *slot)
{
    const struct ns_role *role = slot->holder->module->role;

    if (slot->hold == NS_HOLD_AIR)
        return ((struct ns_adhoc *)slot->holder->object)->radio;
    return role->node_of ? ns_radio_of(role->node_of(slot->holder->object)) : NULL;
}

static struct ns_slot *data_at(lua_State *lua, int index)
{
    struct ns_slot *slot = ns_lua_slot(lua, index);
    const struct ns_packet *packet = slot->packet;

    if (slot->hold < NS_HOLD_DUTY || !slot->holder || !radio_of(slot))
        ns_lua_refuse(lua,
                      "use no copy, but the packets that a routing, a MAC or a hook at a radio is "
                      "given; a hook keeps one with self:hold(packet)",
                      "this packet cannot be aggregated");
    if (!ns_is_data(packet) || packet->dst.node < 0 || ns_is_group(packet->dst.node) ||
        packet->flags & (NS_FRAGMENT | NS_TUNNELLED))
        ns_lua_refuse(lua, "look at packet.type and packet.dst first",
                      "only whole data packets for one node can be aggregated");
    return slot;
}

static void check_pair(lua_State *lua, const struct ns_slot *aggregate, const struct ns_slot *other)
{
    if (aggregate->holder != other->holder)
        ns_lua_refuse(lua, "use two packets of the same self", "another module holds that packet");
    if (aggregate->packet->uid == other->packet->uid)
        ns_lua_refuse(lua, "compare their uid first", "a packet cannot absorb itself or its copy");
    if (aggregate->packet->dst.node != other->packet->dst.node)
        ns_lua_refuse(lua, "compare their dst first", "the two packets are for different nodes");
    if (ns_copies_are_full(ns_lua_sim(lua), aggregate->packet))
        ns_lua_refuse(lua, "send it on", "a packet can absorb at most %d others", UINT16_MAX);
    if (other->hold == NS_HOLD_AIR &&
        other->packet->payload != ns_air_of(radio_of(other), other->packet)->payload)
        ns_lua_refuse(lua, "remove the headers that were added",
                      "the packet to absorb is not as its agent sent it");
}

int ns_lua_absorb(lua_State *lua)
{
    const struct ns_slot *aggregate = data_at(lua, 1);
    struct ns_slot *other = data_at(lua, 2);
    const struct ns_role *role = other->holder->module->role;
    int64_t room = NS_LARGEST_LUA_PACKET - aggregate->packet->size;
    int64_t bytes = lua_isnoneornil(lua, 3) ? 0 : ns_lua_integer(lua, 3, "the bytes", 0, room);

    check_pair(lua, aggregate, other);
    if (role->on_absorbed)
        role->on_absorbed(other);
    ns_air_absorb(radio_of(aggregate), aggregate->packet, ns_slot_empty(ns_runtime_of(lua), other),
                  (int32_t)bytes);
    return 0;
}
