/* Applies an expression to a record; or, with some keys unknown, to all the records of a kind. */
#include <math.h>

#include "filter/expression.h"

/* In this order, && takes the least of its terms and || the greatest. */
enum truth { NO, MAYBE, YES };

struct subject {
    const struct ns_record *record;
    const struct ns_run *run;
    uint64_t unknown; /* keys that records of this kind may have; bit NS_KEYS for all others */
};

/* As ns_value, but a text need not end in a NUL. */
struct found {
    enum ns_value_type type;
    double number;
    struct ns_span text;
};

static const struct ns_value *find_slowly(const struct ns_operand *operand,
                                          const struct ns_record *record, const struct ns_run *run)
{
    if (operand->kind == NS_LITERAL)
        return &operand->literal;
    if (operand->field)
        return ns_value_find(ns_value_find(record->table, "header"), operand->field);
    if (operand->kind != NS_PARAMETER)
        return ns_value_find(record->table, operand->name);
    return ns_value_find(ns_value_find(run ? run->begin : record->table, "params"), operand->name);
}

/* A key of the user's may have the name of one of our later keys, and another type. */
static inline bool is_quick(const struct ns_operand *operand, const struct ns_record *record)
{
    return operand->kind == NS_QUICK_KEY &&
           ((int)operand->key < NS_FIRST_ADDED_KEY || ns_has(record, operand->key));
}

struct ns_value ns_operand_value(const struct ns_operand *operand, const struct ns_record *record,
                                 const struct ns_run *run, struct ns_arena *arena)
{
    if (operand->kind == NS_QUICK_KEY && ns_has(record, operand->key))
        return ns_record_value(record, operand->key, arena);

    const struct ns_value *value =
        is_quick(operand, record) ? NULL : find_slowly(operand, record, run);

    return value ? *value : (struct ns_value){0};
}

static struct found find_quickly(const struct ns_record *record, enum ns_key key)
{
    const void *field = ns_record_field(record, key);

    if (!ns_has(record, key)) /* no flags are an empty set of them */
        return (struct found){key == NS_KEY_FLAGS && ns_has(record, NS_KEY_UID) ? NS_TEXT : NS_NULL,
                              .text = NS_SPAN("")};
    if (ns_keys[key].type == NS_TEXT)
        return (struct found){NS_TEXT, .text = *(const struct ns_span *)field};
    return (struct found){NS_REAL, .number = ns_keys[key].type == NS_INT
                                                 ? (double)*(const int64_t *)field
                                                 : *(const double *)field};
}

static struct found find(const struct ns_operand *operand, const struct subject *subject)
{
    if (is_quick(operand, subject->record))
        return find_quickly(subject->record, operand->key);

    const struct ns_value *value = find_slowly(operand, subject->record, subject->run);

    if (ns_is_number(value))
        return (struct found){NS_REAL, .number = ns_as_real(value)};
    if (value && value->type == NS_TEXT)
        return (struct found){NS_TEXT, .text = ns_span_of(value->text)};
    return value && value->type == NS_BOOL ? (struct found){NS_BOOL, .number = value->flag}
                                           : (struct found){.type = NS_NULL};
}

static int order_of(const struct found *a, const struct found *b)
{
    if (a->type != NS_TEXT)
        return (a->number > b->number) - (a->number < b->number);

    int order = memcmp(a->text.text, b->text.text,
                       a->text.length < b->text.length ? a->text.length : b->text.length);

    return order ? order : (a->text.length > b->text.length) - (a->text.length < b->text.length);
}

static bool holds(enum ns_operator op, const struct found *a, const struct found *b)
{
    if (a->type == NS_NULL || b->type == NS_NULL)
        return false;
    if (a->type != b->type)
        return op == NS_OP_UNEQUAL;
    if (op == NS_OP_CONTAINS)
        return a->type == NS_TEXT &&
               memmem(a->text.text, a->text.length, b->text.text, b->text.length);

    int order = order_of(a, b);
    const bool outcomes[] = {[NS_OP_EQUAL] = order == 0,
                             [NS_OP_UNEQUAL] = order != 0,
                             [NS_OP_AT_MOST] = order <= 0,
                             [NS_OP_AT_LEAST] = order >= 0,
                             [NS_OP_LESS] = order<0, [NS_OP_MORE] = order> 0};

    return outcomes[op];
}

static bool is_unknown(const struct ns_operand *operand, const struct subject *subject)
{
    if (operand->kind == NS_OTHER_KEY) /* of our own, a packet has one only in `deliver` */
        return subject->unknown && (operand->is_of_packets || subject->record->ev > NS_EV_VAR ||
                                    subject->record->ev == NS_EV_DELIVER);
    return operand->kind == NS_QUICK_KEY && subject->unknown & NS_BIT(operand->key);
}

static enum truth evaluate(const struct ns_expression *expression, const struct subject *subject)
{
    if (expression->op == NS_OP_NOT)
        return YES - evaluate(expression->first, subject);
    if (expression->op < NS_OP_AND) {
        if (is_unknown(&expression->left, subject) || is_unknown(&expression->right, subject))
            return MAYBE;

        struct found left = find(&expression->left, subject),
                     right = find(&expression->right, subject);

        return holds(expression->op, &left, &right) ? YES : NO;
    }

    enum truth decisive = expression->op == NS_OP_AND ? NO : YES, so_far = YES - decisive;

    for (const struct ns_expression *term = expression->first; term && so_far != decisive;
         term = term->next) {
        enum truth truth = evaluate(term, subject);

        so_far = truth == YES - decisive ? so_far : truth;
    }
    return so_far;
}

bool ns_expression_matches(const struct ns_expression *expression, const struct ns_record *record,
                           const struct ns_run *run)
{
    return evaluate(expression, &(struct subject){record, run, 0}) == YES;
}

bool ns_expression_needs_table(const struct ns_expression *expression)
{
    for (const struct ns_expression *term = expression->first; term; term = term->next)
        if (ns_expression_needs_table(term))
            return true;
    return expression->left.kind == NS_OTHER_KEY || expression->right.kind == NS_OTHER_KEY;
}

#define KEY(name) NS_BIT(NS_KEY_##name)
#define FLOW_KEYS (KEY(FLOW) | KEY(TYPE) | KEY(SRC) | KEY(SPORT) | KEY(DST) | KEY(DPORT))
#define PACKET_KEYS (FLOW_KEYS | KEY(SIZE) | KEY(SEQ) | KEY(UID) | KEY(MESSAGE) | KEY(DSCP))
#define PLACE_KEYS (KEY(NODE) | KEY(FROM) | KEY(TO))

/* The keys, beside `ev` and `run`, that a kind of record may have. */
static uint64_t keys_of(enum ns_ev ev)
{
    const uint64_t any_packet = PACKET_KEYS | KEY(T) | KEY(OFFSET) | KEY(FLAGS);
    const uint64_t at_node =
        any_packet | KEY(NODE) | KEY(LAYER) | KEY(HOPS) | KEY(X) | KEY(Y) | KEY(ENERGY);
    const uint64_t on_link = any_packet | KEY(FROM) | KEY(TO);
    const uint64_t keys[] = {
        [NS_EV_SEND] = at_node,
        [NS_EV_ENQ] = on_link | KEY(QLEN),
        [NS_EV_DEQ] = on_link | KEY(QLEN) | KEY(WAIT) | KEY(TX),
        [NS_EV_RECV] = on_link,
        [NS_EV_DROP] = on_link | at_node | KEY(QLEN) | KEY(WHY),
        [NS_EV_DELIVER] = at_node | KEY(WHY) | KEY(DELAY) | KEY(PAYLOAD),
        [NS_EV_FORWARD] = at_node | on_link,
        [NS_EV_HEAR] = at_node,
        [NS_EV_TRANSMIT] = at_node | on_link | KEY(TX),
        [NS_EV_DECODE] = at_node | on_link | KEY(TX),
        [NS_EV_DISCARD] = at_node | on_link | KEY(WHY),
        [NS_EV_VAR] = KEY(T) | KEY(NODE) | KEY(OBJECT) | KEY(NAME) | KEY(VALUE) | KEY(UNIT),
    };

    return ev <= NS_EV_VAR ? keys[ev] : ~(KEY(RUN) | (ns_ev_names[ev] ? KEY(EV) : 0));
}

static uint64_t keys_used(const struct ns_expression *expression)
{
    const struct ns_operand *operands[] = {&expression->left, &expression->right};
    uint64_t keys = 0;

    for (size_t i = 0; i < NS_COUNT_OF(operands); i++)
        if (operands[i]->kind == NS_QUICK_KEY || operands[i]->kind == NS_OTHER_KEY)
            keys |= operands[i]->key < NS_KEYS ? NS_BIT(operands[i]->key)
                                               : KEY(VALUE); /* in no class */
    for (const struct ns_expression *term = expression->first; term; term = term->next)
        keys |= keys_used(term);
    return keys & ~KEY(RUN);
}

static bool is_bound(const struct ns_expression *condition)
{
    return condition->op >= NS_OP_AT_MOST && condition->op <= NS_OP_MORE &&
           condition->left.kind == NS_QUICK_KEY && condition->left.key == NS_KEY_T &&
           condition->right.kind == NS_LITERAL;
}

bool ns_expression_matches_at_some_time(const struct ns_expression *expression,
                                        const struct ns_record *record, const struct ns_run *run)
{
    if (expression->op != NS_OP_AND)
        return is_bound(expression) || ns_expression_matches(expression, record, run);
    for (const struct ns_expression *term = expression->first; term; term = term->next)
        if (!ns_expression_matches_at_some_time(term, record, run))
            return false;
    return true;
}

bool ns_expression_allows_flow(const struct ns_expression *expression,
                               const struct ns_record *record, const struct ns_run *run)
{
    return evaluate(expression, &(struct subject){record, run, ~(FLOW_KEYS | KEY(RUN))}) != NO;
}

bool ns_expression_allows_kind(const struct ns_expression *expression,
                               const struct ns_record *record, const struct ns_run *run)
{
    return evaluate(expression, &(struct subject){record, run, ~(KEY(EV) | KEY(RUN))}) != NO;
}

static enum truth truth_for_kind(const struct ns_expression *expression, enum ns_ev ev,
                                 const struct ns_run *run)
{
    struct ns_record record = {ev, .has = KEY(EV) | KEY(RUN), .run = run->number};

    if (ns_ev_names[ev])
        ns_record_set_ev(&record, ev);
    return evaluate(expression, &(struct subject){&record, run, keys_of(ev)});
}

static void add_bound(const struct ns_expression *bound, struct ns_effect *effect)
{
    effect->narrowed |= NS_BIT(NS_BY_TIME);
    if (bound->op == NS_OP_AT_MOST || bound->op == NS_OP_LESS) {
        effect->t_to = fmin(effect->t_to, bound->right.literal.real);
    } else {
        effect->t_from = fmax(effect->t_from, bound->right.literal.real);
        effect->fixes_from = true;
    }
}

/* A condition on one class of keys keeps whole flows, packets, places or periods, and so leaves
 * some statistics true. One that mixes classes may keep anything. */
static void add_narrowing(const struct ns_expression *condition, const struct ns_run *run,
                          struct ns_effect *effect)
{
    uint64_t keys = keys_used(condition);

    if (condition->op == NS_OP_AND) {
        for (const struct ns_expression *term = condition->first; term; term = term->next)
            add_narrowing(term, run, effect);
    } else if (is_bound(condition)) {
        add_bound(condition, effect);
    } else if (keys & ~KEY(EV)) {
        effect->narrowed |= 1U << (!(keys & ~FLOW_KEYS)     ? NS_BY_FLOW
                                   : !(keys & ~PACKET_KEYS) ? NS_BY_PACKET
                                   : !(keys & ~PLACE_KEYS)  ? NS_BY_PLACE
                                                            : NS_BY_OTHER);
        if (keys & (KEY(T) | KEY(VALUE)) && effect->kinds & NS_BIT(NS_EV_VAR) &&
            truth_for_kind(condition, NS_EV_VAR, run) == MAYBE)
            effect->narrowed |= NS_BIT(NS_BY_SAMPLE);
    }
}

struct ns_effect ns_expression_effect(const struct ns_expression *expression,
                                      const struct ns_run *run)
{
    struct ns_effect effect = {.t_from = run->t_from,
                               .t_to = run->t_to,
                               .fixes_from = ns_value_find(run->begin, "t_from") != NULL};

    for (enum ns_ev ev = 0; ev < NS_EVS; ev++)
        if ((ns_ev_names[ev] || ev == NS_EV_OTHER) &&
            (!expression || truth_for_kind(expression, ev, run) != NO))
            effect.kinds |= NS_BIT(ev);
    if (expression)
        add_narrowing(expression, run, &effect);
    return effect;
}
