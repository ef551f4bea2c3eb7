#include "ending.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "base/memory.h"
#include "cli.h"

/* Made beforehand: a signal's handler may not format, and then there may be no memory. */
struct last_words {
    char message[160], mark[256];
    size_t mark_length;
};

static struct last_words interrupted, exhausted;
static int output_fd;

static void prepare(struct last_words *words, cli_marker *mark, const char *cause, const char *hint)
{
    struct ns_output text = {0};

    snprintf(words->message, sizeof words->message, "%s: %s", cli_program.name, cause);
    if (mark && !isatty(output_fd)) {
        mark(&text, -1, 0, words->message);
        words->mark_length =
            ns_output_length(&text) < sizeof words->mark ? ns_output_length(&text) : 0;
        memcpy(words->mark, ns_output_text(&text), words->mark_length);
        ns_output_release(&text);
    }
    snprintf(words->message, sizeof words->message, "%s%s: %s; %s\n",
             isatty(STDERR_FILENO) ? "\r\033[K" : "", cli_program.name, cause, hint);
}

/* A reader that is stuck must not keep us from ending. */
static void write_if_possible(int fd, const char *bytes, size_t count)
{
    enum { PATIENCE_MS = 500 };
    struct pollfd output = {.fd = fd, .events = POLLOUT};

    if (count > 0 && poll(&output, 1, PATIENCE_MS) == 1 && output.revents == POLLOUT &&
        write(fd, bytes, count) < 0)
        return; /* there is nobody left to tell */
}

static void say(const struct last_words *words)
{
    signal(SIGPIPE, SIG_IGN);
    write_if_possible(STDERR_FILENO, words->message, strlen(words->message));
    write_if_possible(output_fd, words->mark, words->mark_length);
}

/* Ends by the same signal, which is how a shell knows to stop its script. */
static void on_signal(int number)
{
    static atomic_flag has_begun = ATOMIC_FLAG_INIT; /* another thread may get a second signal */

    while (atomic_flag_test_and_set(&has_begun))
        pause();
    say(&interrupted);
    signal(number, SIG_DFL);
    raise(number);
}

void ns_out_of_memory(void)
{
    if (!exhausted.message[0])
        fprintf(stderr, "%s: out of memory\n", cli_program.name);
    say(&exhausted);
    _exit(CLI_FAILED);
}

void cli_guard_output(int fd, cli_marker *mark)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGXCPU};
    struct sigaction action = {.sa_handler = on_signal}, before;

    output_fd = fd;
    prepare(&exhausted, mark, "out of memory", "use a smaller input; for nsrun, also a lower -j");
    prepare(&interrupted, mark, "interrupted", "the output is incomplete");
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < NS_COUNT_OF(signals); i++)
        if (sigaction(signals[i], NULL, &before) == 0 &&
            before.sa_handler != SIG_IGN) /* by nohup */
            sigaction(signals[i], &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* the write then fails, as on a full disk */
}
