/* Writes ns-2's two layouts of wireless lines. */
#include "trace/air_event.h"
#include "trace/ns2_line.h"
#include "transport/tcp_header.h"
#include "wireless/adhoc.h"
#include "wireless/mac.h"
#include "wireless/ns2_columns.h"

enum { LONGEST_LINE = 1536 };

static bool is_made_for_links(const struct ns_queue *queue)
{
    const char *class = ns_model_of(&queue->object)->ns2;

    return class && strncmp(class, "Queue/", strlen("Queue/")) == 0;
}

/* NULL for a loss that ns-2 does not trace. */
static NS_NOINLINE const char *find_code(const struct ns_air_event *at_radio)
{
    static const char *const codes[][2] = {
        {"collision", "COL"}, {"link_failed", "CBK"},  {"no_route", "NRTE"},
        {"ttl", "TTL"},       {"loop", "LOOP"},        {"route_buffer", "IFQ"},
        {"timeout", "TOUT"},  {"flushed", "END"},      {"arp_flushed", "END"},
        {"arp", "ARP"},       {"retry_limit", "RET"},  {"duplicate", "DUP"},
        {"busy", "BSY"},      {"unexpected", "STA"},   {"expired", NULL},
        {"unheard", NULL},    {"no_energy", NULL},     {"neighbour_lost", "HELO"},
        {"no_flow", NULL},    {"send_buffer", "TOUT"}, {"salvage_limit", "SAL"},
        {"no_station", NULL}, {"tunnel_ttl", NULL},    {"unreadable", "ERR"},
        {"spoilt", NULL},     {"too_long", "LEN"}};
    static const char *const wpan_codes[][2] = {
        {"interference", "LQI"}, {"scanning", "APS"},          {"orphaned", "OPH"},
        {"other_pan", "PAN"},    {"other_coordinator", "COO"}, {"no_ack", NULL},
        {"channel_busy", NULL},  {"switched_off", NULL},       {"corrupt", "ERR"}};
    const char *why = at_radio->event->why;

    /* The queues that ns-2 has for links give no reason. */
    if (strcmp(why, "flushed") == 0 && at_radio->layer == NS_LAYER_QUEUE &&
        is_made_for_links(at_radio->radio->interface.queue))
        return "---";
    if (strcmp(why, "overflow") == 0 &&
        strcmp(ns_model_of(&at_radio->radio->interface.queue->object)->name, "cmu_priority") == 0)
        return "IFQ";
    for (size_t i = 0; i < NS_COUNT_OF(codes); i++)
        if (strcmp(why, codes[i][0]) == 0)
            return codes[i][1];
    for (size_t i = 0; i < NS_COUNT_OF(wpan_codes); i++)
        if (strcmp(why, wpan_codes[i][0]) == 0)
            return wpan_codes[i][1];
    return "---";
}

static const char *code_of(const struct ns_air_event *at_radio)
{
    return at_radio->event->why ? find_code(at_radio) : "---";
}

char ns_ns2_air_letter(const struct ns_air_event *at_radio, unsigned steps)
{
    const struct ns_packet_event *event = at_radio->event;
    bool is_lost = event->step == NS_DROP || event->step == NS_DISCARD;
    enum ns_packet_step chosen = !is_lost                       ? event->step
                                 : event->layer == NS_LAYER_MAC ? NS_DISCARD
                                                                : NS_DROP;

    if (!(steps >> chosen & 1) || ns_seems_exhausted(at_radio->radio) || !code_of(at_radio) ||
        (event->step == NS_SEND && event->layer != NS_LAYER_AGENT))
        return 0;
    if (is_lost)
        return 'D';
    if (event->step == NS_FORWARD && event->packet->src.node != at_radio->radio->id)
        return 'f';
    return event->step == NS_SEND || event->step == NS_FORWARD || event->step == NS_TRANSMIT ? 's'
                                                                                             : 'r';
}

int32_t ns_ns2_next_hop(const struct ns_air_event *at_radio)
{
    return at_radio->radio->routing->ops->notes_no_next_hop && !at_radio->air.bss.notes_next_hop
               ? NS_NO_HOP
               : ns_air_noted_hop(&at_radio->air);
}

static void put_layer(struct ns_ns2_columns *line, const struct ns_air_event *at_radio)
{
    line->at = (char *)memcpy(line->at, ns_layer_names[at_radio->layer], 4) + 3;
}

static void put_old_head(struct ns_ns2_columns *line, const struct ns_air_event *at_radio)
{
    const struct ns_packet_event *event = at_radio->event;
    const char *code = code_of(at_radio);

    ns_column_real(line, " ", "", at_radio->now, 9);
    ns_column_int(line, " _", "", at_radio->radio->id);
    ns_column_text(line, "_ ", "");
    put_layer(line, at_radio);
    *line->at++ = ' ';
    *line->at = ' ';
    line->at += !code[3];
    ns_column_word(line, code);
    ns_column_int(line, " ", "", event->packet->uid < 0 ? 0 : event->packet->uid);
    ns_column_text(line, " ", "");
    ns_column_word(line, ns_ns2_type(event->packet));
    ns_column_int(line, " ", "", (int64_t)event->packet->size + event->framing);
}

static void put_new_head(struct ns_ns2_columns *line, const struct ns_air_event *at_radio)
{
    const struct ns_radio *radio = at_radio->radio;
    struct ns_position position = ns_position_at(radio, at_radio->now);

    ns_column_real(line, "", " -t ", at_radio->now, 9);
    ns_column_int(line, "", " -Hs ", radio->id);
    ns_column_int(line, "", " -Hd ", ns_ns2_next_hop(at_radio));
    ns_column_int(line, "", " -Ni ", radio->id);
    ns_column_real(line, "", " -Nx ", position.x, 2);
    ns_column_real(line, "", " -Ny ", position.y, 2);
    ns_column_real(line, "", " -Nz ", position.z, 2);
    ns_column_real(line, "", " -Ne ",
                   radio->traced_battery->is_present ? radio->traced_battery->left : -1, 6);
    ns_column_text(line, "", " -Nl ");
    put_layer(line, at_radio);
    ns_column_text(line, "", " -Nw ");
    ns_column_word(line, code_of(at_radio));
}

/* The MAC address of the radio with an address; 0 for a field that has not been filled in. */
static int32_t mac_address(const struct ns_air_event *at_radio, int32_t address)
{
    const struct ns_sim *sim = at_radio->sim;

    if (address >= NS_BROADCAST && sim->network->addresses.values.count == 0 &&
        sim->objects[NS_KIND_RADIO].count == ns_node_count(sim))
        return address;

    const struct ns_node *node = address < 0 ? NULL : ns_node_with_address(sim, address);

    return node && node->protocol ? ns_radio_of(node)->index : address == NS_BROADCAST ? -1 : 0;
}

static void put_link_header(struct ns_ns2_columns *line, const struct ns_air_event *at_radio)
{
    const struct ns_air *air = &at_radio->air;
    const struct ns_battery *battery = at_radio->radio->traced_battery;
    int32_t protocol =
        at_radio->event->packet->type == &ns_arp_type && !air->bss.is_relayed ? 0x806 : 0x800;
    int32_t fields[] = {air->duration, mac_address(at_radio, air->receiver),
                        mac_address(at_radio, air->transmitter),
                        air->has_link_header ? protocol : 0};

    if (NS_RARELY(at_radio->radio->mac->ops->ns2_fields))
        at_radio->radio->mac->ops->ns2_fields(fields);
    ns_column_hex(line, " [", " -Ma ", fields[0]);
    ns_column_hex(line, " ", " -Md ", fields[1]);
    ns_column_hex(line, " ", " -Ms ", fields[2]);
    ns_column_hex(line, " ", " -Mt ", fields[3]);
    ns_column_text(line, "] ", " ");
    if (line->is_new || !battery->is_present)
        return;
    ns_column_real(line, "[energy ", "", battery->left, 6);
    ns_column_real(line, " ei ", "", battery->idle.charged, 3);
    ns_column_real(line, " es ", "", battery->sleep.charged, 3);
    ns_column_real(line, " et ", "", battery->tx.charged, 3);
    ns_column_real(line, " er ", "", battery->rx.charged, 3);
    ns_column_text(line, "] ", "");
}

static void put_ip(struct ns_ns2_columns *line, const struct ns_air_event *at_radio)
{
    const struct ns_packet *packet = at_radio->event->packet;
    bool is_for_all = packet->dst.node == NS_BROADCAST && at_radio->sim->network->hierarchy;

    ns_column_int(line, "------- [", "-Is ", packet->src.node);
    ns_column_int(line, ":", ".", packet->src.port);
    ns_column_int(line, " ", " -Id ", is_for_all ? INT32_MAX : packet->dst.node);
    ns_column_int(line, ":", ".", packet->dst.port);
    if (line->is_new) {
        ns_column_text(line, "", " -It ");
        ns_column_word(line, ns_ns2_type(packet));
        ns_column_int(line, "", " -Il ", (int64_t)packet->size + at_radio->event->framing);
        ns_column_int(line, "", " -If ", packet->flow);
        ns_column_int(line, "", " -Ii ", packet->uid < 0 ? 0 : packet->uid);
    }
    ns_column_int(line, " ", " -Iv ", packet->ttl);
    if (!line->is_new)
        ns_column_int(line, " ", "", ns_ns2_next_hop(at_radio) < 0 ? 0 : ns_ns2_next_hop(at_radio));
    ns_column_text(line, "] ", " ");
}

static void put_data(struct ns_ns2_columns *line, const struct ns_air_event *at_radio)
{
    const struct ns_packet *packet = at_radio->event->packet;
    const struct ns_segment_header *segment = ns_packet_transport(packet, packet->transport);

    if (packet->type->wire && !packet->type->ns2_hides_seq) {
        ns_column_int(line, "[", "-Pn tcp -Ps ", packet->seq);
        ns_column_int(line, " ", " -Pa ", ns_is_two_way_tcp(packet) ? segment->ack : 0);
    } else if (strcmp(ns_ns2_type(packet), "cbr") == 0) {
        ns_column_int(line, "[", "-Pn cbr -Pi ", packet->seq);
    } else {
        return;
    }
    ns_column_int(line, "] ", " -Pf ", at_radio->air.hops);
    ns_column_int(line, " ", " -Po ", at_radio->air.optimal_hops);
    ns_column_text(line, "", " ");
}

static NS_ALWAYS_INLINE void write_line(struct ns_output *out, const struct ns_air_event *at_radio,
                                        char letter, bool is_new)
{
    const struct ns_packet *packet = at_radio->event->packet;
    struct ns_ns2_columns line = {ns_output_room(out, LONGEST_LINE), is_new};

    *line.at++ = (char)(is_new && letter == 'D' ? 'd' : letter);
    if (is_new)
        put_new_head(&line, at_radio);
    else
        put_old_head(&line, at_radio);
    put_link_header(&line, at_radio);
    if (at_radio->has_addresses)
        put_ip(&line, at_radio);
    if (packet->type->put_ns2)
        line.at = packet->type->put_ns2(line.at, packet, is_new);
    else if (packet->totals)
        put_data(&line, at_radio);
    out->at = NS_PUT(line.at, "\n");
}

NS_FLATTEN void ns_write_ns2_air_line(struct ns_output *out, const struct ns_air_event *at_radio,
                                      char letter, bool is_new)
{
    if (is_new)
        write_line(out, at_radio, letter, true);
    else
        write_line(out, at_radio, letter, false);
}

void ns_write_ns2_leg(struct ns_output *out, const struct ns_radio *radio)
{
    const struct ns_mobility *mobility = &radio->mobility;
    struct ns_ns2_columns line = ns_columns_at(ns_output_room(out, LONGEST_LINE), false);

    ns_column_real(&line, "M ", "", radio->object.sim->now, 5);
    ns_column_int(&line, " ", "", radio->address);
    ns_column_real(&line, " (", "", mobility->stored.x, 2);
    ns_column_real(&line, ", ", "", mobility->stored.y, 2);
    ns_column_real(&line, ", ", "", mobility->stored.z, 2);
    ns_column_real(&line, "), (", "", mobility->leg.goal_x, 2);
    ns_column_real(&line, ", ", "", mobility->leg.goal_y, 2);
    ns_column_real(&line, "), ", "", mobility->leg.speed, 2);
    out->at = NS_PUT(line.at, "\n");
}
