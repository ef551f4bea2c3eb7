/* The verbs that put a script's colours, labels and marks into the trace in JSON. */
#include "base/suggest.h"
#include "scenario/style.h"
#include "tcl/bridge.h"
#include "trace/style.h"

/* nam takes a word, degrees as in 30deg, or a multiple of pi. Returns NaN for anything else. */
static double degrees_of(const char *text)
{
    char *end;
    double number = strtod(text, &end);

    if (end == text)
        return ns_degrees_of_direction(text);
    return strcmp(end, "deg") == 0 ? number : *end ? NAN : 180 * number;
}

/* The bytes that the script would write into a file. */
static const char *external_text(Tcl_Obj *word, struct ns_arena *arena)
{
    Tcl_DString bytes;
    const char *text = Tcl_UtfToExternalDString(NULL, Tcl_GetString(word), -1, &bytes);

    text = ns_arena_text(arena, text, strlen(text));
    Tcl_DStringFree(&bytes);
    return text;
}

/* Null if the word does not suit the key. */
static struct ns_value fact_of(const char *key, Tcl_Obj *word, struct ns_arena *arena)
{
    static const char *const ids[] = {"node", "from", "to", "flow", NULL};
    static const char *const lengths[] = {"x", "y", "width", "height", NULL};
    struct ns_error unused;
    int64_t id;
    double number;

    if (ns_word_index(ids, key) >= 0)
        return ns_tcl_integer(word, 0, INT32_MAX, &id, &unused) < 0 ? (struct ns_value){0}
                                                                    : NS_INT_AT(key, id);
    if (ns_word_index(lengths, key) >= 0)
        number = ns_tcl_real(word, &number, &unused) < 0 ? NAN : number;
    else if (strcmp(key, "orient") == 0 || strcmp(key, "queue_at") == 0)
        number = degrees_of(Tcl_GetString(word));
    else if (strcmp(key, "removed") == 0)
        return NS_BOOL_AT(key, true);
    else
        return NS_TEXT_AT(key, external_text(word, arena));
    return isfinite(number) ? NS_REAL_AT(key, number) : (struct ns_value){0};
}

/* show ev {key value ...} writes that record. ns-2 checks none of these values, so a record with a
 * bad one is left out, and is no error. */
static int show(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    Tcl_Obj **words;
    int count;

    (void)err;
    if (!bridge->jsonl.drain || Tcl_ListObjGetElements(NULL, args[1], &count, &words) != TCL_OK)
        return 0;

    struct ns_arena arena = {0};
    struct ns_value *items = ns_arena_alloc(&arena, (size_t)count / 2, sizeof *items);
    const struct ns_value facts = ns_table_of(items, (size_t)count / 2);
    bool is_valid = true;

    for (size_t i = 0; i < facts.count; i++) {
        items[i] = fact_of(Tcl_GetString(words[2 * i]), words[2 * i + 1], &arena);
        is_valid &= items[i].type != NS_NULL;
    }
    if (is_valid)
        ns_scenario_show(&bridge->scenario, Tcl_GetString(args[0]), &facts);
    ns_arena_release(&arena);
    return 0;
}

/* shows_styles tells whether `show` does anything. */
static int shows_styles(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    (void)err;
    return ns_tcl_return(bridge, NS_BOOL_AT(NULL, bridge->jsonl.drain != NULL));
}

const struct ns_verb ns_style_verbs[] = {
    {"show", 2, show},
    {"shows_styles", 0, shows_styles},
    {0},
};
