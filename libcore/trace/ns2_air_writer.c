/* Writes ns-2's two layouts of wireless lines. They have the same columns in much the same order,
 * so each function here is given what goes before a column in the old layout, and in the new. */
#include "base/digits.h"
#include "packet/content.h"
#include "trace/air_event.h"
#include "transport/tcp_header.h"
#include "wireless/aodv.h"

enum { LONGEST_LINE = 1024, LONGEST_WORD = 32 };

struct line {
    char *at;
    bool is_new;
};

static inline void put_text(struct line *line, const char *old, const char *new)
{
    const char *text = line->is_new ? new : old;

    for (size_t i = 0; text[i] && i < LONGEST_WORD; i++)
        *line->at++ = text[i];
}

static inline void put_int(struct line *line, const char *old, const char *new, int64_t number)
{
    put_text(line, old, new);
    line->at = ns_put_int(line->at, number);
}

static inline void put_real(struct line *line, const char *old, const char *new, double number,
                            int decimals)
{
    put_text(line, old, new);
    line->at = ns_put_fixed(line->at, number, decimals);
}

static inline void put_hex(struct line *line, const char *old, const char *new, int32_t number)
{
    uint32_t bits = (uint32_t)number;

    put_text(line, old, new);
    for (unsigned digit = (63 - ns_leading_zeros(bits | 1)) / 4 + 1; digit-- > 0;)
        *line->at++ = "0123456789abcdef"[bits >> 4 * digit & 15];
}

/* NULL for a loss that ns-2 does not trace. */
static const char *code_of(const char *why)
{
    static const char *const codes[][2] = {
        {"collision", "COL"}, {"link_failed", "CBK"}, {"no_route", "NRTE"},
        {"ttl", "TTL"},       {"loop", "LOOP"},       {"route_buffer", "IFQ"},
        {"arp", "ARP"},       {"retry_limit", "RET"}, {"duplicate", "DUP"},
        {"busy", "BSY"},      {"unexpected", "STA"},  {"expired", NULL}};

    for (size_t i = 0; why && i < NS_COUNT_OF(codes); i++)
        if (strcmp(why, codes[i][0]) == 0)
            return codes[i][1];
    return "---";
}

char ns_ns2_air_letter(const struct ns_air_event *at_radio, unsigned steps)
{
    const struct ns_packet_event *event = at_radio->event;
    bool is_lost = event->step == NS_DROP || event->step == NS_DISCARD;
    enum ns_packet_step chosen = !is_lost                       ? event->step
                                 : event->layer == NS_LAYER_MAC ? NS_DISCARD
                                                                : NS_DROP;

    if (!(steps >> chosen & 1) || ns_is_exhausted(at_radio->radio) || !code_of(event->why))
        return 0;
    if (is_lost)
        return 'D';
    if (event->step == NS_FORWARD && event->packet->src.node != at_radio->radio->id)
        return 'f';
    return event->step == NS_SEND || event->step == NS_FORWARD || event->step == NS_TRANSMIT ? 's'
                                                                                             : 'r';
}

static const char *type_of(const struct ns_packet *packet)
{
    return packet->type->ns2_name ? packet->type->ns2_name : packet->type->name;
}

static const struct ns_aodv_header *aodv_of(const struct ns_packet *packet)
{
    return packet->type == &ns_aodv_type ? ns_packet_transport(packet, packet->transport) : NULL;
}

/* ns-2 notes no next hop for what goes directly to its node, nor for AODV's broadcasts. */
static int32_t next_hop_of(const struct ns_air_event *at_radio)
{
    const struct ns_aodv_header *aodv = aodv_of(at_radio->event->packet);

    if (aodv && aodv->message != NS_AODV_REPLY)
        return aodv->message == NS_AODV_REQUEST ? NS_NO_HOP : 0;
    return at_radio->radio->routing->ops->hear ? at_radio->air.next_hop : NS_NO_HOP;
}

static void put_old_head(struct line *line, const struct ns_air_event *at_radio)
{
    const struct ns_packet_event *event = at_radio->event;
    const char *code = code_of(event->why);

    put_real(line, " ", "", at_radio->now, 9);
    put_int(line, " _", "", at_radio->radio->id);
    put_text(line, "_ ", "");
    put_text(line, ns_layer_names[event->layer], "");
    put_text(line, strlen(code) < 4 ? "  " : " ", "");
    put_text(line, code, "");
    put_int(line, " ", "", event->packet->uid < 0 ? 0 : event->packet->uid);
    put_text(line, " ", "");
    put_text(line, type_of(event->packet), "");
    put_int(line, " ", "", (int64_t)event->packet->size + event->framing);
}

static void put_new_head(struct line *line, const struct ns_air_event *at_radio)
{
    const struct ns_radio *radio = at_radio->radio;
    struct ns_position position = ns_position_at(radio, at_radio->now);

    put_real(line, "", " -t ", at_radio->now, 9);
    put_int(line, "", " -Hs ", radio->id);
    put_int(line, "", " -Hd ", next_hop_of(at_radio));
    put_int(line, "", " -Ni ", radio->id);
    put_real(line, "", " -Nx ", position.x, 2);
    put_real(line, "", " -Ny ", position.y, 2);
    put_real(line, "", " -Nz ", position.z, 2);
    put_real(line, "", " -Ne ", radio->has_battery ? radio->battery.left : -1, 6);
    put_text(line, "", " -Nl ");
    put_text(line, "", ns_layer_names[at_radio->event->layer]);
    put_text(line, "", " -Nw ");
    put_text(line, "", code_of(at_radio->event->why));
}

static void put_link_header(struct line *line, const struct ns_air_event *at_radio)
{
    const struct ns_air *air = &at_radio->air;
    const struct ns_battery *battery = &at_radio->radio->battery;
    int32_t protocol = at_radio->event->packet->type == &ns_arp_type ? 0x806 : 0x800;

    put_hex(line, " [", " -Ma ", air->duration);
    put_hex(line, " ", " -Md ", air->receiver);
    put_hex(line, " ", " -Ms ", air->transmitter);
    put_hex(line, " ", " -Mt ", air->has_link_header ? protocol : 0);
    put_text(line, "] ", " ");
    if (line->is_new || battery->initial == 0)
        return;
    put_real(line, "[energy ", "", battery->left, 6);
    put_real(line, " ei ", "", battery->spent_idle, 3);
    put_real(line, " es 0.000 et ", "", battery->spent_tx, 3);
    put_real(line, " er ", "", battery->spent_rx, 3);
    put_text(line, "] ", "");
}

static void put_arp(struct line *line, const struct ns_packet *packet)
{
    const char *operation = packet->seq ? "REPLY" : "REQUEST";

    put_text(line, "------- [", "-P arp -Po ");
    put_text(line, operation, operation);
    put_int(line, " ", " -Pms ", packet->src.node);
    put_int(line, "/", " -Ps ", packet->src.node);
    put_int(line, " ", " -Pmd ", packet->seq ? packet->dst.node : 0);
    put_int(line, "/", " -Pd ", packet->dst.node);
    put_text(line, "]", " ");
}

static void put_ip(struct line *line, const struct ns_air_event *at_radio)
{
    const struct ns_packet *packet = at_radio->event->packet;

    put_int(line, "------- [", "-Is ", packet->src.node);
    put_int(line, ":", ".", packet->src.port);
    put_int(line, " ", " -Id ", packet->dst.node);
    put_int(line, ":", ".", packet->dst.port);
    if (line->is_new) {
        put_text(line, "", " -It ");
        put_text(line, "", type_of(packet));
        put_int(line, "", " -Il ", (int64_t)packet->size + at_radio->event->framing);
        put_int(line, "", " -If ", packet->flow);
        put_int(line, "", " -Ii ", packet->uid < 0 ? 0 : packet->uid);
    }
    put_int(line, " ", " -Iv ", packet->ttl);
    if (!line->is_new)
        put_int(line, " ", "", next_hop_of(at_radio) < 0 ? 0 : next_hop_of(at_radio));
    put_text(line, "] ", " ");
}

/* An error has the layout of a reply, with its first two destinations. */
static void put_aodv(struct line *line, const struct ns_packet *packet,
                     const struct ns_aodv_header *header)
{
    struct ns_aodv_destination lost[2] = {0};
    bool is_error = header->message == NS_AODV_ERROR;

    if (is_error)
        ns_buffer_read(&packet->content->bytes, 0, header->hops > 1 ? sizeof lost : sizeof *lost,
                       lost);
    put_hex(line, "[0x", "-P aodv -Pt 0x", (int32_t)header->message);
    put_int(line, " ", " -Ph ", header->hops);
    if (header->message == NS_AODV_REQUEST)
        put_int(line, " ", " -Pb ", header->id);
    put_int(line, " [", " -Pd ", is_error ? lost[0].node : header->target);
    put_int(line, " ", " -Pds ", is_error ? lost[1].node : (int64_t)header->target_number);
    if (header->message == NS_AODV_REQUEST) {
        put_int(line, "] [", " -Ps ", header->origin);
        put_int(line, " ", " -Pss ", header->origin_number);
        put_text(line, "]] (REQUEST)", " -Pc REQUEST ");
        return;
    }
    put_real(line, "] ", " -Pl ", header->lifetime, 6);
    put_text(line, is_error ? "] (ERROR)" : "] (REPLY)", is_error ? " -Pc ERROR " : " -Pc REPLY ");
}

static void put_data(struct line *line, const struct ns_air_event *at_radio)
{
    const struct ns_packet *packet = at_radio->event->packet;
    bool is_two_way = packet->type->wire && packet->type->ns2_name && !packet->type->ns2_hides_seq;
    const struct ns_segment_header *segment = ns_packet_transport(packet, packet->transport);

    if (packet->type->wire && !packet->type->ns2_hides_seq) {
        put_int(line, "[", "-Pn tcp -Ps ", packet->seq);
        put_int(line, " ", " -Pa ", is_two_way ? segment->ack : 0);
    } else if (strcmp(type_of(packet), "cbr") == 0) {
        put_int(line, "[", "-Pn cbr -Pi ", packet->seq);
    } else {
        return;
    }
    put_int(line, "] ", " -Pf ", at_radio->air.hops);
    put_int(line, " ", " -Po ", at_radio->air.optimal_hops);
    put_text(line, "", " ");
}

void ns_write_ns2_air_line(struct ns_output *out, const struct ns_air_event *at_radio, char letter,
                           bool is_new)
{
    const struct ns_packet *packet = at_radio->event->packet;
    const struct ns_aodv_header *aodv = aodv_of(packet);
    struct line line = {ns_output_room(out, LONGEST_LINE), is_new};

    *line.at++ = (char)(is_new && letter == 'D' ? 'd' : letter);
    if (is_new)
        put_new_head(&line, at_radio);
    else
        put_old_head(&line, at_radio);
    put_link_header(&line, at_radio);
    if (packet->type == &ns_arp_type)
        put_arp(&line, packet);
    if (at_radio->has_addresses)
        put_ip(&line, at_radio);
    if (aodv)
        put_aodv(&line, packet, aodv);
    else if (packet->totals)
        put_data(&line, at_radio);
    out->at = NS_PUT(line.at, "\n");
}
