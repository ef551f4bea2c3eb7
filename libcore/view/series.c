#include "view/series.h"

#include <inttypes.h>
#include <math.h>

enum { BINS = 1024, MOST_WRITTEN = 40, MOST_SUBJECTS = 200000 };

#define FIRST_WIDTH 1e-9

static const struct {
    const char *name;
    size_t most; /* that get bins */
} kinds[NS_SERIES_KINDS] = {{"events", 1},        {"drops", 1},      {"failures", 1},
                            {"throughput", 1024}, {"sequence", 256}, {"queue", 1024},
                            {"variable", 256}};

/* `value` is the sum, or else the last one. `low` is NaN in a bin without any. */
struct bin {
    float low, high;
    double value;
};

struct series {
    int64_t subject[2];
    struct bin *bins;     /* NULL until they are needed, and beyond the limit */
    double weight;        /* the greatest are written */
    double since, length; /* of a queue: its present length, which counts once it has lasted */
};

static bool is_sum(enum ns_series_kind kind)
{
    return kind <= NS_SERIES_THROUGHPUT;
}

static void merge(struct bin *into, struct bin later, enum ns_series_kind kind)
{
    if (isnan(later.low))
        return;
    *into = (struct bin){fminf(into->low, later.low), fmaxf(into->high, later.high),
                         later.value + (is_sum(kind) ? into->value : 0)};
}

static void clear_bins(struct bin *bins, size_t from)
{
    for (size_t i = from; i < BINS; i++)
        bins[i] = (struct bin){NAN, NAN, 0};
}

static void widen(struct ns_view_series *all)
{
    all->width *= 2;
    all->used = (all->used + 1) / 2;
    for (enum ns_series_kind kind = 0; kind < NS_SERIES_KINDS; kind++) {
        for (size_t each = 0; each < all->of[kind].values.count; each++) {
            struct bin *bins = ((struct series *)all->of[kind].values.items[each])->bins;

            for (size_t i = 0; bins && i < BINS / 2; i++) {
                bins[i] = bins[2 * i];
                merge(&bins[i], bins[2 * i + 1], kind);
            }
            if (bins)
                clear_bins(bins, BINS / 2);
        }
    }
}

static size_t bin_at(struct ns_view_series *all, double t)
{
    double age = fmax(t - all->origin, 0);

    all->width = fmax(all->width, FIRST_WIDTH);
    while (age / all->width >= BINS)
        widen(all);

    size_t index = (size_t)(age / all->width);

    all->used = index < all->used ? all->used : index + 1;
    return index;
}

static struct series *series_of(struct ns_view_series *all, enum ns_series_kind kind, int64_t first,
                                int64_t second)
{
    const int64_t subject[] = {first, second};
    struct series *series = ns_map_find(&all->of[kind], subject, sizeof subject);

    if (series || all->of[kind].values.count == MOST_SUBJECTS)
        return series;
    series = ns_map_add(&all->of[kind], subject, sizeof subject, sizeof *series);
    memcpy(series->subject, subject, sizeof subject);
    return series;
}

static void count(struct ns_view_series *all, enum ns_series_kind kind, struct series *series,
                  double t, double value)
{
    size_t index = bin_at(all, t);
    float rounded = (float)fmax(fmin(value, 1e38), -1e38);

    if (series && !series->bins && all->with_bins[kind] < kinds[kind].most) {
        all->with_bins[kind]++;
        series->bins = ns_alloc(BINS, sizeof *series->bins);
        clear_bins(series->bins, 0);
    }
    if (!series || !series->bins)
        return;
    merge(&series->bins[index], (struct bin){rounded, rounded, value}, kind);
    series->weight = is_sum(kind)              ? series->weight + value
                     : kind == NS_SERIES_QUEUE ? fmax(series->weight, value)
                                               : series->weight + 1;
}

static void count_for(struct ns_view_series *all, enum ns_series_kind kind, int64_t subject,
                      double t, double value)
{
    count(all, kind, series_of(all, kind, subject, 0), t, value);
}

static void settle_queue(struct ns_view_series *all, struct series *queue)
{
    if (queue->bins || queue->length > 0)
        count(all, NS_SERIES_QUEUE, queue, queue->since, queue->length);
}

static void take_link_event(struct ns_view_series *all, const struct ns_record *record)
{
    struct series *queue = series_of(all, NS_SERIES_QUEUE, record->from, record->to);

    if (!queue || !all->has_queues || !ns_has(record, NS_KEY_QLEN))
        return;
    if (record->t > queue->since)
        settle_queue(all, queue);
    queue->since = record->t;
    queue->length = (double)record->qlen;
}

static void take_packet(struct ns_view_series *all, const struct ns_record *record, int32_t flow)
{
    count_for(all, NS_SERIES_EVENTS, 0, record->t, 1);
    if (record->ev == NS_EV_DROP)
        count_for(all, NS_SERIES_DROPS, 0, record->t, 1);
    if (ns_has(record, NS_KEY_FROM) && ns_has(record, NS_KEY_TO))
        take_link_event(all, record);
    if (flow == NS_VIEW_NONE || ns_view_is_ack(record))
        return;
    if (record->ev == NS_EV_DELIVER && ns_has(record, NS_KEY_SIZE))
        count_for(all, NS_SERIES_THROUGHPUT, flow, record->t, (double)record->size);
    if (record->ev == NS_EV_SEND && ns_has(record, NS_KEY_SEQ))
        count_for(all, NS_SERIES_SEQUENCE, flow, record->t, (double)record->seq);
}

void ns_view_series_take(struct ns_view_series *all, const struct ns_record *record,
                         int32_t subject)
{
    if (record->ev < NS_EV_VAR)
        take_packet(all, record, subject);
    else if (record->ev == NS_EV_VAR && subject != NS_VIEW_NONE)
        count_for(all, NS_SERIES_VARIABLE, subject, record->t, record->value);
    else if (record->ev == NS_EV_OTHER &&
             (ns_span_is(record->ev_name, "down") || ns_span_is(record->ev_name, "node_down")))
        count_for(all, NS_SERIES_FAILURES, 0, record->t, 1);
}

static void write_series(const struct ns_view_series *all, enum ns_series_kind kind,
                         const struct series *series, struct ns_output *out)
{
    ns_write_format(out, "{\"kind\":\"%s\",\"subject\":[%" PRId64 ",%" PRId64 "],\"bins\":[",
                    kinds[kind].name, series->subject[0], series->subject[1]);
    for (size_t i = 0; i < all->used; i++) {
        const struct bin *bin = &series->bins[i];

        ns_write_text(out, i > 0 ? "," : "");
        if (isnan(bin->low) || !isfinite(bin->value))
            ns_write_text(out, "null");
        else if (is_sum(kind))
            ns_write_format(out, "[%.15g]", bin->value);
        else
            ns_write_format(out, "[%.7g,%.7g,%.7g]", bin->value, (double)bin->low,
                            (double)bin->high);
    }
    ns_write_text(out, "]}");
}

/* Returns the series with bins that weighs most, and leaves it weightless; or NULL. */
static const struct series *take_greatest(const struct ns_map *map)
{
    struct series *greatest = NULL;

    for (size_t i = 0; i < map->values.count; i++) {
        struct series *series = map->values.items[i];

        if (series->bins && series->weight > (greatest ? greatest->weight : 0))
            greatest = series;
    }
    if (greatest)
        greatest->weight = 0;
    return greatest;
}

void ns_view_series_write(struct ns_view_series *all, struct ns_output *out)
{
    const struct ns_map *queues = &all->of[NS_SERIES_QUEUE];
    const char *comma = "";

    ns_write_text(out, ",\"links\":[");
    for (size_t i = 0; i < queues->values.count; i++) {
        struct series *queue = queues->values.items[i];

        settle_queue(all, queue);
        ns_write_format(out, "%s[%" PRId64 ",%" PRId64 "]", i > 0 ? "," : "", queue->subject[0],
                        queue->subject[1]);
    }
    ns_write_format(out, "],\"bins\":{\"origin\":%.17g,\"width\":%.17g},\"series\":[", all->origin,
                    fmax(all->width, FIRST_WIDTH));
    for (enum ns_series_kind kind = 0; kind < NS_SERIES_KINDS; kind++) {
        const struct series *series;

        for (int i = 0; i < MOST_WRITTEN && (series = take_greatest(&all->of[kind])); i++) {
            ns_write_text(out, comma);
            write_series(all, kind, series, out);
            comma = ",";
        }
    }
    ns_write_char(out, ']');
}

void ns_view_series_release(struct ns_view_series *all)
{
    for (enum ns_series_kind kind = 0; kind < NS_SERIES_KINDS; kind++) {
        for (size_t i = 0; i < all->of[kind].values.count; i++)
            free(((struct series *)all->of[kind].values.items[i])->bins);
        ns_map_release(&all->of[kind]);
    }
}
