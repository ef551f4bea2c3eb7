/* The fields of the packets of a module with a base: the base's, and the module's own. */
#include "lua/derived.h"
#include "net/network.h"
#include "packet/content.h"
#include "script/lua_value.h"
#include "sim/packet_fields.h"

enum { MOST_OWN_FIELDS = 32, LONGEST_OWN = 1024, LARGEST_PACKET = 65535 };

#define FIELDS_SHAPE "write them as in fields = { trust = { bytes = 4 } }"

/* What the tag of an own field holds. Only `length` bytes of `as` are kept. */
struct own_value {
    int32_t bytes; /* that it has added to the packet's size */
    uint16_t length;
    enum { OWN_INTEGER, OWN_REAL, OWN_FLAG, OWN_TEXT, OWN_LIST } type;
    union {
        lua_Integer integer;
        double real;
        bool flag;
        char text[LONGEST_OWN];
        double items[LONGEST_OWN / sizeof(double)];
    } as;
};

static int base_field(const struct ns_adhoc_access *access, const char *name)
{
    for (int i = 0; access->fields[i].name; i++)
        if (strcmp(access->fields[i].name, name) == 0)
            return i;
    return -1;
}

static const struct ns_own_field *own_field(const struct ns_adhoc *routing, const char *name)
{
    for (const struct ns_own_field *own = ns_derivation_of(routing)->fields; own->name; own++)
        if (strcmp(own->name, name) == 0)
            return own;
    return NULL;
}

static struct ns_own_field read_own_field(lua_State *lua, const struct ns_value *spec,
                                          const struct ns_adhoc_access *access)
{
    const struct ns_value *bytes = spec->type == NS_TABLE ? ns_value_find(spec, "bytes") : NULL;

    lua_pushstring(lua, spec->key);

    const char *name = ns_lua_word(lua, -1, NULL);

    lua_pop(lua, 1);
    if (strcmp(name, "message") == 0 || base_field(access, name) >= 0 || ns_lua_packet_has(name))
        ns_lua_refuse(lua, "choose another name", "packets have '%s' already", name);
    if (!bytes || spec->count != 1 || bytes->type != NS_INT || bytes->integer < 0 ||
        bytes->integer > LONGEST_OWN)
        ns_lua_refuse(lua, FIELDS_SHAPE, "the field '%s' needs just its bytes, from 0 to %d", name,
                      LONGEST_OWN);
    return (struct ns_own_field){name, ns_part_name(ns_lua_sim(lua), "field", name),
                                 (int32_t)bytes->integer};
}

const struct ns_own_field *ns_read_own_fields(lua_State *lua, const struct ns_adhoc_access *access)
{
    const struct ns_value specs =
        lua_getfield(lua, 1, "fields") == LUA_TNIL ? (struct ns_value){0} : ns_lua_value(lua, -1);
    size_t count = ns_value_count(&specs);

    if ((specs.type != NS_NULL && specs.type != NS_TABLE) || count > MOST_OWN_FIELDS)
        ns_lua_refuse(lua, FIELDS_SHAPE, "fields must be a table of up to %d names",
                      MOST_OWN_FIELDS);

    struct ns_own_field *fields =
        ns_arena_alloc(&ns_lua_sim(lua)->arena, count + 1, sizeof *fields);

    for (size_t i = 0; i < count; i++)
        fields[i] = read_own_field(lua, &specs.items[i], access);
    return fields;
}

static bool find_own(const struct ns_packet *packet, const struct ns_own_field *field,
                     struct own_value *value)
{
    return packet->content &&
           ns_content_find_tag(packet->content, NS_PACKET_TAG, field->tag, value, sizeof *value);
}

static void push_own_list(lua_State *lua, const struct own_value *value)
{
    lua_newtable(lua);
    for (size_t i = 0; i < value->length / sizeof(double); i++) {
        double item = value->as.items[i];

        if (item == floor(item) && fabs(item) < 0x1p53)
            lua_pushinteger(lua, (lua_Integer)item);
        else
            lua_pushnumber(lua, item);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

static void get_own(lua_State *lua, const struct ns_packet *packet,
                    const struct ns_own_field *field)
{
    struct own_value value;

    if (!find_own(packet, field, &value))
        lua_pushnil(lua);
    else if (value.type == OWN_INTEGER)
        lua_pushinteger(lua, value.as.integer);
    else if (value.type == OWN_REAL)
        lua_pushnumber(lua, value.as.real);
    else if (value.type == OWN_FLAG)
        lua_pushboolean(lua, value.as.flag);
    else if (value.type == OWN_TEXT)
        lua_pushlstring(lua, value.as.text, value.length);
    else
        push_own_list(lua, &value);
}

/* The length of the list at `index`, which may have no other keys. */
static size_t list_length(lua_State *lua, int index, const char *name, size_t most)
{
    size_t count = 0;

    if (lua_istable(lua, index))
        for (lua_pushnil(lua); count <= most && lua_next(lua, index); lua_pop(lua, 1))
            count++;
    if (!lua_istable(lua, index) || count > most || count != lua_rawlen(lua, index))
        ns_lua_refuse(lua, "write it as in { a, b }", "%s must be a list of up to %zu items", name,
                      most);
    ns_lua_charge_work(lua, (double)count);
    return count;
}

static void read_own_list(lua_State *lua, const struct ns_own_field *field, struct own_value *value)
{
    size_t count = list_length(lua, 3, field->name, NS_COUNT_OF(value->as.items));

    for (size_t i = 0; i < count; i++, lua_pop(lua, 1)) {
        if (lua_rawgeti(lua, 3, (lua_Integer)i + 1) != LUA_TNUMBER)
            ns_lua_refuse(lua, "for a node, use its id", "%s can only list numbers", field->name);
        value->as.items[i] = lua_tonumber(lua, -1);
    }
    value->type = OWN_LIST;
    value->length = (uint16_t)(count * sizeof(double));
    value->bytes = (int32_t)count * field->bytes;
}

static void read_own(lua_State *lua, const struct ns_own_field *field, struct own_value *value)
{
    value->bytes = field->bytes;
    value->length = sizeof(double);
    if (lua_isinteger(lua, 3)) {
        value->as.integer = lua_tointeger(lua, 3);
    } else if (lua_type(lua, 3) == LUA_TNUMBER) {
        value->type = OWN_REAL;
        value->as.real = lua_tonumber(lua, 3);
    } else if (lua_isboolean(lua, 3)) {
        value->type = OWN_FLAG;
        value->as.flag = lua_toboolean(lua, 3);
    } else if (lua_type(lua, 3) == LUA_TSTRING && lua_rawlen(lua, 3) <= LONGEST_OWN) {
        value->type = OWN_TEXT;
        value->length = (uint16_t)lua_rawlen(lua, 3);
        memcpy(value->as.text, lua_tostring(lua, 3), value->length);
    } else if (lua_istable(lua, 3)) {
        read_own_list(lua, field, value);
    } else {
        ns_lua_refuse(lua, "use a number, a flag, a list of numbers or up to 1024 bytes of text",
                      "%s cannot hold this %s", field->name, luaL_typename(lua, 3));
    }
}

static void set_own(lua_State *lua, const struct ns_adhoc *routing, struct ns_packet *packet,
                    const struct ns_own_field *field)
{
    struct own_value old, value = {0};

    if (!lua_isnil(lua, 3))
        read_own(lua, field, &value);

    int32_t growth = value.bytes - (find_own(packet, field, &old) ? old.bytes : 0);
    struct ns_content **content = ns_packet_open(&ns_lua_sim(lua)->packets, packet);

    ns_content_untag(content, field->tag);
    if (!lua_isnil(lua, 3))
        ns_content_tag(content, NS_PACKET_TAG, field->tag, &value,
                       offsetof(struct own_value, as) + value.length);
    if (growth < packet->payload - packet->size) /* the module has set the size since */
        growth = packet->payload - packet->size;
    packet->size += growth;
    ns_air_of(routing->radio, packet)->added += growth;
}

static size_t width_of(const struct ns_message_field *field)
{
    size_t width = 0;

    while (field->type == NS_FIELD_ROWS && field->columns[width].name)
        width++;
    return width > 0 ? width : 1;
}

static void push_number(lua_State *lua, const struct ns_message_field *field, double number)
{
    if (field->type == NS_FIELD_REAL)
        lua_pushnumber(lua, number);
    else if (field->type == NS_FIELD_WHOLE)
        lua_pushinteger(lua, (lua_Integer)number);
    else if (field->type == NS_FIELD_WORD)
        lua_pushstring(lua, field->words[(size_t)number]);
    else
        lua_pushinteger(lua, ns_id_at(ns_lua_sim(lua), (int32_t)number));
}

static void push_row(lua_State *lua, const struct ns_message_field *column, const double *items)
{
    for (lua_newtable(lua); column->name; column++) {
        push_number(lua, column, *items++);
        lua_setfield(lua, -2, column->name);
    }
}

static void push_list(lua_State *lua, const struct ns_message_field *field, struct ns_numbers value)
{
    size_t width = width_of(field);

    ns_lua_charge_work(lua, (double)value.count);
    lua_newtable(lua);
    for (size_t i = 0; i < value.count / width; i++) {
        if (field->type == NS_FIELD_ROWS)
            push_row(lua, field->columns, value.items + i * width);
        else
            push_number(lua, field, value.items[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

/* Returns -1 if the packet has none of the base's fields. */
static int kind_of(const struct ns_adhoc *routing, const struct ns_packet *packet)
{
    const struct ns_adhoc_access *access = routing->ops->access;

    return packet->type == access->type || packet->totals ? access->kind_of(routing, packet) : -1;
}

static bool has_field(const struct ns_adhoc *routing, const struct ns_packet *packet, int index)
{
    int kind = kind_of(routing, packet);

    return kind >= 0 && routing->ops->access->fields[index].kinds >> kind & 1;
}

static struct ns_arena *cleared_memory(lua_State *lua)
{
    ns_arena_clear(&ns_runtime_of(lua)->field_memory);
    return &ns_runtime_of(lua)->field_memory;
}

static void get_base(lua_State *lua, const struct ns_adhoc *routing, const struct ns_packet *packet,
                     int index)
{
    const struct ns_adhoc_access *access = routing->ops->access;
    const struct ns_message_field *field = &access->fields[index];
    struct ns_numbers value = access->get(routing, packet, index, cleared_memory(lua));

    if (field->type < NS_FIELD_NODES)
        push_number(lua, field, value.items[0]);
    else
        push_list(lua, field, value);
}

bool ns_derived_get(lua_State *lua, const struct ns_slot *slot)
{
    const struct ns_adhoc *routing = ns_derived_holder(slot);
    const struct ns_adhoc_access *access = routing->ops->access;
    const struct ns_packet *packet = slot->packet;
    const char *name = lua_type(lua, 2) == LUA_TSTRING ? lua_tostring(lua, 2) : "";

    if (packet->type == access->type && strcmp(name, "message") == 0) {
        lua_pushstring(lua, access->kinds[access->kind_of(routing, packet)]);
        return true;
    }

    int index = base_field(access, name);
    const struct ns_own_field *own = index < 0 ? own_field(routing, name) : NULL;

    if (own)
        get_own(lua, packet, own);
    else if (index >= 0 && has_field(routing, packet, index))
        get_base(lua, routing, packet, index);
    else if (index >= 0 && !(packet->totals && ns_packet_type_field(packet->type, name)))
        lua_pushnil(lua);
    else
        return false;
    return true;
}

/* Reads the value on the top of the stack. */
static double read_number(lua_State *lua, const struct ns_message_field *field)
{
    int top = lua_gettop(lua);

    if (field->type == NS_FIELD_WHOLE)
        return (double)ns_lua_integer(lua, top, field->name, 0, (int64_t)field->max);
    if (field->type == NS_FIELD_REAL) {
        double real = lua_type(lua, top) == LUA_TNUMBER ? lua_tonumber(lua, top) : NAN;

        if (!(real >= 0 && real <= field->max))
            ns_lua_refuse(lua, NULL, "%s must be a number from 0 to %.10g", field->name,
                          field->max);
        return real;
    }
    if (field->type != NS_FIELD_WORD)
        return ns_lua_address(lua, top, field->name);

    int index = ns_choose(field->words, lua_isstring(lua, top) ? lua_tostring(lua, top) : "",
                          field->name, &ns_library_of(lua)->error);

    if (index < 0)
        ns_lua_raise(lua);
    return index;
}

static void read_row(lua_State *lua, const struct ns_message_field *field, double *items)
{
    if (!lua_istable(lua, -1))
        ns_lua_refuse(lua, "make each a table, like those that you read from the field",
                      "an item of %s is a %s", field->name, luaL_typename(lua, -1));
    for (const struct ns_message_field *column = field->columns; column->name; column++) {
        lua_pushstring(lua, column->name);
        lua_rawget(lua, -2);
        *items++ = read_number(lua, column);
        lua_pop(lua, 1);
    }
}

static struct ns_numbers read_field(lua_State *lua, const struct ns_message_field *field)
{
    struct ns_numbers value;

    lua_settop(lua, 3);
    if (field->type < NS_FIELD_NODES)
        return ns_field_number(read_number(lua, field), cleared_memory(lua));

    size_t count = list_length(lua, 3, field->name, (size_t)field->max), width = width_of(field);
    double *items = ns_field_room(&value, count * width, cleared_memory(lua));

    for (size_t i = 0; i < count; i++, lua_pop(lua, 1)) {
        lua_rawgeti(lua, 3, (lua_Integer)i + 1);
        if (field->type == NS_FIELD_ROWS)
            read_row(lua, field, items + i * width);
        else
            items[i] = read_number(lua, field);
    }
    return value;
}

static void set_base(lua_State *lua, struct ns_adhoc *routing, struct ns_packet *packet, int index)
{
    const struct ns_adhoc_access *access = routing->ops->access;
    const struct ns_message_field *field = &access->fields[index];

    if (packet->type != access->type)
        ns_lua_refuse(lua, "look at packet.message first", "only a message's %s can be set",
                      field->name);
    if (!has_field(routing, packet, index))
        ns_lua_refuse(lua, "look at packet.message first", "the message '%s' has no %s",
                      access->kinds[access->kind_of(routing, packet)], field->name);
    access->set(routing, packet, index, read_field(lua, field));
}

static bool set_plain(lua_State *lua, struct ns_packet *packet, const char *name)
{
    bool is_for_all = lua_isinteger(lua, 3) && lua_tointeger(lua, 3) == NS_BROADCAST;

    if (packet->totals && strcmp(name, "ttl") != 0)
        return false;
    if (strcmp(name, "ttl") == 0)
        packet->ttl = (int16_t)ns_lua_integer(lua, 3, "ttl", 0, INT16_MAX);
    else if (strcmp(name, "src") == 0)
        packet->src.node = ns_lua_address(lua, 3, "src");
    else if (strcmp(name, "dst") == 0)
        packet->dst.node = is_for_all ? NS_BROADCAST : ns_lua_address(lua, 3, "dst");
    else if (strcmp(name, "size") == 0)
        packet->size = (int32_t)ns_lua_integer(lua, 3, "size", packet->payload, LARGEST_PACKET);
    else
        return false;
    return true;
}

bool ns_derived_set(lua_State *lua, struct ns_slot *slot)
{
    struct ns_adhoc *routing = ns_derived_holder(slot);
    const char *name = lua_type(lua, 2) == LUA_TSTRING ? lua_tostring(lua, 2) : "";
    const struct ns_own_field *own = own_field(routing, name);
    int index = base_field(routing->ops->access, name);

    if (slot->hold == NS_HOLD_VIEW)
        ns_lua_refuse(lua, "change a copy", "this packet can only be read and copied");
    if (own)
        set_own(lua, routing, slot->packet, own);
    else if (index >= 0)
        set_base(lua, routing, slot->packet, index);
    else if (!set_plain(lua, slot->packet, name))
        return false;
    slot->in_base.is_changed |= !own;
    ns_slot_update_memory(ns_runtime_of(lua), slot);
    return true;
}

void ns_derived_suggest(const struct ns_adhoc *routing, struct ns_suggestion *suggestion)
{
    for (const struct ns_own_field *own = ns_derivation_of(routing)->fields; own->name; own++)
        ns_suggest(suggestion, own->name);
    for (const struct ns_message_field *field = routing->ops->access->fields; field->name; field++)
        ns_suggest(suggestion, field->name);
}

/* self:message(kind, fields). `size` is set last, since other fields change it. */
int ns_derived_message(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "make a message");
    const struct ns_adhoc_access *access = routing->ops->access;
    int kind = ns_choose(access->kinds, lua_type(lua, 2) == LUA_TSTRING ? lua_tostring(lua, 2) : "",
                         "message", &ns_library_of(lua)->error);

    if (kind < 0)
        ns_lua_raise(lua);
    if (!lua_isnoneornil(lua, 3) && !lua_istable(lua, 3))
        ns_lua_refuse(lua, "write them as in { ttl = 1 }", "a message's fields must be a table");
    lua_settop(lua, 3);
    ns_derived_push(lua, routing, access->new_message(routing, kind));
    if (lua_isnil(lua, 3))
        return 1;
    for (lua_pushnil(lua); lua_next(lua, 3);) {
        lua_pushvalue(lua, -2);
        lua_insert(lua, -2);
        lua_settable(lua, 4);
    }
    lua_pushliteral(lua, "size");
    if (lua_rawget(lua, 3) != LUA_TNIL)
        lua_setfield(lua, 4, "size");
    lua_settop(lua, 4);
    return 1;
}
