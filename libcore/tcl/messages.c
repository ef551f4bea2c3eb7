/* The verbs of Agent/MessagePassing. */
#include "tcl/bridge.h"
#include "transport/message_passing.h"

struct reader {
    struct ns_message_reader reader;
    struct ns_bridge *bridge;
    Tcl_Obj *command;
};

static struct ns_message_passing *agent_at(const struct ns_bridge *bridge, Tcl_Obj *word,
                                           struct ns_error *err)
{
    struct ns_object *agent = ns_tcl_object(bridge, word, NS_KIND_AGENT, err);

    if (!agent || ns_is_a(agent, &ns_message_passing_model))
        return (struct ns_message_passing *)agent;
    ns_fail(err, "'%s' passes no messages", ns_label(agent));
    return NULL;
}

static void read_message(struct ns_message_reader *base, const struct ns_packet *packet,
                         const char *text)
{
    const struct reader *reader = (struct reader *)base;
    Tcl_Obj *const words[] = {Tcl_NewIntObj(packet->src.node), Tcl_NewIntObj(packet->src.port),
                              Tcl_NewIntObj(packet->size), Tcl_NewStringObj(text, -1)};

    ns_bridge_call(reader->bridge, reader->command, NS_COUNT_OF(words), words);
}

/* read-messages agent command calls that with the source, its port, the size and the text. */
static int read_messages(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_message_passing *agent = agent_at(bridge, args[0], err);

    if (!agent)
        return -1;

    struct reader *reader = ns_arena_alloc(&bridge->sim->arena, 1, sizeof *reader);

    *reader = (struct reader){{read_message}, bridge, args[1]};
    Tcl_IncrRefCount(reader->command);
    agent->reader = &reader->reader;
    return 0;
}

/* send-message agent address port size text */
static int send_message(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_message_passing *agent = agent_at(bridge, args[0], err);
    int64_t address, port, size;

    if (!agent || ns_tcl_integer(args[1], -1, INT32_MAX, &address, err) < 0 ||
        ns_tcl_integer(args[2], -1, INT32_MAX, &port, err) < 0 ||
        ns_tcl_integer(args[3], 0, agent->agent.packet_size, &size, err) < 0)
        return -1;
    ns_message_send(agent, (struct ns_address){(int32_t)address, (int32_t)port}, size,
                    Tcl_GetString(args[4]));
    return 0;
}

const struct ns_verb ns_message_verbs[] = {
    {"read-messages", 2, read_messages}, {"send-message", 5, send_message}, {0}};
