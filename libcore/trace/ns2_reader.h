/* Turns the lines of an ns-2 trace into our records. Those lines do not say when a packet was sent
 * or delivered, how long it took, or how long a queue is: all that is worked out here, from what is
 * remembered of the packets in flight. */
#ifndef NS_TRACE_NS2_READER_H
#define NS_TRACE_NS2_READER_H

#include "trace/columns.h"
#include "trace/ns2_flows.h"
#include "trace/ns2_survey.h"

enum ns_ns2_line {
    NS_NS2_RECORDS,    /* none or more */
    NS_NS2_UNKNOWN,    /* nothing that ns-2 writes */
    NS_NS2_DAMAGED,    /* a packet line that cannot be read, as *err tells */
    NS_NS2_UNSURVEYED, /* it has hierarchical addresses: survey the input, and give it again */
};

enum { NS_NS2_MOST_RECORDS = 4 };

/* The last decimal of a time, in a wired line and in a satellite's. A radio's has nine. */
#define NS_NS2_WIRED_TICK 1e-6
#define NS_NS2_SATELLITE_TICK 1e-4

/* Zeroed before each run, apart from the first three. */
struct ns_ns2_reader {
    uint64_t wanted;
    bool wants_styles; /* see ns_trace_handler */
    int64_t run;

    /* For the caller to set for each line, once the input has been surveyed. */
    bool is_surveyed;
    const struct ns_ns2_survey *survey; /* NULL while addresses are flat */
    int64_t line;

    /* What the last line gave. `run` is for the caller to set. */
    struct ns_record records[NS_NS2_MOST_RECORDS];
    size_t count;

    double now;     /* of the last packet line */
    bool went_back; /* the last line is earlier than the one before, and has not been taken in */
    bool wireless, has_shared_links; /* those of LANs and satellites */
    bool has_dsr_failures, has_aloha;

    /* Lines of different layouts round their times differently, and so may seem to go back by up to
     * this much. */
    double time_slack;

    /* The uid that a wired line has last delivered. At a gateway an AGT line says so again. */
    int64_t wired_delivery, wired_delivery_at;
    bool has_wired_delivery;

    bool has_agent_lines, has_failed_links;
    bool hides_drops; /* only its RTR lines would tell when DSDV has found no base station */

    struct ns_ns2_flows known;
    int64_t highest_uid;
    struct ns_map queues, lans;
    struct ns_id_map waiting; /* by ns_id_on_link(): `first` is since when, `number` how many */
    int64_t last_queued;      /* likewise */
    bool drops_arrival;       /* the last drop was of that packet, as soon as it had come */
    struct ns_id_map emptied; /* the nodes whose batteries are */
    struct ns_id_map last_departures; /* by satellite node: `number` is the uid */
    struct ns_id_map places; /* likewise: the last latitude and longitude that a record gave */
    struct ns_arena scratch;
    char flags[8];
};

/* `doubtful` says that the line has no newline, and so may be cut short. */
enum ns_ns2_line ns_ns2_read(struct ns_ns2_reader *reader, const struct ns_line *line,
                             bool doubtful, struct ns_error *err);

/* If only the ends of packets' paths are wanted, passes over the wired lines that are at neither.
 * That is most lines, and can be told without reading a number. */
void ns_ns2_skip_unwanted(struct ns_ns2_reader *reader, struct ns_input *in);

/* After the last line, call the first, and then the second for each index of `known.flows`. It
 * returns whether that flow has a `gap` record, whose `run` is for the caller to set. */
void ns_ns2_find_gaps(const struct ns_ns2_reader *reader);
bool ns_ns2_gap(const struct ns_ns2_reader *reader, size_t index, struct ns_record *record);

void ns_ns2_reader_release(struct ns_ns2_reader *reader);

/* The rest is shared by the readers of the three layouts, and of nam files. */

/* The kinds of record for which the reader must follow each queue. */
#define NS_NS2_OF_QUEUES \
    (NS_BIT(NS_EV_ENQ) | NS_BIT(NS_EV_DEQ) | NS_BIT(NS_EV_RECV) | NS_BIT(NS_EV_DROP))

enum ns_ns2_line ns_ns2_read_wired(struct ns_ns2_reader *reader, const struct ns_line *line,
                                   bool doubtful, struct ns_error *err);
enum ns_ns2_line ns_ns2_read_wireless(struct ns_ns2_reader *reader, const struct ns_line *line,
                                      struct ns_error *err);

/* Completes `records[0]`, which has the columns of a wired line with this letter, and adds the
 * records that follow from it. The second is for a packet whose addresses are not known. */
void ns_ns2_follow_wired(struct ns_ns2_reader *reader, char letter, bool is_satellite);
void ns_ns2_follow_queue(struct ns_ns2_reader *reader, char letter);

/* Gives the record the letters of a column such as `---A---`. */
void ns_ns2_read_flags(struct ns_ns2_reader *reader, struct ns_record *record,
                       struct ns_span flags);

/* Adds a record to those of the line. The texts of `facts` must last until the next line. Its
 * first three are `ev`, `run` and `t`, and the second is filled in here. */
void ns_ns2_give(struct ns_ns2_reader *reader, const struct ns_value *facts);

/* Gives the record for the text of an annotation, if multicast has written that. */
bool ns_ns2_read_group_change(struct ns_ns2_reader *reader, struct ns_columns in, double t);

/* Adds a `style` record for each end of a satellite's line that is new, or has moved. */
void ns_ns2_give_places(struct ns_ns2_reader *reader, const struct ns_line *line, int64_t from,
                        int64_t to);

/* These only read the columns of a wired line with hierarchical addresses, and of a wireless one.
 * The addresses become numbers, as in wireless lines. */
bool ns_ns2_parse_hierarchical(const struct ns_line *line, struct ns_record *record);
bool ns_ns2_parse_wireless(const struct ns_line *line, struct ns_record *record);

/* In a tunnel, a packet gets the ends of its flow. The first also translates it by the survey. */
void ns_ns2_name_ends(const struct ns_ns2_reader *reader, struct ns_record *record);
void ns_ns2_leave_tunnel(const struct ns_ns2_reader *reader, struct ns_record *record);

/* Reads a line that is about no packet. */
enum ns_ns2_line ns_ns2_read_note(struct ns_ns2_reader *reader, const struct ns_line *line);

/* Makes the record's time the present, or else sets `went_back` and returns false. A time that only
 * rounding has put before the present becomes the present, so that the records stay in order. */
static inline bool ns_ns2_advance(struct ns_ns2_reader *reader, struct ns_record *record)
{
    reader->went_back = record->t + reader->time_slack < reader->now;
    if (reader->went_back)
        return false;
    if (NS_RARELY(record->t < reader->now))
        record->t = reader->now;
    reader->now = record->t;
    return true;
}

#endif
