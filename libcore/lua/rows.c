#include "lua/rows.h"

#include "base/digits.h"
#include "lua/tcl_names.h"

/* In the order of enum ns_storage, up to RANDOM. */
enum type { NUMBER, INTEGER, FLAG, CHOICE, TEXT, NUMBERS, RANDOM, NODE, OBJECT, UNTYPED };

struct row {
    int type, unit;
    const struct ns_value *initial, *min, *max, *choices;
    const char *doc, *tcl;
    bool fixed;
};

static const char *const types[] = {"number",  "integer", "flag", "choice", "text",
                                    "numbers", "random",  "node", "object", NULL};
static const char *const units[] = {
    [NS_PLAIN] = "none",  [NS_RATE] = "bit/s",      [NS_SECONDS] = "s",
    [NS_BYTES] = "bytes", [NS_PACKETS] = "packets", NULL};

static const struct ns_attr row_keys[] = {
    {NS_FIELD(struct row, type), .choices = types},
    {NS_FIELD(struct row, unit), NS_CHOICE(units, "none")},
    {NS_FIELD_AS("default", struct row, initial)},
    {NS_FIELD(struct row, min)},
    {NS_FIELD(struct row, max)},
    {NS_FIELD(struct row, choices)},
    {NS_FIELD(struct row, doc), NS_PLAIN, ""},
    {NS_FIELD(struct row, tcl)},
    {NS_FIELD(struct row, fixed), NS_FLAG(false)},
    {0},
};

int ns_check_doc(const char *doc, struct ns_error *err)
{
    for (const unsigned char *at = (const unsigned char *)doc; *at; at++) {
        if (*at < ' ' || *at == 0x7f || (at[0] == 0xc2 && at[1] < 0xa0)) {
            ns_fail(err, "a text has a control character");
            return ns_hint(err, "keep it to one plain line");
        }
    }
    return 0;
}

static enum type type_of(const struct row *row)
{
    if (row->type != UNTYPED)
        return (enum type)row->type;
    if (row->choices)
        return CHOICE;
    if (row->initial && row->initial->type == NS_BOOL)
        return FLAG;
    return row->unit == NS_BYTES || row->unit == NS_PACKETS ? INTEGER : NUMBER;
}

static const char *text_of(const struct ns_value *value, struct ns_arena *arena)
{
    char digits[NS_NUMBER_ROOM];

    if (value->type == NS_TEXT)
        return value->text;
    if (value->type == NS_BOOL)
        return value->flag ? "true" : "false";
    ns_real_text(ns_as_real(value), digits);
    return ns_arena_text(arena, digits, strlen(digits));
}

/* Narrows one end of the range, which is at its widest so far. */
static int read_end(const struct ns_value *value, struct ns_attr *attr, const char **end,
                    struct ns_arena *arena, struct ns_error *err)
{
    struct ns_attr number = *attr;
    struct ns_rule rule = ns_rule_of(&number, "the range of");
    union ns_field field;

    if (!value)
        return 0;
    number.storage = NS_STORE_REAL;
    if (ns_rule_read(&rule, value, arena, &field, err) < 0)
        return -1;
    *end = text_of(value, arena);
    return 0;
}

static int read_range(const struct row *row, struct ns_attr *attr, struct ns_arena *arena,
                      struct ns_error *err)
{
    attr->min = attr->storage == NS_STORE_INT ? "-1e15" : "-1e300";
    attr->max = attr->min + 1;
    if (attr->unit != NS_PLAIN && !row->min)
        attr->min = "0";
    if (read_end(row->min, attr, &attr->min, arena, err) < 0)
        return -1;
    return read_end(row->max, attr, &attr->max, arena, err);
}

static int read_choices(const struct ns_value *list, struct ns_attr *attr, struct ns_arena *arena,
                        struct ns_error *err)
{
    const char **words = ns_arena_alloc(arena, ns_value_count(list) + 1, sizeof *words);

    attr->choices = words;
    NS_EACH (word, list)
        if (word->type == NS_TEXT && ns_check_doc(word->text, err) == 0)
            *words++ = word->text;
    if (list && list->type == NS_LIST && (size_t)(words - attr->choices) == list->count)
        return 0;
    ns_fail(err, "the choices of %s are not a list of words", attr->name);
    return ns_hint(err, "write them as in choices = { 'head', 'tail' }");
}

static int read_default(const struct ns_value *value, struct ns_attr *attr, struct ns_arena *arena,
                        struct ns_error *err)
{
    struct ns_attr constant = {.name = attr->name, .storage = NS_STORE_REAL, .unit = attr->unit};
    struct ns_rule rule =
        ns_rule_of(attr->refers == NS_KIND_RANDOM ? &constant : attr, "the default of");
    union ns_field field;

    if (attr->storage == NS_STORE_NUMBERS && value->type == NS_TABLE && value->count == 0)
        return 0;
    if (rule.attr->storage > NS_STORE_TEXT) {
        ns_fail(err, "%s cannot have that default", attr->name);
        return ns_hint(err, "leave it out; a list of numbers may have the default {}");
    }
    if (ns_rule_read(&rule, value, arena, &field, err) < 0)
        return -1;
    attr->initial =
        text_of(attr->storage == NS_STORE_FLAG ? &NS_BOOL_AT(NULL, field.flag) : value, arena);
    return ns_check_doc(attr->initial, err);
}

static int check_declaration(const struct row *row, enum ns_row_use use, const char *name,
                             struct ns_error *err)
{
    enum type type = type_of(row);

    if (use == NS_ROW_VARIABLE && type > FLAG)
        ns_fail(err, "the variable %s is not a number or a flag", name);
    else if (use == NS_ROW_ARGUMENT && row->initial)
        ns_fail(err, "the argument %s has a default", name);
    else if ((row->min || row->max) && type > INTEGER && type != NUMBERS)
        ns_fail(err, "%s has a range, and is of type %s", name, types[type]);
    else if (row->choices && type != CHOICE)
        ns_fail(err, "%s has choices, and is of type %s", name, types[type]);
    else if (row->tcl && !ns_is_tcl_name(row->tcl))
        ns_fail(err, "%s has a name for Tcl that is not one word", name);
    else
        return ns_check_doc(row->doc, err);
    return ns_hint(err, "change its declaration");
}

int ns_read_row(const struct ns_value *spec, enum ns_row_use use, struct ns_arena *arena,
                struct ns_attr *attr, struct ns_error *err)
{
    struct row row = {.type = UNTYPED};

    if (spec->type != NS_TABLE) {
        ns_fail(err, "%s is not described by a table", attr->name);
        return ns_hint(err, "write it as in %s = { default = 50, doc = 'What it does' }",
                       attr->name);
    }
    if (use == NS_ROW_VARIABLE) /* such as an average of packets */
        row.type = ns_value_find(spec, "default") ? UNTYPED : NUMBER;
    if (ns_attrs_read(row_keys, attr->name, spec, arena, &row, err) < 0 ||
        check_declaration(&row, use, attr->name, err) < 0)
        return -1;

    enum type type = type_of(&row);
    bool has_range =
        use == NS_ROW_VARIABLE ? row.min || row.max : type <= INTEGER || type == NUMBERS;

    attr->storage = type < RANDOM ? (enum ns_storage)type : NS_STORE_OBJECT;
    attr->refers = type == RANDOM ? NS_KIND_RANDOM : type == NODE ? NS_KIND_NODE : NS_KIND_ANY;
    attr->unit = (enum ns_unit)row.unit;
    attr->doc = row.doc;
    attr->ns2 = row.tcl;
    attr->flags = (row.fixed ? NS_FIXED : 0U) | (type == RANDOM ? NS_PART : 0U) |
                  (use == NS_ROW_ATTRIBUTE && !row.initial ? NS_REQUIRED : 0U);
    if ((has_range && read_range(&row, attr, arena, err) < 0) ||
        (type == CHOICE && read_choices(row.choices, attr, arena, err) < 0))
        return -1;
    return row.initial ? read_default(row.initial, attr, arena, err) : 0;
}
