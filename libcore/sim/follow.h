/* Reports the values of an object's variable or attribute as `var` records. */
#ifndef NS_SIM_FOLLOW_H
#define NS_SIM_FOLLOW_H

#include "sim/object.h"

/* `settings` has `object` and `name`; and, to sample in place of reporting each change, `interval`.
 * It may have `start`. */
int ns_follow(struct ns_sim *sim, const struct ns_value *settings, struct ns_error *err);

void ns_report_variable(const struct ns_object *object, const char *name, double value,
                        enum ns_unit unit);

#endif
