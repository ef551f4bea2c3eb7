#include "stats/study.h"

#include "base/output.h"

static double end_of(const struct ns_study *study)
{
    return isinf(study->to) || study->run->state == NS_RUN_CUT ? fmin(study->to, study->run->t_to)
                                                               : study->to;
}

static double edge(const struct ns_study *study, int32_t window)
{
    return round((study->from + window * study->query->interval) * 1e12) / 1e12;
}

struct ns_period ns_window_period(const struct ns_study *study, int32_t window)
{
    if (study->query->interval == 0)
        return (struct ns_period){study->from, fmax(end_of(study), study->from)};
    return (struct ns_period){edge(study, window), fmin(edge(study, window + 1), end_of(study))};
}

static int refuse_cells(struct ns_error *err)
{
    ns_fail(err, "the series would have more than %d rows for one run", NS_MOST_CELLS);
    return ns_hint(err, "use a longer --interval, a shorter window, or fewer flows");
}

int ns_window_count(const struct ns_study *study, size_t subjects, int32_t *count,
                    struct ns_error *err)
{
    double interval = study->query->interval;
    double windows =
        interval > 0 ? fmax(ceil((end_of(study) - study->from) / interval - 1e-9), 0) : 1;

    if (windows * fmax((double)subjects, 1) > NS_MOST_CELLS)
        return refuse_cells(err);
    *count = (int32_t)windows;
    return 0;
}

bool ns_next_piece(const struct ns_study *study, struct ns_period period, struct ns_piece *piece)
{
    double from = fmax(period.from, study->from), to = fmin(period.to, study->to);

    if (to <= from || (piece->begun && study->query->interval == 0))
        return false;
    piece->window = piece->begun ? piece->window + 1 : ns_window_at(study, from);
    piece->begun = true;
    if (study->query->interval > 0) {
        from = fmax(from, edge(study, piece->window));
        to = fmin(to, edge(study, piece->window + 1));
    }
    piece->length = to - from;
    return to > from;
}

void *ns_cell_grow(struct ns_study *study, struct ns_cells *cells, int32_t window, size_t size,
                   struct ns_error *err)
{
    size_t added = (size_t)window + 1 - cells->count;

    study->cells += added;
    if (study->cells > NS_MOST_CELLS) {
        refuse_cells(err);
        return NULL;
    }
    cells->bytes = ns_reserve(cells->bytes, &cells->capacity, cells->count + added, size);
    memset(cells->bytes + cells->count * size, 0, added * size);
    cells->count += added;
    return cells->bytes + (size_t)window * size;
}

const char *ns_study_word(struct ns_study *study, struct ns_span word)
{
    return ns_map_key(ns_map_obtain(&study->words, word.text, word.length, 1));
}

void ns_study_add_drops(struct ns_study *study, struct ns_drops *drops,
                        const struct ns_value *table)
{
    NS_EACH (reason, table)
        if (reason->key && ns_is_number(reason) && fabs(ns_as_real(reason)) < 1e15)
            ns_drops_add(drops, ns_study_word(study, ns_span_of(reason->key)),
                         (int64_t)ns_as_real(reason), &study->arena);
}

static const char *list_steps(unsigned steps, struct ns_output *text)
{
    for (int step = 0; step < NS_PACKET_STEPS; step++)
        if (steps >> step & 1)
            ns_write_format(text, "%s%s", ns_output_length(text) ? "," : "", ns_step_names[step]);
    return ns_output_text(text);
}

static int refuse(const struct ns_study *study, struct ns_needs needs, struct ns_error *err)
{
    const char *filter = ns_value_text(study->run->begin, "filter");
    const char *flag = ns_statistic_names[needs.statistic];
    struct ns_output text = {0};
    const char *steps = list_steps(needs.steps, &text);

    if (filter) {
        ns_fail(err, "--%s needs all the %s records, and the filter '%.150s' has taken some out",
                flag, steps, filter);
        ns_hint(err, "filter less, or choose among nsstat's rows instead");
    } else {
        ns_fail(err, "--%s%s needs the %s records, which this trace lacks", flag,
                study->seen & NS_BIT(needs.totals)
                    ? (study->query->cdf ? " --cdf" : " over a window")
                    : "",
                steps);
        ns_hint(err, "trace them with nsrun --events %s, and keep them", steps);
    }
    ns_output_release(&text);
    return -1;
}

int ns_study_basis(const struct ns_study *study, struct ns_needs needs, struct ns_error *err)
{
    const struct ns_run *run = study->run;
    bool traced = (run->steps & needs.steps) == needs.steps && !(run->narrowed & needs.spoilt_by);
    bool has_totals = needs.totals != NS_EV_OTHER && study->seen & NS_BIT(needs.totals);
    bool whole_run = !ns_query_has_window(study->query) && !study->query->cdf;

    if (traced && (study->seen & needs.evidence) == needs.evidence)
        return NS_FROM_RECORDS;
    if (has_totals && whole_run)
        return NS_FROM_TOTALS;
    if (!study->query->statistics || run->state == NS_RUN_CUT || run->is_silent)
        return NS_FROM_NOTHING;
    return refuse(study, needs, err);
}

void ns_study_release(struct ns_study *study)
{
    ns_arena_release(&study->arena);
    ns_arena_release(&study->row_arena);
    ns_map_release(&study->words);
    free(study->row.items);
    *study = (struct ns_study){0};
}
