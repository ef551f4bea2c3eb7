/* Reads a line of ns-2 from left to right. After a mismatch `at` is NULL, and further reads do
 * nothing, so that a caller need check only once. Blanks before an item are skipped. The line
 * must come from an ns_input. */
#ifndef NS_TRACE_COLUMNS_H
#define NS_TRACE_COLUMNS_H

#include "base/digits.h"
#include "trace/record.h"

struct ns_columns {
    const char *at;
};

static inline bool ns_columns_skip_blanks(struct ns_columns *in)
{
    if (NS_RARELY(!in->at))
        return false;
    in->at += *in->at == ' ';
    while (NS_RARELY(*in->at == ' ' || *in->at == '\t'))
        in->at++;
    return true;
}

static inline int64_t ns_columns_int(struct ns_columns *in)
{
    int64_t number = 0;

    if (ns_columns_skip_blanks(in))
        in->at = ns_scan_padded_int(in->at, &number);
    return number;
}

static inline double ns_columns_real(struct ns_columns *in)
{
    double number = 0;

    if (ns_columns_skip_blanks(in))
        in->at = ns_scan_real(in->at, &number);
    return number;
}

/* A time, which must be one that a simulation could reach. */
static inline double ns_columns_time(struct ns_columns *in)
{
    double time = ns_columns_real(in);

    if (NS_RARELY(time < 0 || time > 1e9))
        in->at = NULL;
    return time;
}

static inline struct ns_span ns_columns_word(struct ns_columns *in)
{
    if (!ns_columns_skip_blanks(in))
        return NS_SPAN("");

    const char *first = in->at, *end = first;

    while ((unsigned char)*end > ' ')
        end++;
    in->at = end > first ? end : NULL;
    return (struct ns_span){first, (size_t)(end - first)};
}

static inline void ns_columns_expect(struct ns_columns *in, const char *text)
{
    if (ns_columns_skip_blanks(in))
        in->at = strncmp(in->at, text, strlen(text)) == 0 ? in->at + strlen(text) : NULL;
}

/* Moves on to just after the next `text`. */
static inline void ns_columns_seek(struct ns_columns *in, const char *text)
{
    if (in->at && (in->at = strstr(in->at, text)))
        in->at += strlen(text);
}

static inline bool ns_columns_ended(struct ns_columns *in)
{
    return ns_columns_skip_blanks(in) && !*in->at;
}

#endif
