#include "stats/variables.h"

#include "base/suggest.h"

struct cell {
    double seconds, mean, squares; /* West's running form of the weighted variance */
    double min, max, last, samples;
    bool has_value;
};

struct tally {
    const char *object, *name, *unit;
    double value, since;
    struct ns_cells cells;
};

static void include(struct cell *cell, double value, double seconds)
{
    double deviation = value - cell->mean;

    cell->min = cell->has_value ? fmin(cell->min, value) : value;
    cell->max = cell->has_value ? fmax(cell->max, value) : value;
    cell->last = value;
    cell->has_value = true;
    if (seconds > 0) {
        cell->seconds += seconds;
        cell->mean += deviation * (seconds / cell->seconds);
        cell->squares += seconds * deviation * (value - cell->mean);
    }
}

static int hold(struct ns_study *study, struct tally *tally, double until, struct ns_error *err)
{
    struct ns_period period = {tally->since, until};

    for (struct ns_piece piece = {0}; ns_next_piece(study, period, &piece);) {
        struct cell *cell = ns_cell(study, &tally->cells, piece.window, sizeof *cell, err);

        if (!cell)
            return -1;
        include(cell, tally->value, piece.length);
    }
    return 0;
}

static struct tally *tally_of(struct ns_variables *variables, const struct ns_record *record)
{
    struct ns_output *key = &variables->key;

    ns_output_clear(key);
    ns_write(key, record->object.text, record->object.length);
    ns_write_char(key, '\0');
    ns_write(key, record->name.text, record->name.length);

    struct tally *tally =
        ns_map_obtain(&variables->tallies, key->start, ns_output_length(key), sizeof *tally);

    if (!tally->object) {
        tally->object = ns_map_key(tally);
        tally->name = tally->object + record->object.length + 1;
        tally->unit =
            ns_has(record, NS_KEY_UNIT) ? ns_study_word(variables->study, record->unit) : NULL;
        tally->since = record->t;
    }
    return tally;
}

static bool is_chosen(const struct ns_study *study, const struct tally *tally)
{
    return !study->query->variable || strcmp(study->query->variable, tally->name) == 0;
}

int ns_variables_take(struct ns_variables *variables, const struct ns_record *record,
                      struct ns_error *err)
{
    const uint32_t keys =
        NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_OBJECT) | NS_BIT(NS_KEY_NAME) | NS_BIT(NS_KEY_VALUE);
    struct ns_study *study = variables->study;

    if (ns_record_need(record, keys, err) < 0)
        return -1;

    struct tally *tally = tally_of(variables, record);
    int32_t window = ns_window_at(study, record->t);

    if (!is_chosen(study, tally))
        return 0;
    if (hold(study, tally, record->t, err) < 0)
        return -1;
    tally->value = record->value;
    tally->since = record->t;
    if (window == NS_NO_WINDOW)
        return 0;

    struct cell *cell = ns_cell(study, &tally->cells, window, sizeof *cell, err);

    if (!cell)
        return -1;
    cell->samples++;
    include(cell, record->value, 0);
    return 0;
}

static void report_window(struct ns_study *study, const struct tally *tally, int32_t window)
{
    struct cell cell = {0};

    if ((size_t)window < tally->cells.count)
        cell = ((const struct cell *)(const void *)tally->cells.bytes)[window];
    if (!cell.has_value)
        cell.min = cell.max = cell.last = NAN;
    ns_row_start(study);
    ns_row_add(study, NS_TEXT_AT("object", tally->object));
    ns_row_add(study, NS_TEXT_AT("variable", tally->name));
    if (tally->unit)
        ns_row_add(study, NS_TEXT_AT("unit", tally->unit));
    ns_row_add_window(study, window);
    ns_row_add_period(study, ns_window_period(study, window));
    ns_row_add_figure(study, "mean", cell.seconds > 0 ? cell.mean : cell.last);
    ns_row_add_figure(study, "stddev", sqrt(cell.squares / cell.seconds));
    ns_row_add_figure(study, "min", cell.min);
    ns_row_add_figure(study, "max", cell.max);
    ns_row_add_figure(study, "last", cell.last);
    ns_row_add_figure(study, "samples", cell.samples);
    ns_row_send(study);
}

static int check_found(const struct ns_variables *variables, struct ns_error *err)
{
    const struct ns_study *study = variables->study;
    struct ns_suggestion suggestion = {.wrong = study->query->variable};

    if (!study->query->statistics || study->run->state == NS_RUN_CUT)
        return 0;
    if (variables->tallies.values.count == 0) {
        ns_fail(err, "--var needs var records, and this run has none");
        return ns_hint(
            err, "follow a variable in the scenario, as in sim:follow(flow.source, \"cwnd\")");
    }
    for (size_t i = 0; i < variables->tallies.values.count; i++) {
        const struct tally *tally = variables->tallies.values.items[i];

        if (is_chosen(study, tally))
            return 0;
        ns_suggest(&suggestion, tally->name);
    }
    ns_fail(err, "this run follows no variable '%.80s'", suggestion.wrong);
    return ns_suggestion_hint(&suggestion, err);
}

int ns_variables_report(struct ns_variables *variables, struct ns_error *err)
{
    struct ns_study *study = variables->study;
    int32_t windows;

    if (check_found(variables, err) < 0 ||
        ns_window_count(study, variables->tallies.values.count, &windows, err) < 0)
        return -1;
    for (size_t i = 0; i < variables->tallies.values.count; i++) {
        struct tally *tally = variables->tallies.values.items[i];

        if (!is_chosen(study, tally))
            continue;
        if (hold(study, tally, study->run->t_to, err) < 0)
            return -1;
        for (int32_t window = 0; window < windows; window++)
            report_window(study, tally, window);
    }
    return 0;
}

void ns_variables_release(struct ns_variables *variables)
{
    for (size_t i = 0; i < variables->tallies.values.count; i++)
        free(((struct tally *)variables->tallies.values.items[i])->cells.bytes);
    ns_map_release(&variables->tallies);
    ns_output_release(&variables->key);
}
