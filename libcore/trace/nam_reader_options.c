#include "trace/nam_reader_options.h"

#include <math.h>

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static const char *skip_blanks(const char *at)
{
    while (is_blank(*at))
        at++;
    return at;
}

static inline bool is_option_or_end(const char *at)
{
    return !at[0] ||
           (at[0] == '-' && (unsigned)((at[1] | ' ') - 'a') < 26 && (is_blank(at[2]) || !at[2]));
}

/* ns-2 escapes nothing within a value. So its closing quote or brace is the first that an option or
 * the end follows. These two return where that next option begins, or NULL. */
static const char *read_enclosed(const char *at, struct ns_span *value)
{
    const char closing = *at == '{' ? '}' : '"';

    for (const char *end = strchr(at + 1, closing); end; end = strchr(end + 1, closing)) {
        const char *next = skip_blanks(end + 1);

        if (!*next || (next > end + 1 && is_option_or_end(next))) {
            *value = (struct ns_span){at + 1, (size_t)(end - at - 1)};
            return next;
        }
    }
    return NULL;
}

/* It may be empty, or have several words, as the colour `light blue` does. */
static inline const char *read_bare(const char *at, struct ns_span *value)
{
    const char *first = at, *end = at;

    for (; !is_option_or_end(at); at = skip_blanks(end))
        for (end = at + 1; (unsigned char)*end > ' ';)
            end++;
    *value = (struct ns_span){first, (size_t)(end - first)};
    return at;
}

void ns_nam_parse_options(struct ns_nam_options *options, const char *text)
{
    const char *at = skip_blanks(text);
    uint64_t given = 0, repeated = 0; /* as in two lines that have run together */

    for (at = is_option_or_end(at) ? at : NULL; at && *at;) {
        struct ns_span *value = &options->values[at[1] - 'A'];
        uint64_t bit = NS_BIT(at[1] - 'A');

        at = skip_blanks(at + 2);
        at = *at == '{' || *at == '"' ? read_enclosed(at, value) : read_bare(at, value);
        repeated |= given & bit;
        given |= at ? bit : 0;
    }
    options->given = given;
    options->is_damaged = !at || repeated;
}

double ns_nam_time(struct ns_nam_options *options)
{
    double time = ns_span_is(ns_nam_text(options, 't'), "*") ? 0 : ns_nam_real(options, 't');

    options->is_damaged |= time < 0 || time > 1e9;
    return time;
}

double ns_nam_degrees(const struct ns_nam_options *options, char letter)
{
    static const struct {
        const char *name;
        double degrees;
    } directions[] = {{"right", 0},        {"up", 90},          {"left", 180},
                      {"down", -90},       {"right-up", 45},    {"up-right", 45},
                      {"left-up", 135},    {"up-left", 135},    {"left-down", -135},
                      {"down-left", -135}, {"right-down", -45}, {"down-right", -45}};
    double number;

    if (!ns_nam_has(options, letter))
        return NAN;

    const struct ns_span text = options->values[letter - 'A'];
    const char *end = text.length > 0 ? ns_scan_real(text.text, &number) : NULL;

    for (size_t i = 0; i < NS_COUNT_OF(directions); i++)
        if (ns_span_is(text, directions[i].name))
            return directions[i].degrees;
    if (!end || fabs(number) > 1e9)
        return NAN;

    const struct ns_span unit = {end, text.length - (size_t)(end - text.text)};

    if (unit.length == 0) /* a multiple of pi */
        return number * 180;
    return ns_span_is(unit, "deg") ? number : NAN;
}

/* Returns the number, and leaves the first two letters after it in `suffix`. */
static double read_quantity(struct ns_nam_options *options, char letter, char suffix[2])
{
    const struct ns_span text = ns_nam_text(options, letter);
    double number = 0;
    const char *end = text.length > 0 ? ns_scan_real(text.text, &number) : NULL;

    for (int i = 0; end && i < 2 && end + i < text.text + text.length; i++)
        suffix[i] = end[i];
    options->is_damaged |= !end || number < 0 || number > 1e18;
    return number;
}

double ns_nam_rate(struct ns_nam_options *options, char letter)
{
    static const char prefixes[] = "kmgtp";
    static const double factors[] = {1e3, 1e6, 1e9, 1e12, 1e15};
    char suffix[2] = {0};
    double number = read_quantity(options, letter, suffix);
    const char *prefix = strchr(prefixes, suffix[0] | ' ');

    return number * (prefix ? factors[prefix - prefixes] : 1) * (suffix[1] == 'B' ? 8 : 1);
}

double ns_nam_delay(struct ns_nam_options *options, char letter)
{
    static const char prefixes[] = "munp";
    static const double divisors[] = {1e3, 1e6, 1e9, 1e12};
    char suffix[2] = {0};
    double number = read_quantity(options, letter, suffix);
    const char *prefix = suffix[0] ? strchr(prefixes, suffix[0]) : NULL;

    return prefix ? number / divisors[prefix - prefixes] : number;
}
