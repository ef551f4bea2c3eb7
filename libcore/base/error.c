#include "base/error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

int ns_fail(struct ns_error *err, const char *cause, ...)
{
    struct ns_error fresh = {0}; /* the arguments may point into *err */
    va_list args;

    va_start(args, cause);
    vsnprintf(fresh.cause, sizeof fresh.cause, cause, args);
    va_end(args);
    *err = fresh;
    return -1;
}

int ns_hint(struct ns_error *err, const char *hint, ...)
{
    va_list args;

    va_start(args, hint);
    vsnprintf(err->hint, sizeof err->hint, hint, args);
    va_end(args);
    return -1;
}

int ns_locate(struct ns_error *err, struct ns_where where)
{
    if (err->place[0] || !where.file || err->upstream)
        return -1;
    if (where.line > 0)
        snprintf(err->place, sizeof err->place, "%.370s:%" PRId64, where.file, where.line);
    else
        snprintf(err->place, sizeof err->place, "%s", where.file);
    return -1;
}

int ns_fail_upstream(struct ns_error *err, const char *message)
{
    ns_fail(err, "%s", message);
    err->upstream = true;
    return -1;
}

const char *ns_error_text(const struct ns_error *err, char text[NS_ERROR_TEXT])
{
    snprintf(text, NS_ERROR_TEXT, "%s%s%s%s%s", err->place, err->place[0] ? ": " : "", err->cause,
             err->hint[0] ? "; " : "", err->hint);
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f')
            *c = *c == '\n' || *c == '\t' ? ' ' : '?';
    return text;
}

const char *ns_error_relay(const struct ns_error *err, const char *program,
                           char text[NS_ERROR_TEXT])
{
    char own[NS_ERROR_TEXT];

    if (err->upstream)
        return ns_error_text(err, text);
    snprintf(text, NS_ERROR_TEXT, "%.16s: %.1210s", program, ns_error_text(err, own));
    return text;
}
