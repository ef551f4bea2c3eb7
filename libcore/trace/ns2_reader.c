#include "trace/ns2_reader.h"

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* After the letter and the time, the old wireless layout has `_node_`; the new one has `-t`. */
static bool is_wireless(const char *text)
{
    for (text++; is_blank(*text);)
        text++;
    if (text[0] == '-' && text[1] == 't')
        return strstr(text, "-Hs") != NULL;
    for (text += strcspn(text, " \t"); is_blank(*text);)
        text++;
    return *text == '_';
}

static bool is_packet_line(const struct ns_line *line)
{
    switch (line->text[0]) {
    case '+':
    case '-':
    case 'r':
    case 'd':
    case 's':
    case 'f':
    case 'D':
    case 'h':
    case 'c':
    case 'e':
        return is_blank(line->text[1]) || line->length == 1;
    default:
        return false;
    }
}

enum ns_ns2_line ns_ns2_read(struct ns_ns2_reader *reader, const struct ns_line *line,
                             bool doubtful, struct ns_error *err)
{
    reader->count = 0;
    if (NS_RARELY(!is_packet_line(line)))
        return doubtful ? NS_NS2_DAMAGED : ns_ns2_read_note(reader, line);

    enum ns_ns2_line result = reader->wireless && is_wireless(line->text)
                                  ? NS_NS2_DAMAGED
                                  : ns_ns2_read_wired(reader, line, doubtful, err);

    if (result != NS_NS2_DAMAGED || doubtful)
        return result;
    if (strchr("hce", line->text[0])) /* RED's variables and scripts use these letters too */
        return ns_ns2_read_note(reader, line);
    if (!is_wireless(line->text))
        return result;
    reader->wireless = true;
    if (reader->time_slack < NS_NS2_WIRED_TICK)
        reader->time_slack = NS_NS2_WIRED_TICK;
    return ns_ns2_read_wireless(reader, line, err);
}

void ns_ns2_name_ends(const struct ns_ns2_reader *reader, struct ns_record *record)
{
    ns_ns2_translate(reader->survey, record);
    ns_ns2_leave_tunnel(reader, record);
}

void ns_ns2_leave_tunnel(const struct ns_ns2_reader *reader, struct ns_record *record)
{
    enum { TUNNEL_PORT = 1 };
    const struct ns_ns2_packet *packet =
        record->sport == TUNNEL_PORT && record->dport == TUNNEL_PORT
            ? ns_ns2_packet(&reader->known, record->uid)
            : NULL;

    if (!packet)
        return;
    record->src = packet->flow->key.src;
    record->sport = packet->flow->key.sport;
    record->dst = packet->flow->key.dst;
    record->dport = packet->flow->key.dport;
    if (strcmp(packet->flow->type, "mobile_ip") == 0)
        record->type = ns_span_of(packet->flow->type);
}

void ns_ns2_reader_release(struct ns_ns2_reader *reader)
{
    ns_ns2_flows_release(&reader->known);
    ns_map_release(&reader->queues);
    ns_map_release(&reader->lans);
    ns_id_map_release(&reader->waiting);
    ns_id_map_release(&reader->emptied);
    ns_id_map_release(&reader->last_departures);
    ns_id_map_release(&reader->places);
    ns_arena_release(&reader->scratch);
    *reader = (struct ns_ns2_reader){
        .wanted = reader->wanted, .wants_styles = reader->wants_styles, .run = reader->run};
}
