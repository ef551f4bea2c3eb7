#include "lua/tcl_names.h"

#include "base/output.h"

/* By a module's `kind`. A stage has no class, for ns-2 has nothing like it. */
static const char *const prefixes[][2] = {
    {"queue", "Queue/"}, {"loss", "ErrorModel/"}, {"congestion", "Agent/TCP/"},
    {"agent", "Agent/"}, {"app", "Application/"}, {"routing", "Agent/rtProto/"},
    {"adhoc", "Agent/"}, {"hook", "Hook/"},       {"mac", "Mac/"}};

bool ns_is_tcl_name(const char *text)
{
    size_t length =
        strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-/");

    return length > 0 && length < 100 && !text[length] && text[length - 1] != '/';
}

static const char *joined(struct ns_arena *arena, const char *first, const char *second)
{
    struct ns_output text = {0};

    ns_write_format(&text, "%s%s", first, second);
    return ns_output_keep(&text, arena);
}

/* The rows are the module's own, which it has made in the simulation's memory. */
static void name_rows(const struct ns_attr *rows, struct ns_arena *arena)
{
    for (struct ns_attr *row = (struct ns_attr *)rows; row && row->name; row++)
        row->ns2 = row->ns2 ? row->ns2 : joined(arena, row->name, "_");
}

int ns_module_name_for_tcl(struct ns_module *module, const char *chosen, struct ns_sim *sim,
                           struct ns_error *err)
{
    struct ns_model *model = &module->model;
    const char *name = model->variant ? model->variant : model->name, *prefix = NULL;

    for (size_t i = 0; i < NS_COUNT_OF(prefixes); i++)
        prefix = strcmp(prefixes[i][0], module->role->name) == 0 ? prefixes[i][1] : prefix;
    if (!prefix && (chosen || sim->is_lenient)) {
        ns_fail(err, "a module of the kind %s can have no Tcl class", module->role->name);
        return ns_hint(err, "use it from a Lua script");
    }
    if (chosen && (!ns_is_tcl_name(chosen) || strncmp(chosen, prefix, strlen(prefix)) != 0)) {
        ns_fail(err, "'%.60s' is no Tcl class for a module of the kind %s", chosen,
                module->role->name);
        return ns_hint(err, "write it as in tcl = \"%sMine\"", prefix);
    }
    if (!sim->is_lenient)
        return 0;
    model->ns2 = chosen ? chosen : joined(&sim->arena, prefix, name);
    name_rows(model->attrs, &sim->arena);
    name_rows(model->vars, &sim->arena);
    return 0;
}
