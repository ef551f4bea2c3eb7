/* Stop-and-wait ARQ on one direction of a link. The link's after_link error models judge each
 * attempt, and the feedback is never lost. */
#include "loss/loss.h"
#include "net/link.h"
#include "sim/timer.h"

struct arq {
    struct ns_object object;
    struct ns_transmitter transmitter;
    struct ns_node *from, *to;
    struct ns_link *link;
    int64_t retry_limit;
    int feedback; /* the link's delays that it takes */

    struct ns_packet *packet; /* until an attempt succeeds */
    int64_t retries, retransmissions;
    struct ns_timer sent, answered;
};

static void attempt(struct arq *arq)
{
    ns_timer_arm(arq->object.sim, &arq->sent, 8.0 * arq->packet->size / arq->link->rate);
}

static void on_sent(struct ns_timer *timer)
{
    struct arq *arq = NS_OWNER(timer, struct arq, sent);

    if (!ns_loses(arq->link->exit_losses, arq->packet)) {
        ns_link_propagate(arq->link, arq->packet);
        arq->packet = NULL;
    }
    ns_timer_arm(arq->object.sim, &arq->answered, arq->feedback * arq->link->delay);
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
        ns_link_lose(arq->link, arq->packet, "retry_limit");
    arq->packet = NULL;
    ns_link_resume(arq->link);
}

static void arq_start(struct ns_transmitter *transmitter, struct ns_packet *packet)
{
    struct arq *arq = NS_OWNER(transmitter, struct arq, transmitter);

    arq->packet = packet;
    arq->retries = 0;
    attempt(arq);
}

static struct ns_packet *arq_abandon(struct ns_transmitter *transmitter)
{
    struct arq *arq = NS_OWNER(transmitter, struct arq, transmitter);
    struct ns_packet *packet = arq->packet;

    ns_timer_cancel(&arq->sent);
    ns_timer_cancel(&arq->answered);
    arq->packet = NULL;
    ns_link_resume(arq->link);
    return packet;
}

static int arq_configure(struct ns_object *object, const struct ns_value *settings,
                         struct ns_error *err)
{
    struct arq *arq = (struct arq *)object;

    (void)settings;
    if (arq->link)
        return 0;
    arq->link = ns_link_between(arq->from, arq->to, err);
    if (!arq->link)
        return -1;
    if (arq->link->transmitter)
        return ns_fail(err, "this link has ARQ already");
    ns_timer_init(&arq->sent, on_sent);
    ns_timer_init(&arq->answered, on_answered);
    arq->transmitter = (struct ns_transmitter){.start = arq_start, .abandon = arq_abandon};
    arq->link->transmitter = &arq->transmitter;
    ns_link_review(arq->link);
    return 0;
}

static int warn_of_misplaced_loss(struct ns_object *object, struct ns_error *err)
{
    const struct ns_link *link = ((struct arq *)object)->link;

    if (link->entry_losses && !link->exit_losses) {
        ns_fail(err, "ARQ cannot repair the losses before its link's queue");
        ns_hint(err, "give the loss model the position after_link");
        ns_object_warn(object, err);
    }
    return 0;
}

static const char *const feedbacks[] = {"immediate", "delayed", "round_trip", NULL};

static const struct ns_attr arq_attrs[] = {
    {NS_FIELD(struct arq, from), NS_REFERS(NS_KIND_NODE), NULL, "The node that its link leaves",
     NS_REQUIRED | NS_FIXED},
    {NS_FIELD(struct arq, to), NS_REFERS(NS_KIND_NODE), NULL, "The node that its link reaches",
     NS_REQUIRED | NS_FIXED},
    {NS_FIELD(struct arq, retry_limit), NS_PLAIN, "3", "0", "1e9", NULL,
     "The most attempts after the first"},
    {NS_FIELD(struct arq, feedback), NS_CHOICE(feedbacks, "immediate"), NULL,
     "The outcome is known when the last bit leaves, or one or two of the link's delays later"},
    {0},
};

static const struct ns_attr arq_vars[] = {
    {NS_FIELD(struct arq, retransmissions), NS_READ_ONLY(NS_PACKETS), NULL,
     "Attempts after the first, of all packets"},
    {0},
};

const struct ns_model ns_arq_model = {
    .kind = NS_KIND_ARQ,
    .name = "arq",
    .doc = "Stop-and-wait: sends a packet again until it gets through the link's after_link errors",
    .size = sizeof(struct arq),
    .attrs = arq_attrs,
    .vars = arq_vars,
    .configure = arq_configure,
    .check = warn_of_misplaced_loss,
};
