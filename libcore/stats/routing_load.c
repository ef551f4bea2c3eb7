/* --routing-load: how often the packets of routing protocols are sent or passed on, for each packet
 * of data that is delivered. A flow's cell is its deliveries. */
#include "stats/flows.h"
#include "stats/statistic.h"
#include "trace/gap.h"

struct control_cell {
    double known;
    double unclaimed; /* at the routing layer, on another port, and of a type that no agent sends */
};

/* The routing packets of the whole network. */
struct control {
    struct ns_cells cells;
    struct ns_map data_types; /* those that agents have sent */
    double total;
    bool has_radios, has_agent_lines;
    int basis;
};

static int take_control(struct ns_tally *tally, const struct ns_record *record,
                        struct ns_error *err)
{
    struct control *control = tally->run_state;
    struct ns_analysis *analysis = tally->analysis;
    const uint64_t keys = NS_ADDRESS_KEYS | NS_BIT(NS_KEY_TYPE);
    bool at_radio = ns_has(record, NS_KEY_LAYER);

    (void)err;
    control->has_radios |= at_radio || record->ev == NS_EV_RADIO ||
                           (record->ev == NS_EV_GAP && ns_has(record, NS_KEY_WHY) &&
                            ns_span_is(record->why, ns_gap_names[NS_GAP_AGENT_LINES]));
    if (record->ev == NS_EV_RADIO)
        control->total += ns_value_number(record->table, "routing_sent", 0);
    if (record->ev == NS_EV_DELIVER || record->ev == NS_EV_GAP || (record->has & keys) != keys)
        return 0;
    if (!at_radio && ns_is_signalling(record)) /* it counts for each hop by radio */
        return 0;

    bool is_known = ns_is_control(analysis->run, record);

    if (record->ev == NS_EV_FLOW && is_known)
        control->total += ns_value_number(record->table, "sent", NAN);
    control->has_agent_lines |= record->ev == NS_EV_SEND && at_radio;
    if (record->ev == NS_EV_SEND && !is_known)
        ns_map_obtain(&control->data_types, record->type.text, record->type.length, 1);
    if (record->ev != (at_radio ? NS_EV_FORWARD : NS_EV_SEND))
        return 0;

    int32_t window = ns_window_at(analysis, record->t);
    bool is_unclaimed = analysis->run->from_ns2 && !is_known &&
                        !ns_map_find(&control->data_types, record->type.text, record->type.length);

    if (window == NS_NO_WINDOW || !(is_known || is_unclaimed))
        return 0;

    struct control_cell *cell = ns_cells_obtain(analysis, &control->cells, window, sizeof *cell);

    if (!cell)
        return 0;
    cell->known += is_known;
    cell->unclaimed += is_unclaimed;
    return 0;
}

/* So that flows which deliver nothing are known, whatever the trace. */
static uint64_t more_records(const struct ns_analysis *analysis)
{
    (void)analysis;
    return NS_BIT(NS_EV_SEND);
}

static int take(struct ns_tally *tally, const struct ns_record *record, struct ns_error *err)
{
    (void)err;
    *(double *)ns_cell_at(tally, record->t) += record->ev == NS_EV_DELIVER;
    return 0;
}

static void take_totals(struct ns_tally *tally, void *deliveries, const struct ns_value *totals)
{
    (void)tally;
    *(double *)deliveries += ns_value_number(totals, "delivered", NAN);
}

static int control_basis(const struct control *control, const struct ns_analysis *analysis,
                         struct ns_error *err)
{
    const unsigned forward = NS_BIT(NS_FORWARD), spoilt_by = ~(1U << NS_BY_TIME);
    const struct ns_run *run = analysis->run;
    bool lacks_lines = run->from_ns2 && run->steps & forward && !(analysis->seen & forward);
    bool is_wired = !control->has_radios && !(lacks_lines && !(analysis->seen & NS_BIT(NS_SEND)));
    struct ns_needs needs = {"routing-load", is_wired ? NS_BIT(NS_SEND) : forward,
                             is_wired ? 0 : forward, spoilt_by,
                             is_wired ? NS_EV_FLOW : NS_EV_RADIO};

    if (run->narrowed & spoilt_by) /* then the totals are of only some nodes or flows */
        needs.totals = NS_EV_OTHER;
    if (run->from_nam && control->has_radios) {
        ns_analysis_warn(analysis, "the routing load is null: a nam file has no ports at radios",
                         "use the file of trace-all");
        return NS_FROM_NOTHING;
    }
    if (is_wired || !lacks_lines || run->narrowed & spoilt_by)
        return ns_analysis_basis(analysis, needs, err);
    ns_analysis_warn(analysis, "the routing load is null: it needs RTR lines",
                     "give the nodes -routerTrace ON");
    return NS_FROM_NOTHING;
}

/* Returns that of the deliveries. The routing packets have their own. */
static int find_basis(struct ns_tally *tally, struct ns_needs needs, struct ns_error *err)
{
    struct control *control = tally->run_state;

    needs.steps = NS_BIT(NS_DELIVER);
    needs.evidence &= needs.steps;

    int basis = ns_analysis_basis(tally->analysis, needs, err);

    if (basis < 0)
        return -1;
    control->basis = control_basis(control, tally->analysis, err);
    return control->basis < 0 ? -1 : basis;
}

static double control_packets(const struct control *control, int32_t window)
{
    const struct control_cell *cell = ns_cells_find(&control->cells, window, sizeof *cell);

    if (control->basis != NS_FROM_RECORDS)
        return control->basis == NS_FROM_TOTALS ? control->total : NAN;
    if (!cell)
        return 0;
    /* Without the agents' lines, data is unclaimed too. */
    return cell->known + (control->has_agent_lines ? cell->unclaimed : 0);
}

static void write_figures(const struct ns_result *result, const void *cell)
{
    double packets = control_packets(result->tally->run_state, result->window);
    double deliveries = result->lacks & NS_LACKS_DELIVERIES ? NAN : *(const double *)cell;

    ns_write_figure(result, "routing_load", packets / deliveries);
    ns_write_figure(result, "routing_packets", packets);
}

static void release_control(void *state)
{
    struct control *control = state;

    ns_cells_release(&control->cells);
    ns_map_release(&control->data_types);
}

static const struct ns_measure of_flows = {
    .records = NS_BIT(NS_EV_DELIVER),
    .spoilt_by_gaps = NS_LACKS_DELIVERIES,
    .cell_size = sizeof(double),
    .run_size = sizeof(struct control),
    .take = take,
    .take_totals = take_totals,
    .add = ns_add_doubles,
    .write = write_figures,
    .release_run = release_control,
    .writes_own_nulls = true,
    .more_records = more_records,
    .run_records = NS_BIT(NS_EV_SEND) | NS_BIT(NS_EV_FORWARD) | NS_BIT(NS_EV_DELIVER) |
                   NS_BIT(NS_EV_FLOW) | NS_BIT(NS_EV_RADIO) | NS_BIT(NS_EV_GAP),
    .take_for_run = take_control,
    .find_basis = find_basis,
};

static const struct ns_result_key figures[] = {
    {NS_FIGURE("routing_load", "Routing load", ""), .leads = true},
    {NS_FIGURE("routing_packets", "Routing packets", "")},
    {0},
};

const struct ns_statistic ns_routing_load_statistic = {
    .name = "routing-load",
    .help = "Routing packets for each packet delivered",
    .figures = figures,
    .of[NS_OF_FLOWS] = &of_flows,
    .is_of_network = true,
};
