/* The records that say how a viewer is to show the network: `style`, `mark` and `annotation`. They
 * pass from the scenario into the trace, and change nothing in the simulation. */
#ifndef NS_SCENARIO_STYLE_H
#define NS_SCENARIO_STYLE_H

#include "scenario/scenario.h"

/* Checks a scenario record of one of these kinds, and shows it at its time, or now. It leaves the
 * objects and `scratch` alone, so any hook may call it. */
int ns_scenario_add_style(struct ns_scenario *scenario, const struct ns_value *record,
                          struct ns_error *err);

/* Writes such a trace record, unchecked; or keeps a copy until the trace begins. */
void ns_scenario_show(struct ns_scenario *scenario, const char *ev, const struct ns_value *facts);

#endif
