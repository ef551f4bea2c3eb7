#include "trace/nam_reader.h"

#include "trace/columns.h"

/* The letters that open the lines about packets, and all the others. `c` is both a collision and a
 * colour. */
#define PACKET_LETTERS "+-hrdec"
#define OTHER_LETTERS "VWAcnlLXqmvfaEDPGRTNg"

static bool has_options(const struct ns_line *line)
{
    struct ns_columns in = {line->text + 1};

    return (*in.at == ' ' || *in.at == '\t') && ns_columns_skip_blanks(&in) && *in.at == '-' &&
           !ns_is_digit(in.at[1]);
}

/* The new wireless layout of ns-2's trace has options too. */
bool ns_is_nam_line(const struct ns_line *line)
{
    struct ns_nam_options options;

    if (!strchr(PACKET_LETTERS OTHER_LETTERS, line->text[0]) || !has_options(line) ||
        strstr(line->text, "-Hs"))
        return false;
    ns_nam_parse_options(&options, line->text + 1);
    return ns_nam_has(&options, 't') &&
           (!strchr("rdfN", line->text[0]) || ns_nam_has(&options, 's'));
}

bool ns_nam_may_open_next_run(const struct ns_nam_reader *reader, const struct ns_line *line)
{
    const char letter = line->text[0];
    struct ns_columns in = {line->text + 1};

    if ((letter != 'n' && letter != 'l' && letter != 'm' && letter != 'v') || reader->ns2->now == 0)
        return false;
    ns_columns_expect(&in, "-t");
    return ns_columns_skip_blanks(&in) && (*in.at == '*' || (ns_columns_time(&in) == 0 && in.at));
}

/* No other line shows that its last value is complete. */
static bool looks_whole(const struct ns_line *line, struct ns_nam_options *options)
{
    return line->text[line->length - 1] == '}' ||
           (ns_nam_has(options, 'k') && ns_nam_text(options, 'k').length >= strlen("MAC"));
}

static enum ns_ns2_line read_packet(struct ns_nam_reader *reader, const struct ns_line *line,
                                    bool doubtful, struct ns_error *err)
{
    const char letter = line->text[0];
    struct ns_nam_options options;

    ns_nam_parse_options(&options, line->text + 1);
    if (!reader->is_surveyed && !doubtful && ns_nam_needs_survey(reader, &options))
        return NS_NS2_UNSURVEYED;
    reader->ns2->wireless = reader->survey != NULL;
    if ((!doubtful || looks_whole(line, &options)) &&
        (ns_nam_has(&options, 'k') ? ns_nam_read_radio(reader, letter, &options)
                                   : ns_nam_read_wired(reader, letter, &options)))
        return NS_NS2_RECORDS;
    ns_fail(err, "cannot read this line of a nam file: '%.100s'", line->text);
    ns_hint(err, "a packet's line is like: r -t 0.1 -s 0 -d 1 -p tcp -e 40 -c 1 -i 0 -a 1 "
                 "-x {0.0 3.0 0 ------- null}");
    return NS_NS2_DAMAGED;
}

static bool is_packet_line(const struct ns_line *line)
{
    switch (line->text[0]) {
    case '+':
    case '-':
    case 'h':
    case 'r':
    case 'd':
    case 'e':
        return line->length == 1 || has_options(line);
    case 'c':
        return has_options(line) && strstr(line->text, " -s ");
    default:
        return false;
    }
}

enum ns_ns2_line ns_nam_read(struct ns_nam_reader *reader, const struct ns_line *line,
                             bool doubtful, struct ns_error *err)
{
    reader->ns2->count = 0;
    reader->ns2->went_back = false;
    reader->ns2->time_slack = NS_NS2_WIRED_TICK; /* radios' times are rounded, and others not */
    if (is_packet_line(line))
        return read_packet(reader, line, doubtful, err);
    if (doubtful)
        return NS_NS2_DAMAGED;
    if (line->text[0] == '#')
        return NS_NS2_RECORDS;
    return strchr(OTHER_LETTERS, line->text[0]) && has_options(line) &&
                   ns_nam_read_note(reader, line)
               ? NS_NS2_RECORDS
               : NS_NS2_UNKNOWN;
}

void ns_nam_reader_release(struct ns_nam_reader *reader)
{
    ns_map_release(&reader->nodes);
    ns_map_release(&reader->links);
    ns_map_release(&reader->colours);
    ns_map_release(&reader->addresses);
    ns_id_map_release(&reader->owners);
    ns_id_map_release(&reader->by_radio);
    ns_map_release(&reader->unaddressed);
    ns_map_release(&reader->data_types);
    *reader = (struct ns_nam_reader){.ns2 = reader->ns2};
}
