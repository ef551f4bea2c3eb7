/* Turns the lines of an ns-2 trace into our records. Those lines do not say when a packet was sent
 * or delivered, how long it took, or how long a queue is: all that is worked out here, from what is
 * remembered of the packets in flight. */
#ifndef NS_TRACE_NS2_READER_H
#define NS_TRACE_NS2_READER_H

#include "base/id_map.h"
#include "base/map.h"
#include "trace/record.h"

enum ns_ns2_line {
    NS_NS2_RECORDS, /* none or more */
    NS_NS2_UNKNOWN, /* nothing that ns-2 writes */
    NS_NS2_DAMAGED, /* a packet line that cannot be read, as *err tells */
};

enum { NS_NS2_MOST_RECORDS = 2 };

/* Zeroed before each run, apart from `wanted`. */
struct ns_ns2_reader {
    unsigned wanted;

    /* What the last line gave. `run` is for the caller to set. */
    struct ns_record records[NS_NS2_MOST_RECORDS];
    size_t count;

    double now;     /* of the last packet line */
    bool went_back; /* the last line is earlier than the one before, and has not been taken in */
    bool wireless;
    struct ns_id_map packets;
    int64_t highest_uid;
    double forgot_at;
    struct ns_map queues, streams, reasons;
    struct ns_arena scratch;
    char flags[8];
};

/* `doubtful` says that the line has no newline, and so may be cut short. */
enum ns_ns2_line ns_ns2_read(struct ns_ns2_reader *reader, const struct ns_line *line,
                             bool doubtful, struct ns_error *err);

/* If only the ends of packets' paths are wanted, passes over the wired lines that are at neither.
 * That is most lines, and can be told without reading a number. */
void ns_ns2_skip_unwanted(const struct ns_ns2_reader *reader, struct ns_input *in);

void ns_ns2_reader_release(struct ns_ns2_reader *reader);

/* The rest is shared by the readers of the three layouts. */

enum ns_ns2_line ns_ns2_read_wired(struct ns_ns2_reader *reader, const struct ns_line *line,
                                   bool doubtful, struct ns_error *err);
enum ns_ns2_line ns_ns2_read_wireless(struct ns_ns2_reader *reader, const struct ns_line *line,
                                      struct ns_error *err);

/* Reads a line that is about no packet. */
enum ns_ns2_line ns_ns2_read_note(struct ns_ns2_reader *reader, const struct ns_line *line);

/* Makes `t` the present, or else sets `went_back` and returns false. */
static inline bool ns_ns2_advance(struct ns_ns2_reader *reader, double t)
{
    reader->went_back = t < reader->now;
    if (!reader->went_back)
        reader->now = t;
    return !reader->went_back;
}

/* A difference of two times of a trace, without the noise of the subtraction. */
static inline double ns_ns2_elapsed(double from, double to)
{
    return (double)(int64_t)((to - from) * 1e9 + 0.5) / 1e9;
}

/* Must see each TCP segment at its source. */
void ns_ns2_note_segment(struct ns_ns2_reader *reader, const struct ns_record *record);

/* The `payload` of a delivered packet, which was `size` bytes when it was sent. */
int64_t ns_ns2_payload(struct ns_ns2_reader *reader, const struct ns_record *record, int64_t size);

#endif
