#include "wireless/arp.h"

#include "wireless/ns2_columns.h"
#include "wireless/radio.h"

enum { ARP_BYTES = 28, MOST_REQUESTS = 3, RESOLVED = 1 };

struct header {
    int message;
    int32_t sender_mac, target_mac;
};

static const struct header *header_of(const struct ns_packet *packet)
{
    return ns_packet_transport(packet, packet->transport);
}

static const struct ns_attr fields[] = {
    {NS_FIELD(struct header, message),
     NS_CHOICE(((const char *const[]){"request", "reply", NULL}), NULL), NULL,
     "Whether the packet asks for a neighbour's address, or gives it"},
    {0},
};

static char *put_ns2(char *at, const struct ns_packet *packet, bool is_new)
{
    const char *operation = packet->seq ? "REPLY" : "REQUEST";
    struct ns_ns2_columns line = ns_columns_at(at, is_new);

    ns_column_text(&line, "------- [", "-P arp -Po ");
    ns_column_word(&line, operation);
    ns_column_int(&line, " ", " -Pms ", header_of(packet)->sender_mac);
    ns_column_int(&line, "/", " -Ps ", packet->src.node);
    ns_column_int(&line, " ", " -Pmd ", header_of(packet)->target_mac);
    ns_column_int(&line, "/", " -Pd ", packet->dst.node);
    ns_column_text(&line, "]", " ");
    return line.at;
}

const struct ns_packet_type ns_arp_type = {.name = "ARP", .fields = fields, .put_ns2 = put_ns2};

void ns_arp_init(struct ns_radio *radio)
{
    radio->arp.header =
        ns_pool_add_header(&radio->object.sim->packets, fields, sizeof(struct header));
}

struct ns_id_entry *ns_arp_entry(struct ns_arp *arp, int32_t neighbour)
{
    struct ns_id_entry *entry = ns_id_find(&arp->neighbours, neighbour);

    if (entry)
        return entry;
    entry = ns_id_add(&arp->neighbours, neighbour);
    entry->first = (double)(arp->neighbours.count - 1);
    return entry;
}

/* `request` is the one that is answered, or NULL. */
static void send_message(struct ns_radio *radio, int32_t target, const struct ns_packet *request)
{
    bool is_reply = request;
    struct ns_packet *packet = ns_air_new(radio, &ns_arp_type, target, ARP_BYTES);
    struct ns_air *air = ns_air_of(radio, packet);

    packet->seq = is_reply;
    packet->transport = radio->arp.header;
    *(struct header *)ns_packet_header(packet, packet->transport) =
        (struct header){is_reply, radio->index, request ? header_of(request)->sender_mac : 0};
    air->transmitter = radio->address;
    air->has_link_header = true;
    if (request) { /* ns-2 reuses it, so what an access point has written there stays */
        air->next_hop = ns_air_of(radio, request)->next_hop;
        air->bss = ns_air_of(radio, request)->bss;
        air->bss.is_relayed = false;
    }
    ns_link_layer_queue(radio, packet, is_reply ? target : NS_BROADCAST, radio->arp.delay);
}

bool ns_arp_resolve(struct ns_radio *radio, struct ns_packet *packet, int32_t neighbour)
{
    struct ns_id_entry *entry = ns_arp_entry(&radio->arp, neighbour);

    if (entry->marks == RESOLVED || !radio->arp.is_used)
        return true;

    struct ns_packet *held = ns_air_take_for(radio, &radio->arp.held, neighbour);

    if (entry->number++ == MOST_REQUESTS) {
        entry->number = 0;
        if (held)
            ns_link_layer_fail(radio, held, NS_LAYER_QUEUE, "arp");
        ns_link_layer_fail(radio, packet, NS_LAYER_QUEUE, "arp");
        return false;
    }
    if (held)
        ns_air_drop(radio, held, NS_LAYER_QUEUE, "arp");
    ns_fifo_push(&radio->arp.held, packet);
    send_message(radio, neighbour, NULL);
    return false;
}

void ns_arp_receive(struct ns_radio *radio, const struct ns_packet *packet)
{
    int32_t sender = packet->src.node;
    struct ns_packet *held = ns_air_take_for(radio, &radio->arp.held, sender);

    ns_arp_entry(&radio->arp, sender)->marks = RESOLVED;
    if (held)
        ns_link_layer_queue(radio, held, sender, radio->arp.delay);
    if (packet->seq == 0 && packet->dst.node == radio->address)
        send_message(radio, sender, packet);
}

static double age_rank(struct ns_radio *radio, const struct ns_packet *held)
{
    return ns_arp_entry(&radio->arp, ns_air_of(radio, held)->next_hop)->first;
}

void ns_arp_drop_held(struct ns_radio *radio, const char *why)
{
    struct ns_fifo *held = &radio->arp.held;

    while (held->first) {
        const struct ns_packet *newest = held->first;

        for (const struct ns_packet *packet = held->first; packet; packet = packet->next)
            newest = age_rank(radio, packet) > age_rank(radio, newest) ? packet : newest;
        ns_air_drop(radio, ns_air_take_for(radio, held, ns_air_of(radio, newest)->next_hop),
                    NS_LAYER_QUEUE, why);
    }
}
