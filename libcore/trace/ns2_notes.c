/* The lines of an ns-2 trace that are about no packet: variables, links, movement and energy. */
#include <math.h>
#include <stdio.h>

#include "trace/columns.h"
#include "trace/ns2_line.h"
#include "trace/ns2_reader.h"

#define HEAD(ev, time) NS_TEXT_AT("ev", ev), NS_INT_AT("run", 0), NS_REAL_AT("t", time)

void ns_ns2_give(struct ns_ns2_reader *reader, const struct ns_value *facts)
{
    struct ns_value *table = ns_arena_alloc(&reader->scratch, 1 + facts->count, sizeof *table);
    struct ns_record *record = &reader->records[reader->count];
    struct ns_error unused;

    *table =
        ns_table_of(memcpy(table + 1, facts->items, facts->count * sizeof *table), facts->count);
    table[2].integer = reader->run;
    record->json = (struct ns_span){0};
    reader->count += ns_record_from_table(record, table, &unused) == 0;
}

static void give_place(struct ns_ns2_reader *reader, int64_t node, struct ns_columns *in)
{
    double latitude = ns_columns_real(in), longitude = ns_columns_real(in);
    struct ns_id_entry *last = ns_id_find(&reader->places, node);

    if (!in->at || node < 0 || fabs(latitude) > 90 || /* ns-2 writes -999 for no node */
        (last && fabs(latitude - last->first) < 0.5 && fabs(longitude - last->second) < 0.5))
        return;
    last = ns_id_add(&reader->places, node);
    last->first = latitude;
    last->second = longitude;
    ns_ns2_give(reader,
                NS_TABLE_OF(HEAD("style", reader->now), NS_INT_AT("node", node),
                            NS_REAL_AT("latitude", latitude), NS_REAL_AT("longitude", longitude)));
}

void ns_ns2_give_places(struct ns_ns2_reader *reader, const struct ns_line *line, int64_t from,
                        int64_t to)
{
    struct ns_columns in = {line->text + line->length};

    for (int words = 0; words < 4 && in.at > line->text;) {
        in.at--;
        words += (unsigned char)in.at[0] <= ' ' && (unsigned char)in.at[1] > ' ';
    }
    ns_arena_clear(&reader->scratch);
    give_place(reader, from, &in);
    give_place(reader, to, &in);
}

/* Each function below reads one kind of line, or returns false. */

static bool give(struct ns_ns2_reader *reader, const struct ns_columns *in,
                 const struct ns_value *facts)
{
    if (in->at)
        ns_ns2_give(reader, facts);
    return in->at;
}

static bool give_variable(struct ns_ns2_reader *reader, const struct ns_columns *in, double t,
                          const char *object, struct ns_span name, double value)
{
    struct ns_arena *arena = &reader->scratch;

    name.length -= name.length > 1 && name.text[name.length - 1] == '_';
    return give(reader, in,
                NS_TABLE_OF(HEAD("var", t),
                            NS_TEXT_AT("object", ns_arena_text(arena, object, strlen(object))),
                            NS_TEXT_AT("name", ns_arena_text(arena, name.text, name.length)),
                            NS_REAL_AT("value", value)));
}

static const char *read_agent(struct ns_columns *in, const char *before_port, char text[64])
{
    long long node = ns_columns_int(in);

    ns_columns_expect(in, before_port);
    snprintf(text, 64, "tcp %lld.%lld", node, (long long)ns_columns_int(in));
    return text;
}

/* 0.12345  0  0  3  0  cwnd_ 2.000 */
static bool read_tcp_variable(struct ns_ns2_reader *reader, struct ns_columns in)
{
    char agent[64];
    double t = ns_columns_time(&in);

    read_agent(&in, "", agent);
    ns_columns_int(&in);
    ns_columns_int(&in);

    struct ns_span name = ns_columns_word(&in);
    double value = ns_columns_real(&in);

    return ns_columns_ended(&in) && name.text[name.length - 1] == '_' &&
           give_variable(reader, &in, t, agent, name, value);
}

/* time: 0.1 saddr: 0 sport: 0 ... cwnd: 2.000 ... */
static bool read_tcp_state(struct ns_ns2_reader *reader, struct ns_columns in)
{
    char agent[64];

    ns_columns_expect(&in, "time:");

    double t = ns_columns_time(&in);

    ns_columns_expect(&in, "saddr:");
    read_agent(&in, "sport:", agent);
    ns_columns_seek(&in, "cwnd:");

    double cwnd = ns_columns_real(&in);

    return give_variable(reader, &in, t, agent, NS_SPAN("cwnd"), cwnd);
}

/* Q 0.1 5, and likewise a, p and c */
static bool read_red_variable(struct ns_ns2_reader *reader, struct ns_columns in)
{
    static const char letters[] = "Qapc", *const names[] = {"curq", "ave", "prob1", "cur_max_p"};
    struct ns_span letter = ns_columns_word(&in);
    const char *found = letter.length == 1 ? strchr(letters, letter.text[0]) : NULL;
    double t = ns_columns_time(&in), value = ns_columns_real(&in);

    return found && ns_columns_ended(&in) &&
           give_variable(reader, &in, t, "red", ns_span_of(names[found - letters]), value);
}

/* 0.20000000000000001 2 join-group 1073741824 */
static bool read_membership(struct ns_ns2_reader *reader, struct ns_columns in, double t)
{
    ns_columns_real(&in);

    int64_t node = ns_columns_int(&in);
    struct ns_span word = ns_columns_word(&in);
    int64_t group = ns_columns_int(&in);
    bool joins = in.at && ns_span_is(word, "join-group");

    return in.at && (joins || ns_span_is(word, "leave-group")) &&
           give(reader, &in,
                NS_TABLE_OF(HEAD(joins ? "join" : "leave", t), NS_INT_AT("node", node),
                            NS_INT_AT("group", group)));
}

/* 1073741824 switch tree type */
static bool read_tree_switch(struct ns_ns2_reader *reader, struct ns_columns in, double t)
{
    int64_t group = ns_columns_int(&in);

    ns_columns_expect(&in, "switch tree type");
    return give(reader, &in, NS_TABLE_OF(HEAD("source_trees", t), NS_INT_AT("group", group)));
}

bool ns_ns2_read_group_change(struct ns_ns2_reader *reader, struct ns_columns in, double t)
{
    return read_membership(reader, in, t) || read_tree_switch(reader, in, t);
}

/* The rest of: v 0.5 eval {set sim_annotation {The link fails}} */
static void read_annotation_text(struct ns_ns2_reader *reader, struct ns_columns in, double t)
{
    ns_columns_expect(&in, "{set sim_annotation {");
    if (!in.at || ns_ns2_read_group_change(reader, in, t) || !reader->wants_styles)
        return;

    size_t length = strlen(in.at);

    for (int braces = 0; braces < 2 && length > 0 && in.at[length - 1] == '}'; braces++)
        length--;
    ns_ns2_give(reader,
                NS_TABLE_OF(HEAD("annotation", t),
                            NS_TEXT_AT("text", ns_arena_text(&reader->scratch, in.at, length))));
}

/* v 1.5 link-down 0 1, or an annotation */
static bool read_annotation(struct ns_ns2_reader *reader, struct ns_columns in)
{
    ns_columns_expect(&in, "v ");

    double t = ns_columns_time(&in);
    struct ns_columns failure = in;
    struct ns_span word = ns_columns_word(&in);

    ns_columns_expect(&failure, NS_NS2_ERROR_NOTE);
    if (failure.at) {
        const char *message = ns_arena_text(&reader->scratch, failure.at, strcspn(failure.at, "}"));

        return give(reader, &in, NS_TABLE_OF(HEAD("error", t), NS_TEXT_AT("message", message)));
    }
    if (!ns_span_is(word, "link-down") && !ns_span_is(word, "link-up")) {
        read_annotation_text(reader, in, t);
        return in.at;
    }

    int64_t from = ns_columns_int(&in), to = ns_columns_int(&in);

    reader->has_failed_links = true;
    return give(reader, &in,
                NS_TABLE_OF(HEAD(ns_span_is(word, "link-up") ? "up" : "down", t),
                            NS_INT_AT("from", from), NS_INT_AT("to", to)));
}

static double real_after(struct ns_columns *in, const char *text)
{
    ns_columns_seek(in, text);
    return ns_columns_real(in);
}

/* These lines name a node by its address. */
static int64_t read_node(const struct ns_ns2_reader *reader, struct ns_columns *in)
{
    int64_t address = ns_columns_int(in);

    return reader->survey ? ns_ns2_id_of(reader->survey, address) : address;
}

/* M 2.5 2 (500.00, 100.00, 0.00), (2000.00, 100.00), 10.00 */
static bool read_movement(struct ns_ns2_reader *reader, struct ns_columns in)
{
    ns_columns_expect(&in, "M ");

    double t = ns_columns_time(&in);
    int64_t node = read_node(reader, &in);
    double x = real_after(&in, "("), y = real_after(&in, ",");
    double to_x = real_after(&in, "("), to_y = real_after(&in, ","), speed = real_after(&in, ",");

    return give(reader, &in,
                NS_TABLE_OF(HEAD("move", t), NS_INT_AT("node", node), NS_REAL_AT("x", x),
                            NS_REAL_AT("y", y), NS_REAL_AT("to_x", to_x), NS_REAL_AT("to_y", to_y),
                            NS_REAL_AT("speed", speed)));
}

/* N -t 1.000536 -n 1 -e 4.989660 */
static bool read_energy(struct ns_ns2_reader *reader, struct ns_columns in)
{
    char node[64];

    ns_columns_expect(&in, "N -t");

    double t = ns_columns_time(&in);

    ns_columns_expect(&in, "-n");

    int64_t id = read_node(reader, &in);
    double joules = real_after(&in, "-e");

    if (in.at && joules == 0)
        ns_id_add(&reader->emptied, id);
    snprintf(node, sizeof node, "node %lld", (long long)id);
    return give(
        reader, &in,
        NS_TABLE_OF(HEAD("var", t), NS_INT_AT("node", id),
                    NS_TEXT_AT("object", ns_arena_text(&reader->scratch, node, strlen(node))),
                    NS_TEXT_AT("name", "energy"), NS_REAL_AT("value", joules)));
}

/* SFs 1.5 _0_ 12 [0 -> 3] 1(0) to 1, and the other lines of DSR that follow a packet. If a packet
 * without a route fails at its source, after another failure has ended its flow, no line tells. */
static bool read_dsr_step(struct ns_ns2_reader *reader, struct ns_columns in)
{
    struct ns_span word = ns_columns_word(&in);
    bool is_failure = ns_span_is(word, "SSendFailure"), is_sent = ns_span_is(word, "SFs");

    if (!is_failure && !is_sent && !ns_span_is(word, "SFf") && !ns_span_is(word, "SFESTs"))
        return false;
    ns_columns_time(&in);
    ns_columns_word(&in);

    struct ns_ns2_packet *packet = ns_ns2_packet(&reader->known, ns_columns_int(&in));

    if (in.at && packet)
        packet->may_vanish = is_sent;
    reader->has_dsr_failures |= is_failure;
    return in.at;
}

/* The other log lines of DSR (S), those of DSDV (V) and of queue monitors (q), and TCP's events
 * (E). */
static bool read_log_line(struct ns_ns2_reader *reader, struct ns_columns in)
{
    struct ns_span word = ns_columns_word(&in);

    (void)reader;
    if (word.length == 1 && word.text[0] == 'q')
        ns_columns_expect(&in, "-t");
    ns_columns_time(&in);
    return in.at && strchr(word.length == 1 ? "qSE" : "SV", word.text[0]);
}

static bool names_an_address(const struct ns_ns2_reader *reader)
{
    return !reader->is_surveyed && reader->count > 0 && ns_has(&reader->records[0], NS_KEY_NODE) &&
           reader->records[0].node >= NS_NS2_SECOND_DOMAIN;
}

enum ns_ns2_line ns_ns2_read_note(struct ns_ns2_reader *reader, const struct ns_line *line)
{
    static bool (*const kinds[])(struct ns_ns2_reader *, struct ns_columns) = {
        read_energy,     read_dsr_step, read_tcp_variable, read_red_variable,
        read_annotation, read_movement, read_tcp_state,    read_log_line};

    ns_arena_clear(&reader->scratch);
    for (size_t i = 0; i < NS_COUNT_OF(kinds); i++)
        if (kinds[i](reader, (struct ns_columns){line->text}))
            return names_an_address(reader) ? NS_NS2_UNSURVEYED : NS_NS2_RECORDS;
    return NS_NS2_UNKNOWN;
}
