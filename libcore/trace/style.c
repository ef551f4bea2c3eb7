#include "trace/style.h"

#include <math.h>

#include "base/json.h"

static const struct direction {
    const char *word;
    double degrees;
} directions[] = {
    {"right", 0},     {"right-up", 45},    {"up", 90},          {"left-up", 135},
    {"left", 180},    {"left-down", -135}, {"down", -90},       {"right-down", -45},
    {"up-right", 45}, {"up-left", 135},    {"down-left", -135}, {"down-right", -45},
};

double ns_degrees_of_direction(const char *word)
{
    for (size_t i = 0; i < NS_COUNT_OF(directions); i++)
        if (strcmp(directions[i].word, word) == 0)
            return directions[i].degrees;
    return NAN;
}

const char *ns_direction_of_degrees(double degrees)
{
    for (size_t i = 0; i < NS_COUNT_OF(directions); i++)
        if (fmod(degrees - directions[i].degrees, 360) == 0)
            return directions[i].word;
    return NULL;
}

void ns_write_inert_text(struct ns_output *out, const char *text, size_t most)
{
    static const char active[] = "\"{}[]\\$;", inert[] = "'()()/_,";

    for (size_t at = 0, length; text[at]; at += length ? length : 1) {
        const char *sign = strchr(active, text[at]);

        length = ns_utf8_length(text + at);
        if (at + length > most)
            return;
        if (sign)
            ns_write_char(out, inert[sign - active]);
        else if (length == 0 || (unsigned char)text[at] < ' ' || text[at] == '\x7f')
            ns_write_char(out, length ? ' ' : '?');
        else
            ns_write(out, text + at, length);
    }
}

void ns_write_ns2_annotation(struct ns_output *out, double now, const char *ev,
                             const struct ns_value *facts)
{
    const char *text = strcmp(ev, "annotation") == 0 ? ns_value_text(facts, "text") : NULL;

    if (!text)
        return;

    /* A space keeps it from reading as the line of a failed run. */
    bool seems_ours = strncmp(text, "nspipe", strlen("nspipe")) == 0;

    ns_write_format(out, "v %.17g eval {set sim_annotation {%s", now, seems_ours ? " " : "");
    ns_write_inert_text(out, text, SIZE_MAX);
    ns_write_text(out, "}}\n");
}
