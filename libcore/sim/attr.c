#include "sim/attr.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/suggest.h"

static const size_t field_sizes[] = {
    [NS_STORE_REAL] = sizeof(double),
    [NS_STORE_INT] = sizeof(int64_t),
    [NS_STORE_FLAG] = sizeof(bool),
    [NS_STORE_CHOICE] = sizeof(int),
    [NS_STORE_TEXT] = sizeof(const char *),
    [NS_STORE_NUMBERS] = sizeof(struct ns_numbers),
    [NS_STORE_VALUE] = sizeof(const struct ns_value *),
    [NS_STORE_OBJECT] = sizeof(struct ns_object *),
};

/* A number in one of our own tables. */
static double table_number(const char *text, enum ns_unit unit)
{
    double number = 0;
    bool well_formed = ns_parse_quantity(text, unit, &number);

    assert(well_formed);
    return number;
}

struct ns_rule ns_rule_of(const struct ns_attr *attr, const char *owner)
{
    return (struct ns_rule){.attr = attr,
                            .owner = owner,
                            .min = attr->min ? table_number(attr->min, attr->unit) : -INFINITY,
                            .max = attr->max ? table_number(attr->max, attr->unit) : INFINITY};
}

int ns_rule_refuse(const struct ns_rule *rule, const struct ns_value *value, const char *complaint,
                   struct ns_error *err)
{
    char shown[NS_SHOWN_VALUE];

    return ns_fail(err, "%s %s %s %s", rule->owner, rule->attr->name, ns_value_show(value, shown),
                   complaint);
}

static int read_real(const struct ns_rule *rule, const struct ns_value *value, double *number,
                     struct ns_error *err)
{
    static const char *const complaints[] = {
        [NS_PLAIN] = "is not a number",   [NS_RATE] = "is not a rate",
        [NS_SECONDS] = "is not a time",   [NS_BYTES] = "is not a size",
        [NS_PACKETS] = "is not a number", [NS_ANY_UNIT] = "is not a quantity"};
    const struct ns_attr *attr = rule->attr;

    if (ns_is_number(value) && isfinite(ns_as_real(value))) {
        *number = ns_as_real(value);
    } else if (value->type != NS_TEXT || !ns_parse_quantity(value->text, attr->unit, number)) {
        ns_rule_refuse(rule, value, complaints[attr->unit], err);
        return ns_hint(err, "use %s", ns_unit_advice(attr->unit));
    }
    *number += 0.0; /* no negative zero */
    if (*number >= rule->min && *number <= rule->max)
        return 0;
    ns_rule_refuse(rule, value, "is out of range", err);
    if (attr->unit == NS_PLAIN || attr->unit >= NS_PACKETS)
        return ns_hint(err, "use %s to %s%s", attr->min, attr->max,
                       attr->unit == NS_PACKETS ? " packets" : "");
    return ns_hint(err, "use %s to %s, as %s", attr->min, attr->max, ns_unit_advice(attr->unit));
}

static int read_int(const struct ns_rule *rule, const struct ns_value *value, int64_t *integer,
                    struct ns_error *err)
{
    double number = 0;

    if (read_real(rule, value, &number, err) < 0)
        return -1;
    /* Scaling is not exact: 1.1kB comes to 1100.0000000000002. */
    if (fabs(number - round(number)) > fabs(number) * 1e-15) {
        ns_rule_refuse(rule, value, "is not a whole number", err);
        return ns_hint(err, "use %.0f or %.0f", floor(number), ceil(number));
    }
    *integer = value->type == NS_INT ? value->integer : llround(number);
    return 0;
}

static int read_flag(const struct ns_rule *rule, const struct ns_value *value, bool *flag,
                     struct ns_error *err)
{
    if (value->type == NS_BOOL) {
        *flag = value->flag;
    } else if (value->type == NS_INT && (value->integer == 0 || value->integer == 1)) {
        *flag = value->integer == 1;
    } else {
        ns_rule_refuse(rule, value, "is not a truth value", err);
        return ns_hint(err, "use true or false, without quotes");
    }
    return 0;
}

static int read_choice(const struct ns_rule *rule, const struct ns_value *value, int *choice,
                       struct ns_error *err)
{
    struct ns_suggestion suggestion = {.wrong = value->type == NS_TEXT ? value->text : ""};

    *choice = ns_word_index(rule->attr->choices, suggestion.wrong);
    if (*choice >= 0)
        return 0;
    for (const char *const *word = rule->attr->choices; *word; word++)
        ns_suggest(&suggestion, *word);
    ns_rule_refuse(rule, value, "is unknown", err);
    return ns_suggestion_hint(&suggestion, err);
}

static int read_numbers(const struct ns_rule *rule, const struct ns_value *value,
                        struct ns_arena *arena, struct ns_numbers *numbers, struct ns_error *err)
{
    /* Lua cannot tell an empty table from an empty list. */
    if (value->type != NS_LIST && !(value->type == NS_TABLE && value->count == 0)) {
        ns_rule_refuse(rule, value, "is not a list", err);
        return ns_hint(err, "use a list of numbers");
    }

    double *items = ns_arena_alloc(arena, value->count, sizeof *items);

    for (size_t i = 0; i < value->count; i++)
        if (read_real(rule, &value->items[i], &items[i], err) < 0)
            return -1;
    *numbers = (struct ns_numbers){items, value->count};
    return 0;
}

static const struct ns_value *keep_value(const struct ns_value *value, struct ns_arena *arena)
{
    struct ns_value *kept = ns_arena_alloc(arena, 1, sizeof *kept);

    *kept = ns_value_copy(value, arena);
    return kept;
}

int ns_rule_read(const struct ns_rule *rule, const struct ns_value *value, struct ns_arena *arena,
                 union ns_field *field, struct ns_error *err)
{
    switch (rule->attr->storage) {
    case NS_STORE_REAL:
        return read_real(rule, value, &field->real, err);
    case NS_STORE_INT:
        return read_int(rule, value, &field->integer, err);
    case NS_STORE_FLAG:
        return read_flag(rule, value, &field->flag, err);
    case NS_STORE_CHOICE:
        return read_choice(rule, value, &field->choice, err);
    case NS_STORE_NUMBERS:
        return read_numbers(rule, value, arena, &field->numbers, err);
    case NS_STORE_TEXT:
        if (value->type != NS_TEXT) {
            ns_rule_refuse(rule, value, "is not a text", err);
            return ns_hint(err, "put it in quotes");
        }
        field->text = ns_arena_text(arena, value->text, strlen(value->text));
        return 0;
    default:
        assert(rule->attr->storage == NS_STORE_VALUE);
        field->value = keep_value(value, arena);
        return 0;
    }
}

static int check_keys(const struct ns_attr *attrs, const char *owner, const struct ns_value *table,
                      struct ns_error *err)
{
    NS_EACH (item, table) {
        struct ns_suggestion suggestion = {.wrong = item->key};
        const struct ns_attr *attr = attrs;

        while (attr->name && strcmp(attr->name, item->key) != 0)
            attr++;
        if (attr->name)
            continue;
        for (attr = attrs; attr->name; attr++)
            ns_suggest(&suggestion, attr->name);
        ns_fail(err, "%s has no key '%.80s'", owner, item->key);
        return ns_suggestion_hint(&suggestion, err);
    }
    return 0;
}

int ns_attrs_read(const struct ns_attr *attrs, const char *owner, const struct ns_value *table,
                  struct ns_arena *arena, void *fields, struct ns_error *err)
{
    if (check_keys(attrs, owner, table, err) < 0)
        return -1;
    for (const struct ns_attr *attr = attrs; attr->name; attr++) {
        const struct ns_value *value = ns_value_find(table, attr->name);
        struct ns_rule rule = ns_rule_of(attr, owner);
        union ns_field field;

        if (value) {
            if (ns_rule_read(&rule, value, arena, &field, err) < 0)
                return -1;
            ns_attr_store(attr, fields, &field);
        } else if (attr->flags & NS_REQUIRED) {
            ns_fail(err, "%s lacks '%s'", owner, attr->name);
            return ns_hint(err, "add it: %s", attr->doc);
        } else {
            ns_attr_store_default(attr, fields);
        }
    }
    return 0;
}

void ns_attr_store_default(const struct ns_attr *attr, void *fields)
{
    union ns_field field = {.text = attr->initial};

    if (!attr->initial || attr->storage == NS_STORE_OBJECT)
        return;
    if (attr->storage == NS_STORE_REAL)
        field.real = table_number(attr->initial, attr->unit);
    else if (attr->storage == NS_STORE_INT)
        field.integer = llround(table_number(attr->initial, attr->unit));
    else if (attr->storage == NS_STORE_FLAG)
        field.flag = strcmp(attr->initial, "true") == 0;
    else if (attr->storage == NS_STORE_CHOICE)
        field.choice = ns_word_index(attr->choices, attr->initial);
    ns_attr_store(attr, fields, &field);
}

void ns_attr_store(const struct ns_attr *attr, void *fields, const union ns_field *field)
{
    memcpy((char *)fields + attr->offset, field, field_sizes[attr->storage]);
}

static struct ns_value list_of(struct ns_numbers numbers, const char *key, struct ns_arena *arena)
{
    struct ns_value *items = ns_arena_alloc(arena, numbers.count, sizeof *items);

    for (size_t i = 0; i < numbers.count; i++)
        items[i] = NS_REAL_AT(NULL, numbers.items[i]);
    return (struct ns_value){.type = NS_LIST, .key = key, .items = items, .count = numbers.count};
}

struct ns_value ns_attr_load(const struct ns_attr *attr, const void *fields, struct ns_arena *arena)
{
    const struct ns_value null = {.key = attr->name};
    union ns_field field = {0};

    memcpy(&field, (const char *)fields + attr->offset, field_sizes[attr->storage]);
    switch (attr->storage) {
    case NS_STORE_REAL:
        return NS_REAL_AT(attr->name, field.real);
    case NS_STORE_INT:
        return NS_INT_AT(attr->name, field.integer);
    case NS_STORE_FLAG:
        return NS_BOOL_AT(attr->name, field.flag);
    case NS_STORE_CHOICE:
        return NS_TEXT_AT(attr->name, attr->choices[field.choice]);
    case NS_STORE_TEXT:
        return field.text ? NS_TEXT_AT(attr->name, field.text) : null;
    case NS_STORE_NUMBERS:
        return list_of(field.numbers, attr->name, arena);
    case NS_STORE_VALUE:
        return field.value ? *field.value : null;
    default:
        return field.object ? NS_OBJECT_AT(attr->name, field.object) : null;
    }
}
