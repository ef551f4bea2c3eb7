#include "trace/air_event.h"

#include "base/digits.h"
#include "net/agent.h"
#include "net/tunnel.h"
#include "wireless/hops.h"

enum { LONGEST_RECORD = 1024, LONGEST_WORD = 32 };

const char *const ns_layer_names[] = {[NS_LAYER_AGENT] = "AGT",
                                      [NS_LAYER_ROUTING] = "RTR",
                                      [NS_LAYER_QUEUE] = "IFQ",
                                      [NS_LAYER_MAC] = "MAC"};

/* Data has a header only once a radio's routing has had it. */
static bool has_header(const struct ns_packet_event *event, const struct ns_radio *radio)
{
    const struct ns_packet *packet = event->packet;

    return !packet->totals || event->layer != NS_LAYER_AGENT ||
           packet->copy_state != NS_ONLY_COPY || packet->interface == &radio->interface;
}

static void describe(const struct ns_sim *sim, const struct ns_packet_event *event,
                     struct ns_radio *radio, struct ns_air_event *at_radio)
{
    const struct ns_packet *packet = event->packet;
    const struct ns_radio *any = (struct ns_radio *)sim->objects[NS_KIND_RADIO].items[0];
    bool is_lost = event->step == NS_DROP || event->step == NS_DISCARD;

    at_radio->event = event;
    at_radio->now = sim->now;
    at_radio->sim = sim;
    at_radio->radio = radio;
    /* What the node itself drops, as by a hook, has no layer. */
    at_radio->layer = is_lost && event->layer == NS_LAYER_AGENT ? NS_LAYER_ROUTING : event->layer;
    at_radio->has_addresses = packet->totals || packet->type->is_routing;
    at_radio->air = has_header(event, radio ? radio : any) ? *ns_air_of(any, packet) : NS_BLANK_AIR;
    at_radio->copy =
        packet->copy_state == NS_DELIVERED_COPY ? *ns_copy_of(sim, packet) : (struct ns_copy){0};
    if (event->step == NS_SEND && radio)
        at_radio->air.optimal_hops = ns_optimal_hops(radio, packet->dst.node);
}

bool ns_air_event_of(const struct ns_sim *sim, const struct ns_packet_event *event,
                     struct ns_air_event *at_radio)
{
    struct ns_radio *radio =
        event->to == NS_NO_NODE ? ns_radio_of(ns_node_at(sim, (size_t)event->from)) : NULL;

    if (radio)
        describe(sim, event, radio, at_radio);
    return radio;
}

/* As in its totals, a flow has hops if its source has a radio, or it has crossed any. */
static bool has_hops(const struct ns_packet *packet, int32_t hops)
{
    return packet->totals && (hops > 0 || packet->totals->sender->node->protocol);
}

static char *put_word(char *at, const char *word)
{
    size_t length = strnlen(word, LONGEST_WORD);

    return NS_PUT((char *)memcpy(NS_PUT(at, "\""), word, length) + length, "\"");
}

static char *put_addresses(char *at, const struct ns_sim *sim, const struct ns_packet *packet)
{
    const struct ns_inner_header ends = ns_own_ends(sim, packet);

    if (packet->totals)
        at = ns_put_int(NS_PUT(at, ",\"flow\":"), packet->flow);
    at = ns_put_int(NS_PUT(at, ",\"src\":"), ns_id_at(sim, ends.src.node));
    at = ns_put_int(NS_PUT(at, ",\"sport\":"), ends.src.port);
    at = ns_put_int(NS_PUT(at, ",\"dst\":"), ns_id_at(sim, ends.dst.node));
    at = ns_put_int(NS_PUT(at, ",\"dport\":"), ends.dst.port);
    if (packet->totals)
        at = ns_put_int(NS_PUT(at, ",\"seq\":"), packet->seq);
    if (packet->uid >= 0)
        at = ns_put_int(NS_PUT(at, ",\"uid\":"), packet->uid);
    if (packet->dscp)
        at = ns_put_int(NS_PUT(at, ",\"dscp\":"), packet->dscp);
    if (packet->flags & NS_TUNNELLED)
        at = ns_put_int(NS_PUT(at, ",\"tunnel\":"), ns_id_at(sim, packet->dst.node));
    if (!(packet->flags & ~NS_TUNNELLED))
        return at;
    at = NS_PUT(at, ",\"flags\":\"");
    for (size_t bit = 0; NS_FLAG_LETTERS[bit]; bit++)
        if (packet->flags >> bit & 1)
            *at++ = NS_FLAG_LETTERS[bit];
    return NS_PUT(at, "\"");
}

static char *put_outcome(char *at, const struct ns_air_event *at_radio)
{
    const struct ns_packet_event *event = at_radio->event;
    const struct ns_air *air = &at_radio->air;
    const struct ns_copy *copy = &at_radio->copy;
    const char *why = event->step != NS_DELIVER ? event->why
                      : copy->is_repeat         ? "duplicate"
                                                : copy->revived;

    if (event->step == NS_TRANSMIT)
        at = ns_put_seconds(NS_PUT(at, ",\"tx\":"), event->transmission);
    if (why)
        at = put_word(NS_PUT(at, ",\"why\":"), why);
    if (event->step == NS_DELIVER && !copy->is_repeat) {
        at = ns_put_seconds(NS_PUT(at, ",\"delay\":"), event->elapsed);
        at = ns_put_int(NS_PUT(at, ",\"payload\":"), event->payload);
    }
    if (has_hops(event->packet, air->hops))
        at = ns_put_int(NS_PUT(at, ",\"hops\":"), air->hops);
    if (event->step == NS_DELIVER && at_radio->radio && at_radio->radio->channel->optimal_hops)
        at = ns_put_int(NS_PUT(at, ",\"optimal_hops\":"), air->optimal_hops);
    return at;
}

char *ns_put_message(char *at, const struct ns_packet *packet)
{
    if (!packet->type->fields || !packet->transport)
        return at;
    for (const struct ns_attr *field = packet->type->fields; field->name; field++) {
        if (field->storage == NS_STORE_CHOICE && strcmp(field->name, "message") == 0) {
            int choice;

            memcpy(&choice, (const char *)packet + packet->transport + field->offset,
                   sizeof choice);
            return put_word(NS_PUT(at, ",\"message\":"), field->choices[choice]);
        }
    }
    return at;
}

static char *put_state(char *at, const struct ns_radio *radio, double now)
{
    struct ns_position position = ns_position_at(radio, now);

    at = ns_put_fixed(NS_PUT(at, ",\"x\":"), position.x, 2);
    at = ns_put_fixed(NS_PUT(at, ",\"y\":"), position.y, 2);
    if (radio->battery.is_present)
        at = ns_put_fixed(NS_PUT(at, ",\"energy\":"), radio->battery.left, 9);
    return at;
}

static void write_record(struct ns_output *out, int64_t run, const struct ns_air_event *at_radio)
{
    const struct ns_packet_event *event = at_radio->event;
    const struct ns_sim *sim = at_radio->sim;
    bool is_repeat = event->step == NS_DELIVER && at_radio->copy.is_repeat;
    int32_t to = event->step == NS_FORWARD ? at_radio->air.next_hop : at_radio->air.receiver;
    char *at = NS_PUT(ns_output_room(out, LONGEST_RECORD), "{\"ev\":");

    at = put_word(at, ns_step_names[is_repeat ? NS_DISCARD : event->step]);
    at = ns_put_seconds(NS_PUT(ns_put_int(NS_PUT(at, ",\"run\":"), run), ",\"t\":"), at_radio->now);
    at = ns_put_int(NS_PUT(at, ",\"node\":"), event->from);
    if (event->step == NS_FORWARD || event->step == NS_TRANSMIT)
        at = ns_put_int(NS_PUT(at, ",\"to\":"), ns_id_at(sim, to));
    if (at_radio->radio)
        at = put_word(NS_PUT(at, ",\"layer\":"), ns_layer_names[at_radio->layer]);
    at = put_word(NS_PUT(at, ",\"type\":"), event->packet->type->name);
    at = ns_put_message(at, event->packet);
    at = ns_put_int(NS_PUT(at, ",\"size\":"), (int64_t)event->packet->size + event->framing);
    at =
        put_outcome(at_radio->has_addresses ? put_addresses(at, sim, event->packet) : at, at_radio);
    out->at = NS_PUT(at_radio->radio ? put_state(at, at_radio->radio, at_radio->now) : at, "}\n");
}

bool ns_write_air_record(struct ns_output *out, const struct ns_sim *sim, int64_t run,
                         const struct ns_packet_event *event)
{
    const struct ns_packet *packet = event->packet;
    struct ns_air_event at_radio;

    if (!ns_air_event_of(sim, event, &at_radio)) {
        bool is_counted_delivery =
            event->step == NS_DELIVER && has_hops(packet, packet->copy_state == NS_DELIVERED_COPY);

        if (!is_counted_delivery && (event->step != NS_DISCARD || event->link))
            return false;
        describe(sim, event, NULL, &at_radio);
    }
    write_record(out, run, &at_radio);
    return true;
}
