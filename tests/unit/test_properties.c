/* What must hold in any network, tried on those of tests/properties/random.lua: each is stopped in
 * the midst of its traffic, and again long after. */
#include "unit.h"

#include <stdio.h>
#include <unistd.h>

#include "lan/lan.h"
#include "link/capacity.h"
#include "satellite/node.h"
#include "scenario/registry.h"
#include "scenario/stream.h"
#include "script/generate.h"
#include "trace/air_event.h"

struct outcome {
    struct ns_observer observer;
    const struct ns_sim *sim;
    struct ns_map free_at, dropped_uids, delivered_copies;
    double now, last_send;
    int64_t run, steps_back, early_departures;
    int64_t sends, deliveries, drops;           /* seen one by one */
    int64_t sent, delivered, dropped, on_links; /* by the totals */
    int64_t to_groups, to_receivers;            /* delivered, by the totals of flows and members */
    int64_t overdrawn_flows, packets_in_use, nodes;
    bool is_wireless, is_drained;
    bool holds_elsewhere; /* than on links, or has several packets for one datagram */
};

static NS_ARRAY(struct outcome) outcomes;
static struct ns_map models_used;

static void check_departure(struct outcome *outcome, const struct ns_packet_event *event)
{
    double *free_at =
        ns_map_obtain(&outcome->free_at, &event->link, sizeof event->link, sizeof *free_at);

    if (event->link->capacity) { /* all earlier packets have been sent; a failure may cut one */
        double offered = ns_schedule_offered(&event->link->capacity->schedule, outcome->now + 1e-8);

        outcome->early_departures +=
            event->link->drops.total == 0 && 8 * (double)event->link->bytes > offered + 1;
        return;
    }
    /* A failure ends a stage's transmission at once. */
    if (!event->link->stage || event->link->failure_models == 0)
        outcome->early_departures += outcome->now < *free_at - 1e-12;
    *free_at = outcome->now + 8.0 * event->packet->size / event->link->rate;
}

/* Among radios, and on a LAN, a packet may arrive twice, or after it has counted as lost. */
static void count_delivery(struct outcome *outcome, const struct ns_packet *packet)
{
    const struct ns_copy *copy =
        packet->copy_state == NS_DELIVERED_COPY ? ns_copy_of(outcome->sim, packet) : NULL;

    outcome->deliveries += !copy || !copy->is_repeat;
    outcome->drops -= copy && copy->revived;
    if (copy && ns_has_lans(outcome->sim))
        ns_map_obtain(&outcome->delivered_copies, &packet->uid, sizeof packet->uid, 1);
}

/* The fragments of a datagram have one uid. Mobile IP's agents may send a uid again, each time at
 * another instant. Each copy of a packet for a group is lost by itself. A link may lose
 * the repeat of a packet that a LAN has got through. */
static void count_drop(struct outcome *outcome, const struct ns_packet *packet)
{
    const double key[] = {(double)packet->uid, packet->sent_at,
                          ns_is_group(packet->dst.node) && packet->flags & NS_FRAGMENT
                              ? (double)(uintptr_t)packet->route
                              : 0};

    if (ns_is_group(packet->dst.node) && !(packet->flags & NS_FRAGMENT))
        outcome->drops++;
    else if (!ns_map_find(&outcome->delivered_copies, &packet->uid, sizeof packet->uid))
        ns_map_obtain(&outcome->dropped_uids, key, sizeof key, 1);
}

static void watch(struct ns_observer *observer, double now, const struct ns_packet_event *event)
{
    struct outcome *outcome = (struct outcome *)observer;

    outcome->steps_back += now < outcome->now;
    outcome->now = now;
    outcome->sends += event->step == NS_SEND;
    outcome->last_send =
        event->step == NS_SEND && !event->packet->type->is_routing ? now : outcome->last_send;
    if (event->step == NS_DELIVER)
        count_delivery(outcome, event->packet);
    if (event->step == NS_DROP)
        count_drop(outcome, event->packet);
    if (event->step == NS_DEQ && event->link) {
        outcome->holds_elsewhere |= event->packet->flags & NS_FRAGMENT;
        check_departure(outcome, event);
    }
}

static void add_totals(struct ns_observer *observer, double now, const char *name,
                       const struct ns_value *facts)
{
    struct outcome *outcome = (struct outcome *)observer;

    (void)now;
#define FACT(key) (int64_t) ns_value_number(facts, key, 0)
    if (strcmp(name, "link") == 0)
        outcome->on_links += FACT("in_flight");
    if (strcmp(name, "receiver") == 0 && FACT("dst") >= NS_FIRST_GROUP)
        outcome->to_receivers += FACT("delivered");
    if (strcmp(name, "flow") != 0)
        return;
    outcome->to_groups += FACT("dst") >= NS_FIRST_GROUP ? FACT("delivered") : 0;
    outcome->sent += FACT("sent");
    outcome->delivered += FACT("delivered") - FACT("copies");
    outcome->deliveries -= FACT("copies"); /* a broadcast counts once */
    outcome->dropped += FACT("dropped");
    outcome->overdrawn_flows += FACT("delivered") - FACT("copies") + FACT("dropped") > FACT("sent");
}

static void note_models(const struct ns_sim *sim)
{
    for (int kind = 0; kind < NS_KINDS; kind++) {
        for (size_t i = 0; i < sim->objects[kind].count; i++) {
            const struct ns_model *model = ns_model_of(sim->objects[kind].items[i]);

            ns_map_obtain(&models_used, &model, sizeof model, 1);
        }
    }
}

static int observe(struct ns_scenario *scenario, struct ns_error *err)
{
    struct ns_sim *sim = scenario->sim;
    struct outcome outcome = {
        .observer = {.steps = NS_ALL_STEPS, .packet = watch, .record = add_totals},
        .sim = sim,
        .run = scenario->run,
        .nodes = (int64_t)ns_node_count(sim),
        .is_wireless = ns_has_radios(sim),
        .holds_elsewhere =
            ns_has_satellites(sim) || ns_has_lans(sim) ||
            sim->objects[NS_KIND_STAGE].count + sim->objects[NS_KIND_DELAY_BOX].count > 0};

    ns_sim_observe(sim, &outcome.observer);

    int status = ns_sim_run(sim, err);

    outcome.is_drained = sim->now > outcome.last_send + 60; /* past every time-out for holding */
    outcome.packets_in_use = sim->packets.in_use;
    outcome.drops += (int64_t)outcome.dropped_uids.values.count;
    ns_sim_finish(sim);
    note_models(sim);
    ns_map_release(&outcome.free_at);
    ns_map_release(&outcome.dropped_uids);
    ns_map_release(&outcome.delivered_copies);
    NS_PUSH(outcomes, outcome);
    return status;
}

static int run_all(const char *path, struct ns_error *err)
{
    struct ns_stream stream = {.files = {.paths = &path, .count = 1}};
    struct ns_scenario_text text;
    int status = 0;

    while (status == 0 && (status = ns_stream_next(&stream, &text, err)) > 0) {
        struct ns_scenario scenario = {0};

        status = ns_scenario_load(&scenario, &text, &(struct ns_host){0}, err) < 0
                     ? -1
                     : observe(&scenario, err);
        ns_scenario_release(&scenario);
        ns_scenario_text_release(&text);
    }
    ns_stream_close(&stream);
    return status;
}

static int set_up(void **state)
{
    const char *script = "tests/properties/random.lua", *lengths = "seconds=1.5,400";
    const struct ns_generate_options options = {.files = {.paths = &script, .count = 1},
                                                .assignments = {.items = &lengths, .count = 1}};
    char path[] = "/tmp/nspipe-XXXXXX", message[NS_ERROR_TEXT];
    struct ns_output out = ns_output_to_fd(mkstemp(path));
    struct ns_error err;
    bool has_failed = ns_generate(&options, &out, &err) < 0 || ns_output_flush(&out, &err) < 0 ||
                      run_all(path, &err) < 0;

    (void)state;
    if (has_failed)
        print_error("%s\n", ns_error_text(&err, message));
    close(out.fd);
    unlink(path);
    ns_output_release(&out);
    return has_failed ? -1 : 0;
}

#define FOR_EACH_RUN(condition)                                                                    \
    for (const struct outcome *run = outcomes.items; run < outcomes.items + outcomes.count; run++) \
        if (!(condition))                                                                          \
    fail_msg("run %d breaks %s", (int)run->run, #condition)

static int64_t in_flight(const struct outcome *run)
{
    return run->sent - run->delivered - run->dropped;
}

static void every_model_is_used(void **state)
{
    (void)state;
    for (const struct ns_model *const *model = ns_models; *model; model++)
        if (!ns_map_find(&models_used, model, sizeof *model))
            fail_msg("no scenario has the %s %s", ns_kind_names[(*model)->kind], (*model)->name);
}

static void time_never_goes_back(void **state)
{
    (void)state;
    FOR_EACH_RUN(run->steps_back == 0);
}

static void no_link_beats_its_rate(void **state)
{
    (void)state;
    FOR_EACH_RUN(run->early_departures == 0);
}

static void the_totals_are_those_of_the_events(void **state)
{
    (void)state;
    FOR_EACH_RUN(run->sent == run->sends && run->delivered == run->deliveries &&
                 run->dropped == run->drops);
    FOR_EACH_RUN(run->overdrawn_flows == 0);
    FOR_EACH_RUN(run->to_groups == run->to_receivers);
}

static void what_is_sent_is_delivered_dropped_or_in_flight(void **state)
{
    (void)state;
    FOR_EACH_RUN(in_flight(run) <= run->packets_in_use);
    FOR_EACH_RUN(run->is_wireless || (run->holds_elsewhere && !run->is_drained) ||
                 in_flight(run) == run->on_links);
}

/* A radio may be left with a routing packet, such as one that waits for ARP. */
static void no_packet_leaks(void **state)
{
    size_t drained = 0;

    (void)state;
    for (size_t i = 0; i < outcomes.count; i++)
        drained += outcomes.items[i].is_drained;
    assert_true(drained > outcomes.count / 4); /* in the others TCP or Mobile IP still sends */
    FOR_EACH_RUN(run->is_wireless || (run->holds_elsewhere && !run->is_drained) ||
                 run->packets_in_use == run->on_links);
    FOR_EACH_RUN(!run->is_wireless || !run->is_drained ||
                 run->packets_in_use <= in_flight(run) + run->nodes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_model_is_used),
        cmocka_unit_test(time_never_goes_back),
        cmocka_unit_test(no_link_beats_its_rate),
        cmocka_unit_test(the_totals_are_those_of_the_events),
        cmocka_unit_test(what_is_sent_is_delivered_dropped_or_in_flight),
        cmocka_unit_test(no_packet_leaks),
    };

    return cmocka_run_group_tests(tests, set_up, NULL);
}
