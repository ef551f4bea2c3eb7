/* JSON to values and back. */
#ifndef NS_BASE_JSON_H
#define NS_BASE_JSON_H

#include "base/error.h"
#include "base/output.h"
#include "base/value.h"

enum { NS_DEEPEST_NESTING = 32 };

/* Reads one line that holds one JSON object. The table and all in it belong to `arena`. */
int ns_json_read(const char *line, size_t length, struct ns_arena *arena, struct ns_value *table,
                 struct ns_error *err);

/* Writes compact JSON. A number that is not finite becomes null. */
void ns_json_write(struct ns_output *out, const struct ns_value *value);
void ns_json_write_line(struct ns_output *out, const struct ns_value *value);

/* Writes each item of a table as `,"key":value`, to continue an object that has been begun. */
void ns_json_write_members(struct ns_output *out, const struct ns_value *table);

/* Writes a quoted string. Bytes that are not UTF-8 become U+FFFD. */
void ns_json_write_text(struct ns_output *out, const char *text);

/* The length of the well-formed UTF-8 character at `text`, or 0. */
size_t ns_utf8_length(const char *text);

#endif
