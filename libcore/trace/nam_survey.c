#include "trace/nam_survey.h"

#include "packet/address.h"
#include "trace/nam_reader.h"

/* In an entry of `packets`, `first` is the sequence number and `second` the radio that has sent it.
 * `number` is a place in `flows` once it has been on a wire, and until then a place in `types`. */
enum { FROM_RADIO = 1, ON_WIRE = 2 };

struct flow {
    int64_t id, src, sport, dst, dport, type;
};

struct surveyor {
    struct ns_nam_surveys *surveys;
    struct ns_nam_survey *run;
    double now;
};

/* The place of a key in a map whose values are their places, counted from 1. */
static int32_t place_of(struct ns_map *map, const void *key, size_t length)
{
    int32_t *place = ns_map_obtain(map, key, length, sizeof *place);

    if (*place == 0)
        *place = (int32_t)map->values.count;
    return *place;
}

static struct flow flow_of(const struct ns_nam_survey *survey, const struct ns_id_entry *packet)
{
    struct flow flow;

    memcpy(&flow, ns_map_key(survey->flows.values.items[packet->number - 1]), sizeof flow);
    return flow;
}

/* Routing protocols and the MAC give their own packets the uid 0, or that of the data which they
 * stand in for, so the type must agree too. */
static struct ns_id_entry *packet_of(const struct ns_nam_survey *survey,
                                     const struct ns_record *record)
{
    const int32_t *type = ns_map_find(&survey->types, record->type.text, record->type.length);
    struct ns_id_entry *packet = type ? ns_id_find(&survey->packets, record->uid) : NULL;

    if (!packet)
        return NULL;
    return (packet->marks & ON_WIRE ? flow_of(survey, packet).type : packet->number) == *type
               ? packet
               : NULL;
}

static void pair(struct ns_nam_survey *survey, int64_t address, double node)
{
    if (!ns_id_find(&survey->radios, address))
        ns_id_add(&survey->radios, address)->first = node;
}

/* Only its first line counts, for a later one may be in a tunnel. */
static void see_wired(struct ns_nam_survey *survey, const struct ns_record *record)
{
    struct ns_id_entry *packet = packet_of(survey, record);

    survey->has_wires = true;
    if (packet && packet->marks & ON_WIRE)
        return;

    const struct flow flow = {
        ns_has(record, NS_KEY_FLOW) ? record->flow : 0,
        record->src,
        record->sport,
        record->dst,
        record->dport,
        place_of(&survey->types, record->type.text, record->type.length),
    };

    packet = packet ? packet : ns_id_add(&survey->packets, record->uid);
    packet->first = (double)record->seq;
    packet->number = place_of(&survey->flows, &flow, sizeof flow);
    packet->marks |= ON_WIRE;
    if (packet->marks & FROM_RADIO)
        pair(survey, record->src, packet->second);
}

static void see_radio(struct ns_nam_survey *survey, const struct ns_record *record, char letter)
{
    survey->has_radios = true;
    if (!ns_span_is(record->layer, "AGT"))
        return;

    struct ns_id_entry *packet = packet_of(survey, record);

    if (letter == 'h' && !packet) {
        packet = ns_id_add(&survey->packets, record->uid);
        packet->second = (double)record->node;
        packet->number = place_of(&survey->types, record->type.text, record->type.length);
        packet->marks = FROM_RADIO;
    } else if (letter == 'r' && packet && packet->marks & ON_WIRE) {
        pair(survey, flow_of(survey, packet).dst, (double)record->node);
    }
}

static void begin_run(struct surveyor *self, int64_t line)
{
    struct ns_nam_surveys *surveys = self->surveys;

    NS_PUSH(surveys->runs, (struct ns_nam_survey){.first_line = line});
    *self = (struct surveyor){surveys, &surveys->runs.items[surveys->runs.count - 1], 0};
}

/* Where files have been joined, the line of the version comes again, or time goes back. */
static void look(void *context, const struct ns_line *line, int64_t number)
{
    struct surveyor *self = context;
    const char letter = line->text[0];
    struct ns_nam_options options;
    struct ns_record record = {0};

    if (letter == 'V' && self->now > 0)
        begin_run(self, number);
    if (!strchr("+hrd", letter))
        return;
    ns_nam_parse_options(&options, line->text + 1);

    bool is_radio = ns_nam_has(&options, 'k');

    if (!(is_radio ? ns_nam_parse_radio(&options, &record) : ns_nam_parse_wired(&options, &record)))
        return;
    if (record.t + NS_NS2_WIRED_TICK < self->now)
        begin_run(self, number);
    self->now = record.t > self->now ? record.t : self->now;
    if (is_radio)
        see_radio(self->run, &record, letter);
    else
        see_wired(self->run, &record);
}

int ns_nam_survey(struct ns_nam_surveys *surveys, struct ns_input *in, const struct ns_line *line,
                  struct ns_error *err)
{
    struct surveyor self = {.surveys = surveys};

    begin_run(&self, in->where.line);
    look(&self, line, in->where.line);
    return ns_input_look_ahead(in, look, &self, err);
}

void ns_nam_surveys_release(struct ns_nam_surveys *surveys)
{
    for (size_t i = 0; i < surveys->runs.count; i++) {
        struct ns_nam_survey *run = &surveys->runs.items[i];

        ns_map_release(&run->flows);
        ns_map_release(&run->types);
        ns_id_map_release(&run->packets);
        ns_id_map_release(&run->radios);
    }
    free(surveys->runs.items);
    *surveys = (struct ns_nam_surveys){0};
}

const struct ns_nam_survey *ns_nam_survey_at(const struct ns_nam_surveys *surveys, int64_t line)
{
    size_t low = 0;

    for (size_t high = surveys->runs.count; low + 1 < high;) {
        size_t middle = (low + high) / 2;

        *(surveys->runs.items[middle].first_line <= line ? &low : &high) = middle;
    }

    const struct ns_nam_survey *run = &surveys->runs.items[low];

    return run->has_wires && run->has_radios ? run : NULL;
}

bool ns_nam_survey_complete(const struct ns_nam_survey *survey, struct ns_record *record)
{
    const struct ns_id_entry *packet = packet_of(survey, record);

    if (!packet || !(packet->marks & ON_WIRE))
        return false;

    const struct flow flow = flow_of(survey, packet);

    record->flow = flow.id;
    record->src = flow.src;
    record->sport = flow.sport;
    record->dst = flow.dst;
    record->dport = flow.dport;
    record->seq = (int64_t)packet->first;
    record->has |= NS_ADDRESS_KEYS | NS_BIT(NS_KEY_FLOW) | NS_BIT(NS_KEY_SEQ);
    return true;
}

int64_t ns_nam_survey_sender(const struct ns_nam_survey *survey, const struct ns_record *record)
{
    const struct ns_id_entry *packet = packet_of(survey, record);

    return packet && packet->marks & FROM_RADIO ? (int64_t)packet->second : NS_NO_NODE;
}
