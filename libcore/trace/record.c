#include "trace/record.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"

#define KEY(name, field, type)                                          \
    {                                                                   \
        name, sizeof(name) - 1, offsetof(struct ns_record, field), type \
    }

// clang-format off
const struct ns_key_info ns_keys[NS_KEYS] = {
    [NS_KEY_EV] = KEY("ev", ev_name, NS_TEXT),        [NS_KEY_RUN] = KEY("run", run, NS_INT),
    [NS_KEY_T] = KEY("t", t, NS_REAL),                [NS_KEY_NODE] = KEY("node", node, NS_INT),
    [NS_KEY_FROM] = KEY("from", from, NS_INT),        [NS_KEY_TO] = KEY("to", to, NS_INT),
    [NS_KEY_LAYER] = KEY("layer", layer, NS_TEXT),    [NS_KEY_TYPE] = KEY("type", type, NS_TEXT),
    [NS_KEY_SIZE] = KEY("size", size, NS_INT),        [NS_KEY_FLOW] = KEY("flow", flow, NS_INT),
    [NS_KEY_SRC] = KEY("src", src, NS_INT),           [NS_KEY_SPORT] = KEY("sport", sport, NS_INT),
    [NS_KEY_DST] = KEY("dst", dst, NS_INT),           [NS_KEY_DPORT] = KEY("dport", dport, NS_INT),
    [NS_KEY_SEQ] = KEY("seq", seq, NS_INT),           [NS_KEY_UID] = KEY("uid", uid, NS_INT),
    [NS_KEY_OFFSET] = KEY("offset", offset, NS_INT),
    [NS_KEY_FLAGS] = KEY("flags", flags, NS_TEXT),    [NS_KEY_QLEN] = KEY("qlen", qlen, NS_INT),
    [NS_KEY_WAIT] = KEY("wait", wait, NS_REAL),       [NS_KEY_TX] = KEY("tx", tx, NS_REAL),
    [NS_KEY_WHY] = KEY("why", why, NS_TEXT),          [NS_KEY_DELAY] = KEY("delay", delay, NS_REAL),
    [NS_KEY_PAYLOAD] = KEY("payload", payload, NS_INT),
    [NS_KEY_HOPS] = KEY("hops", hops, NS_INT),        [NS_KEY_ENERGY] = KEY("energy", energy, NS_REAL),
    [NS_KEY_X] = KEY("x", x, NS_REAL),                [NS_KEY_Y] = KEY("y", y, NS_REAL),
    [NS_KEY_OBJECT] = KEY("object", object, NS_TEXT), [NS_KEY_NAME] = KEY("name", name, NS_TEXT),
    [NS_KEY_VALUE] = KEY("value", value, NS_REAL),    [NS_KEY_UNIT] = KEY("unit", unit, NS_TEXT),
    [NS_KEY_MESSAGE] = KEY("message", message, NS_TEXT),
    [NS_KEY_DSCP] = KEY("dscp", dscp, NS_INT),
};

const char *const ns_ev_names[NS_EVS] = {
    "send",    "enq",      "deq",     "recv", "drop",  "deliver", "forward", "hear", "transmit",
    "decode",  "discard",  "var",     "flow", "link",  "radio",   "place",   "move", "transfer",
    "request", "response", "battery", "gap",  "begin", "end",     "error",
    [NS_EV_RECEIVER] = "receiver",   [NS_EV_NODE_INFO] = "node_info",
    [NS_EV_LINK_INFO] = "link_info", [NS_EV_FLOW_INFO] = "flow_info",
    [NS_EV_LAN] = "lan",
    [NS_EV_CAPACITY_INFO] = "capacity_info", [NS_EV_STALL_END] = "stall_end",
};
// clang-format on

enum ns_key ns_key_named(struct ns_span name)
{
    enum ns_key key = 0;

    while (key < NS_KEYS && (ns_keys[key].length != name.length ||
                             memcmp(ns_keys[key].name, name.text, name.length) != 0))
        key++;
    return key;
}

enum ns_ev ns_ev_named(struct ns_span name)
{
    for (enum ns_ev ev = 0; ev < NS_EVS && name.length > 0; ev++)
        if (ns_ev_names[ev] && ns_ev_names[ev][0] == name.text[0] &&
            ns_span_is(name, ns_ev_names[ev]))
            return ev;
    return NS_EV_OTHER;
}

static bool store(struct ns_record *record, enum ns_key key, const struct ns_value *value)
{
    void *field = ns_record_field(record, key);
    enum ns_value_type type = ns_keys[key].type;

    if (type == NS_TEXT && value->type == NS_TEXT)
        *(struct ns_span *)field = ns_span_of(value->text);
    else if (type == NS_REAL && ns_is_number(value))
        *(double *)field = ns_as_real(value);
    else if (type == NS_INT && value->type == NS_INT && llabs(value->integer / 10) < (int64_t)1e17)
        *(int64_t *)field = value->integer;
    else if (type == NS_INT && value->type == NS_REAL && fabs(value->real) < 1e18 &&
             value->real == floor(value->real))
        *(int64_t *)field = (int64_t)value->real;
    else
        return false;
    record->has |= NS_BIT(key);
    return true;
}

int ns_record_from_table(struct ns_record *record, const struct ns_value *table,
                         struct ns_error *err)
{
    static const char *const wanted[] = {
        [NS_INT] = "a whole number", [NS_REAL] = "a number", [NS_TEXT] = "a text"};
    const char *ev = ns_value_text(table, "ev");
    char shown[NS_SHOWN_VALUE];

    record->has = 0;
    record->is_context = record->has_unknown_keys = false;
    record->table = table;
    record->ev = ev ? ns_ev_named(ns_span_of(ev)) : NS_EV_ROW;
    NS_EACH (item, table) {
        enum ns_key key = ns_key_named(ns_span_of(item->key));

        /* A record of a kind that we do not know may mean something else by the same key. */
        if (key < NS_KEYS && item->type != NS_NULL && !store(record, key, item) &&
            record->ev < NS_EV_OTHER && (int)key < NS_FIRST_ADDED_KEY) {
            ns_fail(err, "%s %s is of the wrong type", item->key, ns_value_show(item, shown));
            return ns_hint(err, "it must be %s", wanted[ns_keys[key].type]);
        }
    }
    return 0;
}

struct ns_value ns_record_value(const struct ns_record *record, enum ns_key key,
                                struct ns_arena *arena)
{
    const struct ns_key_info *info = &ns_keys[key];
    const void *field = ns_record_field(record, key);
    const struct ns_span *span = field;

    if (info->type == NS_INT)
        return NS_INT_AT(info->name, *(const int64_t *)field);
    if (info->type == NS_REAL)
        return NS_REAL_AT(info->name, *(const double *)field);
    return NS_TEXT_AT(info->name, ns_arena_text(arena, span->text, span->length));
}

const struct ns_value *ns_record_table(const struct ns_record *record, struct ns_arena *arena)
{
    if (record->table)
        return record->table;

    struct ns_value *table = ns_arena_alloc(arena, 1 + NS_KEYS, sizeof *table), *items = table + 1;
    struct ns_error unused; /* the scanner has checked the line */

    if (record->json.text && record->has_unknown_keys &&
        ns_json_read(record->json.text, record->json.length, arena, table, &unused) == 0)
        return table;
    *table = ns_table_of(items, 0);
    for (enum ns_key key = 0; key < NS_KEYS; key++)
        if (ns_has(record, key))
            items[table->count++] = ns_record_value(record, key, arena);
    return table;
}

int ns_record_refuse(const struct ns_record *record, uint64_t keys, struct ns_error *err)
{
    ns_fail(err, "the %.*s record has no '%s'", (int)record->ev_name.length, record->ev_name.text,
            ns_keys[ns_trailing_zeros(keys & ~record->has)].name);
    return ns_hint(err, "keep that key when choosing fields");
}

const char *ns_variable_key(const struct ns_record *record, struct ns_output *key)
{
    ns_output_clear(key);
    ns_write(key, record->object.text, record->object.length);
    ns_write_char(key, '\0');
    ns_write(key, record->name.text, record->name.length);
    return ns_output_text(key);
}
