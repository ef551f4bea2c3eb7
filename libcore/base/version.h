#ifndef NS_BASE_VERSION_H
#define NS_BASE_VERSION_H

#include "base/error.h"
#include "base/value.h"

#define NS_VERSION "0.1.0"

/* The `format` of the scenarios, traces and results that this version writes. */
#define NS_FORMAT 1

/* Fails if the record's `format` is later than this version knows. */
int ns_check_format(const struct ns_value *record, struct ns_error *err);

#endif
