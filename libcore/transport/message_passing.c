#include "transport/message_passing.h"

#include <inttypes.h>

#include "packet/content.h"

static const char text_tag[] = "message text", length_tag[] = "message length";

/* "message" is the type of DSDV's updates. */
static const struct ns_packet_type message_type = {
    .name = "msg", .ns2_name = "message", .has_routing_priority = true};

static void attach_text(struct ns_packet *packet, const char *text)
{
    size_t length = strlen(text);

    packet->content = ns_content_new(NULL, (size_t)packet->payload, false);
    ns_content_tag(&packet->content, NS_PACKET_TAG, length_tag, &length, sizeof length);
    ns_content_tag(&packet->content, NS_PACKET_TAG, text_tag, text, length);
}

/* As in ns-2, only the packets of an application show their numbers. */
void ns_message_send(struct ns_message_passing *self, struct ns_address to, int64_t size,
                     const char *text)
{
    struct ns_agent *agent = &self->agent;
    int64_t number = self->packets++;
    struct ns_packet *packet =
        ns_agent_new_packet(agent, agent->type == &message_type ? -1 : number, size);

    packet->dst = to;
    if (*text)
        attach_text(packet, text);
    if (agent->totals && memcmp(&agent->totals->key.dst, &to, sizeof to) != 0)
        agent->totals = NULL;
    ns_agent_send(agent, packet);
}

static int check_size(const struct ns_agent *agent, int64_t size, struct ns_error *err)
{
    if (size <= agent->packet_size)
        return 0;
    ns_fail(err, "a message of %" PRId64 " bytes is too large for '%s'", size,
            ns_label(&agent->object));
    return ns_hint(err, "raise the agent's packet_size, which is %" PRId64, agent->packet_size);
}

static void send_message(struct ns_agent *agent, int64_t bytes)
{
    struct ns_error err;

    if (check_size(agent, bytes, &err) == 0) {
        ns_message_send((struct ns_message_passing *)agent, agent->dst, bytes, "");
    } else if (agent->object.sim->is_lenient) {
        ns_object_warn(&agent->object, &err);
    } else {
        ns_locate(&err, agent->object.where);
        ns_sim_fail(agent->object.sim, &err);
    }
}

static void receive(struct ns_agent *agent, const struct ns_packet *packet)
{
    struct ns_message_reader *reader = ((struct ns_message_passing *)agent)->reader;
    size_t length = 0;

    ns_agent_discard(agent, packet);
    if (!reader || agent->has_app || agent->listener)
        return;
    if (packet->content)
        ns_content_find_tag(packet->content, NS_PACKET_TAG, length_tag, &length, sizeof length);

    char *text = ns_alloc(length + 1, 1);

    if (length > 0)
        ns_content_find_tag(packet->content, NS_PACKET_TAG, text_tag, text, length);
    reader->read(reader, packet, text);
    free(text);
}

static int send_to(const struct ns_call *call, struct ns_address to, struct ns_error *err)
{
    struct ns_message_passing *self = (struct ns_message_passing *)call->object;

    if (check_size(&self->agent, call->args[0].integer, err) < 0)
        return -1;
    ns_message_send(self, to, call->args[0].integer, "");
    return 0;
}

static int run_send(struct ns_call *call, struct ns_error *err)
{
    const struct ns_agent *agent = (struct ns_agent *)call->object;

    return ns_agent_check_connected(agent, err) < 0 ? -1 : send_to(call, agent->dst, err);
}

static int run_send_to(struct ns_call *call, struct ns_error *err)
{
    const struct ns_node *node = (struct ns_node *)call->args[1].object;

    return send_to(call, (struct ns_address){node->address, (int32_t)call->args[2].integer}, err);
}

static int run_broadcast(struct ns_call *call, struct ns_error *err)
{
    return send_to(call, (struct ns_address){NS_BROADCAST, (int32_t)call->args[1].integer}, err);
}

#define BYTES NS_ARGUMENT("bytes", int64_t), NS_BYTES, NULL, "0", NS_MAX_SIZE
#define PORT NS_ARGUMENT("port", int64_t), NS_PLAIN, NULL, "0", "65535"

static const struct ns_attr send_args[] = {{BYTES}, {0}};
static const struct ns_attr broadcast_args[] = {{BYTES}, {PORT}, {0}};
static const struct ns_attr send_to_args[] = {
    {BYTES}, {NS_ARGUMENT("node", struct ns_node *), NS_REFERS(NS_KIND_NODE)}, {PORT}, {0}};

static const struct ns_command commands[] = {
    {"send", run_send, .doc = "Send one packet of this size to the peer", .args = send_args},
    {"send_to", run_send_to, .doc = "Send one packet of this size to a port of a node",
     .args = send_to_args},
    {"broadcast", run_broadcast,
     .doc = "Send one packet of this size to a port of every radio in range",
     .args = broadcast_args},
    {0},
};

static const struct ns_attr attrs[] = {
    {NS_FIELD(struct ns_agent, packet_size), NS_BYTES, "1500", "0", NS_MAX_SIZE, "packetSize_",
     "Largest packet that the agent may send"},
    {0},
};

const struct ns_model ns_message_passing_model = {
    .kind = NS_KIND_AGENT,
    .name = "message_passing",
    .ns2 = "Agent/MessagePassing",
    .doc = "Sends single packets to any node and port, or to all radios in range",
    .parent = &ns_agent_model,
    .size = sizeof(struct ns_message_passing),
    .attrs = attrs,
    .commands = commands,
    .ops = &(const struct ns_agent_ops){.type = &message_type,
                                        .is_datagram = true,
                                        .tells_listener = true,
                                        .needs_no_peer = true,
                                        .receive = receive,
                                        .send_message = send_message},
};
