/* Numbers for the words, flows and variables of a run, by which the page refers to them. */
#ifndef NS_VIEW_NAMES_H
#define NS_VIEW_NAMES_H

#include "base/map.h"
#include "trace/reader.h"

enum { NS_VIEW_NONE = -1 };

/* A flow is all packets with one flow id above 0, or else those between two ports. Its
 * acknowledgements belong to it. The rest of the key is then 0, or the id is. */
struct ns_view_flow {
    int64_t flow, src, sport, dst, dport;
};

/* Empty when zeroed. Each map has a limit. */
struct ns_view_names {
    struct ns_map words, flows, variables;
    struct ns_map connections; /* of ns-2's traces: the number of the flow that each belongs to */
    bool has_radios;
    struct ns_output key;
};

/* 0 stands for no word, and for those beyond the limit. */
int32_t ns_view_word(struct ns_view_names *names, struct ns_span text);

/* NS_VIEW_NONE for a control packet. The flows beyond the limit share the last number. */
int32_t ns_view_flow_of(struct ns_view_names *names, const struct ns_run *run,
                        const struct ns_record *packet);

/* NS_VIEW_NONE beyond the limit. */
int32_t ns_view_variable(struct ns_view_names *names, const struct ns_record *sample);

static inline bool ns_view_is_ack(const struct ns_record *packet)
{
    return ns_has(packet, NS_KEY_TYPE) && ns_span_is(packet->type, "ack");
}

/* Writes `,"words":[...],"flows":[...],"variables":[...]`. */
void ns_view_names_write(const struct ns_view_names *names, struct ns_output *out);

void ns_view_names_release(struct ns_view_names *names);

#endif
