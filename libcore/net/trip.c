#include "net/trip.h"

#include "net/network.h"

struct ns_trip ns_trip_of(const struct ns_agent *agent)
{
    struct ns_sim *sim = agent->object.sim;
    const struct ns_hop *hop = ns_network_hop(sim->network, agent->node, agent->dst.node);
    struct ns_trip trip = {0};

    for (size_t left = ns_node_count(sim); hop->node->id != agent->dst.node; left--) {
        struct ns_way way = ns_hop_way(hop, agent->src, agent->dst);

        if (!way.link || left == 0)
            return (struct ns_trip){NAN, NAN, NAN};
        trip.delay += way.link->delay;
        trip.per_bit += 1 / way.link->rate;
        trip.slowest_per_bit = fmax(trip.slowest_per_bit, 1 / way.link->rate);
        hop = way.next;
    }
    return trip;
}
