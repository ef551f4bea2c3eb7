/* A packet's fields and its life, as Lua sees them. */
#include <inttypes.h>

#include "lua/derived.h"
#include "lua/objects.h"
#include "lua/slots.h"
#include "packet/content.h"
#include "scenario/packet_types.h"
#include "wireless/adhoc.h"

enum field {
    SIZE,
    PAYLOAD,
    FLOW,
    SEQ,
    UID,
    SRC,
    SPORT,
    DST,
    DPORT,
    DSCP,
    TTL,
    TYPE,
    SENT_AT,
    QUEUED_AT,
    ECN_CAPABLE,
    MARKED,
    IS_FRAGMENT,
    FIELDS
};

static const char *const field_names[FIELDS + 1] = {
    "size",    "payload",   "flow",        "seq",    "uid",        "src",
    "sport",   "dst",       "dport",       "dscp",   "ttl",        "type",
    "sent_at", "queued_at", "ecn_capable", "marked", "is_fragment"};

static const uint16_t flag_of[FIELDS] = {
    [ECN_CAPABLE] = NS_ECN_CAPABLE, [MARKED] = NS_CONGESTION_MARK, [IS_FRAGMENT] = NS_FRAGMENT};

static int64_t whole_field(const struct ns_sim *sim, const struct ns_packet *packet,
                           enum field field)
{
    switch (field) {
    case SIZE:
        return packet->size;
    case PAYLOAD:
        return packet->payload;
    case FLOW:
        return packet->flow;
    case SEQ:
        return packet->seq;
    case UID:
        return packet->uid;
    case SRC:
        return sim->network ? ns_id_at(sim, packet->src.node) : packet->src.node;
    case SPORT:
        return packet->src.port;
    case DST:
        return sim->network ? ns_id_at(sim, packet->dst.node) : packet->dst.node;
    case DPORT:
        return packet->dst.port;
    case DSCP:
        return packet->dscp;
    default:
        return packet->ttl;
    }
}

bool ns_lua_packet_has(const char *name)
{
    for (const luaL_Reg *method = ns_content_methods; method->name; method++)
        if (strcmp(method->name, name) == 0)
            return true;
    return ns_word_index(field_names, name) >= 0 || strcmp(name, "copy") == 0 ||
           strcmp(name, "free") == 0;
}

/* The upvalue maps each name to a method, or to the number of a field. This pushes that, or
 * nil for a field of a header. */
static int look_up(lua_State *lua)
{
    lua_pushvalue(lua, 2);
    return lua_rawget(lua, lua_upvalueindex(1));
}

/* Refuses a name that the header of no packet has. */
static void check_header_field(lua_State *lua, const struct ns_slot *slot)
{
    const struct ns_packet *packet = slot->packet;
    struct ns_suggestion suggestion = {.wrong = lua_isstring(lua, 2) ? lua_tostring(lua, 2) : ""};
    struct ns_error *err = &ns_library_of(lua)->error;

    if ((packet->type && ns_packet_type_field(packet->type, suggestion.wrong)) ||
        ns_is_packet_field(suggestion.wrong))
        return;
    if (ns_derived_holder(slot))
        ns_derived_suggest(ns_derived_holder(slot), &suggestion);
    ns_suggest_packet_fields(&suggestion);
    for (size_t i = 0; i < FIELDS; i++)
        ns_suggest(&suggestion, field_names[i]);
    for (const luaL_Reg *method = ns_content_methods; method->name; method++)
        ns_suggest(&suggestion, method->name);
    ns_fail(err, "a packet has no field '%.40s'", suggestion.wrong);
    ns_suggestion_hint(&suggestion, err);
    ns_lua_raise(lua);
}

/* Follows look_up(), whose nil stays the result if only other types of packet have the field. */
static int get_header_field(lua_State *lua, const struct ns_slot *slot)
{
    if (ns_derived_holder(slot) && ns_derived_get(lua, slot))
        return 1;
    check_header_field(lua, slot);

    const struct ns_packet *packet = slot->packet;
    const struct ns_attr *field =
        packet->type ? ns_packet_type_field(packet->type, lua_tostring(lua, 2)) : NULL;
    struct ns_arena *arena = &ns_runtime_of(lua)->field_memory;

    if (!field)
        return 1;
    ns_arena_clear(arena);

    struct ns_value value = ns_packet_field(packet, field, arena);

    ns_lua_charge_work(lua, (double)ns_value_count(&value));
    ns_lua_push_value(lua, &value);
    return 1;
}

static int packet_get(lua_State *lua)
{
    const struct ns_slot *slot = ns_lua_slot(lua, 1);
    const struct ns_packet *packet = slot->packet;
    int type = look_up(lua);

    if (type != LUA_TNUMBER)
        return type == LUA_TFUNCTION ? 1 : get_header_field(lua, slot);

    enum field field = (enum field)lua_tointeger(lua, -1);

    if (field <= TTL)
        lua_pushinteger(lua, whole_field(ns_lua_sim(lua), packet, field));
    else if (field == TYPE)
        lua_pushstring(lua, packet->type ? packet->type->name : NULL);
    else if (field == SENT_AT)
        lua_pushnumber(lua, packet->sent_at);
    else if (field == QUEUED_AT && slot->hold == NS_HOLD_DUTY)
        lua_pushnumber(lua, packet->queued_at);
    else if (field == QUEUED_AT)
        lua_pushnil(lua);
    else
        lua_pushboolean(lua, packet->flags & flag_of[field]);
    return 1;
}

static void set_flag(lua_State *lua, struct ns_packet *packet, uint16_t flag)
{
    luaL_checktype(lua, 3, LUA_TBOOLEAN);
    packet->flags =
        (uint16_t)(lua_toboolean(lua, 3) ? packet->flags | flag : packet->flags & ~flag);
}

static void redirect(lua_State *lua, struct ns_packet *packet, enum field field)
{
    if (!ns_is_data(packet) || packet->dst.node < 0 || ns_is_group(packet->dst.node))
        ns_lua_refuse(lua, "look at packet.type and packet.dst first",
                      "only data for one node can be given another destination");
    if (packet->flags & NS_FRAGMENT)
        ns_lua_refuse(lua, "look at packet.is_fragment first",
                      "an IP fragment cannot be given another destination");
    if (field == DST)
        packet->dst.node = ((struct ns_node *)ns_lua_object(lua, 3, NS_KIND_NODE))->address;
    else
        packet->dst.port = (int32_t)ns_lua_integer(lua, 3, "dport", 0, INT32_MAX);
}

static const char *settable_fields(const struct ns_slot *slot)
{
    if (slot->hold == NS_HOLD_BASE)
        return "data takes ttl and marked; a message also src, dst, size and its kind's fields";
    return slot->hold == NS_HOLD_HOOK
               ? "a hook can set dst, dport, ttl, dscp and marked"
               : "a new packet or a copy takes size, seq and ecn_capable; one on its way, marked";
}

static enum field field_to_set(lua_State *lua, const struct ns_slot *slot)
{
    int type = look_up(lua);

    if (type == LUA_TNIL)
        check_header_field(lua, slot);
    return type == LUA_TNUMBER ? (enum field)lua_tointeger(lua, -1) : FIELDS;
}

static int packet_set(lua_State *lua)
{
    struct ns_slot *slot = ns_lua_slot(lua, 1);

    if (ns_derived_holder(slot) && ns_derived_set(lua, slot))
        return 0;

    struct ns_packet *packet = slot->packet;
    enum field field = field_to_set(lua, slot);
    bool is_own = slot->hold == NS_HOLD_OWN, is_at_hook = slot->hold == NS_HOLD_HOOK;

    if (field == MARKED && slot->hold != NS_HOLD_VIEW)
        set_flag(lua, packet, NS_CONGESTION_MARK);
    else if (field == TTL && (is_at_hook || slot->hold == NS_HOLD_AIR))
        packet->ttl = (int16_t)ns_lua_integer(lua, 3, "ttl", 0, INT16_MAX);
    else if (field == DSCP && is_at_hook)
        packet->dscp = (uint8_t)ns_lua_integer(lua, 3, "dscp", 0, 63);
    else if ((field == DST || field == DPORT) && is_at_hook)
        redirect(lua, packet, field);
    else if (field == ECN_CAPABLE && is_own)
        set_flag(lua, packet, NS_ECN_CAPABLE);
    else if (field == SEQ && is_own)
        packet->seq = ns_lua_integer(lua, 3, "seq", 0, (int64_t)1e15);
    else if (field == SIZE && is_own)
        packet->size =
            (int32_t)ns_lua_integer(lua, 3, "size", packet->payload, NS_LARGEST_LUA_PACKET);
    else
        ns_lua_refuse(lua, settable_fields(slot), "this packet's %s cannot be set",
                      lua_tostring(lua, 2));
    return 0;
}

int ns_lua_new_packet(lua_State *lua)
{
    struct ns_sim *sim = ns_lua_sim(lua);
    struct ns_content *content = ns_lua_content(lua, 2);
    struct ns_packet *packet = ns_pool_take(&sim->packets);

    *packet = (struct ns_packet){.uid = -1,
                                 .seq = -1,
                                 .src = {NS_NO_NODE, -1},
                                 .dst = {NS_NO_NODE, -1},
                                 .sent_at = sim->now,
                                 .room = packet->room};
    ns_packet_carry(packet, content, 0);
    if (lua_type(lua, 2) == LUA_TNUMBER)
        ns_packet_empty(packet);
    lua_pushlightuserdata(lua, ns_slot_fill(ns_runtime_of(lua), packet, NS_HOLD_OWN, NULL));
    return 1;
}

/* A copy of data at a radio is that data too, and may take another way. */
static int packet_copy(lua_State *lua)
{
    const struct ns_slot slot = *ns_lua_slot(lua, 1);

    if (ns_derived_holder(&slot))
        return ns_derived_copy(lua);
    if (slot.hold != NS_HOLD_AIR) {
        ns_lua_push_copy(lua, slot.packet);
        return 1;
    }

    struct ns_radio *radio = ((struct ns_adhoc *)slot.holder->object)->radio;

    ns_air_spread(radio, slot.packet);
    lua_pushlightuserdata(lua, ns_slot_fill(ns_runtime_of(lua), ns_air_copy(radio, slot.packet),
                                            slot.hold, slot.holder));
    return 1;
}

static int packet_free(lua_State *lua)
{
    if (ns_derived_holder(ns_lua_slot(lua, 1)))
        return ns_derived_free(lua);
    ns_packet_free(&ns_lua_sim(lua)->packets, ns_lua_take_own(lua, 1));
    return 0;
}

static int packet_text(lua_State *lua)
{
    const struct ns_packet *packet = ns_lua_slot(lua, 1)->packet;
    struct ns_output text = {0};

    ns_write_format(&text, "%s %" PRId32 " bytes, seq %" PRId64,
                    packet->type ? packet->type->name : "new", packet->size, packet->seq);
    if (packet->content && !(packet->flags & NS_FRAGMENT)) {
        ns_write_text(&text, ": ");
        ns_content_print(packet->content, &text);
    }
    lua_pushstring(lua, ns_output_keep(&text, &ns_library_of(lua)->scratch));
    ns_lua_clear_scratch(lua);
    return 1;
}

/* An order that is the same in every run, for `pairs`. */
static int packet_less(lua_State *lua)
{
    lua_pushboolean(lua, (uintptr_t)lua_touserdata(lua, 1) < (uintptr_t)lua_touserdata(lua, 2));
    return 1;
}

void ns_open_packets(lua_State *lua)
{
    static const luaL_Reg methods[] = {
        {"copy", packet_copy}, {"free", packet_free}, {"absorb", ns_lua_absorb}, {0}};
    static const luaL_Reg events[] = {{"__index", packet_get},
                                      {"__newindex", packet_set},
                                      {"__tostring", packet_text},
                                      {"__lt", packet_less},
                                      {0}};

    ns_lua_sim(lua)->packets.describes = true;
    lua_pushlightuserdata(lua, NULL);
    ns_lua_seal(lua, "ns.packet");
    luaL_newlib(lua, methods);
    luaL_setfuncs(lua, ns_content_methods, 0);
    for (int field = 0; field < FIELDS; field++) {
        lua_pushinteger(lua, field);
        lua_setfield(lua, -2, field_names[field]);
    }
    luaL_setfuncs(lua, events, 1);
    lua_setmetatable(lua, -2); /* of every light userdata */
    lua_pop(lua, 1);
}
