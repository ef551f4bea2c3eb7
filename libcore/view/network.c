#include "view/network.h"

#include <math.h>

#include "base/json.h"
#include "trace/network_records.h"

enum { MOST_BYTES = 24 << 20, MOST_ANNOTATIONS = 1000 };

#define LEAST_MOVE 1.0   /* metres */
#define LEAST_DRAIN 0.01 /* of a full battery */

static bool is_shown(const struct ns_record *record)
{
    return ns_describes_network(record) || record->ev == NS_EV_FLOW_INFO ||
           ns_span_is(record->ev_name, "style");
}

/* The place of the last note that has the same kind, subject and keys. */
static size_t *latest_like(struct ns_view_network *network, const struct ns_value *table)
{
    static const char *const subjects[] = {"ev",   "node", "from",  "to",
                                           "flow", "name", "group", "port"};
    struct ns_output *key = &network->text;

    ns_output_clear(key);
    NS_EACH (item, table) {
        ns_write_text(key, item->key);
        for (size_t i = 0; i < NS_COUNT_OF(subjects); i++)
            if (strcmp(item->key, subjects[i]) == 0)
                ns_json_write(key, item);
    }
    return ns_map_obtain(&network->latest, key->start, ns_output_length(key), sizeof(size_t));
}

static struct ns_view_note *place_for(struct ns_view_network *network, const struct ns_value *table,
                                      double t)
{
    size_t *latest = t < network->window->from ? latest_like(network, table) : NULL;

    if (latest && *latest)
        return &network->notes.items[*latest - 1];
    NS_PUSH(network->notes, (struct ns_view_note){0});
    if (latest)
        *latest = network->notes.count;
    return &network->notes.items[network->notes.count - 1];
}

/* Unless `t` is before the animated part, no later note takes this one's place. */
static void add(struct ns_view_network *network, const struct ns_value *table, double t)
{
    struct ns_view_note *note = place_for(network, table, t);

    ns_output_clear(&network->text);
    ns_json_write(&network->text, table);

    size_t length = ns_output_length(&network->text);

    network->bytes += length - (note->json ? strlen(note->json) : 0);
    note->json =
        memcpy(ns_resize(note->json, length + 1, 1), ns_output_text(&network->text), length + 1);
    note->order = network->taken++;
}

static bool is_after(const struct ns_view_network *network, double t)
{
    return network->window->is_full || t > network->window->to;
}

#define HEAD(ev, time, id) NS_TEXT_AT("ev", ev), NS_REAL_AT("t", time), NS_INT_AT("node", id)

/* A trace without legs may still have a position in each packet's record. */
static void follow_position(struct ns_view_network *network, const struct ns_record *record)
{
    struct ns_id_entry *place = ns_id_find(&network->places, record->node);
    bool is_known = place && (place->marks || hypot(place->first - record->x,
                                                    place->second - record->y) < LEAST_MOVE);

    if (is_known && record->ev != NS_EV_MOVE)
        return;
    if (record->ev < NS_EV_VAR && (!place || !is_after(network, record->t)))
        add(network,
            NS_TABLE_OF(HEAD("place", record->t, record->node), NS_REAL_AT("x", record->x),
                        NS_REAL_AT("y", record->y)),
            record->t);
    place = place ? place : ns_id_add(&network->places, record->node);
    place->first = record->x;
    place->second = record->y;
    place->marks = record->ev == NS_EV_MOVE;
}

/* A battery gives about a hundred notes in all, so those after the animated part are kept too. */
static void follow_energy(struct ns_view_network *network, const struct ns_record *record,
                          double joules)
{
    struct ns_id_entry *battery = ns_id_find(&network->energies, record->node);
    double t = record->ev == NS_EV_RADIO ? ns_value_number(record->table, "emptied_at", record->t)
                                         : record->t;

    if (!battery) {
        battery = ns_id_add(&network->energies, record->node);
        battery->first = joules;
        add(network, NS_TABLE_OF(HEAD("capacity", 0, record->node), NS_REAL_AT("joules", joules)),
            0);
    } else if (battery->second - joules <=
               (joules > 0 && record->ev != NS_EV_RADIO ? battery->first * LEAST_DRAIN : 0)) {
        return;
    }
    battery->second = joules;
    add(network, NS_TABLE_OF(HEAD("energy", t, record->node), NS_REAL_AT("joules", joules)), t);
}

/* The bar of the whole run marks those outside the animated part too, if they are few. */
static bool is_marked(const struct ns_view_network *network, const struct ns_record *record)
{
    return ns_span_is(record->ev_name, "annotation") && network->annotations <= MOST_ANNOTATIONS;
}

static void take_table(struct ns_view_network *network, const struct ns_record *record)
{
    network->annotations += ns_span_is(record->ev_name, "annotation");
    ns_arena_clear(&network->scratch);

    /* A trace without packets describes only the links that have names, but has totals of all. */
    if (record->ev == NS_EV_LINK
            ? !network->has_packets
            : is_shown(record) && (!is_after(network, record->t) || is_marked(network, record)))
        add(network, ns_record_table(record, &network->scratch),
            is_marked(network, record) ? INFINITY : record->t);
}

int ns_view_network_take(struct ns_view_network *network, const struct ns_record *record,
                         struct ns_error *err)
{
    struct ns_view_window *window = network->window;
    bool has_node = ns_has(record, NS_KEY_NODE);

    if (has_node && ns_has(record, NS_KEY_X) && ns_has(record, NS_KEY_Y) &&
        record->ev != NS_EV_OTHER)
        follow_position(network, record);
    if (ns_view_is_energy(record) || (has_node && ns_has(record, NS_KEY_ENERGY)))
        follow_energy(network, record, record->ev == NS_EV_VAR ? record->value : record->energy);
    network->has_packets |= record->ev < NS_EV_VAR;
    if (record->ev > NS_EV_VAR)
        take_table(network, record);
    if (network->bytes > MOST_BYTES && record->t > window->from && !is_after(network, record->t))
        *window = (struct ns_view_window){window->from, record->t, true};
    if (network->bytes <= (is_after(network, record->t) ? 2 * MOST_BYTES : MOST_BYTES))
        return 0;
    ns_fail(err, "the network is too large to draw");
    return ns_hint(err, "keep a part of it, as with nsfilter --node or --flow");
}

static int compare_order(const void *first, const void *second)
{
    const struct ns_view_note *a = first, *b = second;

    return a->order < b->order ? -1 : a->order > b->order;
}

void ns_view_network_write(struct ns_view_network *network, struct ns_output *out)
{
    if (network->notes.count > 1)
        qsort(network->notes.items, network->notes.count, sizeof *network->notes.items,
              compare_order);
    ns_write_text(out, ",\"records\":[");
    for (size_t i = 0; i < network->notes.count; i++) {
        ns_write_text(out, i > 0 ? "," : "");
        ns_write_text(out, network->notes.items[i].json);
    }
    ns_write_char(out, ']');
}

void ns_view_network_release(struct ns_view_network *network)
{
    for (size_t i = 0; i < network->notes.count; i++)
        free(network->notes.items[i].json);
    free(network->notes.items);
    ns_map_release(&network->latest);
    ns_id_map_release(&network->places);
    ns_id_map_release(&network->energies);
    ns_output_release(&network->text);
    ns_arena_release(&network->scratch);
}
