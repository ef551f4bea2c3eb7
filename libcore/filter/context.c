#include "filter/context.h"

#include <math.h>

#include "trace/network_records.h"
#include "trace/style.h"

enum { MOST_KEPT = 500000 }; /* each takes about 500 bytes */

/* A copy of a record that outlasts its line. */
struct ns_kept_record {
    uint64_t serial; /* 0 while it holds none */
    struct ns_record record;
    char *text; /* that of its spans */
    size_t room;
    struct ns_arena arena; /* for its table */
};

/* What a record is about. Of each, one record is kept from before the window and one from after. */
struct subject {
    int64_t kind, keys, numbers[7];
    char words[64];
};

enum {
    ENERGY = NS_EVS,
    EMPTY_BATTERY,
    IDLE_DRAW,
    MARK,
    FIRST_STATE,
    FIRST_STYLE = FIRST_STATE + NS_NETWORK_STATES
};

#define OF_FLOWS                                                                            \
    (NS_BIT(NS_EV_SEND) | NS_BIT(NS_EV_DROP) | NS_BIT(NS_EV_DELIVER) | NS_BIT(NS_EV_FLOW) | \
     NS_BIT(NS_EV_TRANSFER) | NS_BIT(NS_EV_GAP))
#define OF_LINKS                                                                       \
    (NS_BIT(NS_EV_ENQ) | NS_BIT(NS_EV_DEQ) | NS_BIT(NS_EV_DROP) | NS_BIT(NS_EV_RECV) | \
     NS_BIT(NS_EV_LINK) | NS_BIT(NS_EV_STALL_END))
#define OF_NODES \
    (NS_BIT(NS_EV_RADIO) | NS_BIT(NS_EV_PLACE) | NS_BIT(NS_EV_MOVE) | NS_BIT(NS_EV_BATTERY))
#define OF_WEB (NS_BIT(NS_EV_REQUEST) | NS_BIT(NS_EV_RESPONSE))
#define TEXT_KEYS                                                                             \
    (NS_BIT(NS_KEY_EV) | NS_BIT(NS_KEY_LAYER) | NS_BIT(NS_KEY_TYPE) | NS_BIT(NS_KEY_FLAGS) |  \
     NS_BIT(NS_KEY_WHY) | NS_BIT(NS_KEY_OBJECT) | NS_BIT(NS_KEY_NAME) | NS_BIT(NS_KEY_UNIT) | \
     NS_BIT(NS_KEY_MESSAGE))

static uint64_t keys_of_subject(enum ns_ev ev)
{
    uint64_t kind = NS_BIT(ev);

    return (kind & OF_FLOWS ? NS_ADDRESS_KEYS | NS_BIT(NS_KEY_FLOW) | NS_BIT(NS_KEY_TYPE) : 0) |
           (kind & OF_LINKS ? NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO) : 0) |
           (kind & OF_NODES ? NS_BIT(NS_KEY_NODE) | NS_BIT(NS_KEY_TX) : 0) |
           (kind & OF_WEB ? NS_BIT(NS_KEY_OBJECT) : 0) |
           (ev == NS_EV_VAR ? NS_BIT(NS_KEY_OBJECT) | NS_BIT(NS_KEY_NAME) : 0);
}

/* Names that are too long for it are folded, so that all their letters count. */
static struct subject subject_of(const struct ns_record *record, unsigned kind, uint64_t keys)
{
    struct subject subject = {kind, (int64_t)(record->has & keys), {0}, {0}};
    size_t numbers = 0, letters = 0;

    for (keys &= record->has; keys; keys &= keys - 1) {
        enum ns_key key = (enum ns_key)ns_trailing_zeros(keys);
        const struct ns_span *word = ns_record_field(record, key);

        if (ns_keys[key].type == NS_INT)
            subject.numbers[numbers++] = *(const int64_t *)ns_record_field(record, key);
        for (size_t i = 0; ns_keys[key].type == NS_TEXT && i <= word->length; i++, letters++) {
            char *letter = &subject.words[letters % sizeof subject.words];

            *letter = (char)(*letter * 31 + (i < word->length ? word->text[i] : 0));
        }
    }
    return subject;
}

static void keep(struct ns_kept_record *kept, const struct ns_record *record, uint64_t serial)
{
    size_t length = 0;

    kept->serial = serial;
    kept->record = *record;
    kept->record.json = (struct ns_span){0};
    for (uint64_t keys = record->has & TEXT_KEYS; keys; keys &= keys - 1)
        length += ((struct ns_span *)ns_record_field(record, (enum ns_key)ns_trailing_zeros(keys)))
                      ->length;
    kept->text = ns_reserve(kept->text, &kept->room, length + 1, 1);
    length = 0;
    for (uint64_t keys = record->has & TEXT_KEYS; keys; keys &= keys - 1) {
        struct ns_span *span = ns_record_field(&kept->record, (enum ns_key)ns_trailing_zeros(keys));

        span->text = memcpy(kept->text + length, span->text, span->length);
        length += span->length;
    }
    kept->record.table = NULL;
    if (record->table && record->ev > NS_EV_VAR) {
        ns_arena_clear(&kept->arena);
        kept->record.table = ns_value_keep(record->table, &kept->arena);
    }
}

static struct ns_kept_record *slot_of(struct ns_context *context, const struct ns_record *record,
                                      unsigned kind, uint64_t keys)
{
    struct subject subject = subject_of(record, kind, keys);

    return ns_map_obtain(&context->before, &subject, sizeof subject, sizeof(struct ns_kept_record));
}

static bool tells_energy(const struct ns_record *record)
{
    return ns_has(record, NS_KEY_NODE) && ns_has(record, NS_KEY_ENERGY);
}

/* The last record of a subject tells its state, with two exceptions. The highest number sent tells
 * what is sent again, and the first request gives a web source its place among the rows. */
static bool replaces(const struct ns_record *record, const struct ns_kept_record *kept)
{
    if (kept->serial == 0)
        return true;
    if (record->ev == NS_EV_SEND && ns_has(record, NS_KEY_SEQ) && ns_has(&kept->record, NS_KEY_SEQ))
        return record->seq > kept->record.seq;
    return !(NS_BIT(record->ev) & OF_WEB);
}

static bool has_steps(const struct ns_context *context, unsigned steps)
{
    return (context->steps & steps) == steps;
}

/* Whether the record is of a packet on a link, and its end there can be seen. */
static bool is_followed_on_link(const struct ns_context *context, const struct ns_record *record)
{
    const uint64_t keys = NS_BIT(NS_KEY_UID) | NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO);

    return (record->ev == NS_EV_ENQ || record->ev == NS_EV_RECV || record->ev == NS_EV_DROP) &&
           (record->has & keys) == keys &&
           has_steps(context, NS_BIT(NS_ENQ) | NS_BIT(NS_RECV) | NS_BIT(NS_DROP));
}

static bool is_followed_on_path(const struct ns_context *context, const struct ns_record *record)
{
    return (record->ev == NS_EV_SEND || record->ev == NS_EV_DELIVER || record->ev == NS_EV_DROP) &&
           ns_has(record, NS_KEY_UID) &&
           has_steps(context, NS_BIT(NS_SEND) | NS_BIT(NS_DELIVER) | NS_BIT(NS_DROP));
}

/* A link that has taken a packet before the window may drop it within. */
static void note_offer(struct ns_context *context, const struct ns_record *record)
{
    struct ns_id_entry *entry = ns_id_find(&context->offered, ns_id_in_transit(record));

    if (entry) {
        context->offers.items[entry->number]->serial = 0;
        NS_PUSH(context->unused_offers, entry->number);
        ns_id_remove(&context->offered, entry);
    }
    if (record->ev != NS_EV_ENQ)
        return;
    if (context->unused_offers.count == 0) {
        NS_PUSH(context->unused_offers, (int32_t)context->offers.count);
        NS_PUSH(context->offers, NS_NEW(struct ns_kept_record));
    }

    int32_t place = context->unused_offers.items[--context->unused_offers.count];

    keep(context->offers.items[place], record, context->serial);
    ns_id_add(&context->offered, ns_id_in_transit(record))->number = place;
}

/* A style changes only the keys that it has, so the last is kept for each set of keys. */
static void note_style(struct ns_context *context, const struct ns_record *record)
{
    static const char *const traits[] = {"color",    "label", "label_color", "label_at",
                                         "shape",    "x",     "y",           "orient",
                                         "queue_at", "width", "height",      NULL};
    const uint64_t keys = NS_BIT(NS_KEY_NODE) | NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO) |
                          NS_BIT(NS_KEY_FLOW) | NS_BIT(NS_KEY_NAME);
    struct ns_arena arena = {0};
    struct ns_record whole = *record;
    unsigned given = 0;

    whole.table = ns_record_table(record, &arena);
    for (unsigned i = 0; traits[i]; i++)
        given |= ns_value_find(whole.table, traits[i]) ? 1U << i : 0;

    unsigned kind = ns_span_is(record->ev_name, "mark") ? MARK : FIRST_STYLE + given;

    keep(slot_of(context, record, kind, keys), &whole, ++context->serial);
    ns_arena_release(&arena);
}

/* Of the topology and of each state, such as that of a link, the last record holds. */
static void note_state(struct ns_context *context, const struct ns_record *record)
{
    const uint64_t keys = NS_BIT(NS_KEY_NODE) | NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO);
    const unsigned kind =
        record->ev == NS_EV_OTHER ? FIRST_STATE + ns_network_state_of(record) : record->ev;
    struct subject subject = subject_of(record, kind, keys);
    struct ns_arena arena = {0};
    struct ns_record whole = *record;

    whole.table = ns_record_table(record, &arena);

    const double membership[] = {ns_value_number(whole.table, "group", 0),
                                 ns_value_number(whole.table, "port", 0)};

    memcpy(subject.words, membership, sizeof membership);
    keep(ns_map_obtain(&context->before, &subject, sizeof subject, sizeof(struct ns_kept_record)),
         &whole, ++context->serial);
    ns_arena_release(&arena);
}

void ns_context_note_before(struct ns_context *context, const struct ns_record *record)
{
    context->is_too_large |= context->before.values.count + context->offers.count > MOST_KEPT;
    if (!context->is_too_large && ns_is_style_or_mark(record))
        note_style(context, record);
    else if (!context->is_too_large && record->ev >= NS_EV_BEGIN && ns_describes_network(record))
        note_state(context, record);
    if (context->is_too_large || (record->ev >= NS_EV_BEGIN && record->ev != NS_EV_STALL_END))
        return;
    context->serial++;

    struct ns_kept_record *kept = slot_of(context, record, record->ev, keys_of_subject(record->ev));

    if (replaces(record, kept))
        keep(kept, record, context->serial);
    if (is_followed_on_link(context, record))
        note_offer(context, record);
    if (!tells_energy(record))
        return;
    if (record->table && ns_value_find(record->table, "idle_draw"))
        keep(slot_of(context, record, IDLE_DRAW, NS_BIT(NS_KEY_NODE)), record, context->serial);
    kept =
        slot_of(context, record, record->energy > 0 ? ENERGY : EMPTY_BATTERY, NS_BIT(NS_KEY_NODE));
    if (record->energy > 0 || kept->serial == 0)
        keep(kept, record, context->serial);
}

static int compare_serials(const void *left, const void *right)
{
    const struct ns_kept_record *a = *(void *const *)left, *b = *(void *const *)right;

    return (a->serial > b->serial) - (a->serial < b->serial);
}

void ns_context_list_before(const struct ns_context *context,
                            void (*take)(void *taker, const struct ns_record *record), void *taker)
{
    size_t subjects = context->before.values.count, count = subjects + context->offers.count;
    const struct ns_kept_record **kept = ns_alloc(count + 1, sizeof *kept);
    uint64_t last = 0;

    for (size_t i = 0; i < count; i++)
        kept[i] =
            i < subjects ? context->before.values.items[i] : context->offers.items[i - subjects];
    qsort(kept, count, sizeof *kept, compare_serials);
    for (size_t i = 0; i < count && !context->is_too_large; last = kept[i++]->serial)
        if (kept[i]->serial != last)
            take(taker, &kept[i]->record);
    free(kept);
}

/* Returns whether the packet was in the set. */
static bool take_out(struct ns_id_map *packets, int64_t id)
{
    struct ns_id_entry *entry = ns_id_find(packets, id);

    if (entry)
        ns_id_remove(packets, entry);
    return entry;
}

/* Returns whether the record ends the way of a packet of the window, on its path or on a link. */
static bool ends_packet_of_window(struct ns_context *context, const struct ns_record *record)
{
    bool on_path = is_followed_on_path(context, record) && record->ev != NS_EV_SEND &&
                   take_out(&context->on_paths, record->uid);
    bool on_link = is_followed_on_link(context, record) && record->ev != NS_EV_ENQ &&
                   take_out(&context->on_links, ns_id_in_transit(record));

    return on_path || on_link;
}

void ns_context_note_within(struct ns_context *context, const struct ns_record *record)
{
    if (isinf(context->to))
        return;
    if (record->ev == NS_EV_SEND && is_followed_on_path(context, record))
        ns_id_add(&context->on_paths, record->uid);
    else if (record->ev == NS_EV_ENQ && is_followed_on_link(context, record))
        ns_id_add(&context->on_links, ns_id_in_transit(record));
    else
        ends_packet_of_window(context, record);
}

static bool is_first_after(struct ns_context *context, const struct ns_record *record,
                           unsigned kind, uint64_t keys)
{
    struct subject subject = subject_of(record, kind, keys);
    bool *is_known = ns_map_obtain(&context->after, &subject, sizeof subject, sizeof *is_known);
    bool is_first = !*is_known;

    *is_known = true;
    return is_first;
}

/* When what the record finishes had begun, or NaN. */
static double start_of(const struct ns_record *record)
{
    if (record->ev == NS_EV_DELIVER && ns_has(record, NS_KEY_WHY) && ns_has(record, NS_KEY_DELAY))
        return record->t - record->delay; /* it had counted as dropped */
    return record->ev == NS_EV_TRANSFER || record->ev == NS_EV_RESPONSE
               ? ns_value_number(record->table, "start", NAN)
               : NAN;
}

bool ns_context_needs_after(struct ns_context *context, const struct ns_record *record)
{
    const double slack = 1e-9;

    if (record->ev >= NS_EV_BEGIN)
        return false;

    double start = start_of(record);
    bool is_ending = ends_packet_of_window(context, record);
    bool is_first = is_first_after(context, record, record->ev, keys_of_subject(record->ev));
    bool has_energy =
        tells_energy(record) && is_first_after(context, record, ENERGY, NS_BIT(NS_KEY_NODE));

    return is_ending || is_first || has_energy ||
           (start > context->from - slack && start < context->to + slack);
}

static void release_kept(struct ns_kept_record *kept)
{
    free(kept->text);
    ns_arena_release(&kept->arena);
}

void ns_context_release(struct ns_context *context)
{
    for (size_t i = 0; i < context->before.values.count; i++)
        release_kept(context->before.values.items[i]);
    for (size_t i = 0; i < context->offers.count; i++) {
        release_kept(context->offers.items[i]);
        free(context->offers.items[i]);
    }
    ns_map_release(&context->before);
    ns_map_release(&context->after);
    ns_id_map_release(&context->offered);
    ns_id_map_release(&context->on_paths);
    ns_id_map_release(&context->on_links);
    free(context->offers.items);
    free(context->unused_offers.items);
    *context = (struct ns_context){0};
}
