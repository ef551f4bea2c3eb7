#include "base/save.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Takes the result of open(), and closes it. Returns 0 or an errno. */
static int write_to(int fd, const struct ns_output *content)
{
    if (fd < 0)
        return errno;

    struct ns_output file = ns_output_to_fd(fd);
    int problem = ns_output_pass(&file, content->start, ns_output_length(content));

    ns_output_release(&file);
    return close(fd) < 0 && !problem ? errno : problem;
}

/* `old` is the file that is there, or NULL. Returns 0 or an errno. */
static int replace(const char *path, const struct stat *old, const struct ns_output *content)
{
    const char *slash = strrchr(path, '/');
    struct ns_output name = {0};
    sigset_t all, before;

    ns_write(&name, path, slash ? (size_t)(slash + 1 - path) : 0);
    ns_write_format(&name, ".nspipe-%ld.part", (long)getpid());

    const char *part = ns_output_text(&name);

    sigfillset(&all); /* so that Ctrl-C leaves no part behind */
    pthread_sigmask(SIG_BLOCK, &all, &before);

    int fd = open(part, O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, 0666);

    if (fd >= 0 && old)
        fchmod(fd, old->st_mode & 0777);

    int problem = write_to(fd, content);

    if (!problem && rename(part, path) < 0)
        problem = errno;
    if (problem && fd >= 0)
        unlink(part);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    ns_output_release(&name);
    return problem;
}

int ns_save(const struct ns_output *content, const char *path, const char *what,
            struct ns_error *err)
{
    bool is_open_file = strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/dev/fd/", 8) == 0 ||
                        strncmp(path, "/proc/", 6) == 0;
    char *resolved = is_open_file ? NULL : realpath(path, NULL);
    const char *target = resolved ? resolved : path;
    struct stat old;
    bool exists = lstat(target, &old) == 0;
    int problem =
        exists && !S_ISREG(old.st_mode)
            ? write_to(open(target, O_WRONLY | O_CLOEXEC | O_CREAT | O_TRUNC, 0666), content)
            : replace(target, exists ? &old : NULL, content);

    free(resolved);
    if (!problem)
        return 0;
    ns_fail(err, "cannot write the %s: %s", what, strerror(problem));
    return ns_locate(err, (struct ns_where){path, 0});
}

const char *ns_temporary_folder(void)
{
    const char *chosen = getenv("TMPDIR");

    return chosen && *chosen ? chosen : P_tmpdir;
}
