/* --lan: the frames, the collisions and the utilisation of each LAN. */
#include "lan/lan.h"
#include "stats/row.h"
#include "stats/statistic.h"

enum mac { UNKNOWN, ETHERNET, PLAIN };

struct lan {
    struct ns_subject subject;
    int64_t id;
    enum mac mac;

    /* In ns-2's traces */
    int64_t members[2]; /* the first that have been seen */
    int member_count;   /* up to 3 */
    bool shows_collisions;
    int64_t last_uid;
    double rate; /* as a nam file gives it, or else 0 */
};

struct cell {
    double frames, collisions, busy;
};

static const char *mac_named_in(const struct ns_record *record)
{
    return record->table ? ns_value_text(record->table, "mac") : NULL;
}

/* The plain MAC has a line for each frame at each station that it is not for. So a LAN with three
 * members and no such line is an Ethernet. */
static void note_member(struct lan *lan, int64_t member)
{
    for (int i = 0; i < lan->member_count; i++)
        if (i == 2 || lan->members[i] == member)
            return;
    if (lan->member_count < 2)
        lan->members[lan->member_count] = member;
    else if (lan->mac == UNKNOWN)
        lan->mac = ETHERNET;
    lan->member_count++;
}

static struct lan *obtain(struct ns_subjects *lans, int64_t id)
{
    struct lan *lan = ns_map_find(&lans->map, &id, sizeof id);

    if (!lan) {
        lan = ns_subjects_add(lans, &id, sizeof id);
        lan->id = id;
        lan->last_uid = -1;
    }
    return lan;
}

static struct lan *lan_of(struct ns_subjects *lans, const struct ns_record *record)
{
    if (record->ev == NS_EV_LAN || record->ev == NS_EV_NODE_INFO) {
        if (!ns_has(record, NS_KEY_NODE) || !mac_named_in(record))
            return NULL;

        struct lan *lan = obtain(lans, record->node);

        if (strcmp(mac_named_in(record), "unknown") != 0)
            lan->mac = strcmp(mac_named_in(record), "plain") == 0 ? PLAIN : ETHERNET;
        return lan;
    }
    if (!ns_has(record, NS_KEY_FROM) || !ns_has(record, NS_KEY_TO))
        return NULL;
    if (record->ev == NS_EV_FORWARD)
        return obtain(lans, record->to);
    return ns_map_find(&lans->map, record->ev == NS_EV_RECV ? &record->from : &record->to,
                       sizeof record->to);
}

static int take_subject(struct ns_subjects *lans, const struct ns_record *record,
                        struct ns_error *err)
{
    struct lan *lan = lan_of(lans, record);

    if (lan && record->ev == NS_EV_LINK_INFO && record->table)
        lan->rate = ns_value_number(record->table, "rate", 0);
    return lan ? ns_subject_take(lans, &lan->subject, record, err) : 0;
}

static uint64_t records_of_subjects(const struct ns_analysis *analysis)
{
    if (analysis->run->from_nam)
        return NS_BIT(NS_EV_FORWARD) | NS_BIT(NS_EV_NODE_INFO) | NS_BIT(NS_EV_LINK_INFO);
    return analysis->run->from_ns2 ? NS_BIT(NS_EV_FORWARD)
                                   : NS_BIT(NS_EV_LAN) | NS_BIT(NS_EV_NODE_INFO);
}

static int compare(const void *first, const void *second)
{
    return ns_compare_integers(((const struct lan *)first)->id, ((const struct lan *)second)->id);
}

static void write_subject(const struct ns_subjects *lans, const void *first)
{
    ns_row_add(lans->analysis, NS_INT_AT("node", ((const struct lan *)first)->id));
}

const struct ns_subject_ops ns_lan_subjects = {
    .size = sizeof(struct lan),
    .totals = NS_EV_LAN,
    .has_period = true,
    .is_few = true,
    .records = records_of_subjects,
    .take = take_subject,
    .compare = compare,
    .write = write_subject,
};

static void count_frame(const struct ns_tally *tally, double end, double seconds)
{
    const struct ns_period period = {end - seconds, end};

    for (struct ns_piece piece = {0}; ns_next_piece(tally->analysis, period, &piece);)
        ((struct cell *)ns_cell_in(tally, piece.window))->busy += piece.length;
    ((struct cell *)ns_cell_at(tally, end))->frames++;
}

/* ns-2 shows that a frame has crossed only by its packet's arrival, which for a group is many. */
static void take_arrival(const struct ns_tally *tally, const struct ns_record *record)
{
    struct lan *lan = (struct lan *)tally->subject;
    double rate = lan->rate > 0 ? lan->rate : tally->analysis->query->link_rate;

    note_member(lan, record->to);
    if (record->uid != lan->last_uid || !ns_is_group_address(record->dst))
        count_frame(tally, record->t,
                    rate > 0 ? 8 * (double)ns_ethernet_size(record->size) / rate : 0);
    lan->last_uid = record->uid;
}

static void take_discard(const struct ns_tally *tally, const struct ns_record *record)
{
    struct lan *lan = (struct lan *)tally->subject;

    if (ns_span_is(record->why, "not_addressed")) {
        lan->mac = PLAIN;
    } else if (ns_span_is(record->why, "collision")) {
        lan->shows_collisions = true;
        lan->mac = lan->mac == PLAIN ? PLAIN : ETHERNET;
        ((struct cell *)ns_cell_at(tally, record->t))->collisions++;
    }
}

static int take(struct ns_tally *tally, const struct ns_record *record, struct ns_error *err)
{
    const uint64_t keys = record->ev == NS_EV_DISCARD ? NS_BIT(NS_KEY_WHY)
                          : record->ev == NS_EV_DECODE
                              ? NS_BIT(NS_KEY_TX)
                              : NS_BIT(NS_KEY_SIZE) | NS_BIT(NS_KEY_UID) | NS_BIT(NS_KEY_DST);

    if (ns_record_need(record, keys, err) < 0)
        return -1;
    if (record->ev == NS_EV_DISCARD)
        take_discard(tally, record);
    else if (record->ev == NS_EV_DECODE)
        count_frame(tally, record->t, record->tx);
    else if (record->ev == NS_EV_RECV)
        take_arrival(tally, record);
    else
        note_member((struct lan *)tally->subject, record->from);
    return 0;
}

static uint64_t more_records(const struct ns_analysis *analysis)
{
    return analysis->run->from_ns2 ? NS_BIT(NS_EV_FORWARD) | NS_BIT(NS_EV_RECV)
                                   : NS_BIT(NS_EV_DECODE);
}

static void take_totals(struct ns_tally *tally, void *cell, const struct ns_value *totals)
{
    (void)tally;
    *(struct cell *)cell = (struct cell){ns_value_number(totals, "carried", NAN),
                                         ns_value_number(totals, "collisions", NAN),
                                         ns_value_number(totals, "busy", NAN)};
}

static int find_basis(struct ns_tally *tally, struct ns_needs needs, struct ns_error *err)
{
    const struct ns_run *run = tally->analysis->run;

    if (tally->subjects->map.values.count > 0 || run->state == NS_RUN_CUT ||
        run->narrowed & needs.spoilt_by) {
        needs.steps = (unsigned)tally->records;
        return ns_analysis_basis(tally->analysis, needs, err);
    }
    ns_fail(err, "--lan is for LANs, and this run shows none");
    return ns_hint(err, "for point-to-point links, use --utilisation");
}

static double collisions_of(const struct ns_result *result, const struct cell *cell)
{
    const struct lan *lan = (const struct lan *)result->members[0];

    if (lan->mac == PLAIN)
        return 0;
    if (lan->shows_collisions || !result->analysis->run->from_ns2)
        return cell->collisions;
    ns_analysis_warn(result->analysis,
                     "a LAN's collisions are null: ns-2's trace has no c line for it",
                     "either there were none, or the script needs make-lan -trace on");
    return NAN;
}

static double utilisation_of(const struct ns_result *result, const struct cell *cell)
{
    const struct ns_analysis *analysis = result->analysis;
    const struct lan *lan = (const struct lan *)result->members[0];
    enum mac mac = lan->mac;

    if (mac == PLAIN)
        ns_analysis_warn(
            analysis, "a LAN's utilisation is null: with the plain MAC, stations share no channel",
            "--utilisation gives that of each station");
    else if (analysis->run->from_ns2 && analysis->query->link_rate == 0 && lan->rate <= 0)
        ns_analysis_warn(analysis,
                         "a LAN's utilisation is null: ns-2's traces do not have its rate",
                         "give it with --link-rate");
    else if (mac == UNKNOWN)
        ns_analysis_warn(
            analysis, "a LAN's utilisation is null: the trace does not show that it is an Ethernet",
            "that takes a c line, or traffic at three stations");
    else
        return cell->busy / (result->period.to - result->period.from);
    return NAN;
}

static void write_figures(const struct ns_result *result, const void *state)
{
    const struct cell *cell = state;

    ns_write_figure(result, "frames", cell->frames);
    ns_write_figure(result, "collisions", collisions_of(result, cell));
    ns_write_figure(result, "utilisation", utilisation_of(result, cell));
}

static const struct ns_measure of_lans = {
    .records = NS_BIT(NS_EV_DISCARD),
    .spoilt_by = ~(1U << NS_BY_TIME),
    .cell_size = sizeof(struct cell),
    .take = take,
    .take_totals = take_totals,
    .write = write_figures,
    .more_records = more_records,
    .find_basis = find_basis,
};

static const struct ns_result_key figures[] = {
    {NS_FIGURE("frames", "Frames carried", "")},
    {NS_FIGURE("collisions", "Collisions", ""), .leads = true},
    {0},
};

const struct ns_statistic ns_lan_statistic = {
    .name = "lan",
    .alias = "collisions",
    .help = "Frames, collisions and utilisation of each LAN",
    .figures = figures,
    .of[NS_OF_LANS] = &of_lans,
};
