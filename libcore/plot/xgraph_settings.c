#include "plot/xgraph_settings.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "base/suggest.h"

#define BLANKS " \t"

enum { LONGEST_NAME = 32 };

static const char *const without_effect[] = {
    "Animate",    "Background", "BarBase",   "BarWidth",     "Border",    "BorderSize", "BoundBox",
    "Debug",      "DelayValue", "Device",    "Disposition",  "FileOrDev", "FitX",       "FitY",
    "Foreground", "Format X",   "Format Y",  "Geometry",     "GridSize",  "GridStyle",  "LabelFont",
    "LineWidth",  "NoButton",   "NoLegend",  "ReverseVideo", "TickAxis",  "Ticks",      "TitleFont",
    "ZeroColor",  "ZeroStyle",  "ZeroWidth", "PixelMarkers", "Color",     "Style",      NULL};

const char *ns_xgraph_text(struct ns_figure *figure, const char *text)
{
    size_t length = strlen(text);

    if (text[0] == '"') {
        length -= length > 1 && text[length - 1] == '"' ? 2 : 1;
        text++;
    }
    return ns_figure_text(figure, "%.*s", (int)(length < 200 ? length : 200), text);
}

static int read_flag(const char *name, const char *value, bool *flag, struct ns_error *err)
{
    static const char *const words[] = {"off", "on", "false", "true", "no", "yes", "0", "1"};

    for (size_t i = 0; i < NS_COUNT_OF(words); i++) {
        if (strcasecmp(words[i], value) == 0) {
            *flag = i % 2 == 1;
            return 0;
        }
    }
    ns_fail(err, "%s cannot be '%.60s'", name, value);
    return ns_hint(err, "use on or off");
}

static int read_limit(const char *name, const char *value, struct ns_limit_of_axis *limit,
                      struct ns_error *err)
{
    char *end;
    double number = strtod(value, &end);

    if (end == value || *end || !(fabs(number) <= NS_LARGEST_VALUE)) {
        ns_fail(err, "%s cannot be '%.60s'", name, value);
        return ns_hint(err, "use a number");
    }
    *limit = (struct ns_limit_of_axis){true, number};
    return 0;
}

static int set(struct ns_xgraph_settings *settings, struct ns_figure *figure, const char *name,
               const char *value, struct ns_error *err)
{
    const struct {
        const char *name, **text;
        bool *flag;
        struct ns_limit_of_axis *limit;
    } known[] = {
        {"TitleText", .text = &settings->title},      {"XUnitText", .text = &settings->x.label},
        {"YUnitText", .text = &settings->y.label},    {"BarGraph", .flag = &settings->bars},
        {"NoLines", .flag = &settings->no_lines},     {"Markers", .flag = &settings->markers},
        {"StyleMarkers", .flag = &settings->markers}, {"LargePixels", .flag = &settings->markers},
        {"LogX", .flag = &settings->x.log},           {"LogY", .flag = &settings->y.log},
        {"XLowLimit", .limit = &settings->x.min},     {"XHighLimit", .limit = &settings->x.max},
        {"YLowLimit", .limit = &settings->y.min},     {"YHighLimit", .limit = &settings->y.max},
    };
    struct ns_suggestion suggestion = {.wrong = name};

    for (size_t i = 0; i < NS_COUNT_OF(known); i++) {
        if (strcasecmp(known[i].name, name) != 0)
            continue;
        if (known[i].flag)
            return read_flag(known[i].name, value, known[i].flag, err);
        if (known[i].limit)
            return read_limit(known[i].name, value, known[i].limit, err);
        if (known[i].text)
            *known[i].text = ns_xgraph_text(figure, value);
        return 0;
    }
    for (const char *const *other = without_effect; *other; other++)
        if (strcasecmp(*other, name) == 0)
            return 0;
    for (size_t i = 0; i < NS_COUNT_OF(known); i++)
        ns_suggest(&suggestion, known[i].name);
    ns_fail(err, "xgraph has no setting '%s'", name);
    return ns_suggestion_hint(&suggestion, err);
}

int ns_xgraph_set(struct ns_xgraph_settings *settings, struct ns_figure *figure, const char *line,
                  struct ns_error *err)
{
    size_t length = strcspn(line, ":");
    char name[LONGEST_NAME], *dot;

    if (!line[length] || length >= sizeof name) {
        ns_fail(err, "'%.60s' is not a setting", line);
        return ns_hint(err, "write it as in 'BarGraph: on'");
    }
    snprintf(name, sizeof name, "%.*s", (int)length, line);

    const char *value = line + length + 1 + strspn(line + length + 1, BLANKS);
    unsigned long number = strtoul(name, &dot, 10);
    bool is_of_set = isdigit((unsigned char)name[0]) && *dot == '.' && number < NS_NAMED_SETS;

    if (is_of_set && strcasecmp(dot + 1, "Name") == 0) {
        settings->names[number] = ns_xgraph_text(figure, value);
        return 0;
    }
    return set(settings, figure, is_of_set ? dot + 1 : name, value, err);
}
