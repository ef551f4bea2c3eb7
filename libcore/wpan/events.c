/* The trace's records of a PAN. */
#include "wpan/wpan.h"

static const struct {
    const char *event, *why;
} records[NS_WPAN_EVENTS] = {
    [NS_WPAN_HAS_STARTED_PAN] = {.event = "start"},
    [NS_WPAN_HAS_ASSOCIATED] = {.event = "join"},
    [NS_WPAN_FINDS_NO_COORDINATOR] = {.event = "fail", "no_coordinator"},
    [NS_WPAN_FAILS_FOR_BUSY_CHANNEL] = {.event = "fail", "channel_busy"},
    [NS_WPAN_FAILS_FOR_NO_ACK] = {.event = "fail", "no_ack"},
    [NS_WPAN_FAILS_FOR_NO_RESPONSE] = {.event = "fail", "no_response"},
    [NS_WPAN_LOSES_COORDINATOR] = {.event = "orphan"},
    [NS_WPAN_FINDS_COORDINATOR_AGAIN] = {.event = "rejoin"},
};

static void report(const struct ns_wpan *self, enum ns_wpan_event event)
{
    struct ns_sim *sim = self->mac.object.sim;
    struct ns_value facts[5] = {NS_INT_AT("node", self->mac.radio->id),
                                NS_TEXT_AT("event", records[event].event)};
    size_t count = 2;

    if (event != NS_WPAN_FINDS_NO_COORDINATOR) {
        facts[count++] = NS_INT_AT("pan", self->pan.id);
        facts[count++] = NS_INT_AT("coordinator", ns_id_at(sim, self->pan.coordinator));
    }
    if (records[event].why)
        facts[count++] = NS_TEXT_AT("why", records[event].why);

    const struct ns_value table = ns_table_of(facts, count);

    ns_sim_report(sim, "pan", &table);
}

void ns_wpan_tell(const struct ns_wpan *self, enum ns_wpan_event event)
{
    if (self->listener)
        self->listener->on_event(self->listener, self, event);
    if (records[event].event)
        report(self, event);
}
