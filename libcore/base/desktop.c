#include "base/desktop.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);

    return value && *value;
}

bool ns_has_display(void)
{
    return is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
}

/* The program outlives us, so it gets a session of its own, and none of our pipes. */
static int start_detached(char *const *argv)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    pid_t pid;

    posix_spawn_file_actions_init(&actions);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        posix_spawn_file_actions_addopen(&actions, fd, "/dev/null", O_RDWR, 0);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

    int problem = posix_spawnp(&pid, argv[0], &actions, &attributes, argv, environ);

    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return problem;
}

int ns_open_on_desktop(const char *path, const char *program, struct ns_error *err)
{
    char *whole = realpath(path, NULL); /* which cannot be taken for an option, or for a URL */
    char *const argv[] = {(char *)(program && *program ? program : "xdg-open"), whole, NULL};
    int problem = whole ? start_detached(argv) : errno;

    free(whole);
    if (!problem)
        return 0;
    ns_fail(err, "cannot start %.100s: %s", argv[0], strerror(problem));
    return ns_hint(err, "open %.200s yourself", path);
}
