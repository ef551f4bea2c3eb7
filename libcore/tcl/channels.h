/* Traces go to the script's own channels. Their lines gather in a buffer, which is handed over
 * before any Tcl runs, so they stay in order with the script's `puts`. */
#ifndef NS_TCL_CHANNELS_H
#define NS_TCL_CHANNELS_H

#include "tcl/bridge.h"

struct ns_channel_out {
    struct ns_output out;
    Tcl_Channel channel; /* NULL once the script has closed it */
    const char *name;
    bool has_lost_lines;
};

/* The output of a channel that is open for writing, or NULL. */
struct ns_output *ns_channel_output(struct ns_bridge *bridge, Tcl_Obj *name, struct ns_error *err);

/* Hands the buffers to Tcl. A write that has failed fails the simulation. */
void ns_channels_sync(struct ns_bridge *bridge);

/* Has Tcl write them out too. */
int ns_channels_flush(struct ns_bridge *bridge, struct ns_error *err);

#endif
