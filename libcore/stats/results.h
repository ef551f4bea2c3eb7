/* What the keys of a row of results mean: for merging, for tables and for plots. */
#ifndef NS_STATS_RESULTS_H
#define NS_STATS_RESULTS_H

#include "base/output.h"
#include "base/value.h"

enum ns_role {
    NS_ROLE_FIGURE,  /* measured; also any key that is not listed */
    NS_ROLE_WINDOW,  /* when it was measured */
    NS_ROLE_SUBJECT, /* what was measured */
    NS_ROLE_SETTING, /* of the scenario */
    NS_ROLE_RUN,     /* which run, or how many */
};

struct ns_result_key {
    const char *name;
    enum ns_role role;
    const char *label;     /* for an axis */
    const char *unit;      /* "%" for a fraction; NULL for that of the row's variable */
    bool leads;            /* it is the figure to plot of its statistic */
    bool is_lesser;        /* the table of a summary leaves it out */
    bool has_distribution; /* it is the figure that --cdf gives */
    bool needs_every_run;  /* null means "later than the run's end", so a mean must not skip it */
};

#define NS_FIGURE(key, its_label, its_unit) .name = (key), .label = (its_label), .unit = (its_unit)

/* The keys that belong to no statistic. Ends with {0}. */
extern const struct ns_result_key ns_common_keys[];

/* The keys of all statistics, and then the common ones; NULL after the last. */
const struct ns_result_key *ns_nth_result_key(size_t index);

/* Begins the key of each reason for a drop. */
#define NS_DROPPED_FOR "dropped_"

/* Makes up an entry for a key that is not listed. */
struct ns_result_key ns_result_key(const char *name);

/* What a row is about. Flows include their sums by node, by type and over all. */
enum ns_row_kind {
    NS_ROW_OF_FLOWS,
    NS_ROW_OF_LINK,
    NS_ROW_OF_WEB,
    NS_ROW_OF_VARIABLE,
    NS_ROW_KINDS
};

enum ns_row_kind ns_row_kind_of(const struct ns_value *row);

/* Whether a key is that of a confidence interval, such as delay_ci95. */
bool ns_is_interval_key(const char *name);

/* The per cent of confidence that such a key names. */
double ns_interval_level(const char *name);

/* The number of a row's run, or 0. */
int64_t ns_run_of(const struct ns_value *row);

/* The confidence interval of a figure of the row, or NULL. */
const struct ns_value *ns_result_interval(const struct ns_value *row, const char *figure);

/* The unit of a figure of the row, which for a variable is the variable's. */
const char *ns_result_unit(const struct ns_value *row, const char *figure);

/* The unit of a parameter of a row or of a `begin` record, or "". */
const char *ns_param_unit(const struct ns_value *row, const char *param);

/* The unit in which numbers near `size` read well, such as ms: divide them by `factor`. */
struct ns_scale {
    double factor;
    char unit[32];
};

struct ns_scale ns_scale_for(double size, const char *unit);

/* Writes a value for people: `1.5 Mbit/s`, `7.14%`, `red`. `interval` may be NULL. */
void ns_write_readable(struct ns_output *out, const struct ns_value *value,
                       const struct ns_value *interval, const char *unit);

#endif
