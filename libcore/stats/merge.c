#include "stats/merge.h"

#include <math.h>

#include "base/digits.h"
#include "base/json.h"
#include "stats/forms.h"
#include "stats/means.h"
#include "stats/row.h"
#include "stats/settings.h"
#include "stats/student.h"

#define CDF_STEPS 1e6

/* What is known of a key of the rows, so that it is looked up once. */
struct key {
    enum ns_role role;
    int rank; /* of a setting or a subject, in the order of the merged row; else 0 */
    bool is_figure, needs_every_run;
    const char *interval; /* the key of its interval */
};

/* The runs with one name and the same parameters. */
struct scenario {
    struct ns_forms forms;
    const char *name;
};

enum series { NO_SERIES, OF_WINDOWS, OF_QUANTILES };

/* The rows that have one scenario and one subject. */
struct group {
    struct ns_means means;
    const char *identity; /* its settings and subject, as JSON */
    enum series series;
    const struct scenario *scenario; /* NULL unless a run without the row has had it idle */
    int form;
    int64_t first_run;
    size_t serial;
    const char *fingerprint; /* of the first run, or NULL */
    bool may_differ;         /* equal figures do not show that runs are the same; fingerprints do */
    bool has_seeds;
};

static const struct key *key_of(struct ns_merger *merger, const char *name)
{
    struct key *key = ns_map_obtain(&merger->keys, name, strlen(name), sizeof *key);
    struct ns_output text = {0};

    if (key->interval)
        return key;
    key->role = ns_result_key(name).role;
    key->needs_every_run = ns_result_key(name).needs_every_run;
    key->is_figure = key->role <= NS_ROLE_WINDOW && !ns_is_interval_key(name);
    for (int i = 0; ns_common_keys[i].name; i++)
        if (strcmp(ns_common_keys[i].name, name) == 0 && key->role >= NS_ROLE_SUBJECT &&
            key->role <= NS_ROLE_SETTING)
            key->rank = i + 1 + (key->role == NS_ROLE_SUBJECT ? 1000 : 0);
    ns_write_format(&text, "%s_ci%.10g", name, merger->confidence * 100);
    key->interval = ns_output_keep(&text, &merger->arena);
    return key;
}

/* The rows of a series or a distribution differ only in their position, and share a group. */
static enum series series_of(const struct ns_value *row, int32_t *position)
{
    double fraction = ns_value_number(row, "cdf", NAN),
           window = ns_value_number(row, "window", NAN);
    double steps = round(fraction * CDF_STEPS);

    *position = 0;
    if (fraction >= 0 && fraction <= 1 && steps / CDF_STEPS == fraction) {
        *position = (int32_t)steps;
        return OF_QUANTILES;
    }
    if (!isnan(fraction) || !(window >= 0 && window < INT32_MAX && window == floor(window)))
        return NO_SERIES;
    *position = (int32_t)window;
    return OF_WINDOWS;
}

/* The row's settings and subject, in our order whatever the row's. */
static struct ns_value identity_of(struct ns_merger *merger, const struct ns_value *row,
                                   enum series series, struct ns_form *form)
{
    const char *position = series == OF_QUANTILES ? "cdf" : series == OF_WINDOWS ? "window" : "";
    struct ns_value *items = ns_arena_alloc(&merger->scratch, row->count, sizeof *items);
    int *ranks = ns_arena_alloc(&merger->scratch, row->count, sizeof *ranks);
    size_t count = 0;

    NS_EACH (item, row) {
        const struct key *key = key_of(merger, item->key);
        size_t at = count;

        if (key->role == NS_ROLE_SUBJECT && strcmp(item->key, "unit") != 0)
            form->subject_keys |= (uint64_t)1 << key->rank % 64;
        if (key->rank == 0 || strcmp(item->key, position) == 0)
            continue;
        for (count++; at > 0 && ranks[at - 1] > key->rank; at--) {
            items[at] = items[at - 1];
            ranks[at] = ranks[at - 1];
        }
        items[at] = ns_value_copy(item, &merger->scratch);
        ranks[at] = key->rank;
    }
    return ns_table_of(items, count);
}

static struct scenario *scenario_of(struct ns_merger *merger, const struct ns_value *identity)
{
    const char *name = ns_value_text(identity, "name");
    const struct ns_value *params = ns_value_find(identity, "params");

    ns_output_clear(&merger->text);
    ns_json_write_text(&merger->text, name ? name : "");
    if (params)
        ns_json_write(&merger->text, params);

    struct scenario *scenario = ns_map_obtain(&merger->scenarios, merger->text.start,
                                              ns_output_length(&merger->text), sizeof *scenario);

    if (!scenario->name)
        scenario->name = ns_arena_text(&merger->arena, name ? name : "", name ? strlen(name) : 0);
    return scenario;
}

static struct group *group_of(struct ns_merger *merger, const struct ns_value *identity, int form,
                              enum series series)
{
    const char head[] = {(char)form, (char)series};

    ns_output_clear(&merger->text);
    ns_write(&merger->text, head, sizeof head);
    ns_json_write(&merger->text, identity);

    struct group *group = ns_map_obtain(&merger->groups, merger->text.start,
                                        ns_output_length(&merger->text), sizeof *group);

    if (!group->identity)
        *group = (struct group){.identity = ns_map_key(group) + sizeof head,
                                .series = series,
                                .first_run = INT64_MAX,
                                .serial = merger->groups.values.count};
    return group;
}

/* A run is known by its scenario, its seed and its replication. One row of it is enough to ask. */
static void warn_of_repeat(struct ns_merger *merger, const struct scenario *scenario, int form,
                           const struct ns_value *row, const size_t place[2])
{
    const struct {
        const struct scenario *scenario;
        double form, seed, replication;
    } run = {scenario, form, ns_value_number(row, "seed", NAN),
             ns_value_number(row, "replication", NAN)};
    struct ns_error warning;

    if (isnan(run.seed))
        return;

    size_t *first = ns_map_obtain(&merger->runs, &run, sizeof run, 2 * sizeof *first);

    if (first[0] == 0) {
        memcpy(first, place, 2 * sizeof *first);
    } else if (memcmp(first, place, 2 * sizeof *first) == 0) {
        ns_fail(&warning, "'%.80s' has runs with the same parameters, seed and replication",
                scenario->name);
        ns_hint(&warning, "they count as independent; see that no run is given twice, and that "
                          "different scenarios have different names");
        ns_warn(&merger->warner, &warning);
    }
}

static void add_to_group(struct ns_merger *merger, struct group *group, int32_t position,
                         const struct ns_value *row)
{
    const char *fingerprint = ns_value_text(row, "fingerprint");
    uint32_t point = ns_means_point(&group->means, position);

    if (group->first_run == INT64_MAX && fingerprint)
        group->fingerprint = ns_arena_text(&merger->arena, fingerprint, strlen(fingerprint));
    if (!fingerprint || !group->fingerprint || strcmp(fingerprint, group->fingerprint) != 0)
        group->may_differ = true;
    group->has_seeds |= ns_value_find(row, "seed") != NULL;
    group->first_run = ns_run_of(row) < group->first_run ? ns_run_of(row) : group->first_run;
    group->means.points[point].runs++;
    if (ns_value_find(row, "incomplete"))
        group->means.points[point].is_incomplete = true;
    NS_EACH (item, row) {
        const struct key *key = key_of(merger, item->key);

        if (key->is_figure)
            ns_means_add(&group->means, point, ns_map_key(key),
                         ns_is_number(item) ? ns_as_real(item) : NAN);
    }
}

/* A flow or a range of sizes that a run lacks is no zero, but an idle link, node or type is. */
static bool is_idle_if_absent(const struct ns_value *row)
{
    return !ns_value_find(row, "src") &&
           (ns_value_find(row, "from") || ns_value_find(row, "node") || ns_value_find(row, "type"));
}

int ns_merger_add(struct ns_merger *merger, const struct ns_value *row, struct ns_error *err)
{
    struct ns_form like = {ns_row_kind_of(row), .statistics = ns_statistics_in(row)};
    int32_t position;
    enum series series = series_of(row, &position);

    ns_arena_clear(&merger->scratch);

    const struct ns_value identity = identity_of(merger, row, series, &like);
    struct scenario *scenario = scenario_of(merger, &identity);
    int form = ns_forms_add(&scenario->forms, like, row, &merger->arena, err);

    if (form < 0)
        return -1;

    struct group *group = group_of(merger, &identity, form, series);

    group->scenario = is_idle_if_absent(row) ? scenario : NULL;
    group->form = form;
    add_to_group(merger, group, position, row);
    warn_of_repeat(merger, scenario, form, row, (const size_t[]){group->serial, (size_t)position});
    return 0;
}

static int compare_groups(const void *left, const void *right)
{
    const struct group *a = *(void *const *)left, *b = *(void *const *)right;

    if (a->first_run != b->first_run)
        return a->first_run < b->first_run ? -1 : 1;
    return (a->serial > b->serial) - (a->serial < b->serial);
}

static void warn_of_absence(const struct ns_merger *merger, const struct group *group)
{
    struct ns_error warning;

    if (!group->scenario ||
        group->means.points[0].runs >= group->scenario->forms.list.items[group->form].runs)
        return;
    ns_fail(&warning,
            "some rows of '%.80s' are means over only the runs in which their link, node or type "
            "had traffic",
            group->scenario->name);
    ns_hint(&warning, "n says how many; for a mean that counts the idle runs as 0, multiply by n "
                      "and divide by the runs");
    ns_warn(&merger->warner, &warning);
}

int ns_merger_finish(struct ns_merger *merger, struct ns_error *err)
{
    for (size_t i = 0; i < merger->scenarios.values.count; i++) {
        const struct scenario *scenario = merger->scenarios.values.items[i];

        if (ns_forms_check(&scenario->forms, scenario->name, err) < 0)
            return -1;
    }
    for (size_t i = 0; i < merger->groups.values.count; i++)
        warn_of_absence(merger, merger->groups.values.items[i]);
    if (merger->groups.values.count > 0)
        qsort(merger->groups.values.items, merger->groups.values.count, sizeof(void *),
              compare_groups);
    return 0;
}

/* A run that has no drop for some reason has no key for it either, and that means 0. */
static void count_missing_as_zero(struct ns_mean *figure, double runs)
{
    if (figure->count >= runs)
        return;
    figure->squares += figure->mean * figure->mean * figure->count * (runs - figure->count) / runs;
    figure->mean *= figure->count / runs;
    figure->count = runs;
}

/* Returns whether the runs were identical. */
static bool load_figures(const struct group *group, uint32_t point, struct ns_mean *figures)
{
    double runs = group->means.points[point].runs, with_drops = runs;
    bool may_differ = group->may_differ;

    for (uint32_t i = 0; i < group->means.column_count; i++) {
        figures[i] = ns_means_at(&group->means, point, i);
        if (strcmp(figures[i].key, "dropped") == 0)
            with_drops = figures[i].count;
    }
    for (uint32_t i = 0; i < group->means.column_count; i++) {
        if (strncmp(figures[i].key, NS_DROPPED_FOR, strlen(NS_DROPPED_FOR)) == 0)
            count_missing_as_zero(&figures[i], with_drops);
        may_differ |= figures[i].squares > 0;
    }
    return runs > 1 && !may_differ;
}

static struct ns_value rounded(const char *key, double number, int digits)
{
    return isfinite(number) ? NS_REAL_AT(key, ns_round_digits(number, digits))
                            : (struct ns_value){.key = key};
}

static double half_width(struct ns_merger *merger, const struct ns_mean *figure)
{
    if (figure->count < 2)
        return NAN;

    double *t = ns_map_obtain(&merger->quantiles, &figure->count, sizeof figure->count, sizeof *t);

    if (*t == 0)
        *t = ns_student_t(merger->confidence, (int64_t)figure->count - 1);
    return *t * sqrt(figure->squares / (figure->count - 1) / figure->count);
}

static void add_mean(struct ns_merger *merger, struct ns_values *row, const struct ns_mean *figure,
                     bool identical)
{
    const struct key *key = key_of(merger, figure->key);
    bool is_time = key->role == NS_ROLE_WINDOW;

    NS_PUSH(row->list, rounded(figure->key, figure->count > 0 ? figure->mean : NAN,
                               is_time ? 15 : NS_FIGURE_DIGITS));
    if (!is_time)
        NS_PUSH(row->list, rounded(key->interval, identical ? NAN : half_width(merger, figure),
                                   NS_FIGURE_DIGITS));
}

static void warn_of_identical(const struct ns_merger *merger, const struct group *group,
                              const struct ns_values *row)
{
    const struct ns_value identity = ns_table_of(row->list.items, row->list.count);
    const char *name = ns_value_text(&identity, "name");
    struct ns_error warning;

    ns_fail(&warning, "replications of '%.80s' were identical, and so give no confidence interval",
            name ? name : "");
    ns_hint(&warning,
            group->has_seeds
                ? "no random number changes their outcome; add a random start, source or loss"
                : "see that each run has its own seed, and a random start, source or loss");
    ns_warn(&merger->warner, &warning);
}

/* A mean of only the runs that reached a time would be too early. In a series of windows
 * that is the normal course of things, and needs no warning. */
static void discard_if_partial(struct ns_merger *merger, struct ns_mean *figure, double runs,
                               enum series series)
{
    struct ns_error warning;

    if (figure->count == 0 || figure->count >= runs ||
        !key_of(merger, figure->key)->needs_every_run)
        return;
    figure->count = 0;
    if (series == OF_WINDOWS)
        return;
    ns_fail(&warning, "a mean of %s is null, for only some of its runs got that far", figure->key);
    ns_hint(&warning, "run them for longer");
    ns_warn(&merger->warner, &warning);
}

/* Completes a row that has the group's identity. */
static void add_point(struct ns_merger *merger, const struct group *group, uint32_t index,
                      struct ns_mean *figures, struct ns_values *row)
{
    const struct ns_point *point = &group->means.points[index];
    bool identical = load_figures(group, index, figures);

    if (group->series != NO_SERIES)
        NS_PUSH(row->list, group->series == OF_WINDOWS
                               ? NS_INT_AT("window", point->position)
                               : NS_REAL_AT("cdf", point->position / CDF_STEPS));
    NS_PUSH(row->list, NS_INT_AT("n", point->runs));
    if (identical) {
        NS_PUSH(row->list, NS_BOOL_AT("identical", true));
        warn_of_identical(merger, group, row);
    }
    if (point->is_incomplete || merger->is_incomplete)
        NS_PUSH(row->list, NS_BOOL_AT("incomplete", true));
    for (uint32_t i = 0; i < group->means.column_count; i++) {
        if (!figures[i].is_present)
            continue;
        discard_if_partial(merger, &figures[i], point->runs, group->series);
        add_mean(merger, row, &figures[i], identical);
    }
}

void ns_merger_list(struct ns_merger *merger,
                    void (*take_row)(void *context, const struct ns_value *row), void *context)
{
    struct ns_values row = {0};

    for (size_t i = 0; i < merger->groups.values.count; i++) {
        const struct group *group = merger->groups.values.items[i];
        struct ns_value identity;
        struct ns_error unused; /* the identity is JSON of our own writing */

        ns_arena_clear(&merger->scratch);
        ns_json_read(group->identity, strlen(group->identity), &merger->scratch, &identity,
                     &unused);

        struct ns_mean *figures =
            ns_arena_alloc(&merger->scratch, group->means.column_count, sizeof *figures);

        for (uint32_t point = 0; point < group->means.count; point++) {
            row.list.count = 0;
            NS_EACH (item, &identity)
                NS_PUSH(row.list, *item);
            add_point(merger, group, point, figures, &row);

            const struct ns_value table = ns_table_of(row.list.items, row.list.count);

            take_row(context, &table);
        }
    }
    free(row.list.items);
}

void ns_merger_release(struct ns_merger *merger)
{
    for (size_t i = 0; i < merger->groups.values.count; i++)
        ns_means_release(&((struct group *)merger->groups.values.items[i])->means);
    for (size_t i = 0; i < merger->scenarios.values.count; i++)
        free(((struct scenario *)merger->scenarios.values.items[i])->forms.list.items);
    ns_map_release(&merger->scenarios);
    ns_map_release(&merger->groups);
    ns_map_release(&merger->keys);
    ns_map_release(&merger->runs);
    ns_map_release(&merger->quantiles);
    ns_output_release(&merger->text);
    ns_arena_release(&merger->arena);
    ns_arena_release(&merger->scratch);
}
