#include "scenario/session.h"

#include "base/json.h"
#include "base/suggest.h"
#include "net/node.h"
#include "sim/command.h"

struct session {
    const struct ns_sweep_options *options;
    struct ns_output *out;
    struct ns_scenario scenario; /* its `sim` is NULL between scenarios */
    struct ns_writer *writer;    /* once it has started */
    struct ns_arena arena;       /* for one record and its answer */
    int64_t scenarios, refusals;
};

/* The keys of every kind of request. */
struct request {
    const struct ns_value *id, *target, *name, *value, *args;
    const char *command;
    double until;
};

// clang-format off
#define ID {NS_FIELD(struct request, id)}
#define NEEDS(field, what) {NS_FIELD(struct request, field), .doc = (what), .flags = NS_REQUIRED}
#define TARGET NEEDS(target, "An object's name, or a node's id")
// clang-format on

/* Makes the simulation ready for its next event. If it cannot, the simulation has failed. */
static int start(struct session *session, struct ns_error *err)
{
    struct ns_scenario *scenario = &session->scenario;

    if (ns_sim_check(scenario->sim, err) < 0)
        return -1;
    if (!session->writer)
        session->writer = ns_tracing_begin(&session->options->tracing, scenario, session->out);
    return ns_sim_start(scenario->sim, err) < 0 ? -1 : ns_scenario_check_new(scenario, err);
}

static int finish(struct session *session, struct ns_error *err)
{
    if (start(session, err) < 0 ||
        ns_tracing_end(&session->options->tracing, session->writer, err) < 0)
        return ns_locate(err, session->scenario.where);
    return 0;
}

static void forget(struct session *session)
{
    ns_scenario_release(&session->scenario);
    session->writer = NULL;
}

/* The answer is whether it got there: a callback may stop it before. */
static int run(struct session *session, const struct request *request, struct ns_value *answer,
               struct ns_error *err)
{
    struct ns_sim *sim = session->scenario.sim;

    if (request->until < sim->now) {
        ns_fail(err, "the time %.15g s has passed", request->until);
        return ns_hint(err, "it is now %.15g s", sim->now);
    }
    ns_sim_halt_at(sim, request->until);
    if (start(session, err) < 0 || ns_sim_run(sim, err) < 0)
        return -1;
    *answer = NS_BOOL_AT(NULL, sim->halt.place == NS_NOT_QUEUED);
    return 0;
}

static int get_one(const struct ns_object *object, const struct ns_value *name,
                   struct ns_value *value, struct ns_error *err)
{
    if (name->type != NS_TEXT) {
        ns_fail(err, "the name to get is not a text");
        return ns_hint(err, "give one name, or a list of them");
    }
    if (ns_get(object, name->text, value, err) < 0)
        return -1;
    if (value->type == NS_OBJECT && ns_model_of(value->object)->kind == NS_KIND_NODE)
        *value = NS_INT_AT(value->key, ((struct ns_node *)value->object)->id);
    else if (value->type == NS_OBJECT)
        *value = NS_TEXT_AT(value->key, ns_label(value->object));
    return 0;
}

static int get(struct session *session, const struct request *request, struct ns_value *answer,
               struct ns_error *err)
{
    const struct ns_object *object =
        ns_find(session->scenario.sim, NS_KIND_ANY, request->target, err);
    size_t count = ns_value_count(request->name);
    struct ns_value *items = ns_arena_alloc(&session->arena, count, sizeof *items);

    if (!object)
        return -1;
    if (request->name->type != NS_LIST)
        return get_one(object, request->name, answer, err);
    for (size_t i = 0; i < count; i++)
        if (get_one(object, &request->name->items[i], &items[i], err) < 0)
            return -1;
    *answer = (struct ns_value){NS_LIST, .items = items, .count = count};
    return 0;
}

static int set(struct session *session, const struct request *request, struct ns_value *answer,
               struct ns_error *err)
{
    struct ns_object *object = ns_find(session->scenario.sim, NS_KIND_ANY, request->target, err);
    const struct ns_value *name = request->name;
    struct ns_value value = ns_value_copy(request->value, &session->arena);

    (void)answer;
    if (!object)
        return -1;
    if (name ? name->type != NS_TEXT : value.type != NS_TABLE) {
        ns_fail(err, "set does not say what to set");
        return ns_hint(err, "give a name and a value, or a value that is a table of settings");
    }
    if (!name)
        return ns_set(object, &value, err);
    value.key = ns_arena_text(&session->arena, name->text, strlen(name->text));
    return ns_set(object, NS_TABLE_OF(value), err);
}

static int command(struct session *session, const struct request *request, struct ns_value *answer,
                   struct ns_error *err)
{
    struct ns_object *object = ns_find(session->scenario.sim, NS_KIND_ANY, request->target, err);
    const char *name = ns_arena_text(&session->arena, request->command, strlen(request->command));
    struct ns_value args = request->args ? ns_value_copy(request->args, &session->arena)
                                         : (struct ns_value){.type = NS_LIST};

    if (args.type != NS_LIST) {
        ns_fail(err, "args is of the wrong type");
        return ns_hint(err, "it must be a list");
    }
    return !object || ns_check_command(object, name, &args, err) < 0 || start(session, err) < 0
               ? -1
               : ns_command(object, name, &args, answer, err);
}

static int end(struct session *session, const struct request *request, struct ns_value *answer,
               struct ns_error *err)
{
    (void)request;
    (void)answer;
    return finish(session, err);
}

static const struct request_kind {
    const char *name;
    int (*act)(struct session *session, const struct request *request, struct ns_value *answer,
               struct ns_error *err);
    struct ns_attr keys[5];
} request_kinds[] = {
    {"run",
     run,
     {ID,
      {NS_FIELD(struct request, until), NS_SECONDS, NULL, "0", NS_MAX_TIME, NULL, "When to pause",
       NS_REQUIRED}}},
    {"get", get, {ID, TARGET, NEEDS(name, "An attribute or a variable, or a list of them")}},
    {"set", set, {ID, TARGET, {NS_FIELD(struct request, name)}, NEEDS(value, "The new value")}},
    {"command",
     command,
     {ID,
      TARGET,
      {NS_FIELD_AS("do", struct request, command), .doc = "A command", .flags = NS_REQUIRED},
      {NS_FIELD(struct request, args)}}},
    {"end", end, {ID}},
};

static void refuse_kind(const char *kind, struct ns_error *err)
{
    struct ns_suggestion suggestion = {.wrong = kind};

    for (size_t i = 0; i < NS_COUNT_OF(request_kinds); i++)
        ns_suggest(&suggestion, request_kinds[i].name);
    ns_fail(err, "unknown kind '%.80s'", kind);
    ns_suggestion_hint(&suggestion, err);
}

/* `kind` is NULL for an unknown one. Fails only if the simulation has. */
static int serve(struct session *session, const struct request_kind *kind,
                 const struct ns_value *record, struct ns_where where, struct ns_error *err)
{
    struct ns_sim *sim = session->scenario.sim;
    const struct ns_value *id = ns_value_find(record, "id");
    struct ns_value facts[2] = {{0}, id ? *id : (struct ns_value){0}};
    const struct ns_value table = ns_table_of(facts, id ? 2 : 1);
    struct request request = {0};
    char message[NS_ERROR_TEXT];

    sim->where = where;
    if (!kind)
        refuse_kind(ns_value_text(record, "kind"), err);
    if (kind && ns_scenario_read(&session->scenario, kind->keys, record, &request, err) == 0 &&
        kind->act(session, &request, &facts[0], err) == 0) {
        facts[0].key = "value";
    } else {
        ns_locate(err, where);
        if (sim->failed)
            return -1;
        facts[0] = NS_TEXT_AT("error", ns_error_text(err, message));
        ns_warn(&session->options->complainer, err);
        session->refusals++;
    }
    ns_write_record(session->out, "answer", session->scenario.run, sim->now, &table);
    ns_arena_clear(&sim->scratch);
    if (kind && kind->act == end && facts[0].type == NS_NULL)
        forget(session);
    return ns_output_flush(session->out, err);
}

static int take(struct session *session, const struct ns_value *record, struct ns_where where,
                struct ns_error *err)
{
    const char *kind = ns_value_text(record, "kind"), *message = ns_value_text(record, "message");

    if (kind && strcmp(kind, "error") == 0)
        return ns_fail_upstream(err, message ? message : "no message");
    if (kind && strcmp(kind, "scenario") == 0) {
        if (session->scenario.sim && finish(session, err) < 0)
            return -1;
        forget(session);
        return ns_scenario_begin(&session->scenario, record, session->scenarios++, where,
                                 &session->options->host, err);
    }
    if (!session->scenario.sim) {
        ns_fail(err, "no scenario is open");
        return ns_hint(err, "begin one with {\"kind\":\"scenario\",\"format\":1}");
    }
    for (size_t i = 0; kind && i < NS_COUNT_OF(request_kinds); i++)
        if (strcmp(request_kinds[i].name, kind) == 0)
            return serve(session, &request_kinds[i], record, where, err);
    if (kind && !ns_is_record_kind(kind))
        return serve(session, NULL, record, where, err);
    return ns_scenario_add(&session->scenario, record, where, err);
}

static int take_all(struct session *session, struct ns_files *files, struct ns_error *err)
{
    struct ns_line line;
    struct ns_value record;
    int status;

    while ((status = ns_files_line(files, &line, err)) > 0) {
        ns_arena_clear(&session->arena);
        if (ns_json_read(line.text, line.length, &session->arena, &record, err) < 0 ||
            take(session, &record, files->in.where, err) < 0)
            return ns_locate(err, files->in.where);
    }
    if (status == 0 && session->scenarios == 0) {
        ns_fail(err, "the input is empty");
        ns_hint(err, "send a scenario's records, and then requests");
        return ns_locate(err, files->in.where);
    }
    return status == 0 && session->scenario.sim ? finish(session, err) : status;
}

int64_t ns_interact(const struct ns_sweep_options *options, struct ns_output *out,
                    struct ns_error *err)
{
    struct session session = {.options = options, .out = out};
    struct ns_files files = options->files;
    int status = take_all(&session, &files, err);
    const struct ns_sim *sim = session.scenario.sim;

    if (status < 0)
        ns_tracing_error(&options->tracing, out, sim ? session.scenario.run : -1,
                         sim ? sim->now : 0, err);
    forget(&session);
    ns_arena_release(&session.arena);
    ns_files_close(&files);
    return status < 0 ? -1 : session.refusals;
}
