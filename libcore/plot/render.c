#include "plot/render.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/child.h"

/* gnuplot does not report a failed write, so it draws into a file of ours, which we then copy. */
static int draw(const struct ns_figure *figure, struct ns_canvas canvas, FILE *picture,
                struct ns_error *err)
{
    /* It stops at the first error only in a script that has a name. -d skips the user's settings.
     */
    static const char *const argv[] = {"gnuplot", "-d", "/dev/stdin", NULL};
    struct ns_child gnuplot;

    canvas.path = NULL;
    if (ns_child_start(&gnuplot, argv, "gnuplot-nox", fileno(picture), err) < 0)
        return -1;
    ns_write_gnuplot(&gnuplot.input, figure, canvas);
    if (ns_child_finish(&gnuplot, err) != 0)
        return ns_hint(err, "nsplot --script shows what it was given");
    return fseek(picture, 0, SEEK_END) == 0 && ftell(picture) > 0
               ? 0
               : ns_fail(err, "gnuplot drew nothing");
}

static int copy(FILE *picture, struct ns_output *out, struct ns_error *err)
{
    rewind(picture);
    for (size_t count = 1; count > 0; out->at += count)
        count = fread(ns_output_room(out, BUFSIZ), 1, BUFSIZ, picture);
    return ferror(picture) ? ns_fail(err, "cannot read gnuplot's picture back")
                           : ns_output_flush(out, err);
}

static int refuse_path(const char *path, struct ns_error *err)
{
    ns_fail(err, "cannot write the picture: %s", strerror(errno));
    return ns_locate(err, (struct ns_where){path, 0});
}

static int copy_to(FILE *picture, const char *path, int flags, const char *shown,
                   struct ns_error *err)
{
    int fd = open(path, O_WRONLY | O_CLOEXEC | flags, 0666);

    if (fd < 0)
        return refuse_path(shown, err);

    struct ns_output file = ns_output_to_fd(fd);
    int status = copy(picture, &file, err);

    ns_output_release(&file);
    if (close(fd) < 0 && status == 0)
        return refuse_path(shown, err);
    return status < 0 ? ns_locate(err, (struct ns_where){shown, 0}) : 0;
}

static int save(FILE *picture, const char *path, struct ns_error *err)
{
    struct ns_output name = {0};
    struct stat old;

    if (lstat(path, &old) == 0 && !S_ISREG(old.st_mode)) /* a link or a device must stay one */
        return copy_to(picture, path, O_CREAT | O_TRUNC, path, err);
    ns_write_format(&name, "%s.%ld.part", path, (long)getpid());

    const char *part = ns_output_text(&name);
    sigset_t all, before;

    sigfillset(&all); /* so that Ctrl-C leaves no part behind */
    pthread_sigmask(SIG_BLOCK, &all, &before);

    int status = copy_to(picture, part, O_CREAT | O_EXCL, path, err);

    if (status == 0 && rename(part, path) < 0)
        status = refuse_path(path, err);
    if (status < 0)
        unlink(part);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    ns_output_release(&name);
    return status;
}

int ns_render(const struct ns_figure *figure, struct ns_canvas canvas, struct ns_output *out,
              struct ns_error *err)
{
    FILE *picture = tmpfile();

    if (!picture)
        return ns_fail(err, "cannot make a temporary file: %s", strerror(errno));

    int status = draw(figure, canvas, picture, err);

    if (status == 0)
        status = canvas.path ? save(picture, canvas.path, err) : copy(picture, out, err);
    if (status == 0 && !canvas.path && canvas.format == NS_PICTURE_TEXT)
        ns_write_char(out, '\n'); /* gnuplot leaves the last line open */
    fclose(picture);
    return status;
}
