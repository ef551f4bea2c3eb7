#include "scenario/sweep.h"

#include <inttypes.h>
#include <stdio.h>

#include "scenario/stream.h"

static void write_error(const struct ns_sweep_options *options, struct ns_output *out, int64_t run,
                        double now, const struct ns_error *err)
{
    char message[NS_ERROR_TEXT];

    options->format->error(out, run, now, ns_error_relay(err, "nsrun", message));
}

static void halt_if_unheard(struct ns_observer *observer, struct ns_sim *sim)
{
    if (((struct ns_writer *)observer)->out->error)
        sim->halted = true;
}

static int simulate(const struct ns_sweep_options *options, struct ns_scenario *scenario,
                    struct ns_output *out, struct ns_error *err)
{
    struct ns_sim *sim = scenario->sim;
    struct ns_writer *writer = ns_arena_alloc(&sim->arena, 1, options->format->size);
    struct ns_value header = ns_scenario_header(scenario);
    char fingerprint[17];

    writer->out = out;
    writer->run = scenario->run;
    writer->observer.steps = options->overrides_steps ? options->steps : scenario->steps;
    writer->observer.pulse = halt_if_unheard;
    options->format->begin(writer, sim, &header);
    ns_sim_observe(sim, &writer->observer);
    if (ns_sim_run(sim, err) < 0)
        return ns_locate(err, scenario->where);
    ns_sim_finish(sim);
    snprintf(fingerprint, sizeof fingerprint, "%016" PRIx64, sim->fingerprint);
    ns_sim_report(sim, "end", NS_TABLE_OF(NS_TEXT_AT("fingerprint", fingerprint)));
    return 0;
}

static int run_one(const struct ns_sweep_options *options, struct ns_scenario_text *text,
                   struct ns_output *out, struct ns_error *err)
{
    struct ns_scenario scenario = {.run = text->place};
    int status = ns_scenario_load(&scenario, text, options->warner, err);

    ns_scenario_text_release(text);
    if (status == 0)
        status = simulate(options, &scenario, out, err);
    if (status < 0)
        write_error(options, out, scenario.run, scenario.sim ? scenario.sim->now : 0, err);
    ns_scenario_release(&scenario);
    return status;
}

int64_t ns_sweep(const struct ns_sweep_options *options, struct ns_output *out,
                 struct ns_error *err)
{
    struct ns_stream stream = {.files = options->files};
    struct ns_scenario_text text;
    int64_t failures = 0;
    int status = 0;

    while (!out->error && (status = ns_stream_next(&stream, &text, err)) > 0) {
        if (run_one(options, &text, out, err) < 0) {
            ns_warn(&options->complainer, err);
            failures++;
        }
    }
    if (status < 0)
        write_error(options, out, -1, 0, err);
    ns_stream_close(&stream);
    return ns_output_flush(out, err) < 0 || status < 0 ? -1 : failures;
}
