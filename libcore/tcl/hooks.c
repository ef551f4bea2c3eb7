/* The verbs that have the engine call Tcl, in the midst of its work. */
#include "net/agent.h"
#include "tcl/bridge.h"

struct watcher {
    struct ns_follower follower;
    struct ns_bridge *bridge;
    const struct ns_object *object;
    const struct ns_attr *attr;
    double last;
    Tcl_Obj *command;
};

struct ear {
    struct ns_listener listener;
    struct ns_bridge *bridge;
    Tcl_Obj *on_data, *on_closed; /* commands, or NULL */
};

static Tcl_Obj *keep(Tcl_Obj *command)
{
    if (!*Tcl_GetString(command))
        return NULL;
    Tcl_IncrRefCount(command);
    return command;
}

static double value_of(const struct watcher *watcher)
{
    struct ns_value value = ns_attr_load(watcher->attr, watcher->object, NULL);

    return value.type == NS_BOOL ? value.flag : ns_as_real(&value);
}

static void look(struct ns_follower *follower)
{
    struct watcher *watcher = (struct watcher *)follower;

    if (value_of(watcher) == watcher->last)
        return;
    watcher->last = value_of(watcher);
    ns_bridge_call(watcher->bridge, watcher->command, 0, NULL);
}

/* watch object name command calls that after each change of a number. */
static int watch(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_object *object = ns_tcl_object(bridge, args[0], NS_KIND_ANY, err);
    const struct ns_rule *rule =
        object ? ns_class_rule(object->class, Tcl_GetString(args[1]), err) : NULL;

    if (!rule)
        return -1;
    if (rule->attr->storage > NS_STORE_FLAG || !*Tcl_GetString(args[2]))
        return ns_fail(err, "%s cannot be traced", rule->attr->name);

    struct watcher *watcher = ns_arena_alloc(&bridge->sim->arena, 1, sizeof *watcher);
    struct ns_follower **end = &object->followers;

    *watcher =
        (struct watcher){{.look = look}, bridge, object, rule->attr, .command = keep(args[2])};
    watcher->last = value_of(watcher);
    while (*end)
        end = &(*end)->next;
    *end = &watcher->follower;
    return 0;
}

static void on_data(struct ns_listener *listener, int64_t bytes, struct ns_content *content)
{
    const struct ear *ear = (struct ear *)listener;

    (void)content;
    if (ear->on_data)
        ns_bridge_call(ear->bridge, ear->on_data, 1, (Tcl_Obj *[]){Tcl_NewWideIntObj(bytes)});
}

static void on_closed(struct ns_listener *listener)
{
    const struct ear *ear = (struct ear *)listener;

    if (ear->on_closed)
        ns_bridge_call(ear->bridge, ear->on_closed, 0, NULL);
}

/* listen agent on_data on_closed. Either command may be empty, and then stays as it was. */
static int hear(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_agent *agent = ns_tcl_object(bridge, args[0], NS_KIND_AGENT, err);

    if (!agent)
        return -1;
    if (!agent->listener)
        agent->listener = ns_arena_alloc(&bridge->sim->arena, 1, sizeof(struct ear));

    struct ear *ear = (struct ear *)agent->listener;
    Tcl_Obj *data = keep(args[1]), *closed = keep(args[2]);

    *ear = (struct ear){
        {on_data, on_closed}, bridge, data ? data : ear->on_data, closed ? closed : ear->on_closed};
    return 0;
}

/* A record goes to the procedure ::nstcl::on-NAME, if there is one. */
static void on_record(struct ns_observer *observer, double now, const char *name,
                      const struct ns_value *facts)
{
    struct ns_bridge *bridge = NS_OWNER(observer, struct ns_bridge, hooks);
    Tcl_Obj *command = Tcl_ObjPrintf("::nstcl::on-%s", name);

    (void)now;
    Tcl_IncrRefCount(command);
    if (Tcl_GetCommandFromObj(bridge->tcl, command))
        ns_bridge_call(bridge, command, 1, (Tcl_Obj *[]){ns_tcl_word_of(facts)});
    Tcl_DecrRefCount(command);
}

/* report turns that on. */
static int report(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    (void)err;
    if (!bridge->hooks.record) {
        bridge->hooks.record = on_record;
        ns_sim_observe(bridge->sim, &bridge->hooks);
    }
    return 0;
}

const struct ns_verb ns_hook_verbs[] = {
    {"watch", 3, watch}, {"listen", 3, hear}, {"report", 0, report}, {0}};
