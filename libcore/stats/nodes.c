#include "stats/nodes.h"

#include "base/digits.h"
#include "stats/row.h"

/* ns-2's energy lines are read as variables of the object `node N`. */
static bool read_node(const struct ns_record *record, int64_t *id)
{
    const struct ns_span prefix = NS_SPAN("node ");

    *id = record->node;
    if (record->ev != NS_EV_VAR)
        return ns_has(record, NS_KEY_NODE);
    return ns_has(record, NS_KEY_OBJECT) && record->object.length > prefix.length &&
           memcmp(record->object.text, prefix.text, prefix.length) == 0 &&
           ns_scan_int(record->object.text + prefix.length, id);
}

bool ns_read_energy(const struct ns_record *record, double *joules)
{
    *joules = record->ev == NS_EV_VAR ? record->value : record->energy;
    if (record->ev != NS_EV_VAR)
        return ns_has(record, NS_KEY_ENERGY);
    return ns_has(record, NS_KEY_NAME) && ns_has(record, NS_KEY_VALUE) &&
           ns_span_is(record->name, "energy") && !ns_value_find(record->table, "held");
}

static int take(struct ns_subjects *nodes, const struct ns_record *record, struct ns_error *err)
{
    int64_t id;

    if (!read_node(record, &id))
        return 0;
    if (ns_record_need(record, nodes->keys[record->ev], err) < 0)
        return -1;

    struct ns_node_subject *node = ns_map_find(&nodes->map, &id, sizeof id);

    if (!node) {
        node = ns_subjects_add(nodes, &id, sizeof id);
        node->id = id;
    }
    return ns_subject_take(nodes, &node->subject, record, err);
}

static int compare(const void *first, const void *second)
{
    const struct ns_node_subject *a = first, *b = second;

    return ns_compare_integers(a->id, b->id);
}

static int compare_groups(const void *first, const void *second, enum ns_grouping by)
{
    return by == NS_PER_ALL ? 0 : compare(first, second);
}

static void write_subject(const struct ns_subjects *nodes, const void *first)
{
    if (nodes->by != NS_PER_ALL)
        ns_row_add(nodes->analysis, NS_INT_AT("node", ((const struct ns_node_subject *)first)->id));
}

const struct ns_subject_ops ns_node_subjects = {
    .size = sizeof(struct ns_node_subject),
    .totals = NS_EV_OTHER,
    .take = take,
    .compare_groups = compare_groups,
    .compare = compare,
    .write = write_subject,
};
