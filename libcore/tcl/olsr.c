/* The verb behind the commands that print OLSR's tables. */
#include "routing/olsr.h"

#include "tcl/bridge.h"

/* olsr-tables agent gives a dictionary of them all. */
static int tables(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_olsr *olsr = ns_tcl_object(bridge, args[0], NS_KIND_ADHOC, err);
    struct ns_arena arena = {0};

    if (!olsr)
        return -1;
    if (!ns_is_a(&olsr->routing.object, &ns_olsr_model) || !olsr->routing.radio) {
        ns_fail(err, "%s is not the OLSR agent of a node", Tcl_GetString(args[0]));
        return ns_hint(err, "get that with $node agent 255");
    }
    ns_tcl_return(bridge, ns_olsr_tables(olsr, &arena));
    ns_arena_release(&arena);
    return 0;
}

const struct ns_verb ns_olsr_verbs[] = {
    {"olsr-tables", 1, tables},
    {0},
};
