/* A line of a nam file is a letter, and then options in any order: `l -t 0.5 -s 0 -d 1 -S DOWN`. */
#ifndef NS_TRACE_NAM_READER_OPTIONS_H
#define NS_TRACE_NAM_READER_OPTIONS_H

#include "base/digits.h"
#include "trace/record.h"

struct ns_nam_options {
    uint64_t given;            /* a bit for each letter, counted from 'A' */
    struct ns_span values[64]; /* without their quotes or braces */
    bool is_damaged;           /* the line is, or a value that has been asked for */
};

/* `text` follows the line's letter, and must come from an ns_input. */
void ns_nam_parse_options(struct ns_nam_options *options, const char *text);

static inline bool ns_nam_has(const struct ns_nam_options *options, char letter)
{
    return options->given >> (letter - 'A') & 1;
}

/* These set `is_damaged` if the option is missing, or is not of their type. */

static inline struct ns_span ns_nam_text(struct ns_nam_options *options, char letter)
{
    if (ns_nam_has(options, letter))
        return options->values[letter - 'A'];
    options->is_damaged = true;
    return NS_SPAN("");
}

static inline int64_t ns_nam_int(struct ns_nam_options *options, char letter)
{
    const struct ns_span text = ns_nam_text(options, letter);
    int64_t number = 0;

    options->is_damaged |=
        text.length == 0 || ns_scan_padded_int(text.text, &number) != text.text + text.length;
    return number;
}

static inline double ns_nam_real(struct ns_nam_options *options, char letter)
{
    const struct ns_span text = ns_nam_text(options, letter);
    double number = 0;

    options->is_damaged |= ns_scan_real(text.text, &number) != text.text + text.length;
    return number;
}

/* The time of `-t`, which must be one that a simulation could reach. `*` gives 0. */
double ns_nam_time(struct ns_nam_options *options);

/* The direction of an option such as `-o right-down`, `-o 30deg` or `-a 0.5`, in degrees
 * anticlockwise from the right. NAN if it is missing, or no direction. */
double ns_nam_degrees(const struct ns_nam_options *options, char letter);

/* A rate or a delay in any form that a script may have written it. */
double ns_nam_rate(struct ns_nam_options *options, char letter);
double ns_nam_delay(struct ns_nam_options *options, char letter);

#endif
