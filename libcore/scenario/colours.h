#ifndef NS_SCENARIO_COLOURS_H
#define NS_SCENARIO_COLOURS_H

#include "base/error.h"

/* Fails unless the text is #rgb, #rrggbb or the name of a colour in CSS, in any case. */
int ns_check_colour(const char *text, struct ns_error *err);

#endif
