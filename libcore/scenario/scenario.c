#include "scenario/scenario.h"

#include <inttypes.h>

#include "base/suggest.h"
#include "base/version.h"
#include "link/link.h"
#include "net/agent.h"
#include "net/network.h"
#include "scenario/registry.h"
#include "scenario/style.h"
#include "sim/command.h"
#include "sim/follow.h"
#include "trace/topology.h"

int ns_scenario_read(struct ns_scenario *scenario, const struct ns_attr *attrs,
                     const struct ns_value *record, void *fields, struct ns_error *err)
{
    static const char *const kind[] = {"kind", NULL};
    struct ns_arena *scratch = &scenario->sim->scratch;
    struct ns_value rest = ns_value_without(record, kind, scratch);

    return ns_attrs_read(attrs, ns_value_text(record, "kind"), &rest, scratch, fields, err);
}

static int refuse_shape(const struct ns_value *value, const char *shape, struct ns_error *err)
{
    char shown[NS_SHOWN_VALUE];

    ns_fail(err, "%s %s is of the wrong type", value->key, ns_value_show(value, shown));
    return ns_hint(err, "it must be %s", shape);
}

/* Lua cannot tell an empty list from an empty table. */
static bool is_whole(const struct ns_value *value, enum ns_value_type type)
{
    return !value || value->type == type ||
           ((value->type == NS_LIST || value->type == NS_TABLE) && value->count == 0);
}

static int read_name(const struct ns_value *record, const char **name, struct ns_error *err)
{
    const struct ns_value *value = ns_value_find(record, "name");

    *name = ns_value_text(record, "name");
    return value && !*name ? refuse_shape(value, "a text", err) : 0;
}

/* The record without what is not for the model. */
static struct ns_value settings_of(struct ns_sim *sim, const struct ns_value *record)
{
    static const char *const ours[] = {"kind", "name", NULL};

    return ns_value_without(record, ours, &sim->scratch);
}

static struct ns_object *make_object(struct ns_sim *sim, enum ns_kind kind,
                                     const struct ns_value *record, struct ns_error *err)
{
    struct ns_value settings = settings_of(sim, record);
    const char *name;

    return read_name(record, &name, err) < 0 ? NULL
                                             : ns_create_from(sim, kind, name, &settings, err);
}

static int add_reverse(struct ns_link *link, const struct ns_value *settings, struct ns_error *err)
{
    struct ns_sim *sim = link->object.sim;
    struct ns_value *items = ns_arena_alloc(&sim->scratch, settings->count, sizeof *items);
    const struct ns_value swapped = ns_table_of(items, settings->count);

    NS_EACH (setting, settings) {
        if (strcmp(setting->key, "from") == 0)
            *items++ = NS_OBJECT_AT("from", &link->to->object);
        else if (strcmp(setting->key, "to") == 0)
            *items++ = NS_OBJECT_AT("to", &link->from->object);
        else
            *items++ = *setting;
    }
    link->reverse = (struct ns_link *)ns_create_from(
        sim, NS_KIND_LINK, ns_part_name(sim, link->object.name, "reverse"), &swapped, err);
    return link->reverse ? 0 : -1;
}

static int add_link(struct ns_scenario *scenario, const struct ns_value *record,
                    struct ns_error *err)
{
    struct ns_link *link = (struct ns_link *)make_object(scenario->sim, NS_KIND_LINK, record, err);
    struct ns_value settings = settings_of(scenario->sim, record);

    if (!link)
        return -1;
    return link->duplex ? add_reverse(link, &settings, err) : 0;
}

/* For a record that is named after its model, and not after its kind. */
static int add_model(struct ns_scenario *scenario, enum ns_kind kind, const char *model,
                     const struct ns_value *record, struct ns_error *err)
{
    struct ns_value *items =
        ns_arena_alloc(&scenario->sim->scratch, record->count + 1, sizeof *items);
    const struct ns_value whole =
        ns_table_of(items, record->count + !ns_value_find(record, "model"));

    memcpy(items, record->items, record->count * sizeof *items);
    items[record->count] = NS_TEXT_AT("model", model);
    return make_object(scenario->sim, kind, &whole, err) ? 0 : -1;
}

static int add_arq(struct ns_scenario *scenario, const struct ns_value *record,
                   struct ns_error *err)
{
    return add_model(scenario, NS_KIND_STAGE, "arq", record, err);
}

static int add_lan(struct ns_scenario *scenario, const struct ns_value *record,
                   struct ns_error *err)
{
    return add_model(scenario, NS_KIND_NODE, "lan", record, err);
}

static int add_connect(struct ns_scenario *scenario, const struct ns_value *record,
                       struct ns_error *err)
{
    struct ends {
        const struct ns_value *from, *to;
    } ends;
    static const struct ns_attr attrs[] = {
        {NS_FIELD(struct ends, from), .doc = "An agent's name", .flags = NS_REQUIRED},
        {NS_FIELD(struct ends, to), .doc = "Another agent's name", .flags = NS_REQUIRED},
        {0},
    };

    if (ns_scenario_read(scenario, attrs, record, &ends, err) < 0)
        return -1;

    struct ns_object *from = ns_find(scenario->sim, NS_KIND_AGENT, ends.from, err);
    struct ns_object *to = from ? ns_find(scenario->sim, NS_KIND_AGENT, ends.to, err) : NULL;

    return to ? ns_connect((struct ns_agent *)from, (struct ns_agent *)to, err) : -1;
}

static int add_at(struct ns_scenario *scenario, const struct ns_value *record, struct ns_error *err)
{
    struct order {
        double t;
        const struct ns_value *target, *args;
        const char *command;
    } order = {0};
    static const struct ns_attr attrs[] = {
        {NS_FIELD(struct order, t), NS_SECONDS, NULL, "0", NS_MAX_TIME, NULL, "When", NS_REQUIRED},
        {NS_FIELD(struct order, target), .doc = "An object's name", .flags = NS_REQUIRED},
        {NS_FIELD_AS("do", struct order, command), .doc = "A command", .flags = NS_REQUIRED},
        {NS_FIELD(struct order, args)},
        {0},
    };

    if (ns_scenario_read(scenario, attrs, record, &order, err) < 0)
        return -1;
    if (!is_whole(order.args, NS_LIST))
        return refuse_shape(order.args, "a list", err);

    struct ns_object *target = ns_find(scenario->sim, NS_KIND_ANY, order.target, err);

    return target ? ns_schedule(target, order.t, order.command, order.args, err) : -1;
}

static int choose_steps(struct ns_scenario *scenario, const struct ns_value *events,
                        struct ns_error *err)
{
    const char *shape = "a list of the names of events, or all or none";

    scenario->steps = 0;
    if (events->type == NS_TEXT)
        return ns_add_steps(events->text, &scenario->steps, err);
    if (!is_whole(events, NS_LIST))
        return refuse_shape(events, shape, err);
    NS_EACH (event, events) {
        if (event->type != NS_TEXT)
            return refuse_shape(events, shape, err);
        if (ns_add_steps(event->text, &scenario->steps, err) < 0)
            return -1;
    }
    return 0;
}

#define FOLLOW_SHAPE "a list of tables, as in [{\"object\":\"tcp0\",\"name\":\"cwnd\"}]"

static int add_trace(struct ns_scenario *scenario, const struct ns_value *record,
                     struct ns_error *err)
{
    struct wishes {
        const struct ns_value *events, *follow;
        bool headers;
    } wishes = {.headers = scenario->shows_headers};
    static const struct ns_attr attrs[] = {
        {NS_FIELD(struct wishes, events)},
        {NS_FIELD(struct wishes, follow)},
        {NS_FIELD(struct wishes, headers)},
        {0},
    };

    if (ns_scenario_read(scenario, attrs, record, &wishes, err) < 0)
        return -1;
    if (scenario->sim->started && wishes.headers != scenario->shows_headers)
        return ns_fail(err, "a trace's headers are chosen before the run");
    scenario->shows_headers = wishes.headers;
    if (!is_whole(wishes.follow, NS_LIST))
        return refuse_shape(wishes.follow, FOLLOW_SHAPE, err);
    NS_EACH (variable, wishes.follow) {
        if (variable->type != NS_TABLE)
            return refuse_shape(wishes.follow, FOLLOW_SHAPE, err);
        if (ns_follow(scenario->sim, variable, err) < 0)
            return -1;
    }
    return wishes.events ? choose_steps(scenario, wishes.events, err) : 0;
}

static int add_run(struct ns_scenario *scenario, const struct ns_value *record,
                   struct ns_error *err)
{
    static const struct ns_attr attrs[] = {
        {NS_FIELD(struct ns_scenario, until), NS_SECONDS, NULL, "0", NS_MAX_TIME, NULL,
         "When the run ends", NS_REQUIRED},
        {0},
    };

    if (scenario->has_run) {
        ns_fail(err, "line %" PRId64 " has ended this scenario's run already", scenario->run_line);
        return ns_hint(err, "a scenario runs once");
    }
    if (ns_scenario_read(scenario, attrs, record, scenario, err) < 0)
        return -1;
    scenario->has_run = true;
    scenario->run_line = scenario->sim->where.line;
    ns_sim_halt_at(scenario->sim, scenario->until);
    return 0;
}

static int add_lua(struct ns_scenario *scenario, const struct ns_value *record,
                   struct ns_error *err)
{
    struct chunk {
        const char *source, *file;
    } chunk = {0};
    static const struct ns_attr attrs[] = {
        {NS_FIELD(struct chunk, source), .doc = "The text of the program", .flags = NS_REQUIRED},
        {NS_FIELD(struct chunk, file)},
        {0},
    };

    if (ns_scenario_read(scenario, attrs, record, &chunk, err) < 0)
        return -1;
    if (!scenario->host.run_lua)
        return ns_fail(err, "this program runs no Lua");
    return scenario->host.run_lua(scenario, chunk.source, chunk.file, err);
}

/* A record makes an object of a kind, or else has a function of its own. */
static const struct record_kind {
    const char *name;
    enum ns_kind makes;
    int (*add)(struct ns_scenario *scenario, const struct ns_value *record, struct ns_error *err);
    bool is_live; /* it may come during the run */
} record_kinds[] = {
    {"node", .makes = NS_KIND_NODE},
    {"link", .add = add_link},
    {"lan", .add = add_lan},
    {"agent", .makes = NS_KIND_AGENT, .is_live = true},
    {"connect", .add = add_connect, .is_live = true},
    {"app", .makes = NS_KIND_APP, .is_live = true},
    {"at", .add = add_at, .is_live = true},
    {"routing", .makes = NS_KIND_ROUTING},
    {"trace", .add = add_trace, .is_live = true},
    {"run", .add = add_run},
    {"loss", .makes = NS_KIND_LOSS, .is_live = true},
    {"stage", .makes = NS_KIND_STAGE},
    {"arq", .add = add_arq},
    {"delay_box", .makes = NS_KIND_DELAY_BOX},
    {"hook", .makes = NS_KIND_HOOK, .is_live = true},
    {"multicast", .makes = NS_KIND_MULTICAST},
    {"group", .makes = NS_KIND_GROUP},
    {"channel", .makes = NS_KIND_CHANNEL},
    {"radio", .makes = NS_KIND_RADIO},
    {"satellite", .makes = NS_KIND_SATELLITE},
    {"terminal", .makes = NS_KIND_TERMINAL},
    {"isl", .makes = NS_KIND_ISL},
    {"failure", .makes = NS_KIND_FAILURE},
    {"route", .makes = NS_KIND_ROUTE},
    {"generator", .makes = NS_KIND_GENERATOR, .is_live = true},
    {"random", .makes = NS_KIND_RANDOM, .is_live = true},
    {"monitor", .makes = NS_KIND_MONITOR},
    {"style", .add = ns_scenario_add_style, .is_live = true},
    {"mark", .add = ns_scenario_add_style, .is_live = true},
    {"annotation", .add = ns_scenario_add_style, .is_live = true},
    {"lua", .add = add_lua, .is_live = true},
};

bool ns_is_record_kind(const char *kind)
{
    for (size_t i = 0; i < NS_COUNT_OF(record_kinds); i++)
        if (strcmp(record_kinds[i].name, kind) == 0)
            return true;
    return false;
}

static int add_of_kind(struct ns_scenario *scenario, const struct record_kind *kind,
                       const struct ns_value *record, struct ns_error *err)
{
    if (scenario->sim->started && !kind->is_live) {
        ns_fail(err, "no %s can be added during the run", kind->name);
        return ns_hint(err, "add it before; agents, apps and error models can come later");
    }
    if (kind->add)
        return kind->add(scenario, record, err);

    struct ns_object *object = make_object(scenario->sim, kind->makes, record, err);

    if (object && scenario->sim->started)
        NS_PUSH(scenario->unchecked, object);
    return object ? 0 : -1;
}

static int add_record(struct ns_scenario *scenario, const struct ns_value *record,
                      struct ns_error *err)
{
    struct ns_suggestion suggestion = {.wrong = ns_value_text(record, "kind")};

    if (!suggestion.wrong) {
        ns_fail(err, "the record has no 'kind'");
        return ns_hint(err, "each record says what it is, as in \"kind\":\"node\"");
    }
    for (size_t i = 0; i < NS_COUNT_OF(record_kinds); i++)
        if (strcmp(record_kinds[i].name, suggestion.wrong) == 0)
            return add_of_kind(scenario, &record_kinds[i], record, err);
    ns_suggest(&suggestion, "scenario");
    for (size_t i = 0; i < NS_COUNT_OF(record_kinds); i++)
        ns_suggest(&suggestion, record_kinds[i].name);
    ns_fail(err, "unknown kind '%.80s'", suggestion.wrong);
    return ns_suggestion_hint(&suggestion, err);
}

int ns_scenario_add(struct ns_scenario *scenario, const struct ns_value *record,
                    struct ns_where where, struct ns_error *err)
{
    scenario->sim->where = where;

    int status = add_record(scenario, record, err);

    ns_arena_clear(&scenario->sim->scratch);
    return status < 0 ? ns_locate(err, where) : 0;
}

static int read_header(struct ns_scenario *scenario, const struct ns_value *record,
                       struct ns_error *err)
{
    static const char *const kind[] = {"kind", NULL};
    static const struct ns_attr attrs[] = {
        {NS_FIELD(struct ns_scenario, format), NS_PLAIN, NULL, "1", "1e9", NULL,
         "The version of the records, as in \"format\":1", NS_REQUIRED},
        {NS_FIELD(struct ns_scenario, name), NS_PLAIN, ""},
        {NS_FIELD(struct ns_scenario, run), NS_PLAIN, NULL, "0", NS_MAX_COUNT},
        {NS_FIELD(struct ns_scenario, runs), NS_PLAIN, NULL, "1", NS_MAX_COUNT},
        {NS_FIELD(struct ns_scenario, seed), NS_PLAIN, "1", "1", "2147483646"},
        {NS_FIELD(struct ns_scenario, replication), NS_PLAIN, "0", "0", NS_MAX_COUNT},
        {NS_FIELD(struct ns_scenario, params)},
        {NS_FIELD(struct ns_scenario, units)},
        {0},
    };
    struct ns_arena *arena = &scenario->sim->arena;
    struct ns_value rest = ns_value_without(record, kind, arena);

    if (ns_check_format(record, err) < 0 ||
        ns_attrs_read(attrs, "scenario", &rest, arena, scenario, err) < 0)
        return -1;
    if (!is_whole(scenario->params, NS_TABLE))
        return refuse_shape(scenario->params, "a table", err);
    return is_whole(scenario->units, NS_TABLE) ? 0 : refuse_shape(scenario->units, "a table", err);
}

int ns_scenario_begin(struct ns_scenario *scenario, const struct ns_value *record, int64_t place,
                      struct ns_where where, const struct ns_host *host, struct ns_error *err)
{
    *scenario = (struct ns_scenario){.sim = ns_sim_new(ns_models),
                                     .host = *host,
                                     .where = where,
                                     .run = place,
                                     .steps = NS_ALL_STEPS};
    scenario->sim->warner = host->warner;
    scenario->sim->limits = host->limits;
    if (read_header(scenario, record, err) < 0)
        return ns_locate(err, where);
    ns_sim_seed(scenario->sim, scenario->seed, (uint64_t)scenario->replication);
    return 0;
}

int ns_scenario_check(struct ns_scenario *scenario, struct ns_error *err)
{
    if (!scenario->has_run) {
        ns_fail(err, "the scenario has no run record");
        ns_hint(err, "end it with one, as in {\"kind\":\"run\",\"until\":10}");
        return ns_locate(err, scenario->where);
    }
    return ns_sim_check(scenario->sim, err) < 0 ? ns_locate(err, scenario->where) : 0;
}

static int check_route(struct ns_object *object, struct ns_error *err)
{
    const struct ns_agent *agent = (struct ns_agent *)object;

    return ns_model_of(object)->kind == NS_KIND_AGENT ? ns_network_check_route(agent, err) : 0;
}

int ns_scenario_check_new(struct ns_scenario *scenario, struct ns_error *err)
{
    for (size_t i = 0; i < scenario->unchecked.count; i++) {
        struct ns_object *object = scenario->unchecked.items[i];

        if (ns_sim_check_object(object, err) < 0 || check_route(object, err) < 0)
            return ns_sim_fail(scenario->sim, err);
        for (const struct ns_writer *writer = scenario->jsonl; writer; writer = writer->next_jsonl)
            if (ns_model_of(object)->kind == NS_KIND_AGENT)
                ns_write_flow_info(writer, (struct ns_agent *)object);
    }
    scenario->unchecked.count = 0;
    return 0;
}

struct ns_value ns_scenario_header(const struct ns_scenario *scenario)
{
    const struct ns_value no_params = {.type = NS_TABLE, .key = "params"};
    struct ns_value *items = ns_arena_alloc(&scenario->sim->arena, 5, sizeof *items);
    size_t count = 0;

    items[count++] = NS_TEXT_AT("name", scenario->name);
    items[count++] = NS_INT_AT("seed", scenario->seed);
    items[count++] = NS_INT_AT("replication", scenario->replication);
    items[count++] = ns_value_count(scenario->params) > 0 ? *scenario->params : no_params;
    if (ns_value_count(scenario->units) > 0)
        items[count++] = *scenario->units;
    return ns_table_of(items, count);
}

void ns_scenario_release(struct ns_scenario *scenario)
{
    ns_sim_free(scenario->sim);
    free(scenario->unchecked.items);
    free(scenario->first_styles.list.items);
    scenario->first_styles = (struct ns_values){0};
    scenario->sim = NULL;
    scenario->unchecked.items = NULL;
}
