/* What the statistics of one run share: the windows of time, what is known of the trace, and the
 * row that is being written. */
#ifndef NS_STATS_STUDY_H
#define NS_STATS_STUDY_H

#include "base/map.h"
#include "net/drops.h"
#include "stats/histogram.h"
#include "stats/query.h"

enum { NS_MOST_CELLS = 4000000 }; /* windows times subjects, in one run */

struct ns_study {
    const struct ns_query *query;
    const struct ns_run *run;
    double from, to; /* `to` is infinite unless it is fixed */
    unsigned seen;   /* the kinds of record that have come */
    size_t cells;
    const char *fingerprint; /* or NULL */

    struct ns_arena arena; /* lasts for the run */
    struct ns_map words;

    NS_ARRAY(struct ns_value) row;
    size_t head; /* the items that begin every row of the run */
    struct ns_arena row_arena;
    void (*take_row)(void *context, const struct ns_value *row);
    void *context;
};

/* A subject's figures in each window. Empty when zeroed. */
struct ns_cells {
    char *bytes;
    size_t count, capacity;
};

enum { NS_NO_WINDOW = -1 };

/* The window that a time is in. A time a hair below an edge, as 0.3 is of 3 * 0.1, is on it. */
static inline int32_t ns_window_at(const struct ns_study *study, double t)
{
    if (t < study->from || t >= study->to)
        return NS_NO_WINDOW;
    if (study->query->interval == 0)
        return 0;
    return (int32_t)fmin((t - study->from) / study->query->interval + 1e-9, NS_MOST_CELLS);
}

struct ns_period {
    double from, to;
};

/* While the run goes on, its last window has no end unless --to gives one. */
struct ns_period ns_window_period(const struct ns_study *study, int32_t window);

/* Once the run has ended. Fails if there are too many for that many subjects. */
int ns_window_count(const struct ns_study *study, size_t subjects, int32_t *count,
                    struct ns_error *err);

/* Goes through the windows that a period touches:
 *     for (struct ns_piece piece = {0}; ns_next_piece(study, period, &piece);) */
struct ns_piece {
    int32_t window;
    double length;
    bool begun;
};

bool ns_next_piece(const struct ns_study *study, struct ns_period period, struct ns_piece *piece);

/* Returns a cell, zeroed when new; or NULL if the run has too many. */
void *ns_cell_grow(struct ns_study *study, struct ns_cells *cells, int32_t window, size_t size,
                   struct ns_error *err);

static inline void *ns_cell(struct ns_study *study, struct ns_cells *cells, int32_t window,
                            size_t size, struct ns_error *err)
{
    if (NS_RARELY((size_t)window >= cells->count))
        return ns_cell_grow(study, cells, window, size, err);
    return cells->bytes + (size_t)window * size;
}

/* The one copy of a word, which lasts for the run. */
const char *ns_study_word(struct ns_study *study, struct ns_span word);

enum ns_basis { NS_FROM_NOTHING, NS_FROM_RECORDS, NS_FROM_TOTALS };

/* What a statistic needs. */
struct ns_needs {
    enum ns_statistic statistic;
    unsigned steps;     /* all of these must have been traced */
    unsigned evidence;  /* records of each of these must have come, if there was any traffic */
    unsigned spoilt_by; /* the narrowings that would make it wrong */
    enum ns_ev totals;  /* the record that can stand in, or NS_EV_OTHER */
};

/* Returns an ns_basis, or -1 with what to turn on. A summary and a cut run get NS_FROM_NOTHING in
 * place of an error. */
int ns_study_basis(const struct ns_study *study, struct ns_needs needs, struct ns_error *err);

/* Adds the `drops` of a record of totals. */
void ns_study_add_drops(struct ns_study *study, struct ns_drops *drops,
                        const struct ns_value *table);

void ns_study_release(struct ns_study *study);

#endif
