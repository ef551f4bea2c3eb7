#include "stats/links.h"

#include "link/schedule.h"
#include "stats/row.h"

static uint64_t records(const struct ns_analysis *analysis)
{
    (void)analysis;
    return NS_BIT(NS_EV_LINK) | NS_BIT(NS_EV_DEQ) | NS_BIT(NS_EV_CAPACITY_INFO);
}

uint64_t ns_stall_records(const struct ns_analysis *analysis)
{
    (void)analysis;
    return NS_BIT(NS_EV_STALL_END);
}

static NS_NOINLINE void *look_up(const struct ns_subjects *links, const struct ns_record *record)
{
    const int64_t ends[] = {record->from, record->to};

    return ns_map_find(&links->map, ends, sizeof ends);
}

static inline void *find_link(struct ns_subjects *links, const struct ns_record *record)
{
    void **recent = ns_recent_subject(links, (uint64_t)record->from, (uint64_t)record->to);
    const struct ns_link_subject *link = *recent;

    if (!link || link->from != record->from || link->to != record->to)
        *recent = look_up(links, record);
    return *recent;
}

void *ns_find_link(struct ns_subjects *links, const struct ns_record *record)
{
    return find_link(links, record);
}

static bool is_listed_as_varying(const struct ns_run *run, const struct ns_record *record)
{
    NS_EACH (ends, ns_value_find(run->begin, "varying_links"))
        if (ns_value_number(ends, "from", NAN) == (double)record->from &&
            ns_value_number(ends, "to", NAN) == (double)record->to)
            return true;
    return false;
}

/* Returns NULL for a record that does not show that the link has carried something. */
static NS_NOINLINE struct ns_link_subject *add_link(struct ns_subjects *links,
                                                    const struct ns_record *record)
{
    const int64_t ends[] = {record->from, record->to};

    /* On a LAN, an arrival has other ends than the link that took the packet. */
    if (record->ev == NS_EV_RECV || record->ev == NS_EV_STALL_END)
        return NULL;

    struct ns_link_subject *link = ns_subjects_add(links, ends, sizeof ends);

    link->from = record->from;
    link->to = record->to;
    link->varies = is_listed_as_varying(links->analysis->run, record);
    return link;
}

static int take_early_departure(struct ns_subjects *links, struct ns_link_subject *link,
                                struct ns_error *err)
{
    const struct ns_record deq = {.ev = NS_EV_DEQ,
                                  .has = NS_LINK_KEYS | NS_BIT(NS_KEY_SIZE) | NS_BIT(NS_KEY_TX),
                                  .from = link->from,
                                  .to = link->to,
                                  .size = link->early_size,
                                  .t = link->early.from,
                                  .tx = link->early.to - link->early.from,
                                  .is_context = true};

    link->early_size = 0;
    return ns_subject_take(links, &link->subject, &deq, err);
}

/* The link gets no rows until it has carried something. */
static NS_NOINLINE int take_schedule(struct ns_subjects *links, const struct ns_record *record,
                                     struct ns_error *err)
{
    struct ns_analysis *analysis = links->analysis;
    struct ns_link_subject *link = find_link(links, record);
    struct ns_schedule *schedule = ns_arena_alloc(&analysis->arena, 1, sizeof *schedule);

    if (ns_schedule_read(schedule, ns_record_table(record, &analysis->arena), &analysis->arena,
                         err) < 0)
        return -1;
    if (!link) {
        link = add_link(links, record);
        link->subject.is_hidden = true;
    }
    link->varies = true;
    link->schedule = schedule;
    return link->early_size > 0 ? take_early_departure(links, link, err) : 0;
}

static NS_NOINLINE void note_offered(struct ns_link_subject *link, const struct ns_value *totals)
{
    link->offered = ns_value_number(totals, "offered", NAN);
    link->has_offered = !isnan(link->offered);
    link->varies |= link->has_offered;
}

static int take(struct ns_subjects *links, const struct ns_record *record, struct ns_error *err)
{
    if (record->ev == NS_EV_DROP && ns_has(record, NS_KEY_NODE))
        return 0;
    if (ns_record_need(record, NS_LINK_KEYS, err) < 0 ||
        ns_record_need(record, links->keys[record->ev], err) < 0 ||
        (record->ev == NS_EV_DEQ && ns_record_need(record, NS_BIT(NS_KEY_SIZE), err) < 0))
        return -1;
    if (NS_RARELY(record->ev == NS_EV_CAPACITY_INFO))
        return take_schedule(links, record, err);
    if (NS_RARELY(record->ev == NS_EV_LINK)) {
        double dequeued = ns_value_number(record->table, "dequeued", 0);

        if (dequeued + ns_value_number(record->table, "dropped", 0) == 0)
            return 0;
        links->totals_have_traffic |= dequeued > 0;
    }

    struct ns_link_subject *link = find_link(links, record);

    if (NS_RARELY(!link) && !(link = add_link(links, record)))
        return 0;
    if (NS_RARELY(record->ev == NS_EV_LINK))
        note_offered(link, record->table);
    link->subject.is_hidden = false;
    link->has_departures |= record->ev == NS_EV_DEQ;
    if (NS_RARELY(link->varies) && !link->schedule && record->ev == NS_EV_DEQ &&
        record->is_context) {
        link->early = ns_transmission_of(record, links->analysis->query);
        link->early_size = record->size;
        return 0;
    }
    return ns_subject_take(links, &link->subject, record, err);
}

static unsigned expected_steps(const struct ns_subjects *links)
{
    return links->totals_have_traffic || links->analysis->run->origin == NS_RUN_LOOSE
               ? NS_BIT(NS_ENQ) | NS_BIT(NS_DEQ)
               : 0;
}

static int compare(const void *first, const void *second)
{
    const struct ns_link_subject *a = first, *b = second;

    return a->from != b->from ? ns_compare_integers(a->from, b->from)
                              : ns_compare_integers(a->to, b->to);
}

static void write_subject(const struct ns_subjects *links, const void *first)
{
    const struct ns_link_subject *link = first;

    ns_row_add(links->analysis, NS_INT_AT("from", link->from));
    ns_row_add(links->analysis, NS_INT_AT("to", link->to));
}

const struct ns_subject_ops ns_link_subjects = {
    .size = sizeof(struct ns_link_subject),
    .totals = NS_EV_LINK,
    .has_period = true,
    .records = records,
    .take = take,
    .expected_steps = expected_steps,
    .compare = compare,
    .write = write_subject,
};
