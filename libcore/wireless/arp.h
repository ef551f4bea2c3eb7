/* ARP, as ns-2 has it. It holds one packet for each neighbour, and has no timer: only further
 * packets make it ask again. */
#ifndef NS_WIRELESS_ARP_H
#define NS_WIRELESS_ARP_H

#include "base/id_map.h"
#include "packet/packet.h"

struct ns_radio;

struct ns_arp {
    /* Of a neighbour, `marks` says whether it has been found, `number` counts the requests, and
     * `first` the entries that are older. */
    struct ns_id_map neighbours;
    struct ns_fifo held;
    double delay;
    uint32_t header;
    bool is_used; /* else every neighbour counts as known */
};

/* Its `seq` is 1 in a reply. */
extern const struct ns_packet_type ns_arp_type;

void ns_arp_init(struct ns_radio *radio);

/* Makes the entry if need be. It lasts until the next is made. */
struct ns_id_entry *ns_arp_entry(struct ns_arp *arp, int32_t neighbour);

/* Returns true if the neighbour is known. Otherwise it takes the packet, and asks. */
bool ns_arp_resolve(struct ns_radio *radio, struct ns_packet *packet, int32_t neighbour);

/* An ARP packet has come, which is only lent. */
void ns_arp_receive(struct ns_radio *radio, const struct ns_packet *packet);

/* Drops the packets that it holds, that of the newest entry first. */
void ns_arp_drop_held(struct ns_radio *radio, const char *why);

#endif
