/* A coordinator's answers to the commands of other nodes. */
#include "wpan/wpan.h"

enum { RESPONSE_LIFETIME = 2 * NS_WPAN_RESPONSE_WAIT };

static bool is_open(const struct ns_wpan *self)
{
    return self->pan.permits_association && self->pan.id != NS_WPAN_NO_PAN &&
           self->pan.task == NS_WPAN_NO_TASK;
}

static void send_beacon_to(struct ns_wpan *self, int32_t device)
{
    struct ns_wpan_draft beacon = ns_wpan_draft(self, NS_WPAN_BEACON, device);

    beacon.header.permits_association = true;
    ns_wpan_send(self, NS_WPAN_ANSWER, beacon);
}

/* As in ns-2, there is room for one response only. */
static void prepare_response(struct ns_wpan *self, int32_t device)
{
    ns_id_add(&self->pan.children, device);
    if (self->pan.response_kept.pending)
        return;
    self->pan.response = ns_wpan_draft(self, NS_WPAN_ASSOCIATION_RESPONSE, device);
    ns_wpan_arm(self, &self->pan.response_kept, RESPONSE_LIFETIME);
}

static void send_response(struct ns_wpan *self, int32_t device)
{
    const struct ns_wpan_pan *pan = &self->pan;

    if (!pan->response_kept.pending || pan->response.receiver != device)
        return;
    if (ns_wpan_fits_now(self, &pan->response))
        ns_wpan_send_at_once(self, NS_WPAN_ANSWER, pan->response);
    else
        ns_wpan_send(self, NS_WPAN_ANSWER, pan->response);
}

void ns_wpan_answer(struct ns_wpan *self, const struct ns_frame *command)
{
    enum ns_wpan_message message = ns_wpan_header_of(command).message;
    int32_t device = command->sender->address;

    if (message == NS_WPAN_BEACON_REQUEST && is_open(self) && !self->beacons.is_periodic)
        send_beacon_to(self, device);
    else if (message == NS_WPAN_ASSOCIATION_REQUEST)
        prepare_response(self, device);
    else if (message == NS_WPAN_DATA_REQUEST)
        send_response(self, device);
    else if (message == NS_WPAN_ORPHAN_NOTICE && ns_id_find(&self->pan.children, device))
        ns_wpan_send(self, NS_WPAN_ANSWER, ns_wpan_draft(self, NS_WPAN_REALIGNMENT, device));
}

/* The response is there for as long as the timer is pending. */
static void on_response_expired(struct ns_timer *timer)
{
    (void)timer;
}

void ns_wpan_coordinator_init(struct ns_wpan *self)
{
    ns_timer_init(&self->pan.response_kept, on_response_expired);
}
