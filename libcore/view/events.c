#include "view/events.h"

#include <math.h>

enum state { WAIT, CROSSING, VALUE, STATES };

enum { NO_HOP = -2 };

static int32_t number_of(const struct ns_record *record, enum ns_key key, int32_t otherwise)
{
    int64_t number =
        ns_has(record, key) ? *(const int64_t *)ns_record_field(record, key) : otherwise;

    return number < INT32_MIN || number > INT32_MAX ? otherwise : (int32_t)number;
}

static uint16_t word_of(struct ns_view_names *names, const struct ns_record *record,
                        enum ns_key key)
{
    return ns_has(record, key) ? (uint16_t)ns_view_word(
                                     names, *(const struct ns_span *)ns_record_field(record, key))
                               : 0;
}

static bool is_on_link(const struct ns_record *record)
{
    return ns_has(record, NS_KEY_FROM) && ns_has(record, NS_KEY_TO);
}

static struct ns_view_event event_of(struct ns_view_names *names, const struct ns_record *record,
                                     int32_t subject)
{
    if (record->ev == NS_EV_VAR)
        return (struct ns_view_event){record->t, .value = record->value, .kind = NS_EV_VAR,
                                      .at = subject, .stream.flow = NS_VIEW_NONE};
    return (struct ns_view_event){
        .t = record->t,
        .uid = ns_has(record, NS_KEY_UID) ? (double)record->uid : -1,
        .value = ns_has(record, NS_KEY_SEQ) ? (double)record->seq : -1,
        .kind = (int32_t)record->ev,
        .at = number_of(record, is_on_link(record) ? NS_KEY_FROM : NS_KEY_NODE, -1),
        .to = number_of(record, NS_KEY_TO, NO_HOP),
        .size = number_of(record, NS_KEY_SIZE, 0),
        .qlen = number_of(record, NS_KEY_QLEN, -1),
        .tx = ns_has(record, NS_KEY_TX) ? (float)fmin(fmax(record->tx, 0), 1e9) : 0,
        .words = word_of(names, record, NS_KEY_WHY) << 16 | word_of(names, record, NS_KEY_FLAGS),
        .place = is_on_link(record)             ? NS_ON_LINK
                 : ns_has(record, NS_KEY_LAYER) ? NS_AT_RADIO
                                                : NS_AT_NODE,
        .stream = {subject, number_of(record, NS_KEY_SRC, -1), number_of(record, NS_KEY_SPORT, -1),
                   number_of(record, NS_KEY_DST, -1), number_of(record, NS_KEY_DPORT, -1),
                   word_of(names, record, NS_KEY_TYPE), word_of(names, record, NS_KEY_MESSAGE)}};
}

static int64_t id_in(enum state state, const struct ns_record *record, int32_t subject)
{
    if (state == VALUE)
        return subject;
    return state == CROSSING
               ? ns_id_in_transit(record)
               : ns_id_on_link(record->uid ^
                                   (int64_t)((uint64_t)number_of(record, NS_KEY_OFFSET, 0) << 20),
                               record->from, record->to);
}

/* The state that a record begins, or STATES. On a LAN a frame may be sent several times. */
static enum state state_begun(const struct ns_record *record)
{
    if (record->ev == NS_EV_VAR)
        return VALUE;
    if (!is_on_link(record) || !ns_has(record, NS_KEY_UID))
        return STATES;
    return record->ev == NS_EV_ENQ                                   ? WAIT
           : record->ev == NS_EV_DEQ || record->ev == NS_EV_TRANSMIT ? CROSSING
                                                                     : STATES;
}

/* Ends a state, if the record's subject is in it, with the event that is about to be added. */
static bool end_state(struct ns_view_events *events, enum state state,
                      const struct ns_record *record, int32_t subject)
{
    struct ns_id_entry *entry = ns_id_find(&events->open[state], id_in(state, record, subject));

    if (!entry)
        return false;
    events->list.items[entry->number].ends = (int32_t)events->list.count - entry->number;
    ns_id_remove(&events->open[state], entry);
    return true;
}

static bool end_any_state(struct ns_view_events *events, const struct ns_record *record,
                          int32_t subject)
{
    enum ns_ev ev = record->ev;

    if (ev == NS_EV_VAR)
        return end_state(events, VALUE, record, subject);
    if (!is_on_link(record) || !ns_has(record, NS_KEY_UID))
        return false;
    return ((ev == NS_EV_DEQ || ev == NS_EV_DROP) && end_state(events, WAIT, record, subject)) ||
           ((ev == NS_EV_RECV || ev == NS_EV_DROP || ev == NS_EV_TRANSMIT) &&
            end_state(events, CROSSING, record, subject));
}

/* Keeps only the events whose states are open. A trace that lacks the records which end states
 * would fill the store with them, so of very many the oldest go too. */
static void keep_open_states(struct ns_view_events *events)
{
    struct ns_id_map before[STATES];
    struct origin {
        const struct ns_id_entry *entry;
        enum state state;
    } *origins = ns_alloc(events->list.count, sizeof *origins);
    size_t left = 0, kept = 0;

    for (enum state state = WAIT; state < STATES; state++) {
        before[state] = events->open[state];
        events->open[state] = (struct ns_id_map){0};
        left += before[state].count;
        for (size_t i = 0; before[state].entries && i <= before[state].mask; i++)
            if (before[state].entries[i].used)
                origins[before[state].entries[i].number] =
                    (struct origin){&before[state].entries[i], state};
    }
    for (size_t i = 0; i < events->list.count; i++) {
        if (!origins[i].entry || left-- > NS_VIEW_MOST_EVENTS / 4)
            continue;
        ns_id_add(&events->open[origins[i].state], origins[i].entry->id)->number = (int32_t)kept;
        events->list.items[kept++] = events->list.items[i];
    }
    events->list.count = kept;
    for (enum state state = WAIT; state < STATES; state++)
        ns_id_map_release(&before[state]);
    free(origins);
}

static void move_on(struct ns_view_events *events, double t)
{
    struct ns_view_window *window = events->window;
    bool is_full = events->list.count >= NS_VIEW_MOST_EVENTS;

    if (!events->has_begun && (is_full || t >= window->from))
        keep_open_states(events);
    else if (is_full && t <= window->to && !window->is_full)
        *window = (struct ns_view_window){window->from, t, true};
    events->has_begun |= t >= window->from;
}

void ns_view_events_take(struct ns_view_events *events, struct ns_view_names *names,
                         const struct ns_record *record, int32_t subject)
{
    move_on(events, record->t);

    bool is_after = events->window->is_full || record->t > events->window->to;
    enum state begun = is_after ? STATES : state_begun(record);

    if (!end_any_state(events, record, subject) && is_after)
        return;
    if (begun != STATES)
        ns_id_add(&events->open[begun], id_in(begun, record, subject))->number =
            (int32_t)events->list.count;

    struct ns_view_event event = event_of(names, record, subject);

    /* The page searches them by time, which ns-2 rounds differently in different lines. */
    if (events->list.count > 0)
        event.t = fmax(event.t, events->list.items[events->list.count - 1].t);
    NS_PUSH(events->list, event);
}

void ns_view_events_finish(struct ns_view_events *events)
{
    if (!events->has_begun)
        keep_open_states(events);
}

void ns_view_events_release(struct ns_view_events *events)
{
    free(events->list.items);
    for (enum state state = WAIT; state < STATES; state++)
        ns_id_map_release(&events->open[state]);
}
