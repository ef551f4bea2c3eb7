#include "stats/merge.h"

#include <math.h>

#include "base/digits.h"
#include "base/json.h"
#include "stats/results.h"
#include "stats/row.h"
#include "stats/student.h"

/* Welford's running mean and sum of squared deviations, over the runs that have the figure. */
struct figure {
    const char *key;
    double count, mean, squares;
};

/* The rows that have one scenario and one subject. */
struct group {
    NS_ARRAY(struct figure) figures;
    int64_t runs;
    double first_run;
    size_t serial;
    const char *fingerprint; /* of the first run, or NULL */
    bool runs_differ, incomplete;
};

static const char *keep_word(struct ns_merger *merger, const char *word)
{
    return ns_map_key(ns_map_obtain(&merger->words, word, strlen(word), 1));
}

/* The key is the row's settings and subject as JSON, in our order whatever the row's. */
static struct group *group_of(struct ns_merger *merger, const struct ns_value *row)
{
    static const enum ns_role roles[] = {NS_ROLE_SETTING, NS_ROLE_SUBJECT};
    struct ns_value *items = ns_arena_alloc(&merger->scratch, row->count, sizeof *items);
    struct ns_value identity = ns_table_of(items, 0);

    for (size_t i = 0; i < NS_COUNT_OF(roles); i++) {
        for (const struct ns_result_key *key = ns_result_keys; key->name; key++) {
            const struct ns_value *item =
                key->role == roles[i] ? ns_value_find(row, key->name) : NULL;

            if (item)
                items[identity.count++] = ns_value_copy(item, &merger->scratch);
        }
    }
    ns_output_clear(&merger->key);
    ns_json_write(&merger->key, &identity);
    return ns_map_obtain(&merger->groups, merger->key.start, ns_output_length(&merger->key),
                         sizeof(struct group));
}

static void add_figure(struct ns_merger *merger, struct group *group, const struct ns_value *item)
{
    size_t i = 0;

    while (i < group->figures.count && strcmp(group->figures.items[i].key, item->key) != 0)
        i++;
    if (i == group->figures.count)
        NS_PUSH(group->figures, (struct figure){.key = keep_word(merger, item->key)});
    if (!ns_is_number(item))
        return;

    struct figure *figure = &group->figures.items[i];
    double deviation = ns_as_real(item) - figure->mean;

    figure->mean += deviation / ++figure->count;
    figure->squares += deviation * (ns_as_real(item) - figure->mean);
}

/* A run is known by its scenario, its seed and its replication. One group of it is enough to ask.
 */
static void warn_of_repeat(struct ns_merger *merger, const struct group *group,
                           const struct ns_value *row)
{
    const struct ns_value *run =
        NS_TABLE_OF(NS_REAL_AT("seed", ns_value_number(row, "seed", NAN)),
                    NS_REAL_AT("replication", ns_value_number(row, "replication", NAN)));
    const struct ns_value *params = ns_value_find(row, "params");
    const char *name = ns_value_text(row, "name");
    struct ns_error warning;

    if (!ns_value_find(row, "seed"))
        return;
    ns_output_clear(&merger->key);
    ns_json_write(&merger->key, run);
    ns_json_write_text(&merger->key, name ? name : "");
    if (params)
        ns_json_write(&merger->key, params);

    size_t *first = ns_map_obtain(&merger->runs, merger->key.start, ns_output_length(&merger->key),
                                  sizeof *first);

    if (*first == group->serial) {
        ns_fail(&warning, "'%.80s' has runs with the same parameters, seed and replication",
                name ? name : "");
        ns_hint(&warning, "they count as independent; see that no run is given twice, and that "
                          "different scenarios have different names");
        ns_warn(&merger->warner, &warning);
    }
    *first = *first ? *first : group->serial;
}

void ns_merger_add(struct ns_merger *merger, const struct ns_value *row)
{
    struct group *group = group_of(merger, row);
    const char *fingerprint = ns_value_text(row, "fingerprint");

    if (group->runs++ == 0) {
        group->serial = merger->groups.values.count;
        group->first_run = INFINITY;
        group->fingerprint = fingerprint ? keep_word(merger, fingerprint) : NULL;
    }
    if (fingerprint && group->fingerprint && strcmp(fingerprint, group->fingerprint) != 0)
        group->runs_differ = true;
    group->first_run = fmin(group->first_run, ns_value_number(row, "run", 0));
    group->incomplete |= ns_value_find(row, "incomplete") != NULL;
    NS_EACH (item, row)
        if (ns_result_key(item->key).role <= NS_ROLE_WINDOW && !ns_is_interval_key(item->key))
            add_figure(merger, group, item);
    warn_of_repeat(merger, group, row);
    ns_arena_clear(&merger->scratch);
}

/* A run that has no drop for some reason has no key for it either, and that means 0. */
static void count_missing_as_zero(struct figure *figure, double runs)
{
    figure->squares += figure->mean * figure->mean * figure->count * (runs - figure->count) / runs;
    figure->mean *= figure->count / runs;
    figure->count = runs;
}

static bool runs_are_identical(struct group *group)
{
    for (size_t i = 0; i < group->figures.count; i++) {
        struct figure *figure = &group->figures.items[i];

        if (strncmp(figure->key, NS_DROPPED_FOR, strlen(NS_DROPPED_FOR)) == 0)
            count_missing_as_zero(figure, (double)group->runs);
        group->runs_differ |= figure->squares > 0;
    }
    return group->runs > 1 && !group->runs_differ;
}

static struct ns_value rounded(const char *key, double number, int digits)
{
    return isfinite(number) ? NS_REAL_AT(key, ns_round_digits(number, digits))
                            : (struct ns_value){.key = key};
}

static double half_width(struct ns_merger *merger, const struct figure *figure)
{
    if (figure->count < 2)
        return NAN;

    double *t = ns_map_obtain(&merger->quantiles, &figure->count, sizeof figure->count, sizeof *t);

    if (*t == 0)
        *t = ns_student_t(merger->confidence, (int64_t)figure->count - 1);
    return *t * sqrt(figure->squares / (figure->count - 1) / figure->count);
}

static void add_mean(struct ns_merger *merger, struct ns_values *row, const struct figure *figure,
                     bool identical)
{
    bool is_time = ns_result_key(figure->key).role == NS_ROLE_WINDOW;
    struct ns_output key = {0};

    NS_PUSH(row->list, rounded(figure->key, figure->count > 0 ? figure->mean : NAN,
                               is_time ? 15 : NS_FIGURE_DIGITS));
    if (is_time)
        return;
    ns_write_format(&key, "%s_ci%.10g", figure->key, merger->confidence * 100);
    NS_PUSH(row->list, rounded(ns_output_keep(&key, &merger->scratch),
                               identical ? NAN : half_width(merger, figure), NS_FIGURE_DIGITS));
}

static void warn_of_identical(const struct ns_merger *merger, const struct ns_value *identity)
{
    const char *name = ns_value_text(identity, "name");
    struct ns_error warning;

    ns_fail(&warning, "replications of '%.80s' were identical, and so give no confidence interval",
            name ? name : "");
    ns_hint(&warning, "no random number changes their outcome; add a random start, source or loss");
    ns_warn(&merger->warner, &warning);
}

static void build_row(struct ns_merger *merger, struct group *group, struct ns_values *row)
{
    const char *key = ns_map_key(group);
    bool identical = runs_are_identical(group);
    struct ns_value identity;
    struct ns_error unused; /* the key is JSON of our own writing */

    ns_json_read(key, strlen(key), &merger->scratch, &identity, &unused);
    NS_EACH (item, &identity)
        NS_PUSH(row->list, *item);
    NS_PUSH(row->list, NS_INT_AT("n", group->runs));
    if (identical) {
        NS_PUSH(row->list, NS_BOOL_AT("identical", true));
        warn_of_identical(merger, &identity);
    }
    if (group->incomplete)
        NS_PUSH(row->list, NS_BOOL_AT("incomplete", true));
    for (size_t i = 0; i < group->figures.count; i++)
        add_mean(merger, row, &group->figures.items[i], identical);
}

static int compare_groups(const void *left, const void *right)
{
    const struct group *a = *(void *const *)left, *b = *(void *const *)right;

    if (a->first_run != b->first_run)
        return a->first_run < b->first_run ? -1 : 1;
    return (a->serial > b->serial) - (a->serial < b->serial);
}

void ns_merger_finish(struct ns_merger *merger,
                      void (*take_row)(void *context, const struct ns_value *row), void *context)
{
    struct ns_values items = {0};

    if (merger->groups.values.count > 0)
        qsort(merger->groups.values.items, merger->groups.values.count, sizeof(void *),
              compare_groups);
    for (size_t i = 0; i < merger->groups.values.count; i++) {
        items.list.count = 0;
        build_row(merger, merger->groups.values.items[i], &items);

        struct ns_value row = ns_table_of(items.list.items, items.list.count);

        take_row(context, &row);
        ns_arena_clear(&merger->scratch);
    }
    free(items.list.items);
}

void ns_merger_release(struct ns_merger *merger)
{
    for (size_t i = 0; i < merger->groups.values.count; i++)
        free(((struct group *)merger->groups.values.items[i])->figures.items);
    ns_map_release(&merger->groups);
    ns_map_release(&merger->words);
    ns_map_release(&merger->runs);
    ns_map_release(&merger->quantiles);
    ns_output_release(&merger->key);
    ns_arena_release(&merger->scratch);
}
