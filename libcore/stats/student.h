#ifndef NS_STATS_STUDENT_H
#define NS_STATS_STUDENT_H

#include <stdint.h>

/* The t within ±t of which Student's distribution has `confidence` of its mass. `confidence` is
 * between 0 and 1, and `freedom` is at least 1. */
double ns_student_t(double confidence, int64_t freedom);

#endif
