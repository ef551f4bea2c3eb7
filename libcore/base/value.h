/* A value of any type: what JSON, Lua and command lines hand to the library, and get back. */
#ifndef NS_BASE_VALUE_H
#define NS_BASE_VALUE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/memory.h"

struct ns_object;

enum ns_value_type {
    NS_NULL,
    NS_BOOL,
    NS_INT,
    NS_REAL,
    NS_TEXT,
    NS_LIST,
    NS_TABLE, /* a list whose items have keys, all different */
    NS_OBJECT,
};

/* A value owns nothing: its text and items belong to whoever made it, usually in an arena. */
struct ns_value {
    enum ns_value_type type;
    const char *key;
    union {
        bool flag;
        int64_t integer;
        double real;
        const char *text;
        struct ns_object *object;
        struct {
            const struct ns_value *items;
            size_t count;
        };
    };
};

/* A list or a table that is being built. */
struct ns_values {
    NS_ARRAY(struct ns_value) list;
};

#define NS_BOOL_AT(name, value) ((struct ns_value){NS_BOOL, name, {.flag = (value)}})
#define NS_INT_AT(name, value) ((struct ns_value){NS_INT, name, {.integer = (value)}})
#define NS_REAL_AT(name, value) ((struct ns_value){NS_REAL, name, {.real = (value)}})
#define NS_TEXT_AT(name, value) ((struct ns_value){NS_TEXT, name, {.text = (value)}})
#define NS_OBJECT_AT(name, value) ((struct ns_value){NS_OBJECT, name, {.object = (value)}})

static inline struct ns_value ns_table_of(const struct ns_value *items, size_t count)
{
    return (struct ns_value){.type = NS_TABLE, .items = items, .count = count};
}

/* A table of the given items, which lasts to the end of the enclosing block. */
#define NS_TABLE_OF(...)                                                                \
    (&(const struct ns_value){.type = NS_TABLE,                                         \
                              .items = (const struct ns_value[]){__VA_ARGS__},          \
                              .count = sizeof((const struct ns_value[]){__VA_ARGS__}) / \
                                       sizeof(struct ns_value)})

/* Loops over a list or table; over nothing if `whole` is NULL or anything else. */
#define NS_EACH(item, whole)                                               \
    for (const struct ns_value *item = ns_value_next(whole, NULL); (item); \
         (item) = ns_value_next(whole, item))

static inline size_t ns_value_count(const struct ns_value *whole)
{
    return whole && (whole->type == NS_LIST || whole->type == NS_TABLE) ? whole->count : 0;
}

static inline const struct ns_value *ns_value_next(const struct ns_value *whole,
                                                   const struct ns_value *item)
{
    size_t index = item ? (size_t)(item - whole->items) + 1 : 0;

    return index < ns_value_count(whole) ? &whole->items[index] : NULL;
}

/* These three give NULL or `otherwise` if `table` is no table, or has no such item. */
const struct ns_value *ns_value_find(const struct ns_value *table, const char *key);
const char *ns_value_text(const struct ns_value *table, const char *key);
double ns_value_number(const struct ns_value *table, const char *key, double otherwise);

static inline bool ns_is_number(const struct ns_value *value)
{
    return value && (value->type == NS_INT || value->type == NS_REAL);
}

static inline double ns_as_real(const struct ns_value *number)
{
    return number->type == NS_INT ? (double)number->integer : number->real;
}

void ns_sort_by_key(struct ns_value *items, size_t count);

/* A deep copy, with the items of every table in the order of their keys. */
struct ns_value ns_value_copy(const struct ns_value *value, struct ns_arena *arena);

/* A deep copy of a table whose own items keep their order. */
const struct ns_value *ns_value_keep(const struct ns_value *table, struct ns_arena *arena);

/* A shallow copy of a table, less the keys of a NULL-terminated list. */
struct ns_value ns_value_without(const struct ns_value *table, const char *const *keys,
                                 struct ns_arena *arena);

enum { NS_SHOWN_VALUE = 72 };

/* The value as an error message quotes it. Returns `text`. */
const char *ns_value_show(const struct ns_value *value, char text[NS_SHOWN_VALUE]);

#endif
