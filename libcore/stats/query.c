#include "stats/query.h"

#include <stdio.h>

#include "stats/registry.h"

const char *const ns_grouping_names[] = {"flow", "node", "link",  "type",
                                         "all",  "size", "group", NULL};

#define RUN_AGAIN "run nsstat again for other statistics, or for other rows"

/* The sets of statistics that the checks are about. */
struct sets {
    uint64_t of[NS_SUBJECT_KINDS];
    uint64_t first_of[NS_SUBJECT_KINDS]; /* those that have rows for no earlier kind */
    uint64_t with_distribution, comparing_flows, of_network;
};

static struct sets find_sets(void)
{
    struct sets sets = {0};

    for (size_t i = 0; i < ns_statistic_count; i++) {
        const struct ns_statistic *statistic = ns_statistics[i];

        for (int kind = 0, earlier = 0; kind < NS_SUBJECT_KINDS; kind++) {
            if (!statistic->of[kind])
                continue;
            sets.of[kind] |= NS_BIT(i);
            sets.first_of[kind] |= earlier++ ? 0 : NS_BIT(i);
        }
        sets.with_distribution |= ns_distribution_of(statistic) ? NS_BIT(i) : 0;
        sets.comparing_flows |= statistic->compares_flows ? NS_BIT(i) : 0;
        sets.of_network |= statistic->is_of_network ? NS_BIT(i) : 0;
    }
    return sets;
}

enum ns_grouping ns_query_grouping(const struct ns_query *query)
{
    if (query->by != NS_PER_DEFAULT)
        return query->by;

    const struct sets sets = find_sets();
    uint64_t asked = query->statistics;

    if (asked & sets.first_of[NS_OF_SIZES] || query->size_edge_count > 0)
        return NS_PER_SIZE;
    if (asked & sets.first_of[NS_OF_LINKS])
        return NS_PER_LINK;
    if (asked & sets.first_of[NS_OF_NODES] & sets.of_network)
        return NS_PER_ALL;
    if (asked & (sets.first_of[NS_OF_NODES] | sets.first_of[NS_OF_RECEIVERS]))
        return NS_PER_NODE;
    return (asked && !(asked & ~sets.comparing_flows)) || asked & sets.of_network ? NS_PER_ALL
                                                                                  : NS_PER_FLOW;
}

enum ns_subject_kind ns_query_subject(const struct ns_query *query)
{
    static const enum ns_subject_kind own_rows[] = {NS_OF_SIZES, NS_OF_NODES,     NS_OF_VARIABLES,
                                                    NS_OF_WEB,   NS_OF_RECEIVERS, NS_OF_LANS};
    const struct sets sets = find_sets();
    enum ns_grouping by = ns_query_grouping(query);

    if (by == NS_PER_SIZE || query->size_edge_count > 0)
        return NS_OF_SIZES;
    for (size_t i = 0; i < NS_COUNT_OF(own_rows); i++)
        if (query->statistics & sets.first_of[own_rows[i]])
            return own_rows[i];
    return by == NS_PER_LINK ? NS_OF_LINKS : NS_OF_FLOWS;
}

/* Writes `--a, --b and --c`, by their first kinds of subject. */
static const char *list_flags(uint64_t set, const char *conjunction, char text[NS_FLAG_LIST])
{
    const struct sets sets = find_sets();
    struct ns_output list = {0};

    for (int kind = 0; kind < NS_SUBJECT_KINDS; kind++) {
        for (uint64_t rest = set & sets.first_of[kind]; rest; rest &= rest - 1) {
            set &= ~NS_BIT(ns_trailing_zeros(rest));
            if (ns_output_length(&list) > 0)
                ns_write_text(&list, set ? ", " : conjunction);
            ns_write_format(&list, "--%s", ns_first_statistic(rest)->name);
        }
    }
    snprintf(text, NS_FLAG_LIST, "%s", ns_output_text(&list));
    ns_output_release(&list);
    return text;
}

const char *ns_list_distributions(const char *conjunction, char text[NS_FLAG_LIST])
{
    return list_flags(find_sets().with_distribution, conjunction, text);
}

static int check_sizes(const struct ns_query *query, const struct sets *sets, struct ns_error *err)
{
    enum ns_grouping by = ns_query_grouping(query);
    char all[NS_FLAG_LIST], own[NS_FLAG_LIST];

    if (query->size_edge_count > 0 && by != NS_PER_SIZE) {
        ns_fail(err, "--sizes gives a row for each range of sizes");
        return ns_hint(err, "leave --by out");
    }
    if (!(query->statistics & ~sets->of[NS_OF_SIZES]) && (by == NS_PER_SIZE || by == NS_PER_ALL))
        return 0;
    ns_fail(err, "only %s go by size, and %s only by size or all",
            list_flags(sets->of[NS_OF_SIZES], " and ", all),
            list_flags(sets->first_of[NS_OF_SIZES], " and ", own));
    return ns_hint(err, RUN_AGAIN);
}

/* For nodes, web traffic, LANs, variables and receivers. */
static int check_own_rows(const struct ns_query *query, const struct sets *sets,
                          enum ns_subject_kind kind, struct ns_error *err)
{
    static const struct {
        unsigned groupings;
        const char *rows, *hint;
    } rules[NS_SUBJECT_KINDS] = {
        [NS_OF_NODES] = {NS_BIT(NS_PER_NODE) | NS_BIT(NS_PER_ALL), "node, or --by all", RUN_AGAIN},
        [NS_OF_WEB] = {NS_BIT(NS_PER_ALL), "source of web traffic, or --by all", RUN_AGAIN},
        [NS_OF_LANS] = {0, "LAN, and goes with no --by or other statistic", RUN_AGAIN},
        [NS_OF_VARIABLES] = {0, "variable, and goes with no --by or other statistic",
                             "run nsstat once for each"},
        [NS_OF_RECEIVERS] = {NS_BIT(NS_PER_NODE) | NS_BIT(NS_PER_GROUP) | NS_BIT(NS_PER_ALL),
                             "receiver, or --by group or all", RUN_AGAIN},
    };

    if (!(query->statistics & ~sets->of[kind]) &&
        (query->by == NS_PER_DEFAULT || rules[kind].groupings & NS_BIT(query->by)))
        return 0;
    ns_fail(err, "--%s gives a row for each %s",
            ns_first_statistic(query->statistics & sets->first_of[kind])->name, rules[kind].rows);
    return ns_hint(err, "%s", rules[kind].hint);
}

static int check_subjects(const struct ns_query *query, const struct sets *sets,
                          struct ns_error *err)
{
    enum ns_subject_kind kind = ns_query_subject(query);
    enum ns_grouping by = ns_query_grouping(query);
    uint64_t misfits = query->statistics & ~sets->of[kind];
    char flags[NS_FLAG_LIST];

    if (kind == NS_OF_SIZES)
        return check_sizes(query, sets, err);
    if (kind != NS_OF_NODES && query->statistics & sets->of_network && by != NS_PER_ALL) {
        ns_fail(err, "--%s is a figure of the whole network",
                ns_first_statistic(query->statistics & sets->of_network)->name);
        return ns_hint(err, "leave --by out");
    }
    if (kind != NS_OF_FLOWS && kind != NS_OF_LINKS)
        return check_own_rows(query, sets, kind, err);
    if (by == NS_PER_GROUP) {
        ns_fail(err, "only --multicast goes by group");
        return ns_hint(err, "ask for that, or leave --by out");
    }
    if (!misfits)
        return 0;
    ns_fail(err, "--%s cannot be given by %s", ns_first_statistic(misfits)->name,
            ns_grouping_names[by]);
    return ns_hint(err, "links have %s; run nsstat once for links and once for flows",
                   list_flags(sets->of[NS_OF_LINKS], " and ", flags));
}

int ns_query_check(const struct ns_query *query, struct ns_error *err)
{
    const struct sets sets = find_sets();
    uint64_t asked = query->statistics;
    char flags[NS_FLAG_LIST];

    if (query->to <= (isnan(query->from) ? 0 : query->from)) {
        ns_fail(err, "the window is empty");
        return ns_hint(err, "give a --to that is later than --from");
    }
    if (query->cdf &&
        (!(asked & sets.with_distribution) || asked & (asked - 1) || query->interval > 0)) {
        ns_fail(err, "--cdf needs one statistic that has a distribution");
        return ns_hint(err, "give it one of %s, and no --interval",
                       ns_list_distributions(" and ", flags));
    }
    return check_subjects(query, &sets, err);
}
