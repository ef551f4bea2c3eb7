#ifndef NS_SCENARIO_REGISTRY_H
#define NS_SCENARIO_REGISTRY_H

#include "sim/model.h"

/* Every model that a scenario can name. NULL-terminated. */
extern const struct ns_model *const ns_models[];

#endif
