/* The choice of multipoint relays, by the heuristic of RFC 3626, section 8.3.1, without its
 * optional last step. Of neighbours that it rates alike, the one with the lowest address is chosen.
 */
#include "routing/olsr.h"

struct merit {
    int willingness;
    int reachability; /* its strict two-hop neighbours that no relay reaches yet */
    int degree;       /* all of them */
};

static bool is_candidate(const struct ns_olsr_link *link, double now)
{
    return ns_olsr_is_symmetric(link, now) && link->willingness != NS_OLSR_WILL_NEVER;
}

static bool is_strict_two_hop(const struct ns_olsr *self, struct ns_olsr_tuple tuple, double now)
{
    return tuple.until > now && !ns_olsr_is_symmetric(tuple.node->link, now) &&
           tuple.node->address != self->routing.radio->address;
}

static struct merit merit_of(const struct ns_olsr *self, const struct ns_olsr_link *link,
                             double now)
{
    struct merit merit = {.willingness = link->willingness};

    for (size_t i = 0; i < link->two_hops.count; i++)
        if (is_strict_two_hop(self, link->two_hops.items[i], now)) {
            merit.degree++;
            merit.reachability += link->two_hops.items[i].node->providers > 0;
        }
    return merit;
}

static bool is_better(struct merit merit, struct merit other)
{
    if (merit.willingness != other.willingness)
        return merit.willingness > other.willingness;
    if (merit.reachability != other.reachability)
        return merit.reachability > other.reachability;
    return merit.degree > other.degree;
}

static void count_as_provider(const struct ns_olsr *self, const struct ns_olsr_link *link,
                              double now)
{
    for (size_t i = 0; i < link->two_hops.count; i++)
        link->two_hops.items[i].node->providers +=
            is_strict_two_hop(self, link->two_hops.items[i], now);
}

static bool is_only_provider(const struct ns_olsr_link *link, double now)
{
    for (size_t i = 0; i < link->two_hops.count; i++)
        if (link->two_hops.items[i].until > now && link->two_hops.items[i].node->providers == 1)
            return true;
    return false;
}

static void choose(struct ns_olsr_link *link, double now)
{
    link->is_relay = true;
    for (size_t i = 0; i < link->two_hops.count; i++)
        if (link->two_hops.items[i].until > now)
            link->two_hops.items[i].node->providers = 0;
}

/* Returns NULL once the relays reach every node, which leaves all counts of providers at 0. */
static struct ns_olsr_link *best_candidate(const struct ns_olsr *self, double now)
{
    struct ns_olsr_link *best = NULL;
    struct merit best_merit = {0};

    for (size_t i = 0; i < self->links.count; i++) {
        struct ns_olsr_link *link = self->links.items[i];

        if (link->is_relay || !is_candidate(link, now))
            continue;

        struct merit merit = merit_of(self, link, now);

        if (merit.reachability > 0 && is_better(merit, best_merit)) {
            best = link;
            best_merit = merit;
        }
    }
    return best;
}

void ns_olsr_choose_relays(struct ns_olsr *self)
{
    double now = ns_olsr_now(self);

    for (size_t i = 0; i < self->links.count; i++) {
        self->links.items[i]->is_relay = false;
        if (is_candidate(self->links.items[i], now))
            count_as_provider(self, self->links.items[i], now);
    }
    for (size_t i = 0; i < self->links.count; i++) {
        struct ns_olsr_link *link = self->links.items[i];

        if (is_candidate(link, now) &&
            (link->willingness == NS_OLSR_WILL_ALWAYS || is_only_provider(link, now)))
            choose(link, now);
    }
    for (struct ns_olsr_link *best; (best = best_candidate(self, now));)
        choose(best, now);
}
