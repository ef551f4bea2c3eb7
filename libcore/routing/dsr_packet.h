/* DSR's header, which data has too, and its control packets. */
#ifndef NS_ROUTING_DSR_PACKET_H
#define NS_ROUTING_DSR_PACKET_H

#include "packet/packet.h"
#include "routing/dsr_path.h"

enum ns_dsr_message { NS_DSR_REQUEST, NS_DSR_REPLY, NS_DSR_LINK_ERROR, NS_DSR_FLOW_ERROR };

enum { NS_DSR_MOST_ERRORS = 3, NS_DSR_IP_HEADER = 20, NS_DSR_CONTROL_TTL = 255 };

/* An error packet that meets with an error of its own gains another entry. The last is its own. */
struct ns_dsr_link_errors {
    int32_t count;
    struct ns_dsr_link_error {
        int32_t tell; /* the node that is to learn of it */
        struct ns_dsr_link link;
    } items[NS_DSR_MOST_ERRORS];
};

struct ns_dsr_flow_errors {
    int32_t count;
    struct ns_dsr_flow_error {
        int32_t source, destination, number;
    } items[NS_DSR_MOST_ERRORS];
};

/* A part that is removed keeps its values, which ns-2's lines show. */
struct ns_dsr_header {
    int message;    /* of a control packet: an ns_dsr_message */
    int32_t target; /* of data, when it got the header */
    int32_t request_number, flow_number, salvages;
    bool has_request, is_flood, has_reply, has_flow_tag, sets_up_flow;
    bool has_chosen_path; /* by a module, so it must not take the default flow instead */

    /* The position in `route` of this hop's receiver; in a request, 0. */
    int32_t pointer;
    struct ns_dsr_path route; /* of length 0 in a packet that follows a flow */

    struct ns_dsr_link_errors link_errors;
    struct ns_dsr_path offered; /* by a reply */
    struct ns_dsr_flow_errors unknown_flows, unknown_defaults;
};

extern const struct ns_packet_type ns_dsr_type;

/* The bytes that the header takes on the air. */
int32_t ns_dsr_header_size(const struct ns_dsr_header *header);

/* Leaves the cells beyond the path as they are; a rescue may read one. */
static inline void ns_dsr_set_route(struct ns_dsr_header *header, const struct ns_dsr_path *path,
                                    int32_t pointer)
{
    header->route.length = 0;
    ns_dsr_append(&header->route, path, 0);
    header->pointer = pointer;
}

#endif
