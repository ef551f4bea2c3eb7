/* nsfilter's language: comparisons of a record's keys, joined by &&, || and !. */
#ifndef NS_FILTER_EXPRESSION_H
#define NS_FILTER_EXPRESSION_H

#include "trace/reader.h"

enum ns_operator {
    NS_OP_EQUAL,
    NS_OP_UNEQUAL,
    NS_OP_AT_MOST,
    NS_OP_AT_LEAST,
    NS_OP_LESS,
    NS_OP_MORE,
    NS_OP_CONTAINS,
    NS_OP_AND,
    NS_OP_OR,
    NS_OP_NOT,
};

enum ns_operand_kind {
    NS_LITERAL,
    NS_QUICK_KEY, /* one of ns_keys */
    NS_OTHER_KEY,
    NS_PARAMETER,
};

struct ns_operand {
    enum ns_operand_kind kind;
    enum ns_key key;
    const char *name;
    struct ns_value literal;
    const char *field;  /* of an NS_OTHER_KEY such as header.ack: the part after the dot */
    bool is_of_packets; /* an NS_OTHER_KEY that the record of any packet may have */
};

struct ns_expression {
    enum ns_operator op;
    struct ns_operand left, right;     /* of a comparison */
    const struct ns_expression *first; /* of the terms of the others */
    const struct ns_expression *next;  /* among the terms of its parent */
};

/* Returns an expression that belongs to `arena`, or NULL. */
const struct ns_expression *ns_expression_parse(const char *text, struct ns_arena *arena,
                                                struct ns_error *err);

/* Reads the name of a key, as in `flow`, `params.rate`, `header.ack` or `.anything`. */
int ns_operand_named(const char *name, struct ns_operand *operand, struct ns_error *err);

/* Whether it has a key that only a record's `table` can tell. */
bool ns_expression_needs_table(const struct ns_expression *expression);

/* `run` may be NULL. A comparison with a key that the record lacks is false. */
bool ns_expression_matches(const struct ns_expression *expression, const struct ns_record *record,
                           const struct ns_run *run);

/* The same, but for the bounds that the expression sets on `t`. */
bool ns_expression_matches_at_some_time(const struct ns_expression *expression,
                                        const struct ns_record *record, const struct ns_run *run);

/* Whether any record of the same flow as this one may match. */
bool ns_expression_allows_flow(const struct ns_expression *expression,
                               const struct ns_record *record, const struct ns_run *run);

/* Whether some record with the same `ev` may match. */
bool ns_expression_allows_kind(const struct ns_expression *expression,
                               const struct ns_record *record, const struct ns_run *run);

/* A key of a record, or null. Text may go into `arena`. */
struct ns_value ns_operand_value(const struct ns_operand *operand, const struct ns_record *record,
                                 const struct ns_run *run, struct ns_arena *arena);

/* What a filter does to one run, as far as can be told before its records. */
struct ns_effect {
    uint64_t kinds;    /* the ns_ev that it may keep */
    unsigned narrowed; /* how it chooses among those */
    double t_from, t_to;
    bool fixes_from; /* it or an earlier filter has set `t_from` */
};

/* `expression` is NULL if everything passes. */
struct ns_effect ns_expression_effect(const struct ns_expression *expression,
                                      const struct ns_run *run);

#endif
