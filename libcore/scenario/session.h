/* Lets another program drive simulations: the work of nsrun --interactive. Each record is acted on
 * as it comes, and each request gets one answer, which is flushed with the trace before it. */
#ifndef NS_SCENARIO_SESSION_H
#define NS_SCENARIO_SESSION_H

#include "scenario/sweep.h"

/* Returns the number of requests that were refused, or -1 if a scenario, the input or the output
 * has failed. Of the options it ignores those for threads, shards and progress. */
int64_t ns_interact(const struct ns_sweep_options *options, struct ns_output *out,
                    struct ns_error *err);

#endif
