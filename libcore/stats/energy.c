/* --energy: from every record that tells how much a node has left. A cell is the joules used. A
 * frame is paid for when it begins. What an idle radio draws shows only in its next record, and is
 * spread here over the time in which it was drawn. */
#include <inttypes.h>

#include "stats/nodes.h"
#include "stats/statistic.h"

#define LEAST_CHANGE 1e-9 /* joules; records have nine decimals */

struct battery {
    double left, emptied_at;
    double before;    /* what it had when the first window began */
    double idle_draw; /* NaN if the trace does not say */
    double idle_since;
    bool is_known, is_placed;
};

static bool totals_suffice(const struct ns_analysis *analysis)
{
    return ns_run_has_totals(analysis->run) && !ns_query_has_window(analysis->query);
}

static uint64_t more_records(const struct ns_analysis *analysis)
{
    if (totals_suffice(analysis))
        return 0;
    return NS_ALL_STEPS | NS_BIT(NS_EV_BATTERY) | NS_WANTS_ACKS |
           (analysis->run->from_ns2 ? NS_BIT(NS_EV_VAR) : 0);
}

/* Of `cost`, takes what has been drawn evenly until `t`: all of it, if the draw is unknown. */
static void drain(const struct ns_tally *tally, struct battery *battery, double t, double cost)
{
    const struct ns_analysis *analysis = tally->analysis;
    double seconds = fmin(t, battery->emptied_at) - battery->idle_since;
    double watts = isnan(battery->idle_draw) ? cost / seconds : battery->idle_draw;

    if (!(seconds > 0 && watts > 0 && cost > 0))
        return;

    struct ns_period period = {battery->idle_since,
                               battery->idle_since + fmin(seconds, cost / watts)};

    if (period.from < analysis->from)
        battery->before = battery->left - watts * (fmin(period.to, analysis->from) - period.from);
    battery->left -= watts * (period.to - period.from);
    for (struct ns_piece piece = {0}; ns_next_piece(analysis, period, &piece);)
        *(double *)ns_cell_in(tally, piece.window) += watts * piece.length;
}

static void take_change(const struct ns_tally *tally, struct battery *battery,
                        const struct ns_record *record, double joules)
{
    /* Totals come at the very end, which would be the edge of one more window. */
    double t = record->ev == NS_EV_RADIO ? fmax(record->t * (1 - 1e-8), 0) : record->t;

    if (record->ev == NS_EV_RADIO)
        battery->emptied_at = ns_value_number(record->table, "emptied_at", NAN);
    drain(tally, battery, record->t, battery->left - joules);
    *(double *)ns_cell_at(tally, t) += battery->left - joules;
    if (joules <= 0 && isnan(battery->emptied_at))
        battery->emptied_at = t;
    if (t < tally->analysis->from)
        battery->before = joules;
    battery->left = joules;
    battery->idle_since =
        fmax(battery->idle_since, record->t + (ns_has(record, NS_KEY_TX) ? record->tx : 0));
}

static int take(struct ns_tally *tally, const struct ns_record *record, struct ns_error *err)
{
    struct battery *battery = ns_state_of(tally, tally->subject);
    bool from_ns2 = tally->analysis->run->from_ns2;
    double joules, given = from_ns2 ? tally->analysis->query->initial_energy : 0;

    if (!ns_read_energy(record, &joules))
        return 0;
    if (given > 0 && joules > given + 1e-6) {
        ns_fail(err, "node %" PRId64 " has %.9g J, which is more than --initial-energy",
                ((const struct ns_node_subject *)tally->subject)->id, joules);
        return ns_hint(err, "give the -initialEnergy of the script");
    }
    if (!battery->is_known) {
        double initial = given > 0 ? given : joules;

        /* ns-2 charges for idle time at the next frame, and its trace is taken at its word. */
        *battery = (struct battery){initial,         NAN, initial, from_ns2 ? 0 : NAN, record->t,
                                    .is_known = true};
    }
    if (record->ev == NS_EV_BATTERY || record->ev == NS_EV_RADIO ||
        fabs(battery->left - joules) > LEAST_CHANGE || (joules <= 0 && isnan(battery->emptied_at)))
        take_change(tally, battery, record, joules);
    battery->is_placed |= record->ev == NS_EV_PLACE;
    if (record->table)
        battery->idle_draw = ns_value_number(record->table, "idle_draw", battery->idle_draw);
    return 0;
}

/* Moves each battery's `before` on to the end of the window. */
static void write_figures(const struct ns_result *result, const void *used)
{
    double left = 0, emptied = 0, first_emptied = NAN;

    for (size_t i = 0; i < result->member_count; i++) {
        struct battery *battery = ns_state_of(result->tally, result->members[i]);

        battery->before -=
            *(const double *)ns_cell_of(result->tally, result->members[i], result->window);
        left += battery->before;
        if (battery->emptied_at <= result->period.to) {
            emptied++;
            first_emptied = fmin(first_emptied, battery->emptied_at);
        }
    }
    ns_write_figure(result, "energy_used", round(*(const double *)used * 1e9) / 1e9 + 0);
    ns_write_figure(result, "energy_left", fmax(round(left * 1e9) / 1e9, 0) + 0);
    ns_write_figure(result, "emptied", emptied);
    ns_write_figure(result, "emptied_at", first_emptied);
}

/* Hides the nodes that have no battery. A filter by node also keeps some records of the neighbours,
 * which are too few to count; they have no `place` record. Returns the lowest node that is left. */
static struct ns_node_subject *choose_nodes(const struct ns_tally *tally)
{
    const struct ns_map *nodes = &tally->subjects->map;
    struct ns_node_subject *first = NULL;
    bool any_is_placed = false;

    for (size_t i = 0; i < nodes->values.count; i++)
        any_is_placed |=
            ((const struct battery *)ns_state_of(tally, nodes->values.items[i]))->is_placed;
    for (size_t i = 0; i < nodes->values.count; i++) {
        struct ns_node_subject *node = nodes->values.items[i];
        const struct battery *battery = ns_state_of(tally, &node->subject);

        node->subject.is_hidden = !battery->is_known || battery->is_placed != any_is_placed;
        if (!node->subject.is_hidden && (!first || node->id < first->id))
            first = node;
    }
    return first;
}

static int check_records(const struct ns_analysis *analysis, const struct battery *first,
                         struct ns_error *err)
{
    const struct ns_run *run = analysis->run;
    const unsigned frames = NS_BIT(NS_TRANSMIT) | NS_BIT(NS_DECODE);
    bool has_ends = analysis->seen & NS_BIT(NS_EV_PLACE) && analysis->seen & NS_BIT(NS_EV_RADIO);

    if (ns_query_has_window(analysis->query) && (run->steps & frames) != frames) {
        ns_fail(err,
                "--energy over a window needs the transmit,decode records, which this trace lacks");
        return ns_hint(err, "trace them with nsrun --events transmit,decode, and keep them");
    }
    if (run->narrowed & (NS_BIT(NS_BY_FLOW) | NS_BIT(NS_BY_PACKET)) && !has_ends) {
        ns_fail(err, "--energy needs every record of a node, and a filter has taken some out");
        return ns_hint(err, "filter less, or choose among nsstat's rows instead");
    }
    if (run->from_ns2 && analysis->query->initial_energy == 0)
        ns_analysis_warn(analysis, "energy_used lacks what each node had used by its first line",
                         "ns-2's traces do not have the initial energy; give --initial-energy");
    else if (!run->from_ns2 && !has_ends && run->state != NS_RUN_CUT)
        ns_analysis_warn(analysis, "energy counts only from each node's first record to its last",
                         "keep the place and radio records");
    else if (!run->from_ns2 && ns_query_has_window(analysis->query) &&
             (isnan(first->idle_draw) ||
              (analysis->seen & frames && !(analysis->seen & NS_BIT(NS_EV_BATTERY)))))
        ns_analysis_warn(analysis, "energy is interpolated, for the trace has no battery records",
                         "run the scenario again, and keep them");
    return 0;
}

static int check(struct ns_tally *tally, struct ns_error *err)
{
    struct ns_node_subject *first = choose_nodes(tally);

    if (!first) {
        ns_fail(err, "--energy needs nodes with batteries, and this run has none");
        return ns_hint(err, tally->analysis->run->from_nam
                                ? "a nam file has only their colours; use the file of trace-all"
                                : "give the radios an initial_energy; in ns-2, an energy model");
    }
    if (tally->analysis->run->state == NS_RUN_CUT && totals_suffice(tally->analysis))
        return NS_NO_ROWS;
    return check_records(tally->analysis, ns_state_of(tally, &first->subject), err);
}

static const struct ns_measure of_nodes = {
    .records = NS_BIT(NS_EV_PLACE) | NS_BIT(NS_EV_RADIO),
    .cell_size = sizeof(double),
    .subject_size = sizeof(struct battery),
    .take = take,
    .add = ns_add_doubles,
    .write = write_figures,
    .more_records = more_records,
    .check = check,
};

static const struct ns_result_key figures[] = {
    {NS_FIGURE("energy_used", "Energy used", "J"), .leads = true},
    {NS_FIGURE("energy_left", "Energy left", "J")},
    {NS_FIGURE("emptied", "Empty batteries", "")},
    {NS_FIGURE("emptied_at", "First empty battery", "s")},
    {0},
};

const struct ns_statistic ns_energy_statistic = {
    .name = "energy",
    .help = "Each wireless node's energy, used and left",
    .figures = figures,
    .of[NS_OF_NODES] = &of_nodes,
};
