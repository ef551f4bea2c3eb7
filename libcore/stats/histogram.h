/* Weights of values that are not negative, in buckets under 0.8% wide. Its size depends on how far
 * apart the values are, and not on how many there are. */
#ifndef NS_STATS_HISTOGRAM_H
#define NS_STATS_HISTOGRAM_H

#include <stddef.h>
#include <stdint.h>

/* Empty when zeroed. */
struct ns_histogram {
    double *weights;
    int32_t first, count; /* the buckets that `weights` holds */
    double zeros;         /* the weight of the values under a picosecond */
    double total, min, max;
};

void ns_histogram_add(struct ns_histogram *histogram, double value, double weight);
void ns_histogram_merge(struct ns_histogram *into, const struct ns_histogram *from);

/* The least value that `fraction` of the weight does not exceed, within 0.4%; NaN if empty. */
double ns_histogram_quantile(const struct ns_histogram *histogram, double fraction);

/* The lower edge of the bucket of `value`. */
double ns_histogram_edge(double value);

/* The exact weight of the values below an edge. */
double ns_histogram_below(const struct ns_histogram *histogram, double edge);

void ns_histogram_release(struct ns_histogram *histogram);

#endif
