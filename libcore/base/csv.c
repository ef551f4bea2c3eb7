#include "base/csv.h"

#include <math.h>

#include "base/json.h"

static void write_tsv_text(struct ns_output *out, const char *text)
{
    static const char special[] = "\t\n\r\\", letters[] = "tnr\\";

    for (; *text; text++) {
        const char *found = strchr(special, *text);

        if (found)
            ns_write_format(out, "\\%c", letters[found - special]);
        else
            ns_write_char(out, *text);
    }
}

static void write_text(struct ns_output *out, const char *text, char separator)
{
    bool quoted = separator == ',' && text[strcspn(text, ",\"\r\n")];

    if (quoted)
        ns_write_char(out, '"');
    if (*text && strchr("=+-@\t\r", *text))
        ns_write_char(out, '\'');
    if (separator != ',') {
        write_tsv_text(out, text);
        return;
    }
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
        ns_write(out, text, (size_t)(quote - text));
        ns_write_text(out, "\"\"");
    }
    ns_write_text(out, text);
    if (quoted)
        ns_write_char(out, '"');
}

void ns_csv_write(struct ns_output *out, const struct ns_value *value, char separator)
{
    if (!value || value->type == NS_NULL || (value->type == NS_REAL && !isfinite(value->real)))
        return;
    if (value->type == NS_TEXT) {
        write_text(out, value->text, separator);
    } else if (value->type == NS_LIST || value->type == NS_TABLE) {
        struct ns_output json = {0};

        ns_json_write(&json, value);
        write_text(out, ns_output_text(&json), separator);
        ns_output_release(&json);
    } else {
        ns_json_write(out, value);
    }
}
