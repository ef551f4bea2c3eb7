#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/suggest.h"
#include "cli.h"
#include "plot/registry.h"

struct settings {
    struct ns_plot_options plot;
    bool has_format;
};

enum {
    OUTPUT,
    FORMAT,
    SCRIPT,
    KIND,
    X,
    Y,
    BY,
    RUN,
    AT,
    RANGE,
    LOG_X,
    LOG_Y,
    TITLE,
    X_LABEL,
    Y_LABEL,
    XGRAPH,
    SETTING,
    SIZE
};

static char kind_help[512];

static const struct cli_option options[] = {
    [OUTPUT] = {.name = "output", 'o', "FILE", "Draw into a .png, .svg, .pdf or .txt file"},
    [FORMAT] = {.name = "format",
                0,
                "FORMAT",
                "png, svg, pdf or text; without a file, the default is text"},
    [SCRIPT] = {.name = "script",
                0,
                NULL,
                "Print a gnuplot script with the data in it, and draw nothing"},
    [KIND] = {.name = "kind", 0, "KIND", kind_help},
    [X] = {.name = "x", 0, "KEY", "The parameter, subject or figure along the x axis"},
    [Y] = {.name = "y", 0, "LIST", "The figures or variables to draw, each in a panel"},
    [BY] = {.name = "by", 0, "KEY", "The parameter or subject that picks a line's colour"},
    [RUN] = {.name = "run", 0, "N", "Draw this run of a trace"},
    [AT] = {.name = "at", 0, "TIME", "Draw wireless nodes at this time, and not at the end"},
    [RANGE] = {.name = "range", 0, "METRES", "Take this for their range; ns-2's traces lack it"},
    [LOG_X] = {.name = "log-x", 0, NULL, "Make the x axis logarithmic", "logx"},
    [LOG_Y] = {.name = "log-y", 0, NULL, "Make the y axis logarithmic", "logy"},
    [TITLE] = {.name = "title", 0, "TEXT", "Replace the title"},
    [X_LABEL] =
        {.name = "x-label", 0, "TEXT", "Replace the name of the x axis; its unit stays", "xlabel"},
    [Y_LABEL] = {.name = "y-label", 0, "TEXT", "Replace the name of the first y axis", "ylabel"},
    [XGRAPH] = {.name = "xgraph", 0, NULL, "The files are xgraph's: two numbers on each line"},
    [SETTING] = {.name = "setting",
                 0,
                 "LINE",
                 "With --xgraph, one of its settings, as in 'BarGraph: on'"},
    [SIZE] = {.name = "size",
              0,
              "WxH",
              "In pixels (150 to an inch of PDF), or in characters of text"},
    {0},
};

static int take_size(struct ns_canvas *canvas, char *text, struct ns_error *err)
{
    const char *width = strsep(&text, "x");

    if (!text)
        return ns_fail(err, "'%.80s' is not a size such as 800x500", width);
    if (cli_quantity(width, NS_PLAIN, 20, 10000, &canvas->width, err) < 0)
        return -1;
    return cli_quantity(text, NS_PLAIN, 10, 10000, &canvas->height, err);
}

static int take_format(struct settings *settings, const char *word, struct ns_error *err)
{
    int index = ns_choose(ns_picture_format_names, word, "format", err);

    settings->plot.canvas.format = (enum ns_picture_format)index;
    settings->has_format = true;
    return index < 0 ? -1 : 0;
}

/* Writes `a, b or c`. */
static void list_kinds(struct ns_output *text, bool of_rows)
{
    size_t left = 0;

    for (size_t i = 0; i < ns_plot_kind_count; i++)
        left += (ns_plot_kinds[i]->draw_rows != NULL) == of_rows;
    for (size_t i = 0; i < ns_plot_kind_count; i++) {
        if ((ns_plot_kinds[i]->draw_rows != NULL) != of_rows)
            continue;
        left--;
        ns_write_format(text, "%s%s", ns_plot_kinds[i]->name, left > 1 ? ", " : left ? " or " : "");
    }
}

/* scripts/completion.bash reads the kinds from this. */
static void write_kind_help(void)
{
    struct ns_output text = {0};

    list_kinds(&text, true);
    ns_write_text(&text, " of rows; ");
    list_kinds(&text, false);
    snprintf(kind_help, sizeof kind_help, "%s of a trace", ns_output_text(&text));
    ns_output_release(&text);
}

static int take(void *context, int option, char *argument, struct ns_error *err)
{
    struct settings *settings = context;
    struct ns_plot_options *plot = &settings->plot;
    const char **const texts[SIZE] = {[OUTPUT] = &plot->canvas.path,
                                      [X] = &plot->x,
                                      [BY] = &plot->by,
                                      [TITLE] = &plot->title,
                                      [X_LABEL] = &plot->x_label,
                                      [Y_LABEL] = &plot->y_label};
    bool *const switches[SIZE] = {[SCRIPT] = &plot->script,
                                  [LOG_X] = &plot->log_x,
                                  [LOG_Y] = &plot->log_y,
                                  [XGRAPH] = &plot->is_xgraph};

    if (option == KIND) {
        plot->kind = ns_plot_kind_named(argument, err);
        return plot->kind ? 0 : -1;
    }
    if (option == FORMAT)
        return take_format(settings, argument, err);
    if (option == SIZE)
        return take_size(&plot->canvas, argument, err);
    if (option == AT || option == RANGE) {
        plot->kind = ns_plot_kind_named("field", err);
        return option == AT ? cli_quantity(argument, NS_SECONDS, 0, 1e9, &plot->at, err)
                            : cli_quantity(argument, NS_PLAIN, 0.01, 1e9, &plot->range, err);
    }
    if (option == RUN)
        return cli_integer(argument, 0, (int64_t)1e15, &plot->run, err);
    if (option == SETTING)
        NS_PUSH(plot->settings, (const char *)argument);
    while (option == Y && argument)
        NS_PUSH(plot->y, (const char *)strsep(&argument, ","));
    if (texts[option])
        *texts[option] = argument;
    if (switches[option])
        *switches[option] = true;
    return 0;
}

const struct cli_program cli_program = {
    .name = "nsplot",
    .usage = "[OPTION]... [FILE]...",
    .summary = "Draw nsstat's rows, or a trace, with gnuplot.",
    .options = options,
    .examples = "  nsgen sweep.lua | nsrun | nsstat --throughput | nsplot -o throughput.png\n"
                "  nsplot --kind sequence -o segments.pdf out.tr\n",
    .take = take,
};

static void choose_canvas(struct settings *settings)
{
    static const char *const endings[] = {".png", ".svg", ".pdf", ".txt"};
    struct ns_canvas *canvas = &settings->plot.canvas;
    const char *ending = canvas->path ? strrchr(canvas->path, '.') : NULL;
    struct winsize terminal;
    struct ns_error err;

    for (size_t format = 0; ending && !settings->has_format && format < NS_COUNT_OF(endings);
         format++) {
        settings->has_format = strcasecmp(ending, endings[format]) == 0;
        canvas->format = (enum ns_picture_format)format;
    }
    if (canvas->path && !settings->has_format) {
        ns_fail(&err, "the name '%.200s' does not say what to draw", canvas->path);
        ns_hint(&err, "end it in .png, .svg, .pdf or .txt, or give --format");
        cli_refuse(&err);
    }
    if (canvas->path || settings->plot.script || !isatty(STDOUT_FILENO))
        return;
    if (canvas->format == NS_PICTURE_PNG || canvas->format == NS_PICTURE_PDF) {
        ns_fail(&err, "that format is not for a terminal");
        ns_hint(&err, "name a file with -o");
        cli_refuse(&err);
    }
    if (canvas->format == NS_PICTURE_TEXT && canvas->width == 0 &&
        ioctl(STDOUT_FILENO, TIOCGWINSZ, &terminal) == 0)
        canvas->width = terminal.ws_col > 160 ? 160 : terminal.ws_col;
}

static void check_input_options(const struct ns_plot_options *plot)
{
    struct ns_error err;

    if (plot->is_xgraph &&
        (plot->kind || plot->x || plot->y.count > 0 || plot->by || plot->run >= 0))
        ns_fail(&err, "--kind, --x, --y, --by, --run, --at and --range are not for xgraph's files");
    else if (!plot->is_xgraph && plot->settings.count > 0)
        ns_fail(&err, "--setting needs --xgraph");
    else
        return;
    cli_refuse(&err);
}

int main(int argc, char **argv)
{
    struct settings settings = {.plot = {.run = -1,
                                         .at = INFINITY,
                                         .canvas.format = NS_PICTURE_TEXT,
                                         .warner = cli_warner,
                                         .complainer = cli_complainer}};
    struct ns_error err;

    write_kind_help();
    settings.plot.files = cli_parse(argc, argv, &settings);
    check_input_options(&settings.plot);
    choose_canvas(&settings);
    cli_need_input(&settings.plot.files, "results or a trace");
    cli_guard_output(STDOUT_FILENO, NULL);
    signal(SIGPIPE, SIG_IGN); /* a reader that has had enough is no failure */

    struct ns_output out = ns_output_to_fd(STDOUT_FILENO);
    int status = cli_status_of(ns_plot(&settings.plot, &out, &err));

    free(settings.plot.y.items);
    free(settings.plot.settings.items);
    return cli_finish(&out, status, &err);
}
