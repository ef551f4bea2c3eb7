/* Cells of CSV (RFC 4180) and of TSV. */
#ifndef NS_BASE_CSV_H
#define NS_BASE_CSV_H

#include "base/output.h"
#include "base/value.h"

/* Writes one cell, without a separator after it. `separator` is a comma or a tab. NULL and null
 * give an empty cell, and a list or a table gives its JSON. A text that a spreadsheet would take
 * for a formula gets an apostrophe in front. */
void ns_csv_write(struct ns_output *out, const struct ns_value *value, char separator);

#endif
