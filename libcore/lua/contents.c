/* A packet's bytes, headers and tags, as Lua sees them. */
#include "lua/slots.h"
#include "packet/content.h"

enum { LONGEST_TAG = 1024, LAYOUT_COST = 1024 };

#define LAYOUT_SHAPE "write it as in { name = 'flood', { 'origin', 16 }, { 'number', 32 } }"

static size_t read_length(lua_State *lua, int index)
{
    if (lua_type(lua, index) != LUA_TSTRING)
        return (size_t)ns_lua_integer(lua, index, "a size", 0, NS_LARGEST_LUA_PACKET);
    if (lua_rawlen(lua, index) > NS_LARGEST_LUA_PACKET)
        ns_lua_refuse(lua, "send it in parts", "the text is longer than 16 MiB");
    return (size_t)lua_rawlen(lua, index);
}

struct ns_content *ns_lua_content(lua_State *lua, int index)
{
    size_t length = read_length(lua, index);

    return ns_content_new(lua_type(lua, index) == LUA_TSTRING ? lua_tostring(lua, index) : NULL,
                          length, true);
}

/* `content` may be NULL, for zeros. */
static void push_bytes(lua_State *lua, const struct ns_content *content, size_t from, size_t length)
{
    luaL_Buffer buffer;
    char *bytes = luaL_buffinitsize(lua, &buffer, length);

    if (content)
        ns_buffer_read(&content->bytes, from, length, bytes);
    else
        memset(bytes, 0, length);
    luaL_pushresultsize(&buffer, length);
}

void *ns_lua_push_message(lua_State *lua, const void *message)
{
    const struct ns_message *whole = message;

    lua_pushinteger(lua, whole->size);
    if (whole->content)
        push_bytes(lua, whole->content, 0, ns_content_length(whole->content));
    return NULL;
}

static struct ns_slot *whole_packet(lua_State *lua, int index)
{
    struct ns_slot *slot = ns_lua_slot(lua, index);

    if (slot->packet->flags & NS_FRAGMENT)
        ns_lua_refuse(lua, "give the links a larger mtu",
                      "an IP fragment has no bytes or tags of its own");
    return slot;
}

/* A queue or a link has counted the size of what it holds, so there only tags may change. TCP has
 * numbered its bytes, and a control packet's size is its protocol's. */
static bool has_fixed_size(const struct ns_slot *slot)
{
    const struct ns_packet *packet = slot->packet;

    return slot->hold == NS_HOLD_DUTY ||
           (slot->hold == NS_HOLD_BASE && packet->type != &ns_lua_routing_type) ||
           (slot->hold == NS_HOLD_HOOK && (packet->type->wire || !ns_is_data(packet)));
}

static struct ns_content **open_packet(lua_State *lua, bool resizes, size_t growth)
{
    const struct ns_slot *slot = whole_packet(lua, 1);

    if (slot->hold == NS_HOLD_VIEW || (resizes && has_fixed_size(slot)))
        ns_lua_refuse(
            lua, slot->hold == NS_HOLD_VIEW ? "change a copy" : "use a tag, which takes no room",
            "this packet's bytes cannot be changed here");
    if (resizes && (size_t)slot->packet->size + growth > NS_LARGEST_LUA_PACKET)
        ns_lua_refuse(lua, "send it in parts", "the packet would be larger than 16 MiB");
    return ns_packet_open(&ns_lua_sim(lua)->packets, slot->packet);
}

static void close_packet(lua_State *lua)
{
    struct ns_slot *slot = ns_lua_slot(lua, 1);

    ns_packet_close(slot->packet);
    ns_slot_update_memory(ns_runtime_of(lua), slot);
}

/* A new reference, also to zeros that the packet keeps no content for. */
static struct ns_content *content_of(const struct ns_packet *packet)
{
    return packet->content ? ns_content_share(packet->content)
                           : ns_content_new(NULL, (size_t)packet->payload, true);
}

/* The arguments `offset` and `length`, which are all the rest if left out. */
static size_t read_range(lua_State *lua, const struct ns_packet *packet, size_t *length)
{
    int64_t from =
        lua_isnoneornil(lua, 2) ? 0 : ns_lua_integer(lua, 2, "the offset", 0, packet->payload);
    int64_t rest = packet->payload - from;

    *length =
        (size_t)(lua_isnoneornil(lua, 3) ? rest : ns_lua_integer(lua, 3, "the length", 0, rest));
    return (size_t)from;
}

static int packet_bytes(lua_State *lua)
{
    const struct ns_packet *packet = whole_packet(lua, 1)->packet;
    size_t length, from = read_range(lua, packet, &length);

    push_bytes(lua, packet->content, from, length);
    return 1;
}

static int packet_fragment(lua_State *lua)
{
    const struct ns_packet *packet = whole_packet(lua, 1)->packet;
    size_t length, from = read_range(lua, packet, &length);
    struct ns_slot *slot = ns_slot_find(ns_runtime_of(lua), ns_lua_push_copy(lua, packet));
    struct ns_content *whole = content_of(packet);

    ns_packet_carry(slot->packet, ns_content_fragment(whole, from, length),
                    packet->size - packet->payload);
    ns_content_release(whole);
    ns_slot_update_memory(ns_runtime_of(lua), slot);
    return 1;
}

/* packet:append(text, size or packet) */
static int packet_append(lua_State *lua)
{
    const struct ns_packet *other =
        lua_islightuserdata(lua, 2) ? whole_packet(lua, 2)->packet : NULL;
    size_t growth = other ? (size_t)other->payload : read_length(lua, 2);
    struct ns_content **content = open_packet(lua, true, growth);
    struct ns_content *tail = other ? content_of(other) : ns_lua_content(lua, 2);

    ns_content_join(content, tail);
    ns_content_release(tail);
    close_packet(lua);
    return 0;
}

static struct ns_bit_field read_bit_field(lua_State *lua, int index)
{
    if (!lua_istable(lua, index))
        ns_lua_refuse(lua, LAYOUT_SHAPE, "a header's field is not a name and a number of bits");
    lua_rawgeti(lua, index, 1);
    lua_rawgeti(lua, index, 2);

    struct ns_bit_field field = {ns_lua_word(lua, -2, NULL),
                                 (unsigned)ns_lua_integer(lua, -1, "a field's bits", 1, 64)};

    lua_pop(lua, 2);
    return field;
}

static struct ns_layout *new_layout(lua_State *lua)
{
    struct ns_arena *arena = &ns_lua_sim(lua)->arena;
    size_t count = lua_rawlen(lua, 2), bits = 0;
    struct ns_bit_field fields[NS_MOST_FIELDS + 1] = {0};

    if (lua_getfield(lua, 2, "name") != LUA_TSTRING || count == 0 || count > NS_MOST_FIELDS)
        ns_lua_refuse(lua, LAYOUT_SHAPE, "a header needs a name, and 1 to %d fields",
                      NS_MOST_FIELDS);

    const char *name = ns_lua_word(lua, -1, NULL);

    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(lua, 2, (lua_Integer)i + 1);
        fields[i] = read_bit_field(lua, lua_gettop(lua));
        bits += fields[i].bits;
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
    if (bits % 8 != 0)
        ns_lua_refuse(lua, "add a field to fill the last byte", "the header '%s' has %zu bits",
                      name, bits);

    struct ns_layout *layout = ns_arena_alloc(arena, 1, sizeof *layout);

    ns_charge_memory(ns_runtime_of(lua), LAYOUT_COST);
    *layout = (struct ns_layout){
        name, memcpy(ns_arena_alloc(arena, 1, sizeof fields), fields, sizeof fields)};
    return layout;
}

/* The table that describes a header stands for it from its first use on. */
static const struct ns_layout *read_layout(lua_State *lua)
{
    if (!lua_istable(lua, 2))
        ns_lua_refuse(lua, LAYOUT_SHAPE, "a header is described by a table");
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, "ns.layouts");
    lua_pushvalue(lua, 2);
    lua_rawget(lua, -2);

    struct ns_layout *layout = lua_touserdata(lua, -1);

    if (!layout) {
        layout = new_layout(lua);
        lua_pushvalue(lua, 2);
        lua_pushlightuserdata(lua, layout);
        lua_rawset(lua, -4);
    }
    lua_pop(lua, 2);
    return layout;
}

static int add(lua_State *lua, enum ns_side side)
{
    const struct ns_layout *layout = read_layout(lua);
    uint64_t values[NS_MOST_FIELDS];

    luaL_checktype(lua, 3, LUA_TTABLE);
    for (size_t i = 0; layout->fields[i].name; i++) {
        const struct ns_bit_field *field = &layout->fields[i];
        int64_t max = field->bits >= 63 ? INT64_MAX : (INT64_C(1) << field->bits) - 1;

        lua_getfield(lua, 3, field->name);
        values[i] =
            (uint64_t)ns_lua_integer(lua, -1, field->name, field->bits == 64 ? INT64_MIN : 0, max);
        lua_pop(lua, 1);
    }
    ns_content_add(open_packet(lua, true, ns_layout_size(layout)), side, layout, values);
    close_packet(lua);
    return 0;
}

static int push_values(lua_State *lua, const struct ns_layout *layout, const uint64_t *values)
{
    lua_newtable(lua);
    for (size_t i = 0; layout->fields[i].name; i++) {
        lua_pushinteger(lua, (lua_Integer)values[i]);
        lua_setfield(lua, -2, layout->fields[i].name);
    }
    return 1;
}

/* Gives nil if the packet has something else there. */
static int peek(lua_State *lua, enum ns_side side)
{
    const struct ns_layout *layout = read_layout(lua);
    const struct ns_content *content = whole_packet(lua, 1)->packet->content;
    uint64_t values[NS_MOST_FIELDS];

    if (!content || ns_content_peek(content, side, layout, values, &ns_library_of(lua)->error) < 0)
        return 0;
    return push_values(lua, layout, values);
}

static int remove_header_or_trailer(lua_State *lua, enum ns_side side)
{
    const struct ns_layout *layout = read_layout(lua);
    uint64_t values[NS_MOST_FIELDS];

    if (ns_content_remove(open_packet(lua, true, 0), side, layout, values,
                          &ns_library_of(lua)->error) < 0)
        ns_lua_raise(lua);
    close_packet(lua);
    return push_values(lua, layout, values);
}

#define AT_SIDE(name, action, side) \
    static int name(lua_State *lua) \
    {                               \
        return action(lua, side);   \
    }

AT_SIDE(add_header, add, NS_HEADER)
AT_SIDE(peek_header, peek, NS_HEADER)
AT_SIDE(remove_header, remove_header_or_trailer, NS_HEADER)
AT_SIDE(add_trailer, add, NS_TRAILER)
AT_SIDE(peek_trailer, peek, NS_TRAILER)
AT_SIDE(remove_trailer, remove_header_or_trailer, NS_TRAILER)

/* A tag's value is a letter for its type, and then its bytes. Returns their number. */
static size_t pack_tag(lua_State *lua, char value[1 + LONGEST_TAG])
{
    lua_Integer integer = lua_isboolean(lua, 3) ? lua_toboolean(lua, 3) : lua_tointeger(lua, 3);
    lua_Number real = lua_tonumber(lua, 3);

    if (lua_type(lua, 3) == LUA_TSTRING && lua_rawlen(lua, 3) <= LONGEST_TAG) {
        value[0] = 's';
        memcpy(value + 1, lua_tostring(lua, 3), lua_rawlen(lua, 3));
        return 1 + lua_rawlen(lua, 3);
    }
    if (lua_type(lua, 3) != LUA_TNUMBER && !lua_isboolean(lua, 3))
        ns_lua_refuse(lua, "use a number, a truth value, or a text of up to 1024 bytes",
                      "a tag cannot hold this %s", luaL_typename(lua, 3));
    value[0] = (char)(lua_isboolean(lua, 3) ? 'b' : lua_isinteger(lua, 3) ? 'i' : 'r');
    memcpy(value + 1, value[0] == 'r' ? (const void *)&real : &integer, sizeof real);
    return 1 + sizeof real;
}

/* packet:tag(name, value) sets a packet tag, or with nil removes it. */
static int packet_tag(lua_State *lua)
{
    const char *name = ns_lua_word(lua, 2, NULL);
    char value[1 + LONGEST_TAG];
    size_t size = lua_isnoneornil(lua, 3) ? 0 : pack_tag(lua, value);
    struct ns_content **content = open_packet(lua, false, 0);

    ns_content_untag(content, name);
    if (size > 0)
        ns_content_tag(content, NS_PACKET_TAG, name, value, size);
    close_packet(lua);
    return 0;
}

static int packet_tag_bytes(lua_State *lua)
{
    const char *name = ns_lua_word(lua, 2, NULL);
    char value[1 + LONGEST_TAG];
    size_t size = pack_tag(lua, value);

    if (!ns_content_tag(open_packet(lua, false, 0), NS_BYTE_TAG, name, value, size))
        ns_lua_refuse(lua, "a byte tag cannot be changed",
                      "the packet has the byte tag '%s' already", name);
    close_packet(lua);
    return 0;
}

/* packet:get_tag(name) gives a packet tag's value; or a byte tag's, with its offset and length. */
static int packet_get_tag(lua_State *lua)
{
    const char *name = ns_lua_word(lua, 2, NULL);
    const struct ns_content *content = whole_packet(lua, 1)->packet->content;
    const struct ns_byte_span *whole = content ? ns_spans_find(&content->packet_tags, name) : NULL;
    const struct ns_byte_span *tag =
        whole || !content ? whole : ns_spans_find(&content->byte_tags, name);
    char value[1 + LONGEST_TAG] = {0};
    union {
        lua_Integer integer;
        lua_Number real;
    } number;

    if (!tag)
        return 0;
    ns_buffer_read(&tag->value, 0, ns_buffer_length(&tag->value), value);
    memcpy(&number, value + 1, sizeof number);
    if (value[0] == 's')
        lua_pushlstring(lua, value + 1, ns_buffer_length(&tag->value) - 1);
    else if (value[0] == 'r')
        lua_pushnumber(lua, number.real);
    else if (value[0] == 'i')
        lua_pushinteger(lua, number.integer);
    else
        lua_pushboolean(lua, number.integer != 0);
    lua_pushinteger(lua, tag->from);
    lua_pushinteger(lua, tag->to - tag->from);
    lua_pop(lua, whole ? 2 : 0);
    return whole ? 1 : 3;
}

const luaL_Reg ns_content_methods[] = {
    {"bytes", packet_bytes},
    {"fragment", packet_fragment},
    {"append", packet_append},
    {"add_header", add_header},
    {"peek_header", peek_header},
    {"remove_header", remove_header},
    {"add_trailer", add_trailer},
    {"peek_trailer", peek_trailer},
    {"remove_trailer", remove_trailer},
    {"tag", packet_tag},
    {"tag_bytes", packet_tag_bytes},
    {"get_tag", packet_get_tag},
    {0},
};
