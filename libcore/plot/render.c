/* gnuplot does not report a failed write. So it draws into a pipe, and every file is written here.
 */
#include "plot/render.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/child.h"
#include "base/save.h"

static int refuse_folder(const char *folder, int problem, struct ns_error *err)
{
    ns_fail(err, "cannot write a temporary file in %.200s: %s", folder, strerror(problem));
    return ns_hint(err, problem == EFBIG ? "raise the limit, with ulimit -f"
                                         : "set TMPDIR to a folder that has room");
}

/* Returns the descriptor of a file without a name that holds the script, or -1. */
static int store_script(const struct ns_figure *figure, struct ns_canvas canvas,
                        struct ns_error *err)
{
    const char *folder = ns_temporary_folder();
    struct ns_output name = {0};

    ns_write_format(&name, "%s/nsplot-XXXXXX", folder);
    ns_output_text(&name);

    int fd = mkostemp(name.start, O_CLOEXEC), problem = errno;

    if (fd >= 0)
        unlink(name.start);
    ns_output_release(&name);
    if (fd < 0)
        return refuse_folder(folder, problem, err);

    struct ns_output script = ns_output_to_fd(fd);

    canvas.path = NULL;
    ns_write_gnuplot(&script, figure, canvas);
    problem = ns_output_flush(&script, err) < 0 ? script.error : 0;
    ns_output_release(&script);
    if (!problem && lseek(fd, 0, SEEK_SET) == 0)
        return fd;
    problem = problem ? problem : errno;
    close(fd);
    return refuse_folder(folder, problem, err);
}

static int draw(const struct ns_figure *figure, struct ns_canvas canvas, struct ns_output *picture,
                struct ns_error *err)
{
    /* It stops at the first error only in a script that has a name. -d skips the user's settings.
     */
    static const char *const argv[] = {"gnuplot", "-d", "/dev/stdin", NULL};
    int script = store_script(figure, canvas, err);

    if (script < 0)
        return -1;

    int status = ns_child_collect(argv, "gnuplot-nox", script, picture, err);

    close(script);
    if (status < 0)
        return err->hint[0] ? -1 : ns_hint(err, "nsplot --script shows what it was given");
    return ns_output_length(picture) > 0 ? 0 : ns_fail(err, "gnuplot drew nothing");
}

int ns_render(const struct ns_figure *figure, struct ns_canvas canvas, struct ns_output *out,
              struct ns_error *err)
{
    struct ns_output picture = {0};
    int status = draw(figure, canvas, &picture, err);

    if (status == 0 && canvas.path) {
        status = ns_save(&picture, canvas.path, "picture", err);
    } else if (status == 0) {
        ns_write(out, picture.start, ns_output_length(&picture));
        if (canvas.format == NS_PICTURE_TEXT)
            ns_write_char(out, '\n'); /* gnuplot leaves the last line open */
        status = ns_output_flush(out, err);
    }
    ns_output_release(&picture);
    return status;
}
