#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

#include "base/desktop.h"
#include "base/digits.h"
#include "base/save.h"
#include "cli.h"
#include "view/view.h"

struct settings {
    struct ns_view_options view;
    const char *path;
    bool opens;
};

enum { OUTPUT, OPEN, RUN, FROM, TO };

static const struct cli_option options[] = {
    [OUTPUT] = {.name = "output", 'o', "FILE", "Write the page to this file"},
    [OPEN] = {.name = "open", 0, NULL, "Also open that file in the browser, if there is a display"},
    [RUN] = {.name = "run", 0, "N", "Show this run of a trace, and not the first"},
    [FROM] = {.name = "from", 0, "TIME", "Animate from this time; the charts cover the whole run"},
    [TO] = {.name = "to", 0, "TIME", "Animate until this time"},
    {0},
};

static int take(void *context, int option, char *argument, struct ns_error *err)
{
    struct settings *settings = context;
    double *seconds = option == FROM ? &settings->view.from : &settings->view.to;

    if (option == RUN)
        return cli_integer(argument, 0, (int64_t)1e15, &settings->view.run, err);
    if (option == OUTPUT)
        settings->path = argument;
    else if (option == OPEN)
        settings->opens = true;
    else if (cli_quantity(argument, NS_SECONDS, 0, 1e9, seconds, err) < 0)
        return -1;
    else
        *seconds = ns_round_digits(*seconds, 15);
    return 0;
}

const struct cli_program cli_program = {
    .name = "nsview",
    .usage = "[OPTION]... [FILE]...",
    .summary = "Make a web page that plays a trace, ours or ns-2's, or a nam file.",
    .options = options,
    .examples = "  nsgen lab.lua | nsrun | nsview -o lab.html\n"
                "  nsview out.nam\n",
    .take = take,
};

static void check(const struct settings *settings, bool is_for_browser)
{
    const char *ending = settings->path ? strrchr(settings->path, '.') : NULL;
    struct ns_error err;

    if (settings->view.to <= settings->view.from) {
        ns_fail(&err, "the part to animate is empty");
        ns_hint(&err, "give a --to that is later than --from");
    } else if (ending && !strchr(ending, '/') && strcasecmp(ending, ".html") != 0 &&
               strcasecmp(ending, ".htm") != 0) {
        ns_fail(&err, "a browser would not take '%.200s' for a page", settings->path);
        ns_hint(&err, "end the name in .html; the page has a button that saves a picture");
    } else if (is_for_browser && !ns_has_display()) {
        ns_fail(&err, "there is no display on which to open the page");
        ns_hint(&err, "write it to a file, with -o page.html");
    } else {
        return;
    }
    cli_refuse(&err);
}

/* The file stays, as the browser may read it at any time. `name` gets its path. */
static int make_temporary(struct ns_output *name, struct ns_error *err)
{
    const char *folder = ns_temporary_folder();

    ns_write_format(name, "%s/nsview-XXXXXX.html", folder);
    ns_output_text(name);

    int fd = mkostemps(name->start, (int)strlen(".html"), O_CLOEXEC);

    if (fd >= 0)
        return close(fd);
    ns_fail(err, "cannot write a temporary file in %.200s: %s", folder, strerror(errno));
    return ns_hint(err, "name a file with -o");
}

static int deliver(const struct ns_output *page, const char *path, bool opens, struct ns_error *err)
{
    struct ns_output temporary = {0};
    struct ns_error warning;
    int status = path ? 0 : make_temporary(&temporary, err);
    const char *target = path ? path : temporary.start;

    if (status == 0)
        status = ns_save(page, target, "page", err);
    if (status == 0 && !path)
        fprintf(stderr, "nsview: the page is %s\n", target);
    if (status == 0 && opens && ns_has_display() &&
        ns_open_on_desktop(target, getenv("BROWSER"), &warning) < 0)
        ns_warn(&cli_warner, &warning);
    ns_output_release(&temporary);
    return status;
}

int main(int argc, char **argv)
{
    struct settings settings = {
        .view = {.run = -1, .to = INFINITY, .warner = cli_warner, .complainer = cli_complainer}};
    struct ns_output page = {0}, out = ns_output_to_fd(STDOUT_FILENO);
    struct ns_error err;

    settings.view.files = cli_parse(argc, argv, &settings);
    cli_need_input(&settings.view.files, "a trace or a nam file");

    bool is_for_browser = !settings.path && (settings.opens || isatty(STDOUT_FILENO));

    check(&settings, is_for_browser);
    cli_guard_output(STDOUT_FILENO, NULL);

    int status = cli_status_of(ns_view(&settings.view, &page, &err));

    if (ns_output_length(&page) > 0 && !settings.path && !is_for_browser)
        ns_output_pass(&out, page.start, ns_output_length(&page));
    else if (ns_output_length(&page) > 0 &&
             deliver(&page, settings.path, settings.opens || is_for_browser, &err) < 0)
        status = -1;
    ns_output_release(&page);
    return cli_finish(&out, status, &err);
}
