/* Stop-and-wait ARQ on one direction of a link. The link's after_link error models judge each
 * attempt, and the feedback is never lost. */
#include "link/stage.h"
#include "loss/loss.h"
#include "sim/timer.h"

struct arq {
    struct ns_stage stage;
    int64_t retry_limit;
    int feedback; /* the link's delays that it takes */

    struct ns_packet *packet; /* until an attempt succeeds */
    int64_t retries, retransmissions;
    struct ns_timer sent, answered;
};

static void attempt(struct arq *arq)
{
    ns_timer_arm(arq->stage.object.sim, &arq->sent,
                 8.0 * arq->packet->size / arq->stage.link->rate);
}

static void on_sent(struct ns_timer *timer)
{
    struct arq *arq = NS_OWNER(timer, struct arq, sent);

    if (!ns_loses(arq->stage.link->exit_losses, arq->packet)) {
        ns_link_propagate(arq->stage.link, arq->packet);
        arq->packet = NULL;
    }
    ns_timer_arm(arq->stage.object.sim, &arq->answered, arq->feedback * arq->stage.link->delay);
}

static void on_answered(struct ns_timer *timer)
{
    struct arq *arq = NS_OWNER(timer, struct arq, answered);

    if (arq->packet && arq->retries++ < arq->retry_limit) {
        NS_ASSIGN(arq, retransmissions, arq->retransmissions + 1);
        attempt(arq);
        return;
    }
    if (arq->packet)
        ns_link_lose(arq->stage.link, arq->packet, "retry_limit");
    arq->packet = NULL;
    ns_link_resume(arq->stage.link);
}

static void arq_send(struct ns_stage *stage, struct ns_packet *packet)
{
    struct arq *arq = (struct arq *)stage;

    arq->packet = packet;
    arq->retries = 0;
    attempt(arq);
}

static void arq_abandon(struct ns_stage *stage)
{
    struct arq *arq = (struct arq *)stage;

    ns_timer_cancel(&arq->sent);
    ns_timer_cancel(&arq->answered);
    if (arq->packet)
        ns_link_lose(stage->link, arq->packet, "link_failed");
    arq->packet = NULL;
}

static void arq_init(struct ns_object *object)
{
    struct arq *arq = (struct arq *)object;

    arq->stage.transmission = &arq->sent;
    ns_timer_init(&arq->sent, on_sent);
    ns_timer_init(&arq->answered, on_answered);
}

static int warn_of_misplaced_loss(struct ns_object *object, struct ns_error *err)
{
    const struct ns_link *link = ((struct ns_stage *)object)->link;

    if (link->entry_losses && !link->exit_losses) {
        ns_fail(err, "ARQ cannot repair the losses before its link's queue");
        ns_hint(err, "give the loss model the position after_link");
        ns_object_warn(object, err);
    }
    return 0;
}

static const char *const feedbacks[] = {"immediate", "delayed", "round_trip", NULL};

static const struct ns_attr arq_attrs[] = {
    {NS_FIELD(struct arq, retry_limit), NS_PLAIN, "3", "0", "1e9", NULL,
     "The most times that one packet is sent again before it is given up"},
    {NS_FIELD(struct arq, feedback), NS_CHOICE(feedbacks, "immediate"), NULL,
     "When the sender learns whether a packet arrived: as its last bit leaves (immediate), or one "
     "(delayed) or two (round_trip) link delays later"},
    {0},
};

static const struct ns_attr arq_vars[] = {
    {NS_FIELD(struct arq, retransmissions), NS_READ_ONLY(NS_PACKETS), NULL,
     "Retransmissions so far, of all packets together"},
    {0},
};

const struct ns_model ns_arq_model = {
    .kind = NS_KIND_STAGE,
    .name = "arq",
    .doc = "Stop-and-wait retransmission on a link: resends a packet that an error model at "
           "after_link has dropped",
    .parent = &ns_stage_model,
    .size = sizeof(struct arq),
    .attrs = arq_attrs,
    .vars = arq_vars,
    .ops = &(const struct ns_stage_ops){arq_send, arq_abandon},
    .init = arq_init,
    .check = warn_of_misplaced_loss,
};
