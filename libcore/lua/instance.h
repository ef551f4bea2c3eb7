/* A module is a model whose hooks are Lua functions, and an instance is Lua's part of one of its
 * objects. A role joins one kind of module to the engine's ops table for that kind. */
#ifndef NS_LUA_INSTANCE_H
#define NS_LUA_INSTANCE_H

#include "lua/runtime.h"

/* The hooks of every module. Those of its role are numbered on from there. */
enum { NS_HOOK_INIT, NS_HOOK_CHANGED, NS_HOOK_FINISH, NS_ROLE_HOOKS, NS_MOST_HOOKS = 11 };

struct ns_module;
struct ns_node;

struct ns_role {
    const char *name;                                     /* a module's `kind` */
    const struct ns_model *parent;                        /* or NULL, if `prepare` sets it */
    const char *hooks[NS_MOST_HOOKS - NS_ROLE_HOOKS + 1]; /* NULL-terminated */
    const char *keys[3];                                  /* its other keys; likewise */
    bool needs_first_hook;
    const luaL_Reg *tools; /* the methods of its `self` */

    /* Optional. Gives the model its ops. The module's table is the first argument. It may raise
     * errors. */
    void (*prepare)(lua_State *lua, struct ns_module *module);

    /* Optional, if its packets can be aggregated: the node of an instance; and what it must know
     * before a packet that it holds is absorbed. */
    struct ns_node *(*node_of)(const struct ns_object *object);
    void (*on_absorbed)(const struct ns_slot *slot);
};

extern const struct ns_role ns_queue_role, ns_loss_role, ns_stage_role, ns_congestion_role,
    ns_agent_role, ns_app_role, ns_routing_role, ns_adhoc_role, ns_derived_role, ns_hook_role,
    ns_mac_role;

struct ns_module {
    struct ns_model model;
    const struct ns_role *role;
    struct ns_runtime *runtime;
    size_t offset;            /* of the instance, after the parent's struct */
    int hooks[NS_MOST_HOOKS]; /* references, or LUA_REFNIL */
    int *commands;            /* likewise, for each of the model's */
    int rules;                /* a reference to a table from names to their places in the class */
};

struct ns_instance {
    struct ns_object *object;
    const struct ns_module *module;
    int self, known; /* references to `self`, and to its tools and attributes; 0 before `init` */
    uint64_t epoch;  /* a change cancels its timers */
    union ns_field fields[];
};

static inline struct ns_instance *ns_instance_of(const struct ns_object *object)
{
    const struct ns_module *module = (const struct ns_module *)ns_model_of(object);

    return (struct ns_instance *)(void *)((char *)object + module->offset);
}

static inline bool ns_has_hook(const struct ns_module *module, int hook)
{
    return module->hooks[hook] != LUA_REFNIL;
}

/* Gives a model the functions that make, check, start and finish its instances. */
void ns_module_set_lifecycle(struct ns_module *module);

/* The `run` of a module's commands. */
int ns_module_command(struct ns_call *call, struct ns_error *err);

/* The steps of a call in the midst of the engine's work: begin, push the arguments after `self`,
 * call, read the result, and ns_call_end(). The call is passive, but has the instance's turn. */
lua_State *ns_hook_begin(const struct ns_instance *instance, int hook);
bool ns_hook_call(const struct ns_instance *instance, int hook, int arguments);

/* Has a hook called as an event of its own, if the module has it. `push` gets `context`, pushes
 * the arguments after `self`, and returns the handle of a packet that is only lent, or NULL. */
typedef void *ns_pusher(lua_State *lua, const void *context);
void ns_hook_defer(const struct ns_instance *instance, int hook, ns_pusher *push,
                   const void *context);

/* The rest are for functions that Lua has called. */

/* Returns NULL if the value is no module's `self`. */
struct ns_instance *ns_lua_instance(lua_State *lua, int index);

/* The first argument, which must be the `self` of a module in this role. */
struct ns_instance *ns_lua_self(lua_State *lua, const struct ns_role *role);

/* Returns whether the engine is waiting in one of the instance's hooks. If not, refuses `what`
 * unless the call is free. */
bool ns_lua_in_own_hook(lua_State *lua, const struct ns_instance *instance, const char *what);

#endif
