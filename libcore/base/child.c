#include "base/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

/* Returns 0 or an errno. */
static int spawn(pid_t *pid, const char *const *argv, int input_fd, int output_fd)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t restored;

    sigemptyset(&restored);
    sigaddset(&restored, SIGPIPE);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &restored);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input_fd, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output_fd, STDOUT_FILENO);

    int problem = posix_spawnp(pid, argv[0], &actions, &attributes, (char *const *)argv, environ);

    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return problem;
}

int ns_child_start(struct ns_child *child, const char *const *argv, const char *package,
                   int output_fd, struct ns_error *err)
{
    int ends[2];

    if (pipe2(ends, O_CLOEXEC) < 0)
        return ns_fail(err, "cannot make a pipe to %s: %s", argv[0], strerror(errno));

    int problem = spawn(&child->pid, argv, ends[0], output_fd);

    close(ends[0]);
    if (problem) {
        close(ends[1]);
        ns_fail(err, "cannot run %s: %s", argv[0], strerror(problem));
        return ns_hint(err, "install it; on Debian it is the package %s", package);
    }
    child->name = argv[0];
    child->input = ns_output_to_fd(ends[1]);
    return 0;
}

int ns_child_finish(struct ns_child *child, struct ns_error *err)
{
    struct ns_error unheard; /* the child's own status tells more than a broken pipe */
    int status;

    ns_output_flush(&child->input, &unheard);
    close(child->input.fd);
    ns_output_release(&child->input);
    while (waitpid(child->pid, &status, 0) < 0)
        if (errno != EINTR)
            return ns_fail(err, "cannot wait for %s: %s", child->name, strerror(errno));
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPIPE)
        return 1;
    if (WIFSIGNALED(status))
        return ns_fail(err, "%s was ended by signal %d", child->name, WTERMSIG(status));
    if (WEXITSTATUS(status) != 0)
        return ns_fail(err, "%s failed with status %d", child->name, WEXITSTATUS(status));
    return 0;
}
