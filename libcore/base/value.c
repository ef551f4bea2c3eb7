#include "base/value.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/digits.h"
#include "base/suggest.h"

const struct ns_value *ns_value_find(const struct ns_value *table, const char *key)
{
    if (!table || table->type != NS_TABLE)
        return NULL;
    NS_EACH (item, table)
        if (item->key[0] == key[0] && strcmp(item->key, key) == 0)
            return item;
    return NULL;
}

const char *ns_value_text(const struct ns_value *table, const char *key)
{
    const struct ns_value *item = ns_value_find(table, key);

    return item && item->type == NS_TEXT ? item->text : NULL;
}

double ns_value_number(const struct ns_value *table, const char *key, double otherwise)
{
    const struct ns_value *item = ns_value_find(table, key);

    return ns_is_number(item) ? ns_as_real(item) : otherwise;
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(((const struct ns_value *)a)->key, ((const struct ns_value *)b)->key);
}

void ns_sort_by_key(struct ns_value *items, size_t count)
{
    qsort(items, count, sizeof *items, compare_keys);
}

struct ns_value ns_value_copy(const struct ns_value *value, struct ns_arena *arena)
{
    struct ns_value copy = *value;

    if (value->key)
        copy.key = ns_arena_text(arena, value->key, strlen(value->key));
    if (value->type == NS_TEXT)
        copy.text = ns_arena_text(arena, value->text, strlen(value->text));
    if (ns_value_count(value) > 0) {
        struct ns_value *items = ns_arena_alloc(arena, value->count, sizeof *items);

        for (size_t i = 0; i < value->count; i++)
            items[i] = ns_value_copy(&value->items[i], arena);
        if (value->type == NS_TABLE)
            ns_sort_by_key(items, value->count);
        copy.items = items;
    }
    return copy;
}

const struct ns_value *ns_value_keep(const struct ns_value *table, struct ns_arena *arena)
{
    struct ns_value *kept = ns_arena_alloc(arena, 1 + table->count, sizeof *kept);

    kept[0] = ns_table_of(kept + 1, table->count);
    for (size_t i = 0; i < table->count; i++)
        kept[1 + i] = ns_value_copy(&table->items[i], arena);
    return kept;
}

struct ns_value ns_value_without(const struct ns_value *table, const char *const *keys,
                                 struct ns_arena *arena)
{
    struct ns_value *items = ns_arena_alloc(arena, ns_value_count(table), sizeof *items);
    size_t count = 0;

    NS_EACH (item, table)
        if (ns_word_index(keys, item->key) < 0)
            items[count++] = *item;
    return ns_table_of(items, count);
}

const char *ns_value_show(const struct ns_value *value, char text[NS_SHOWN_VALUE])
{
    static const char *const wholes[] = {[NS_NULL] = "null",
                                         [NS_LIST] = "(a list)",
                                         [NS_TABLE] = "(a table)",
                                         [NS_OBJECT] = "(an object)"};

    switch (value->type) {
    case NS_BOOL:
        snprintf(text, NS_SHOWN_VALUE, "%s", value->flag ? "true" : "false");
        break;
    case NS_INT:
        *ns_put_int(text, value->integer) = '\0';
        break;
    case NS_REAL:
        ns_real_text(value->real, text);
        break;
    case NS_TEXT:
        snprintf(text, NS_SHOWN_VALUE, "'%.60s%s'", value->text,
                 strlen(value->text) > 60 ? "..." : "");
        break;
    default:
        snprintf(text, NS_SHOWN_VALUE, "%s", wholes[value->type]);
    }
    return text;
}
