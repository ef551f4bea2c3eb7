/* The fast way into ns_json_read(), which is five times as fast as Jansson. */
#ifndef NS_BASE_JSON_SCAN_H
#define NS_BASE_JSON_SCAN_H

#include "base/value.h"

/* Reads a NUL-terminated object that is all ASCII, and has no escapes and no long lists. Declines
 * anything else, and whatever is wrong. */
bool ns_json_scan(const char *line, size_t length, struct ns_arena *arena, struct ns_value *table);

#endif
