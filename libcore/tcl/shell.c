#include "tcl/shell.h"

#include <otcl.h>

#include "base/embedded.h"
#include "lua/run.h"
#include "scenario/stream.h"
#include "tcl/bridge.h"
#include "tcl/monitor.h"

static void pass_warning(void *context, const struct ns_error *warning)
{
    struct ns_bridge *bridge = context;
    Tcl_Obj *words[] = {Tcl_NewStringObj("::nstcl::warn", -1), Tcl_NewStringObj(warning->cause, -1),
                        Tcl_NewStringObj(warning->hint, -1), Tcl_NewStringObj(warning->place, -1)};

    ns_bridge_eval(bridge, Tcl_NewListObj(NS_COUNT_OF(words), words), NULL);
}

/* A method in C has no frame of its own, so the variables appear in that of its caller. */
static int instvar(ClientData object, Tcl_Interp *tcl, int count, const char *words[])
{
    enum { BEFORE_ARGUMENTS = 4 };

    if (OTclNextMethod(OTclAsObject(tcl, object), tcl, count, words) != TCL_OK)
        return TCL_ERROR;

    Tcl_Obj *command = Tcl_ObjPrintf("::nstcl::tie-variables");

    Tcl_ListObjAppendElement(NULL, command, Tcl_NewStringObj(words[0], -1));
    for (int i = BEFORE_ARGUMENTS; i < count; i++)
        Tcl_ListObjAppendElement(NULL, command, Tcl_NewStringObj(words[i], -1));
    return Tcl_EvalObjEx(tcl, command, 0);
}

/* store object {name value ...} sets plain variables, in a tenth of the time that `instvar` takes.
 */
static int store(ClientData context, Tcl_Interp *tcl, int count, Tcl_Obj *const *words)
{
    struct OTclObject *object = count == 3 ? OTclGetObject(tcl, Tcl_GetString(words[1])) : NULL;
    Tcl_Obj **items;
    int length;

    (void)context;
    if (!object || Tcl_ListObjGetElements(tcl, words[2], &length, &items) != TCL_OK)
        return TCL_ERROR;
    for (int i = 0; i + 1 < length; i += 2)
        if (!OTclSetInstVar(object, tcl, Tcl_GetString(items[i]), Tcl_GetString(items[i + 1]),
                            TCL_LEAVE_ERR_MSG))
            return TCL_ERROR;
    return TCL_OK;
}

/* load path runs one of the built-in files. */
static int load(ClientData context, Tcl_Interp *tcl, int count, Tcl_Obj *const *words)
{
    const char *text = count == 2 ? ns_embedded_text(Tcl_GetString(words[1])) : NULL;

    (void)context;
    return text ? Tcl_EvalEx(tcl, text, -1, TCL_EVAL_GLOBAL) : TCL_ERROR;
}

static int load_classes(struct ns_bridge *bridge)
{
    static const struct ns_verb *const verbs[] = {
        ns_model_verbs, ns_object_verbs,    ns_agent_verbs, ns_clock_verbs, ns_random_verbs,
        ns_hook_verbs,  ns_tap_verbs,       ns_radio_verbs, ns_aomdv_verbs, ns_station_verbs,
        ns_bss_verbs,   ns_multicast_verbs, ns_wpan_verbs,  ns_olsr_verbs,  ns_satellite_verbs,
        ns_style_verbs, ns_message_verbs};
    Tcl_Interp *tcl = bridge->tcl;

    if (Tcl_Init(tcl) != TCL_OK || Otcl_Init(tcl) != TCL_OK)
        return TCL_ERROR;
    for (size_t i = 0; i < NS_COUNT_OF(verbs); i++)
        ns_bridge_add_verbs(bridge, verbs[i]);
    Tcl_CreateObjCommand(tcl, "::engine::load", load, NULL, NULL);
    Tcl_CreateObjCommand(tcl, "::engine::store", store, NULL, NULL);
    if (Tcl_Eval(tcl, "::engine::load tcl/main.tcl") != TCL_OK)
        return TCL_ERROR;
    OTclAddIMethod(OTclGetClass(tcl, (char *)"SplitObject"), (char *)"instvar", instvar, NULL,
                   NULL);
    return TCL_OK;
}

static int begin_scenario(struct ns_bridge *bridge, const struct ns_shell_options *options,
                          struct ns_error *err)
{
    const char *script = options->script;
    const char *slash = strrchr(script, '/'), *base = slash ? slash + 1 : script,
               *dot = strrchr(base, '.');
    struct ns_arena arena = {0};
    const char *name = ns_arena_text(&arena, base, dot ? (size_t)(dot - base) : strlen(base));
    int status = ns_scenario_begin(
        &bridge->scenario, NS_TABLE_OF(NS_INT_AT("format", 1), NS_TEXT_AT("name", name)), 0,
        (struct ns_where){0},
        &(struct ns_host){
            .warner = {pass_warning, bridge}, .run_lua = ns_run_lua, .print = options->print},
        err);

    ns_arena_release(&arena);
    bridge->sim = bridge->scenario.sim;
    bridge->sim->is_lenient = bridge->sim->has_scripts = true;
    ns_sim_add_model(bridge->sim, &ns_tcl_monitor_model);
    return status;
}

/* Loads them, and lists the class, the kind and the name of each in ::modules, for tcl/main.tcl. */
static int load_modules(struct ns_bridge *bridge, const struct ns_shell_options *options,
                        struct ns_error *err)
{
    const struct ns_sim *sim = bridge->sim;
    size_t known = 0;

    while (sim->models[known])
        known++;
    Tcl_SetVar(bridge->tcl, "::modules", "", 0);
    for (size_t i = 0; i < options->modules.count; i++) {
        if (ns_scenario_load_module(&bridge->scenario, options->modules.items[i], err) < 0)
            return -1;
        if (!sim->models[known]) {
            ns_fail(err, "this file declares no module");
            ns_hint(err, "end it with return, and the module's table");
            return ns_locate(err, (struct ns_where){options->modules.items[i], 0});
        }
        for (const struct ns_model *model; (model = sim->models[known]); known++) {
            const char *words[] = {model->ns2, ns_kind_names[model->kind],
                                   model->variant ? model->variant : model->name};

            for (size_t word = 0; model->ns2 && word < NS_COUNT_OF(words); word++)
                Tcl_SetVar(bridge->tcl, "::modules", words[word],
                           TCL_APPEND_VALUE | TCL_LIST_ELEMENT);
        }
    }
    bridge->has_modules = options->modules.count > 0;
    return 0;
}

static Tcl_Obj *external_word(const char *text)
{
    Tcl_DString converted;
    Tcl_Obj *word = Tcl_NewStringObj(Tcl_ExternalToUtfDString(NULL, text, -1, &converted), -1);

    Tcl_DStringFree(&converted);
    return word;
}

int ns_run_tcl(const struct ns_shell_options *options, struct ns_error *err)
{
    struct ns_bridge bridge = {0};

    if (options->jsonl)
        bridge.jsonl = *options->jsonl;
    if (begin_scenario(&bridge, options, err) < 0)
        return -1;
    bridge.sim->limits = options->limits;
    Tcl_FindExecutable(NULL);
    bridge.tcl = Tcl_CreateInterp();
    Tcl_InitHashTable(&bridge.scheduled, sizeof(uint64_t) / sizeof(int));
    if (load_modules(&bridge, options, err) < 0)
        return -1;
    if (load_classes(&bridge) == TCL_OK) {
        Tcl_Obj *command = Tcl_ObjPrintf("::nstcl::main");

        Tcl_ListObjAppendElement(NULL, command, external_word(options->script));
        for (char *const *arg = options->args; *arg; arg++)
            Tcl_ListObjAppendElement(NULL, command, external_word(*arg));
        Tcl_EvalObjEx(bridge.tcl, command, TCL_EVAL_GLOBAL);
    }
    return ns_fail(err, "Tcl has failed: %.360s",
                   Tcl_GetVar(bridge.tcl, "errorInfo", TCL_GLOBAL_ONLY));
}
