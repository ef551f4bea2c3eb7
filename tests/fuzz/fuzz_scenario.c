/* Scenario records: each input is built, run for a while, and written in some format. */
#include "fuzz.h"
#include "scenario/stream.h"
#include "scenario/tracing.h"

enum { PULSES = 6, MOST_OUTPUT = 1 << 20, MOST_CHECKED = 1 << 15 };

struct stopper {
    struct ns_observer observer;
    int pulses;
    struct ns_output *out;
};

static void stop_soon(struct ns_observer *observer, struct ns_sim *sim)
{
    struct stopper *stopper = (struct stopper *)observer;

    sim->halted |= ++stopper->pulses == PULSES || ns_output_length(stopper->out) > MOST_OUTPUT;
}

static int simulate(struct ns_scenario *scenario, const struct ns_tracing *tracing,
                    struct ns_error *err)
{
    struct ns_output out = {0};
    struct stopper stopper = {.observer.pulse = stop_soon, .out = &out};
    struct ns_writer *writer = ns_tracing_begin(tracing, scenario, &out);

    ns_sim_observe(scenario->sim, &stopper.observer);
    ns_sim_run(scenario->sim, err);

    int status = ns_tracing_end(tracing, writer, err);

    if (tracing->format == &ns_jsonl_format && ns_output_length(&out) < MOST_CHECKED)
        fuzz_check_json(&out);
    ns_output_release(&out);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct ns_tracing tracings[] = {
        {.format = &ns_jsonl_format, .overrides_steps = true},
        {.format = &ns_jsonl_format, .overrides_steps = true},
        {.format = &ns_jsonl_format},
        {.format = &ns_ns2_format},
        {.format = &ns_ns2_new_format},
        {.format = &ns_nam_format},
        {.format = &ns_pcap_format}};
    struct ns_stream stream = {.files = fuzz_file(0, data, size), .limits = fuzz_host.limits};
    struct ns_scenario_text text = {0};
    struct ns_scenario scenario = {0};
    struct ns_error err = {0};

    if (ns_stream_next(&stream, &text, &err) < 0 ||
        ns_scenario_load(&scenario, &text, &fuzz_host, &err) < 0 ||
        simulate(&scenario, &tracings[fuzz_choice(data, size, 0, NS_COUNT_OF(tracings))], &err) < 0)
        fuzz_check_error(&err);
    ns_scenario_release(&scenario);
    ns_scenario_text_release(&text);
    ns_stream_close(&stream);
    return 0;
}
