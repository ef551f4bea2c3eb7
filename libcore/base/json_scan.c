/* Each scan function returns where what it has read ends, or NULL to decline. */
#include "base/json_scan.h"

#include "base/digits.h"

enum { MOST_ITEMS = 40, DEEPEST = 4 };

static char *scan_value(char *at, int depth, struct ns_arena *arena, struct ns_value *value);

static char *skip_spaces(char *at)
{
    while (NS_RARELY(*at == ' '))
        at++;
    return at;
}

static char *skip_digits(char *at)
{
    while (ns_is_digit(*at))
        at++;
    return at;
}

/* The closing quote becomes the text's NUL. */
static char *scan_text(char *at, const char **text)
{
    if (*at != '"')
        return NULL;
    *text = ++at;
    while (*at >= ' ' && *at <= '~' && *at != '"' && *at != '\\')
        at++;
    if (*at != '"')
        return NULL;
    *at = '\0';
    return at + 1;
}

static char *scan_number(char *at, struct ns_value *value)
{
    const char *point = skip_digits(at + (*at == '-')), *end;

    if (!ns_begins_json_number(at))
        return NULL;
    value->type = *point == '.' || *point == 'e' || *point == 'E' ? NS_REAL : NS_INT;
    end = value->type == NS_REAL ? ns_scan_json_real(at, &value->real)
                                 : ns_scan_int(at, &value->integer);
    return end ? at + (end - at) : NULL;
}

static char *scan_key(char *at, const struct ns_value *earlier, struct ns_value *item)
{
    at = scan_text(at, &item->key);
    if (!at || *(at = skip_spaces(at)) != ':')
        return NULL;
    for (; earlier < item; earlier++)
        if (earlier->key[0] == item->key[0] && strcmp(earlier->key, item->key) == 0)
            return NULL;
    return skip_spaces(at + 1);
}

static char *scan_whole(char *at, int depth, struct ns_arena *arena, struct ns_value *whole)
{
    struct ns_value items[MOST_ITEMS];
    char closer = *at == '{' ? '}' : ']';
    size_t count = 0;

    whole->type = *at == '{' ? NS_TABLE : NS_LIST;
    for (at = skip_spaces(at + 1); *at != closer; count++) {
        if (count == MOST_ITEMS || depth == DEEPEST || (count > 0 && *at++ != ','))
            return NULL;
        items[count] = (struct ns_value){0};
        at = skip_spaces(at);
        if (whole->type == NS_TABLE && !(at = scan_key(at, items, &items[count])))
            return NULL;
        if (!(at = scan_value(at, depth + 1, arena, &items[count])))
            return NULL;
        at = skip_spaces(at);
    }
    whole->items =
        memcpy(ns_arena_alloc(arena, count, sizeof *items), items, count * sizeof *items);
    whole->count = count;
    return at + 1;
}

static char *scan_value(char *at, int depth, struct ns_arena *arena, struct ns_value *value)
{
    if (*at == '"') {
        value->type = NS_TEXT;
        return scan_text(at, &value->text);
    }
    if (*at == '{' || *at == '[')
        return scan_whole(at, depth, arena, value);
    if (*at <= '9')
        return scan_number(at, value);

    const char *word = *at == 't' ? "true" : *at == 'f' ? "false" : "null";

    value->type = *at == 'n' ? NS_NULL : NS_BOOL;
    value->flag = *at == 't';
    return strncmp(at, word, strlen(word)) == 0 ? at + strlen(word) : NULL;
}

bool ns_json_scan(const char *line, size_t length, struct ns_arena *arena, struct ns_value *table)
{
    enum { LONGEST_LINE = 4096 };
    char *copy =
        line[0] == '{' && length < LONGEST_LINE ? ns_arena_text(arena, line, length) : NULL;

    *table = (struct ns_value){0};
    return copy && scan_whole(copy, 0, arena, table) == copy + length;
}
