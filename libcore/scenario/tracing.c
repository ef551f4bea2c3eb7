#include "scenario/tracing.h"

#include "base/version.h"
#include "lan/lan.h"
#include "satellite/node.h"
#include "trace/air_event.h"

static unsigned possible_steps(const struct ns_sim *sim)
{
    if (ns_has_radios(sim))
        return NS_ALL_STEPS;
    if (ns_has_lans(sim))
        return NS_LAN_STEPS;
    if (ns_has_satellites(sim))
        return NS_WIRED_STEPS | 1U << NS_DISCARD;
    return NS_WIRED_STEPS | (sim->objects[NS_KIND_MULTICAST].count > 0 ? 1U << NS_DISCARD : 0);
}

static void show_first_styles(struct ns_writer *writer)
{
    for (size_t i = 0; writer->observer.record && i < writer->first_styles->list.count; i++) {
        const struct ns_value *facts = &writer->first_styles->list.items[i];

        writer->observer.record(&writer->observer, writer->sim->now, facts->key, facts);
    }
}

struct ns_writer *ns_tracing_begin(const struct ns_tracing *tracing, struct ns_scenario *scenario,
                                   struct ns_output *out)
{
    struct ns_sim *sim = scenario->sim;
    struct ns_writer *writer = ns_arena_alloc(&sim->arena, 1, tracing->format->size);
    struct ns_value header = ns_scenario_header(scenario);

    writer->out = out;
    writer->run = scenario->run;
    writer->links = tracing->links;
    writer->shows_headers = tracing->shows_headers || scenario->shows_headers;
    writer->sim = sim;
    writer->steps = tracing->overrides_steps ? tracing->steps : scenario->steps;
    writer->observer.steps = writer->steps & possible_steps(sim);
    writer->first_styles = &scenario->first_styles;
    tracing->format->begin(writer, sim, &header);
    show_first_styles(writer);
    scenario->is_traced = true;
    if (tracing->format == &ns_jsonl_format) {
        writer->next_jsonl = scenario->jsonl;
        scenario->jsonl = writer;
    }
    ns_sim_observe(sim, &writer->observer);
    return writer;
}

int ns_tracing_end(const struct ns_tracing *tracing, struct ns_writer *writer, struct ns_error *err)
{
    struct ns_sim *sim = writer->sim;
    char fingerprint[NS_FINGERPRINT_TEXT];

    if (!sim->failed)
        ns_sim_finish(sim);
    ns_fingerprint_text(sim->fingerprint, fingerprint);

    const struct ns_value facts[] = {NS_TEXT_AT("fingerprint", fingerprint),
                                     NS_BOOL_AT("silent", true)};
    const struct ns_value end = ns_table_of(facts, sim->packets.uids == 0 ? 2 : 1);

    if (sim->failed)
        *err = sim->error;
    else
        ns_sim_report(sim, "end", &end);
    if (tracing->format->release)
        tracing->format->release(writer);
    return sim->failed ? -1 : 0;
}

void ns_tracing_error(const struct ns_tracing *tracing, struct ns_output *out, int64_t run,
                      double now, const struct ns_error *err)
{
    char message[NS_ERROR_TEXT];

    tracing->format->error(out, run, now, ns_error_relay(err, "nsrun", message));
}

void ns_tracing_cut(const struct ns_tracing *tracing, struct ns_output *out, int64_t run,
                    const struct ns_error *err)
{
    if (tracing->format != &ns_jsonl_format) {
        ns_tracing_error(tracing, out, -1, 0, err);
        return;
    }
    ns_write_record(out, "begin", run, 0,
                    NS_TABLE_OF(NS_INT_AT("format", NS_FORMAT), NS_TEXT_AT("version", NS_VERSION),
                                NS_TEXT_AT("name", ""),
                                ((struct ns_value){.type = NS_TABLE, .key = "params"}),
                                ((struct ns_value){.type = NS_LIST, .key = "events"})));
}

void ns_tracing_no_runs(const struct ns_tracing *tracing, struct ns_output *out)
{
    if (tracing->format == &ns_jsonl_format)
        ns_write_no_runs(out);
}
