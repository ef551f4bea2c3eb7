/* A nam file's lines about packets on links and LANs:
 *
 *   + -t 0.1 -s 0 -d 1 -p tcp -e 40 -c 1 -i 0 -a 1 -x {0.0 3.0 0 ------- null} */
#include <math.h>

#include "packet/address.h"
#include "trace/columns.h"
#include "trace/nam_reader.h"

#define PLACE_KEYS                                                                     \
    (NS_BIT(NS_KEY_EV) | NS_BIT(NS_KEY_RUN) | NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_FROM) | \
     NS_BIT(NS_KEY_TO) | NS_BIT(NS_KEY_SIZE) | NS_BIT(NS_KEY_UID))

/* How long after it was due a probe is taken for lost. */
#define PROBE_TIMEOUT 10.0

int64_t ns_nam_number_of(struct ns_span address)
{
    uint64_t number = 0;
    int64_t part = 0;

    for (const char *at = address.text; at && at < address.text + address.length;) {
        at = ns_scan_int(at + (*at == '.'), &part);
        number = number << NS_MEMBER_BITS | (uint64_t)part;
    }
    return number >= NS_NS2_SECOND_DOMAIN && number < NS_FIRST_GROUP
               ? (int64_t)number
               : NS_FIRST_GROUP - 1 - (int64_t)(number % NS_NS2_SECOND_DOMAIN);
}

int64_t ns_nam_owner_of(const struct ns_nam_reader *reader, int64_t number)
{
    const struct ns_id_entry *owner = ns_id_find(&reader->owners, number);

    if (!owner && reader->survey)
        owner = ns_id_find(&reader->survey->radios, number);
    return owner ? (int64_t)owner->first : number;
}

/* An address of any number of levels, a dot and a port. */
static void read_end(const struct ns_nam_reader *reader, struct ns_columns *in, int64_t *node,
                     int64_t *port)
{
    struct ns_span address = {ns_columns_skip_blanks(in) ? in->at : NULL, 0};
    int dots = 0;

    for (*node = ns_columns_int(in); in->at && *in->at == '.'; dots++) {
        address.length = (size_t)(in->at - address.text);
        in->at = ns_scan_padded_int(in->at + 1, port);
    }
    in->at = dots > 0 ? in->at : NULL;
    if (!in->at || (dots == 1 && reader->addresses.values.count == 0))
        return;

    const int64_t *id = ns_map_find(&reader->addresses, address.text, address.length);

    *node = id ? *id : dots > 1 ? ns_nam_owner_of(reader, ns_nam_number_of(address)) : *node;
}

static bool read_addresses(struct ns_nam_reader *reader, struct ns_nam_options *options,
                           struct ns_record *record)
{
    const struct ns_span text = ns_nam_text(options, 'x');
    const char *end = text.text + text.length;
    struct ns_columns in = {text.text};

    if (options->is_damaged)
        return false;
    read_end(reader, &in, &record->src, &record->sport);
    read_end(reader, &in, &record->dst, &record->dport);
    record->seq = ns_columns_int(&in);
    ns_ns2_read_flags(reader->ns2, record, ns_columns_word(&in));
    record->has |= NS_ADDRESS_KEYS | NS_BIT(NS_KEY_SEQ);
    reader->has_addressed_lines = true;
    return in.at && in.at <= end && ns_has(record, NS_KEY_TYPE) &&
           !memchr(in.at, '}', (size_t)(end - in.at)); /* as in two lines that have run together */
}

/* ns-2 writes every option. Other programs may leave out the type, the flow and the addresses. */
static bool read_options(struct ns_nam_reader *reader, struct ns_nam_options *options,
                         struct ns_record *record)
{
    const char flow = ns_nam_has(options, 'a') ? 'a' : 'c'; /* nam colours by the first */

    record->has = PLACE_KEYS;
    record->json = (struct ns_span){0};
    record->table = NULL;
    record->t = ns_nam_time(options);
    record->from = ns_nam_int(options, 's');
    record->to = ns_nam_int(options, 'd');
    record->size = ns_nam_int(options, 'e');
    record->uid = ns_nam_int(options, 'i');
    if (ns_nam_has(options, 'p')) {
        record->type = ns_nam_text(options, 'p');
        record->has |= NS_BIT(NS_KEY_TYPE);
    }
    if (ns_nam_has(options, flow)) {
        record->flow = ns_nam_int(options, flow);
        record->has |= NS_BIT(NS_KEY_FLOW);
    }
    if ((ns_nam_has(options, 'x') || reader->has_addressed_lines) &&
        !read_addresses(reader, options, record))
        return false;
    return !options->is_damaged && record->size >= 0 && record->size <= INT32_MAX;
}

bool ns_nam_parse_wired(struct ns_nam_options *options, struct ns_record *record)
{
    struct ns_nam_reader without_header = {0};

    return ns_nam_has(options, 'x') && read_options(&without_header, options, record) &&
           record->seq >= INT32_MIN && record->seq <= UINT32_MAX;
}

bool ns_nam_needs_survey(struct ns_nam_reader *reader, struct ns_nam_options *options)
{
    struct ns_record record = {0};

    if (ns_nam_has(options, 'k'))
        return reader->links.values.count > 0;
    if (reader->owners.count == 0 || !read_options(reader, options, &record))
        return false;
    return reader->has_radios || (ns_has(&record, NS_KEY_DST) && record.dst < NS_FIRST_GROUP &&
                                  record.dst >= NS_NS2_SECOND_DOMAIN);
}

static void add_tx(struct ns_nam_link *link, struct ns_record *deq)
{
    if (link->rate < 1e-3)
        return;
    deq->tx = 8 * (double)deq->size / link->rate;
    deq->has |= NS_BIT(NS_KEY_TX);
    if (!link->is_into_lan && (link->probe_due == 0 || deq->t > link->probe_due + PROBE_TIMEOUT)) {
        link->probe_uid = deq->uid;
        link->probe_due = deq->t + deq->tx + link->delay;
    }
}

/* The header has one rate for both directions, and no line says that a rate has changed. So it
 * counts only as long as packets arrive when it says that they should. */
static void check_rate(struct ns_nam_link *link, const struct ns_record *record, char letter)
{
    if (link->probe_due == 0 || record->uid != link->probe_uid)
        return;
    if (letter == 'r' && fabs(record->t - link->probe_due) > 1e-9 + record->t * 1e-13)
        link->rate = 0;
    link->probe_due = 0;
}

/* After a `-`, an `h` only repeats it. Any other hands a packet to a LAN, or is all that a file
 * says of a departure. Returns the letter of ns-2's trace, or 0. */
static char letter_of_hop(struct ns_nam_reader *reader, const struct ns_record *record)
{
    if (reader->follows_deq)
        return 0;

    const struct ns_nam_link *link = ns_nam_link(reader, record->from, record->to);

    return ns_has(record, NS_KEY_SRC) && (link->is_into_lan || !link->is_declared) ? 'h' : '-';
}

bool ns_nam_read_wired(struct ns_nam_reader *reader, char letter, struct ns_nam_options *options)
{
    struct ns_ns2_reader *ns2 = reader->ns2;
    struct ns_record *record = &ns2->records[0];
    const bool is_deq = letter == '-';

    if (!read_options(reader, options, record))
        return false;
    if (reader->survey && ns_has(record, NS_KEY_SRC))
        ns_ns2_leave_tunnel(ns2, record);
    if (letter == 'h')
        letter = letter_of_hop(reader, record);
    reader->follows_deq = is_deq;
    if (!letter || !ns_ns2_advance(ns2, record))
        return true;
    if (letter != '+' && letter != 'h' && ns2->wanted & NS_BIT(NS_EV_DEQ)) {
        struct ns_nam_link *link = ns_nam_link(reader, record->from, record->to);

        if (letter == '-')
            add_tx(link, record);
        else
            check_rate(link, record, letter);
    }
    if (ns_has(record, NS_KEY_SRC))
        ns_ns2_follow_wired(ns2, letter, false);
    else
        ns_ns2_follow_queue(ns2, letter);
    return true;
}
