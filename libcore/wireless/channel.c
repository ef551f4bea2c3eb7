/* A frame's way from its sender to each receiver. */
#include "wireless/channel.h"

#include "wireless/arrivals.h"

static void run_starts(struct ns_sim *sim, struct ns_event *event)
{
    ns_run_starts(sim, event, NULL);
}

static void run_ends(struct ns_sim *sim, struct ns_event *event)
{
    ns_run_ends(sim, event, NULL);
}

struct ns_frame *ns_frame_new(struct ns_radio *sender)
{
    struct ns_channel *channel = sender->channel;
    struct ns_frame *frame = channel->spare_frames;

    if (frame) {
        channel->spare_frames = frame->next_spare;
        ns_unpoison(frame, sizeof *frame);
    } else {
        frame = ns_arena_alloc(&sender->object.sim->arena, 1, sizeof *frame);
        frame->sim = sender->object.sim;
        frame->deliveries.event.fire = ns_link_layer_deliver_broadcast;
        NS_PUSH(channel->frames, frame);
    }
    frame->sender = sender;
    frame->packet = frame->message = NULL;
    frame->is_corrupt = false;
    frame->form = NS_PLAIN_FRAME;
    frame->references = 1;
    return frame;
}

void ns_frame_release(struct ns_frame *frame)
{
    struct ns_channel *channel = frame->sender->channel;

    if (--frame->references > 0)
        return;
    if (frame->packet)
        ns_air_free(frame->sender, frame->packet);
    else if (NS_RARELY(frame->message))
        ns_packet_free(&frame->sim->packets, frame->message);
    frame->next_spare = channel->spare_frames;
    channel->spare_frames = frame;
    ns_poison(&frame->sender, sizeof(void *));
    ns_poison(&frame->packet, sizeof(void *));
}

void ns_channel_send(struct ns_frame *frame)
{
    const struct ns_mac_ops *ops = frame->sender->mac->ops;
    struct ns_sweep *starts = &frame->starts;

    ns_find_arrivals(frame->sender, starts, frame->airtime);

    size_t count = (size_t)(starts->end - starts->next);

    if (count == 0) {
        ns_frame_release(frame);
        return;
    }
    starts->event.fire = ops->run_starts ? ops->run_starts : run_starts;
    frame->ends.event.fire = ops->run_ends ? ops->run_ends : run_ends;
    ns_sweep_clear(&frame->ends, count);
    ns_sweep_clear(&frame->deliveries, count);
    ns_sim_queue(frame->sim, &starts->event, starts->next->time, starts->next->tie);
}
