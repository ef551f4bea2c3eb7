#include "tcl/channels.h"

#include <errno.h>

static int refuse_write(const struct ns_channel_out *output, int number, struct ns_error *err)
{
    return ns_fail(err, "cannot write the trace to %s: %s", output->name, strerror(number));
}

static bool has_option(Tcl_Channel channel, const char *name, const char *value)
{
    Tcl_DString found;

    Tcl_DStringInit(&found);

    bool has_it = Tcl_GetChannelOption(NULL, channel, name, &found) == TCL_OK &&
                  strcmp(Tcl_DStringValue(&found), value) == 0;

    Tcl_DStringFree(&found);
    return has_it;
}

/* Whole blocks go round Tcl's small buffer, which is left as it would be had they gone through. */
static bool write_bytes(Tcl_Channel channel, const char *bytes, int count)
{
    int block = Tcl_GetChannelBufferSize(channel), done = 0;

    if (count > 4 * block && has_option(channel, "-translation", "lf") &&
        has_option(channel, "-blocking", "1")) {
        done = block - Tcl_OutputBuffered(channel) % block;
        if (Tcl_Write(channel, bytes, done) < 0 || Tcl_Flush(channel) != TCL_OK)
            return false;
        for (int end = count - (count - done) % block, written; done < end; done += written)
            if ((written = Tcl_WriteRaw(channel, bytes + done, end - done)) <= 0)
                return false;
    }
    return Tcl_Write(channel, bytes + done, count - done) >= 0;
}

static int drain(struct ns_output *out, const char *bytes, size_t count)
{
    struct ns_channel_out *output = (struct ns_channel_out *)out;
    struct ns_error err;

    output->has_lost_lines |= !output->channel && count > 0;
    if (!output->channel || write_bytes(output->channel, bytes, (int)count))
        return 0;

    int number = Tcl_GetErrno() ? Tcl_GetErrno() : EIO;

    refuse_write(output, number, &err);
    ns_sim_fail(out->context, &err);
    return number;
}

static void on_close(ClientData context)
{
    ((struct ns_channel_out *)context)->channel = NULL;
}

struct ns_output *ns_channel_output(struct ns_bridge *bridge, Tcl_Obj *name, struct ns_error *err)
{
    int mode = 0, length;
    const char *text = Tcl_GetStringFromObj(name, &length);
    Tcl_Channel channel = Tcl_GetChannel(bridge->tcl, text, &mode);

    if (!channel || !(mode & TCL_WRITABLE)) {
        ns_fail(err, "'%.60s' is not a channel that is open for writing", text);
        ns_hint(err, "give the result of [open NAME w]");
        return NULL;
    }
    for (size_t i = 0; i < bridge->outputs.count; i++)
        if (bridge->outputs.items[i]->channel == channel)
            return &bridge->outputs.items[i]->out;

    struct ns_channel_out *output = ns_arena_alloc(&bridge->sim->arena, 1, sizeof *output);

    *output =
        (struct ns_channel_out){ns_output_to(drain, bridge->sim), channel,
                                .name = ns_arena_text(&bridge->sim->arena, text, (size_t)length)};
    Tcl_CreateCloseHandler(channel, on_close, output);
    NS_PUSH(bridge->outputs, output);
    return &output->out;
}

void ns_channels_sync(struct ns_bridge *bridge)
{
    struct ns_error err;

    for (size_t i = 0; i < bridge->outputs.count; i++)
        if (ns_output_length(&bridge->outputs.items[i]->out) > 0)
            ns_output_flush(&bridge->outputs.items[i]->out, &err);
}

int ns_channels_flush(struct ns_bridge *bridge, struct ns_error *err)
{
    ns_channels_sync(bridge);
    for (size_t i = 0; i < bridge->outputs.count; i++) {
        struct ns_channel_out *output = bridge->outputs.items[i];

        if (output->has_lost_lines) {
            output->has_lost_lines = false;
            ns_fail(err, "packets went on after the trace %s was closed", output->name);
            ns_hint(err, "close it last, just before exit");
            ns_warn(&bridge->sim->warner, err);
        }
        if (output->channel && Tcl_Flush(output->channel) != TCL_OK)
            return refuse_write(output, Tcl_GetErrno(), err);
    }
    return 0;
}
