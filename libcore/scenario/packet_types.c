#include "scenario/packet_types.h"

#include "routing/aodv_common.h"
#include "routing/dsr_packet.h"
#include "routing/ls.h"
#include "routing/multicast.h"
#include "routing/olsr_packet.h"
#include "transport/tcp_header.h"
#include "wireless/arp.h"

extern const struct ns_packet_type ns_ping_type, ns_dv_update_type, ns_mip_type;

const struct ns_packet_type *const ns_packet_types[] = {
    &ns_tcp_type,       &ns_ack_type,  &ns_opener_types[0], &ns_opener_types[1], &ns_ping_type,
    &ns_dv_update_type, &ns_aodv_type, &ns_aomdv_type,      &ns_dsr_type,        &ns_arp_type,
    &ns_mip_type,       &ns_ls_type,   &ns_prune_type,      &ns_graft_type,      &ns_encap_type,
    &ns_olsr_type,      NULL,
};

bool ns_is_packet_field(const char *name)
{
    for (const struct ns_packet_type *const *type = ns_packet_types; *type; type++)
        if (ns_packet_type_field(*type, name))
            return true;
    return false;
}

void ns_suggest_packet_fields(struct ns_suggestion *suggestion)
{
    for (const struct ns_packet_type *const *type = ns_packet_types; *type; type++)
        for (const struct ns_attr *field = (*type)->fields; field->name; field++)
            ns_suggest(suggestion, field->name);
}
