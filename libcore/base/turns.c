#include "base/turns.h"

#include "base/memory.h"

struct ns_turn {
    struct ns_turns *turns;
    struct ns_turn *next;
    struct ns_output backlog;
    bool ended;
};

void ns_turns_init(struct ns_turns *turns, struct ns_output *out)
{
    *turns = (struct ns_turns){
        .out = out, .lock = PTHREAD_MUTEX_INITIALIZER, .moved_on = PTHREAD_COND_INITIALIZER};
}

void ns_turns_release(struct ns_turns *turns)
{
    pthread_cond_destroy(&turns->moved_on);
    pthread_mutex_destroy(&turns->lock);
}

/* Only the oldest turn touches the real output, so it needs no lock for that. */
static int write_backlog(struct ns_turn *turn)
{
    struct ns_turns *turns = turn->turns;
    size_t length = ns_output_length(&turn->backlog);
    int error = ns_output_pass(turns->out, turn->backlog.start, length);

    ns_output_release(&turn->backlog);
    if (length > 0) {
        pthread_mutex_lock(&turns->lock);
        turns->held_back -= length;
        pthread_cond_broadcast(&turns->moved_on);
        pthread_mutex_unlock(&turns->lock);
    }
    return error;
}

static int drain_in_turn(struct ns_output *job, const char *bytes, size_t count)
{
    struct ns_turn *turn = job->context;
    struct ns_turns *turns = turn->turns;

    pthread_mutex_lock(&turns->lock);
    while (turns->oldest != turn && turns->held_back + count > NS_MOST_HELD_BACK)
        pthread_cond_wait(&turns->moved_on, &turns->lock);

    bool is_oldest = turns->oldest == turn;

    turns->held_back += is_oldest ? 0 : count;
    pthread_mutex_unlock(&turns->lock);
    if (is_oldest)
        return write_backlog(turn) ? turns->out->error : ns_output_pass(turns->out, bytes, count);
    ns_write(&turn->backlog, bytes, count);
    return 0;
}

struct ns_output ns_turn_output(void)
{
    return ns_output_to(drain_in_turn, NULL);
}

void ns_turn_begin(struct ns_turns *turns, struct ns_output *job)
{
    struct ns_turn *turn = job->context = NS_NEW(struct ns_turn);

    turn->turns = turns;
    pthread_mutex_lock(&turns->lock);
    *(turns->oldest ? &turns->newest->next : &turns->oldest) = turn;
    turns->newest = turn;
    pthread_mutex_unlock(&turns->lock);
}

/* Whoever ends the oldest turn also writes out those after it that have ended already. */
void ns_turn_end(struct ns_output *job)
{
    struct ns_turn *turn = job->context;
    struct ns_turns *turns = turn->turns;
    struct ns_error unused; /* job->error tells */

    ns_output_flush(job, &unused);
    pthread_mutex_lock(&turns->lock);
    turn->ended = true;
    while (turn && turn == turns->oldest && turn->ended) {
        pthread_mutex_unlock(&turns->lock);
        job->error = write_backlog(turn);
        pthread_mutex_lock(&turns->lock);
        turns->oldest = turn->next;
        free(turn);
        turn = turns->oldest;
    }
    pthread_cond_broadcast(&turns->moved_on);
    pthread_mutex_unlock(&turns->lock);
}
