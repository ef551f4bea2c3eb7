#include "lua/declare.h"

#include "base/suggest.h"
#include "lua/instance.h"
#include "lua/rows.h"
#include "lua/tcl_names.h"

enum { MOST_ROWS = 32, MODULE_COST = 16384 };

static const struct ns_role *const roles[] = {
    &ns_queue_role, &ns_loss_role,    &ns_stage_role, &ns_congestion_role, &ns_agent_role,
    &ns_app_role,   &ns_routing_role, &ns_adhoc_role, &ns_hook_role,       &ns_mac_role,
};

static const char *const common_hooks[] = {"init", "changed", "finish", NULL};

static struct ns_error *error_of(lua_State *lua)
{
    return &ns_library_of(lua)->error;
}

/* A field of the table at `index`, as data in the simulation's memory; or a null. */
static struct ns_value read_data(lua_State *lua, int index, const char *key)
{
    struct ns_value value = {0};

    if (lua_getfield(lua, index, key) != LUA_TNIL)
        value = ns_lua_value(lua, -1);
    lua_pop(lua, 1);
    return ns_value_copy(&value, &ns_lua_sim(lua)->arena);
}

static const char *read_doc(lua_State *lua, int index)
{
    struct ns_value doc = read_data(lua, index, "doc");

    if (doc.type != NS_NULL && doc.type != NS_TEXT)
        ns_lua_refuse(lua, "put it in quotes", "doc is not a text");
    if (doc.type == NS_TEXT && ns_check_doc(doc.text, error_of(lua)) < 0)
        ns_lua_raise(lua);
    return doc.type == NS_TEXT ? doc.text : "";
}

static const char *word_of(lua_State *lua, const char *text)
{
    lua_pushstring(lua, text);

    const char *word = ns_lua_word(lua, -1, NULL);

    lua_pop(lua, 1);
    return word;
}

static const struct ns_role *read_role(lua_State *lua)
{
    struct ns_value kind = read_data(lua, 1, "kind");
    struct ns_suggestion suggestion = {.wrong = kind.type == NS_TEXT ? kind.text : ""};

    for (size_t i = 0; i < NS_COUNT_OF(roles); i++) {
        if (strcmp(roles[i]->name, suggestion.wrong) == 0)
            return roles[i] == &ns_adhoc_role && read_data(lua, 1, "base").type != NS_NULL
                       ? &ns_derived_role
                       : roles[i];
        ns_suggest(&suggestion, roles[i]->name);
    }
    ns_fail(error_of(lua), "a module cannot be of kind '%.40s'", suggestion.wrong);
    ns_suggestion_hint(&suggestion, error_of(lua));
    ns_lua_raise(lua);
}

/* The table at `index` may have only the keys in `lists`, which ends with NULL as each of them
 * does. */
static void check_keys(lua_State *lua, int index, const char *owner,
                       const char *const *const *lists)
{
    for (lua_pushnil(lua); lua_next(lua, index); lua_pop(lua, 1)) {
        struct ns_suggestion suggestion = {
            .wrong = lua_type(lua, -2) == LUA_TSTRING ? lua_tostring(lua, -2) : ""};
        bool is_known = false;

        for (const char *const *const *list = lists; *list; list++) {
            is_known |= ns_word_index(*list, suggestion.wrong) >= 0;
            for (const char *const *word = *list; *word; word++)
                ns_suggest(&suggestion, *word);
        }
        if (is_known)
            continue;
        ns_fail(error_of(lua), "%s has no use for '%.40s'", owner, suggestion.wrong);
        ns_suggestion_hint(&suggestion, error_of(lua));
        if (lua_isfunction(lua, -1))
            ns_locate(error_of(lua), ns_lua_origin(lua, -1));
        ns_lua_raise(lua);
    }
}

/* Returns a reference, or LUA_REFNIL. */
static int read_function(lua_State *lua, int index, const char *key, const char *needed_by)
{
    int type = lua_getfield(lua, index, key);

    if (type == LUA_TNIL && needed_by)
        ns_lua_refuse(lua, "add it", "%s lacks the function '%s'", needed_by, key);
    if (type != LUA_TNIL && type != LUA_TFUNCTION)
        ns_lua_refuse(lua, "make it a function of self", "'%s' is a %s", key,
                      lua_typename(lua, type));
    return luaL_ref(lua, LUA_REGISTRYINDEX);
}

static void read_hooks(lua_State *lua, struct ns_module *module)
{
    const struct ns_role *role = module->role;
    static const char *const keys[] = {"kind",      "name",     "doc", "attributes",
                                       "variables", "commands", "tcl", NULL};

    check_keys(lua, 1, module->model.name,
               (const char *const *[]){role->hooks, common_hooks, keys, role->keys, NULL});
    for (int i = 0; common_hooks[i]; i++)
        module->hooks[i] = read_function(lua, 1, common_hooks[i], NULL);
    for (int i = 0; role->hooks[i]; i++)
        module->hooks[NS_ROLE_HOOKS + i] = read_function(
            lua, 1, role->hooks[i], i == 0 && role->needs_first_hook ? module->model.name : NULL);
}

/* Whether `self` or a record has something of this name already. */
static bool is_taken(lua_State *lua, const struct ns_module *module, const char *name)
{
    static const char *const words[] = {"kind",  "name",  "model", "variant", "file", "sim",
                                        "timer", "after", "every", "record",  NULL};
    const struct ns_class *parent = ns_class_of(ns_lua_sim(lua), module->model.parent);

    for (const luaL_Reg *tool = module->role->tools; tool->name; tool++)
        if (strcmp(tool->name, name) == 0)
            return true;
    for (const struct ns_attr *attr = module->model.attrs; attr && attr->name; attr++)
        if (strcmp(attr->name, name) == 0)
            return true;
    return ns_word_index(words, name) >= 0 || ns_class_rule(parent, name, error_of(lua));
}

/* Each row gets a field at the end of the model's struct. */
static const struct ns_attr *read_rows(lua_State *lua, struct ns_module *module, const char *key,
                                       enum ns_row_use use)
{
    struct ns_arena *arena = &ns_lua_sim(lua)->arena;
    const struct ns_value specs = read_data(lua, 1, key);
    struct ns_attr *rows = ns_arena_alloc(arena, ns_value_count(&specs) + 1, sizeof *rows),
                   *row = rows;

    if (specs.type != NS_NULL && specs.type != NS_TABLE)
        ns_lua_refuse(lua, "write them as in { limit = { default = 50 } }", "the %s have no names",
                      key);
    NS_EACH (spec, &specs) {
        if (is_taken(lua, module, spec->key))
            ns_lua_refuse(lua, "choose another name", "%s has '%s' already", module->model.name,
                          spec->key);
        if (module->model.size - module->offset ==
            sizeof(struct ns_instance) + MOST_ROWS * sizeof(union ns_field))
            ns_lua_refuse(lua, "keep other state in fields of self",
                          "a module can have %d attributes and variables in all", MOST_ROWS);
        *row = (struct ns_attr){.name = word_of(lua, spec->key), .offset = module->model.size};
        module->model.size += sizeof(union ns_field);
        if (ns_read_row(spec, use, arena, row++, error_of(lua)) < 0)
            ns_lua_raise(lua);
    }
    return rows;
}

static const struct ns_attr *read_arguments(lua_State *lua, const struct ns_value *specs)
{
    static const char *const name_key[] = {"name", NULL};
    struct ns_arena *arena = &ns_lua_sim(lua)->arena;
    struct ns_attr *rows = ns_arena_alloc(arena, NS_MOST_ARGUMENTS + 1, sizeof *rows);

    for (size_t i = 0; i < ns_value_count(specs); i++) {
        const char *name = ns_value_text(&specs->items[i], "name");

        if (!name || i == NS_MOST_ARGUMENTS)
            ns_lua_refuse(lua, "write them as in { { name = 'bytes', unit = 'bytes' } }",
                          "args must be a list of up to %d tables with names", NS_MOST_ARGUMENTS);

        struct ns_value spec = ns_value_without(&specs->items[i], name_key, arena);

        rows[i] =
            (struct ns_attr){.name = word_of(lua, name), .offset = i * sizeof(union ns_field)};
        if (ns_read_row(&spec, NS_ROW_ARGUMENT, arena, &rows[i], error_of(lua)) < 0)
            ns_lua_raise(lua);
    }
    return rows;
}

/* Reads the table on the top of the stack, and returns a reference to its function. */
static int read_command(lua_State *lua, struct ns_command *command)
{
    static const char *const keys[] = {"name", "run", "doc", "args", NULL};
    int index = lua_gettop(lua);
    const struct ns_value args = read_data(lua, index, "args");

    lua_getfield(lua, index, "name");
    *command = (struct ns_command){.name = ns_lua_word(lua, -1, NULL),
                                   .run = ns_module_command,
                                   .doc = read_doc(lua, index),
                                   .args = read_arguments(lua, &args)};
    lua_pop(lua, 1);
    if (strcmp(command->name, "set") == 0)
        ns_lua_refuse(lua, "use the hook 'changed'", "every object has the command 'set' already");
    check_keys(lua, index, command->name, (const char *const *[]){keys, NULL});
    return read_function(lua, index, "run", command->name);
}

static void read_commands(lua_State *lua, struct ns_module *module)
{
    struct ns_arena *arena = &ns_lua_sim(lua)->arena;

    ns_lua_helper(lua, "list_commands");
    lua_getfield(lua, 1, "commands");
    lua_call(lua, 1, 1);

    size_t count = lua_rawlen(lua, -1);
    struct ns_command *commands = ns_arena_alloc(arena, count + 1, sizeof *commands);

    module->commands = ns_arena_alloc(arena, count, sizeof *module->commands);
    module->model.commands = commands;
    for (size_t i = 0; i < count; i++, lua_pop(lua, 1)) {
        lua_rawgeti(lua, -1, (lua_Integer)i + 1);
        module->commands[i] = read_command(lua, &commands[i]);
    }
}

static void check_name_is_new(lua_State *lua, const struct ns_model *model)
{
    const char *name = model->variant ? model->variant : model->name;

    for (const struct ns_model *const *each = ns_lua_sim(lua)->models; *each; each++)
        if ((*each)->kind == model->kind &&
            (strcmp((*each)->name, name) == 0 ||
             ((*each)->variant && strcmp((*each)->variant, name) == 0)))
            ns_lua_refuse(lua, "give the module another name", "there is a %s model '%s' already",
                          ns_kind_names[model->kind], name);
}

static void read_tcl_class(lua_State *lua, struct ns_module *module)
{
    const struct ns_value class = read_data(lua, 1, "tcl");

    if (class.type != NS_NULL && class.type != NS_TEXT)
        ns_lua_refuse(lua, "put the name of a class in quotes", "tcl is not a text");
    if (ns_module_name_for_tcl(module, class.type == NS_TEXT ? class.text : NULL, ns_lua_sim(lua),
                               error_of(lua)) < 0)
        ns_lua_raise(lua);
}

static size_t size_of(const struct ns_model *model)
{
    size_t size = model->size ? model->size : size_of(model->parent);

    return (size + sizeof(double) - 1) / sizeof(double) * sizeof(double);
}

int ns_lua_declare(lua_State *lua)
{
    struct ns_sim *sim = ns_lua_sim(lua);
    struct ns_module *module = ns_arena_alloc(&sim->arena, 1, sizeof *module);
    struct ns_model *model = &module->model;

    luaL_checktype(lua, 1, LUA_TTABLE);
    ns_charge_memory(ns_runtime_of(lua), MODULE_COST);
    module->runtime = ns_runtime_of(lua);
    module->role = read_role(lua);
    if (lua_getfield(lua, 1, "name") != LUA_TSTRING)
        ns_lua_refuse(lua, "add one, by which scenarios will choose it", "the module has no name");
    model->name = ns_lua_word(lua, -1, NULL);
    model->doc = read_doc(lua, 1);
    model->parent = module->role->parent;
    read_hooks(lua, module);
    if (module->role->prepare)
        module->role->prepare(lua, module);
    model->kind = model->parent->kind;
    module->offset = size_of(model->parent);
    model->size = module->offset + sizeof(struct ns_instance);
    model->attrs = read_rows(lua, module, "attributes", NS_ROW_ATTRIBUTE);
    model->vars = read_rows(lua, module, "variables", NS_ROW_VARIABLE);
    read_commands(lua, module);
    lua_newtable(lua);
    module->rules = luaL_ref(lua, LUA_REGISTRYINDEX);
    check_name_is_new(lua, model);
    read_tcl_class(lua, module);
    ns_module_set_lifecycle(module);
    ns_sim_add_model(sim, model);
    return 0;
}
