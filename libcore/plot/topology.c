/* --kind topology: the network. Places nodes so that their distances on the page are as near as may
 * be to their distances in hops: classical scaling gives a start, and stress majorisation refines
 * it. */
#include <math.h>

#include "plot/kind.h"
#include "plot/tree.h"
#include "stats/results.h"

enum {
    MOST_NODES = 2000,
    MOST_CAPTIONS = 24,
    POWER_STEPS = 40,
    MOST_PAIR_STEPS = 200000000,
    MOST_SWEEPS = 300
};

struct topology {
    struct ns_map nodes, links;
    struct ns_map radios; /* the ids of their nodes */
    struct ns_trees trees;
};

struct node {
    int64_t id;
    size_t index;
    double at[2];
    bool is_lan;
    double utilisation; /* of a LAN, or NaN */
};

/* Both directions. */
struct link {
    const struct node *ends[2];
    double rate, delay, utilisation;
};

static struct node *node_of(struct topology *topology, int64_t id)
{
    size_t count = topology->nodes.values.count;
    struct node *node = ns_map_obtain(&topology->nodes, &id, sizeof id, sizeof *node);

    if (topology->nodes.values.count > count)
        *node = (struct node){.id = id, .index = count};
    return node;
}

static double utilisation_of(const struct ns_record *totals)
{
    double offered = ns_value_number(totals->table, "offered", NAN);

    return isnan(offered) ? ns_value_number(totals->table, "busy", NAN) / totals->t
                          : ns_value_number(totals->table, "bits", NAN) / offered;
}

/* A link's totals also give its rate and its load. */
static void take_link(struct topology *topology, const struct ns_record *record)
{
    bool ascends = record->from < record->to;
    const int64_t ends[] = {ascends ? record->from : record->to,
                            ascends ? record->to : record->from};
    struct link *link = ns_map_obtain(&topology->links, ends, sizeof ends, sizeof *link);

    if (!link->ends[0])
        *link =
            (struct link){{node_of(topology, ends[0]), node_of(topology, ends[1])}, NAN, NAN, NAN};
    if (record->ev == NS_EV_LINK) {
        link->rate = fmin(link->rate, ns_value_number(record->table, "rate", NAN));
        link->delay = fmax(link->delay, ns_value_number(record->table, "delay", NAN));
        link->utilisation = fmax(link->utilisation, utilisation_of(record));
    }
}

static void take_lan(struct topology *topology, const struct ns_record *record)
{
    bool has_totals = record->ev == NS_EV_LAN;
    struct node *lan = node_of(topology, has_totals ? record->node : record->to);
    const char *mac = has_totals ? ns_value_text(record->table, "mac") : NULL;

    lan->is_lan = true;
    lan->utilisation = mac && strcmp(mac, "ethernet") == 0
                           ? ns_value_number(record->table, "busy", NAN) / record->t
                           : NAN;
}

static int take(struct ns_drawing *drawing, const struct ns_record *record, struct ns_error *err)
{
    struct topology *topology = drawing->state;

    (void)err;
    ns_trees_take(&topology->trees, record);
    if (record->ev == NS_EV_OTHER)
        return 0;
    if (record->ev == NS_EV_LAN ? ns_has(record, NS_KEY_NODE) && record->table
                                : record->ev == NS_EV_FORWARD && ns_has(record, NS_KEY_FROM) &&
                                      ns_has(record, NS_KEY_TO))
        take_lan(topology, record);
    if (ns_has(record, NS_KEY_FROM) && ns_has(record, NS_KEY_TO))
        take_link(topology, record);
    else if (ns_has(record, NS_KEY_NODE) &&
             (record->ev == NS_EV_PLACE || ns_has(record, NS_KEY_LAYER)))
        *(int64_t *)ns_map_obtain(&topology->radios, &record->node, sizeof record->node,
                                  sizeof record->node) = record->node;
    return 0;
}

/* Relaxes the links until nothing changes; nodes that no path joins end up a little beyond reach.
 */
static void measure_from(const struct topology *topology, size_t source, float *hops)
{
    size_t count = topology->nodes.values.count;
    float farthest = 0;

    for (size_t i = 0; i < count; i++)
        hops[i] = i == source ? 0 : INFINITY;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t step = 0; step < 2 * topology->links.values.count; step++) {
            size_t links = topology->links.values.count;
            const struct link *link =
                topology->links.values.items[step < links ? step : 2 * links - 1 - step];
            float *a = &hops[link->ends[0]->index], *b = &hops[link->ends[1]->index];

            if (*a + 1 < *b || *b + 1 < *a) {
                *(*a < *b ? b : a) = fminf(*a, *b) + 1;
                changed = true;
            }
        }
    }
    for (size_t i = 0; i < count; i++)
        farthest = isinf(hops[i]) ? farthest : fmaxf(farthest, hops[i]);
    for (size_t i = 0; i < count; i++)
        hops[i] = fminf(hops[i], farthest + 1);
}

/* Takes the mean out of one coordinate, and the first coordinate out of the second; then scales it
 * to length 1, and returns the length that it had. */
static double normalise(struct node *const *nodes, size_t count, int axis)
{
    double mean = 0, overlap = 0, first = 1e-12, length = 1e-12;

    for (size_t i = 0; i < count; i++) {
        mean += nodes[i]->at[axis] / (double)count;
        overlap += axis * nodes[i]->at[1] * nodes[i]->at[0];
        first += nodes[i]->at[0] * nodes[i]->at[0];
    }
    for (size_t i = 0; i < count; i++) {
        nodes[i]->at[axis] -= mean + overlap / first * nodes[i]->at[0];
        length += nodes[i]->at[axis] * nodes[i]->at[axis];
    }
    for (size_t i = 0; i < count; i++)
        nodes[i]->at[axis] /= sqrt(length);
    return sqrt(length);
}

/* Finds an eigenvector of the centred squared distances by power iteration. A small uneven nudge
 * then parts the nodes that symmetry has put in one place. */
static void scale_axis(struct node *const *nodes, size_t count, const float *hops, int axis)
{
    double *product = ns_alloc(count, sizeof *product), spread = 0;

    for (size_t i = 0; i < count; i++)
        nodes[i]->at[axis] = axis ? sin((double)i * 2.4) : (double)i;
    normalise(nodes, count, axis);
    for (int step = 0; step < POWER_STEPS; step++) {
        for (size_t i = 0; i < count; i++) {
            product[i] = 0;
            for (size_t j = 0; j < count; j++)
                product[i] -= 0.5 * hops[i * count + j] * hops[i * count + j] * nodes[j]->at[axis];
        }
        for (size_t i = 0; i < count; i++)
            nodes[i]->at[axis] = product[i];
        spread = sqrt(normalise(nodes, count, axis));
    }
    for (size_t i = 0; i < count; i++)
        nodes[i]->at[axis] = nodes[i]->at[axis] * spread + 0.05 * axis * sin((double)i * 2.4);
    free(product);
}

/* Moves a node to the mean of where the others would have it, the near ones counting most. */
static void relax(struct node *const *nodes, size_t count, const float *hops, struct node *node)
{
    double sum[2] = {0}, weights = 0;

    for (size_t j = 0; j < count; j++) {
        const double *other = nodes[j]->at,
                     away[] = {node->at[0] - other[0], node->at[1] - other[1]};
        double weight = nodes[j] == node ? 0 : 1 / (double)(hops[j] * hops[j]);
        double stretch = hops[j] / (sqrt(away[0] * away[0] + away[1] * away[1]) + 1e-9);

        sum[0] += weight * (other[0] + away[0] * stretch);
        sum[1] += weight * (other[1] + away[1] * stretch);
        weights += weight;
    }
    for (int axis = 0; weights > 0 && axis < 2; axis++)
        node->at[axis] = sum[axis] / weights;
}

static void lay_out(const struct topology *topology)
{
    size_t count = topology->nodes.values.count;
    struct node *const *nodes = (struct node *const *)topology->nodes.values.items;
    float *hops = ns_alloc(count * count, sizeof *hops);

    for (size_t i = 0; i < count; i++)
        measure_from(topology, i, hops + i * count);
    scale_axis(nodes, count, hops, 0);
    scale_axis(nodes, count, hops, 1);
    for (size_t sweep = 0; sweep < MOST_SWEEPS && sweep * count * count < MOST_PAIR_STEPS; sweep++)
        for (size_t i = 0; i < count; i++)
            relax(nodes, count, hops + i * count, nodes[i]);
    free(hops);
}

static void add_caption(struct ns_figure *figure, const struct link *link)
{
    const double *a = link->ends[0]->at, *b = link->ends[1]->at;
    struct ns_output text = {0};

    ns_write_readable(&text, &NS_REAL_AT(NULL, link->rate), NULL, "bit/s");
    ns_write_text(&text, ", ");
    ns_write_readable(&text, &NS_REAL_AT(NULL, link->delay), NULL, "s");
    NS_PUSH(figure->captions, (struct ns_caption){(a[0] + b[0]) / 2, (a[1] + b[1]) / 2,
                                                  ns_output_keep(&text, &figure->arena)});
}

/* The stations of an Ethernet all show the load of their one channel. */
static void add_edge(struct ns_drawing *drawing, struct ns_series *edges, const struct link *link)
{
    const struct topology *topology = drawing->state;
    const struct node *lan = link->ends[0]->is_lan ? link->ends[0] : link->ends[1];
    double load = lan->is_lan && !isnan(lan->utilisation) ? lan->utilisation : link->utilisation;

    for (int end = 0; end < 2; end++)
        NS_PUSH(edges->points,
                (struct ns_point){link->ends[end]->at[0], link->ends[end]->at[1], load});
    if (topology->links.values.count <= MOST_CAPTIONS && !lan->is_lan &&
        !isnan(link->rate + link->delay))
        add_caption(&drawing->figure, link);
}

static void warn_of_radios(const struct ns_drawing *drawing)
{
    const struct topology *topology = drawing->state;
    struct ns_error warning;
    size_t count = 0;

    for (size_t i = 0; i < topology->radios.values.count; i++)
        count += !ns_map_find(&topology->nodes, topology->radios.values.items[i], sizeof(int64_t));
    if (count == 0)
        return;
    ns_fail(&warning, "%zu %s a radio and no link, and %s not drawn", count,
            count == 1 ? "node has" : "nodes have", count == 1 ? "is" : "are");
    ns_hint(&warning, "--kind field draws the radios");
    ns_warn(&drawing->options->warner, &warning);
}

static const double *find_place(const void *topology, int64_t id)
{
    const struct node *node =
        ns_map_find(&((const struct topology *)topology)->nodes, &id, sizeof id);

    return node ? node->at : NULL;
}

static int finish(struct ns_drawing *drawing, struct ns_error *err)
{
    const struct topology *topology = drawing->state;
    struct ns_figure *figure = &drawing->figure;

    if (topology->nodes.values.count > MOST_NODES) {
        ns_fail(err, "%zu nodes are more than the %d that can be drawn",
                topology->nodes.values.count, MOST_NODES);
        return ns_hint(err, "choose a part with nsfilter, as in 'from < 500 && to < 500'");
    }
    warn_of_radios(drawing);
    lay_out(topology);
    figure->is_map = true;
    figure->x = (struct ns_axis){0};

    struct ns_panel *panel = ns_figure_panel(figure, "", "");

    ns_trees_draw(&topology->trees, figure, panel, find_place, topology);

    struct ns_series *edges = ns_panel_add(figure, panel, (struct ns_series){.style = NS_EDGES});
    struct ns_series *dots = ns_panel_add(figure, panel, (struct ns_series){.style = NS_NODES});
    struct ns_series *lans = NULL;

    for (size_t i = 0; i < topology->links.values.count; i++)
        add_edge(drawing, edges, topology->links.values.items[i]);
    for (size_t i = 0; i < topology->nodes.values.count; i++) {
        const struct node *node = topology->nodes.values.items[i];

        if (node->is_lan && !lans)
            lans = ns_panel_add(figure, panel, (struct ns_series){.style = NS_LANS});

        struct ns_series *series = node->is_lan ? lans : dots;

        NS_PUSH(series->points, (struct ns_point){node->at[0], node->at[1], (double)node->id});
    }
    return 0;
}

static bool is_empty(const void *state)
{
    return ((const struct topology *)state)->links.values.count == 0;
}

static void release(void *state)
{
    struct topology *topology = state;

    ns_map_release(&topology->nodes);
    ns_map_release(&topology->links);
    ns_map_release(&topology->radios);
    ns_trees_release(&topology->trees);
}

const struct ns_plot_kind ns_topology_plot = {
    .name = "topology",
    .records = NS_BIT(NS_EV_LINK) | NS_BIT(NS_EV_RECV) | NS_BIT(NS_EV_PLACE) |
               NS_BIT(NS_EV_DELIVER) | NS_BIT(NS_EV_OTHER) | NS_BIT(NS_EV_LAN) |
               NS_BIT(NS_EV_FORWARD),
    .ns2_records =
        NS_BIT(NS_EV_SEND) | NS_BIT(NS_EV_HEAR) | NS_BIT(NS_EV_DELIVER) | NS_BIT(NS_EV_DECODE),
    .state_size = sizeof(struct topology),
    .is_of_one_run = true,
    .priority = 10,
    .lack = "no link",
    .advice = "a filter by time or by flow takes out the link records",
    .take = take,
    .is_empty = is_empty,
    .finish = finish,
    .release = release,
};
