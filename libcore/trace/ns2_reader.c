#include "trace/ns2_reader.h"

#include "transport/runs.h"

enum { TCP_HEADER = 40 };

/* What a TCP receiver would know. ns-2 does not say what a header is, or what `seq` counts. */
struct stream {
    int64_t header;    /* 40 bytes, unless segment 0 shows that the sender has no SYN */
    bool counts_bytes; /* as FullTcp does; the others count segments */
    int64_t highest_sent, its_payload;
    int64_t expected;
    struct ns_runs beyond_gap;
};

static struct stream *stream_of(struct ns_ns2_reader *reader, const struct ns_record *record)
{
    const int64_t key[] = {record->src, record->sport, record->dst, record->dport};
    struct stream *stream = ns_map_find(&reader->streams, key, sizeof key);

    if (!stream) {
        stream = ns_map_add(&reader->streams, key, sizeof key, sizeof *stream);
        stream->header =
            record->seq == 0 && record->size > 2 * (int64_t)TCP_HEADER ? 0 : TCP_HEADER;
        stream->expected = stream->highest_sent = record->seq;
    }
    return stream;
}

void ns_ns2_note_segment(struct ns_ns2_reader *reader, const struct ns_record *record)
{
    struct stream *stream = stream_of(reader, record);

    if (record->seq <= stream->highest_sent)
        return;
    if (!stream->counts_bytes && stream->its_payload > 1 &&
        record->seq == stream->highest_sent + stream->its_payload) {
        stream->counts_bytes = true;
        if (stream->expected > stream->highest_sent)
            stream->expected = record->seq;
    }
    stream->highest_sent = record->seq;
    stream->its_payload = record->size - stream->header;
}

int64_t ns_ns2_payload(struct ns_ns2_reader *reader, const struct ns_record *record, int64_t size)
{
    if (!ns_span_is(record->type, "tcp") || !ns_has(record, NS_KEY_SEQ))
        return ns_span_is(record->type, "ack") ? 0 : size;

    struct stream *stream = stream_of(reader, record);
    int64_t payload = size > stream->header ? size - stream->header : 0;
    int64_t end = record->seq + (stream->counts_bytes && payload > 0 ? payload : 1);
    struct ns_segment_run run = {{record->seq, end}, .payload = payload};

    if (record->seq < stream->expected)
        return 0;
    if (record->seq > stream->expected || stream->beyond_gap.list.count > 0) {
        if (ns_runs_find(&stream->beyond_gap, record->seq))
            return 0;
        run = *ns_runs_add(&stream->beyond_gap, run);
        if (run.block.left > stream->expected)
            return 0;
        ns_runs_drop_below(&stream->beyond_gap, run.block.right);
    }
    stream->expected = run.block.right;
    return run.payload;
}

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

enum ns_ns2_line ns_ns2_read(struct ns_ns2_reader *reader, const struct ns_line *line,
                             bool doubtful, struct ns_error *err)
{
    char letter = line->text[0];
    bool of_packet = letter == '+' || letter == '-' || letter == 'r' || letter == 'd' ||
                     letter == 's' || letter == 'f' || letter == 'D';

    reader->count = 0;
    if (NS_RARELY(!of_packet || !(is_blank(line->text[1]) || line->length == 1)))
        return doubtful ? NS_NS2_DAMAGED : ns_ns2_read_note(reader, line);

    enum ns_ns2_line result = reader->wireless && is_wireless(line->text)
                                  ? NS_NS2_DAMAGED
                                  : ns_ns2_read_wired(reader, line, doubtful, err);

    if (result != NS_NS2_DAMAGED || doubtful || !is_wireless(line->text))
        return result;
    reader->wireless = true;
    return ns_ns2_read_wireless(reader, line, err);
}

void ns_ns2_reader_release(struct ns_ns2_reader *reader)
{
    for (size_t i = 0; i < reader->streams.values.count; i++)
        free(((struct stream *)reader->streams.values.items[i])->beyond_gap.list.items);
    ns_map_release(&reader->streams);
    ns_map_release(&reader->queues);
    ns_map_release(&reader->reasons);
    ns_id_map_release(&reader->packets);
    ns_arena_release(&reader->scratch);
    *reader = (struct ns_ns2_reader){.wanted = reader->wanted};
}
