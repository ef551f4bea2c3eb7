#include "wireless/candidates.h"

#include "wireless/channel.h"

#define MARGIN 5            /* metres that ns-2 adds to the reach */
#define LEAST_DELAY 0x1p-51 /* that it puts for 0 */

enum { BUCKETS_PER_CANDIDATE = 2, MOST_REMEMBERED = 1024 };

/* Leaves the candidates in the list's `found`, each with its rank and its delay. */
static void measure_delays(struct ns_radio *sender)
{
    struct ns_channel *channel = sender->channel;
    double now = sender->object.sim->now;

    ns_radio_list_search(&channel->list, sender, channel->reach + MARGIN);

    size_t count = channel->list.found.count;
    struct ns_radio *const *found = channel->list.found.items;

    if (count > 0)
        ns_channel_refresh(sender, now);

    const ns_pair origin = ns_ground_place(&sender->mobility);
    const double height = sender->mobility.stored.z;

    for (uint32_t i = 0; i < count; i++) {
        struct ns_radio *radio = found[i];

        ns_channel_refresh(radio, now);

        ns_pair apart = origin - ns_ground_place(&radio->mobility), squares = apart * apart;
        double rise = height - radio->mobility.stored.z;
        double distance = sqrt(squares[0] + squares[1] + rise * rise);

        radio->candidacy.rank = i;
        radio->candidacy.delay = distance / NS_SPEED_OF_LIGHT;
        if (NS_RARELY(distance <= 0))
            radio->candidacy.delay = LEAST_DELAY;
    }
}

static inline struct ns_visit visit_of(struct ns_radio *radio, double now, uint64_t first_tie)
{
    return (struct ns_visit){now + radio->candidacy.delay, first_tie + radio->candidacy.rank, radio,
                             NAN};
}

/* Takes the order of the sender's last frame. Fails if that had other candidates. */
static bool order_as_before(const struct ns_radio *sender, struct ns_visit *visits,
                            uint64_t first_tie)
{
    const struct ns_radio_list *list = &sender->channel->list;
    struct ns_radio *const *last = sender->candidates.last.items, *const *found = list->found.items;
    size_t count = list->found.count;
    double now = sender->object.sim->now;

    if (sender->candidates.last.count != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        uint32_t rank = last[i]->candidacy.rank;

        if (NS_RARELY(rank >= count || found[rank] != last[i]))
            return false;
        visits[i] = visit_of(last[i], now, first_tie);
    }
    return true;
}

/* Orders them roughly, by buckets. The squares of their delays are spread evenly in a plane. */
static void order_by_buckets(const struct ns_radio *sender, struct ns_visit *visits,
                             uint64_t first_tie)
{
    struct ns_channel *channel = sender->channel;
    struct ns_radio *const *found = channel->list.found.items;
    size_t count = channel->list.found.count, buckets = BUCKETS_PER_CANDIDATE * count + 1;
    uint32_t *starts = NS_RESERVE(channel->bucket_starts, buckets + 1);
    double now = sender->object.sim->now, longest = LEAST_DELAY;

    for (size_t i = 0; i < count; i++)
        longest = found[i]->candidacy.delay > longest ? found[i]->candidacy.delay : longest;

    double scale = (double)(buckets - 1) / (longest * longest);

    memset(starts, 0, (buckets + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++) {
        struct ns_candidacy *candidate = &found[i]->candidacy;

        candidate->bucket = (uint32_t)(candidate->delay * candidate->delay * scale);
        starts[candidate->bucket + 1]++;
    }
    for (uint32_t i = 1, sum = 0; i < buckets; i++)
        starts[i] = sum += starts[i];
    for (size_t i = 0; i < count; i++)
        visits[starts[found[i]->candidacy.bucket]++] = visit_of(found[i], now, first_tie);
}

/* For visits that are nearly in order. Two delays may round to one time, and then ties decide.
 * Returns whether they were in strict order already. */
static bool finish_sorting(struct ns_visit *visits, size_t count)
{
    bool was_sorted = true;

    for (size_t i = 1; i < count; i++) {
        if (visits[i].time > visits[i - 1].time)
            continue;

        const struct ns_visit visit = visits[i];
        struct ns_visit *place = &visits[i];

        for (; place > visits && (place[-1].time > visit.time ||
                                  (place[-1].time == visit.time && place[-1].tie > visit.tie));
             place--)
            *place = place[-1];
        *place = visit;
        was_sorted = false;
    }
    return was_sorted;
}

/* Returns how many ties the arrivals take. */
static size_t find_anew(struct ns_radio *sender, struct ns_sweep *sweep, uint64_t first_tie)
{
    struct ns_candidates *own = &sender->candidates;

    measure_delays(sender);

    size_t count = sender->channel->list.found.count;

    ns_sweep_clear(sweep, count + 1);
    sweep->end += count;

    bool is_as_before = order_as_before(sender, sweep->next, first_tie);

    if (!is_as_before)
        order_by_buckets(sender, sweep->next, first_tie);
    if ((finish_sorting(sweep->next, count) && is_as_before) || count > MOST_REMEMBERED)
        return count;
    NS_RESERVE(own->last, count);
    for (own->last.count = 0; own->last.count < count; own->last.count++)
        own->last.items[own->last.count] = sweep->next[own->last.count].radio;
    return count;
}

static int compare_delays(const void *first, const void *second)
{
    const struct ns_candidate *a = first, *b = second;

    if (a->delay != b->delay)
        return a->delay < b->delay ? -1 : 1;
    return a->rank < b->rank ? -1 : 1;
}

static NS_NOINLINE void keep_candidates(struct ns_radio *sender)
{
    struct ns_channel *channel = sender->channel;
    struct ns_candidates *own = &sender->candidates;

    measure_delays(sender);
    own->kept.count = 0;
    for (size_t i = 0; i < channel->list.found.count; i++) {
        struct ns_radio *radio = channel->list.found.items[i];
        double power = ns_power_on_arrival(sender, radio, sender->object.sim->now);

        if (power >= radio->phy.cs_threshold)
            NS_PUSH(own->kept, (struct ns_candidate){radio->candidacy.delay, i, radio, power});
    }
    if (own->kept.count > 1)
        qsort(own->kept.items, own->kept.count, sizeof *own->kept.items, compare_delays);
    own->ranks = channel->list.found.count;
    own->version = channel->list.version;
}

static size_t find_among_kept(struct ns_radio *sender, struct ns_sweep *sweep, uint64_t first_tie)
{
    const struct ns_candidates *own = &sender->candidates;
    double now = sender->object.sim->now;

    if (own->version != sender->channel->list.version)
        keep_candidates(sender);
    ns_sweep_clear(sweep, own->kept.count + 1);
    for (size_t i = 0; i < own->kept.count; i++) {
        const struct ns_candidate *kept = &own->kept.items[i];

        *sweep->end++ =
            (struct ns_visit){now + kept->delay, first_tie + kept->rank, kept->radio, kept->power};
    }
    finish_sorting(sweep->next, own->kept.count);
    return own->ranks;
}

/* Whether no other event will come before the last of the arrivals. */
static bool is_undisturbed(struct ns_sim *sim, const struct ns_sweep *starts, double airtime)
{
    ns_events_scan(&sim->events);
    return starts->next < starts->end && starts->end[-1].time < sim->now + airtime &&
           ns_events_would_lead(&sim->events, starts->end[-1].time, UINT64_MAX);
}

void ns_find_arrivals(struct ns_radio *sender, struct ns_sweep *starts, double airtime)
{
    struct ns_sim *sim = sender->object.sim;
    const struct ns_channel *channel = sender->channel;
    bool powers_stay = channel->list.moving == 0 && !channel->propagation->ops->draw_power &&
                       !channel->power_listener;

    if (NS_RARELY(channel->reach == 0))
        ns_channel_fix_reach(sender);
    sim->ties_taken +=
        (powers_stay ? find_among_kept : find_anew)(sender, starts, sim->ties_taken + 1);
    if (!powers_stay && is_undisturbed(sim, starts, airtime))
        ns_work_out_powers(sender, starts);
}
