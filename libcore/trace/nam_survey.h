/* A nam file's lines at radios have no addresses, but the same packet's lines on a wire have them,
 * and may come later. So a file with both kinds is read twice. The first reading is a survey, which
 * notes the ends of each packet, and which radio has which address. */
#ifndef NS_TRACE_NAM_SURVEY_H
#define NS_TRACE_NAM_SURVEY_H

#include "base/id_map.h"
#include "base/map.h"
#include "trace/record.h"

/* Of one run. Its addresses are numbers, as ns_nam_number_of() gives them. */
struct ns_nam_survey {
    int64_t first_line;
    bool has_wires, has_radios;
    struct ns_map flows, types;
    struct ns_id_map packets; /* by uid */
    struct ns_id_map radios;  /* by address: `first` is the node */
};

/* Of one file. Empty when zeroed. */
struct ns_nam_surveys {
    NS_ARRAY(struct ns_nam_survey) runs;
};

/* Surveys the input from `line`, which it has just given, to its end. */
int ns_nam_survey(struct ns_nam_surveys *surveys, struct ns_input *in, const struct ns_line *line,
                  struct ns_error *err);
void ns_nam_surveys_release(struct ns_nam_surveys *surveys);

/* That of the run which has this line, or NULL unless it has packets on wires and at radios. */
const struct ns_nam_survey *ns_nam_survey_at(const struct ns_nam_surveys *surveys, int64_t line);

/* Gives a radio's record the flow, addresses and sequence number that its packet has on a wire.
 * Returns false if it is on none. */
bool ns_nam_survey_complete(const struct ns_nam_survey *survey, struct ns_record *record);

/* The radio whose agent has sent the record's packet, or NS_NO_NODE. */
int64_t ns_nam_survey_sender(const struct ns_nam_survey *survey, const struct ns_record *record);

#endif
