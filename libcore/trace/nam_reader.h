/* Turns the lines of a nam file into our records. Its wired packet lines say what those of ns-2's
 * trace do, so the reader of those follows the packets, and also holds each line's records. */
#ifndef NS_TRACE_NAM_READER_H
#define NS_TRACE_NAM_READER_H

#include "trace/nam_reader_options.h"
#include "trace/nam_survey.h"
#include "trace/ns2_reader.h"

struct ns_nam_node {
    bool is_declared, is_lan;
    bool is_placed;       /* it has had a `place` or a `move` record */
    bool has_coordinates; /* from a line that does not say whether it has a radio */
    double x, y;
    double rate, delay; /* of a LAN */
    const char *colour; /* the last that a line gave it during the run */
};

/* One direction. */
struct ns_nam_link {
    double rate, delay; /* the rate is 0 unless it is known */
    bool is_declared, is_down, is_into_lan;

    /* A packet on the wire, whose arrival will show whether the header has the link right. */
    int64_t probe_uid;
    double probe_due; /* 0 if there is none */
};

/* Zeroed before each run, apart from `ns2`. */
struct ns_nam_reader {
    struct ns_ns2_reader *ns2;
    struct ns_map nodes, links, colours;
    struct ns_map addresses; /* the ids of the nodes whose addresses differ from them, by text */
    struct ns_id_map owners; /* likewise by ns_nam_number_of(): `first` is the id */

    /* For the caller to set for each line, once the input has been surveyed. */
    bool is_surveyed;
    const struct ns_nam_survey *survey; /* NULL unless the run has both wires and radios */

    bool has_version, has_addressed_lines;
    bool has_radios;  /* in the header */
    bool follows_deq; /* the last packet line was a `-` */

    /* By uid, the packets that radios have sent: `first` is when, `second` the node that last had
     * it, and `number` its size. */
    struct ns_id_map by_radio;
    struct ns_map data_types;
    double forgot_at;

    /* Of the packets that are on no wire: the sender, type and receiver, if there is one. */
    struct ns_map unaddressed;
};

/* Whether a line that is nothing of ns-2's trace can be the first of a nam file. */
bool ns_is_nam_line(const struct ns_line *line);

/* Whether the line is about the start, and yet comes later. It belongs to the next run if the line
 * of the version follows, as where two files have been joined. */
bool ns_nam_may_open_next_run(const struct ns_nam_reader *reader, const struct ns_line *line);

/* As ns_ns2_read(). */
enum ns_ns2_line ns_nam_read(struct ns_nam_reader *reader, const struct ns_line *line,
                             bool doubtful, struct ns_error *err);

/* After the last line: marks the flows to which packets without addresses may have belonged. */
void ns_nam_find_gaps(const struct ns_nam_reader *reader);

void ns_nam_reader_release(struct ns_nam_reader *reader);

/* The rest is shared by the parts of the reader. Each of the first three returns false if the line
 * is damaged. */

bool ns_nam_read_wired(struct ns_nam_reader *reader, char letter, struct ns_nam_options *options);
bool ns_nam_read_radio(struct ns_nam_reader *reader, char letter, struct ns_nam_options *options);
bool ns_nam_read_note(struct ns_nam_reader *reader, const struct ns_line *line);

/* These only read the options into a zeroed record. The second needs addresses, and gives them as
 * numbers. */
bool ns_nam_parse_radio(struct ns_nam_options *options, struct ns_record *record);
bool ns_nam_parse_wired(struct ns_nam_options *options, struct ns_record *record);

/* Whether the packet's line shows that the run may have both wires and radios. */
bool ns_nam_needs_survey(struct ns_nam_reader *reader, struct ns_nam_options *options);

/* For a hierarchical address: a number that no node has. */
int64_t ns_nam_number_of(struct ns_span address);

/* The id of the node that has an address, by the header or the survey; or else that number. */
int64_t ns_nam_owner_of(const struct ns_nam_reader *reader, int64_t number);

/* Gives the `node_info` and `place` records that a node lacks, now that it proves to have a radio.
 */
void ns_nam_introduce_radio(struct ns_nam_reader *reader, int64_t id, double t);

static inline struct ns_nam_node *ns_nam_node(struct ns_nam_reader *reader, int64_t id)
{
    return ns_map_obtain(&reader->nodes, &id, sizeof id, sizeof(struct ns_nam_node));
}

static inline struct ns_nam_link *ns_nam_link(struct ns_nam_reader *reader, int64_t from,
                                              int64_t to)
{
    const int64_t key[] = {from, to};

    return ns_map_obtain(&reader->links, key, sizeof key, sizeof(struct ns_nam_link));
}

#endif
