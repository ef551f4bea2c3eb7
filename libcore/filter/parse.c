/*  any        = all {"||" all}
 *  all        = term {"&&" term}
 *  term       = "!" term | "(" any ")" | key operator value | key "in" "(" value {"," value} ")"
 */
#include <ctype.h>

#include "base/digits.h"
#include "base/json.h"
#include "base/suggest.h"
#include "base/units.h"
#include "filter/expression.h"
#include "scenario/packet_types.h"
#include "stats/results.h"

struct parser {
    const char *text, *at;
    struct ns_arena *arena;
    struct ns_error *err;
    int depth;
};

/* The keys of the records that are about no one packet. */
static const char *const other_keys[] = {"resent",        "bytes",
                                         "delay_sum",     "jitter_sum",
                                         "rate",          "dequeued",
                                         "bits",          "busy",
                                         "wait_sum",      "qlen_integral",
                                         "start",         "duration",
                                         "rtt",           "arrivals",
                                         "departures",    "marks",
                                         "mean_qlen",     "mean_qbytes",
                                         "bytes_arrived", "bytes_departed",
                                         "bytes_dropped", "z",
                                         "range",         "optimal_hops",
                                         "hops_sum",      "frames",
                                         "routing_sent",  "forwarded",
                                         "energy_tx",     "energy_rx",
                                         "energy_idle",   "to_x",
                                         "to_y",          "speed",
                                         "open",          "port",
                                         "address",       "queue",
                                         "limit",         "transport",
                                         "base64",        "tunnel",
                                         "copies",        "host",
                                         "station",       "previous",
                                         "routes",        "lifetime",
                                         "group",         "color",
                                         "label",         "shape",
                                         "text",          NULL};

/* The kinds of record that ns_ev has no number for. */
static const char *const other_evs[] = {
    "down",        "up",       "ping",         "monitor",         "data", "answer", "reply",
    "treatment",   "handover", "registration", "binding_expired", "join", "leave",  "source_trees",
    "route_table", "style",    "mark",         "annotation",      NULL};

static int refuse_key(const char *name, struct ns_error *err)
{
    struct ns_suggestion suggestion = {.wrong = name};

    for (enum ns_key key = 0; key < NS_KEYS; key++)
        ns_suggest(&suggestion, ns_keys[key].name);
    for (const char *const *key = other_keys; *key; key++)
        ns_suggest(&suggestion, *key);
    for (size_t i = 0; ns_nth_result_key(i); i++)
        ns_suggest(&suggestion, ns_nth_result_key(i)->name);
    ns_fail(err, "unknown key '%.60s' (write .%.60s for one of your own)", name, name);
    return ns_is_packet_field(name)
               ? ns_hint(err, "for the field of a header, write header.%s", name)
               : ns_suggestion_hint(&suggestion, err);
}

static int check_header_field(const char *name, struct ns_error *err)
{
    struct ns_suggestion suggestion = {.wrong = name};

    if (ns_is_packet_field(name))
        return 0;
    ns_suggest_packet_fields(&suggestion);
    ns_fail(err, "no header has a field '%.60s' (write .header.%.60s for one of your own)", name,
            name);
    return ns_suggestion_hint(&suggestion, err);
}

static bool is_known(const char *name)
{
    for (size_t i = 0; ns_nth_result_key(i); i++)
        if (strcmp(ns_nth_result_key(i)->name, name) == 0)
            return true;
    return ns_word_index(other_keys, name) >= 0 || ns_is_interval_key(name) ||
           strncmp(name, NS_DROPPED_FOR, strlen(NS_DROPPED_FOR)) == 0;
}

int ns_operand_named(const char *name, struct ns_operand *operand, struct ns_error *err)
{
    const char *bare = name + (name[0] == '.');

    *operand = (struct ns_operand){
        .kind = NS_OTHER_KEY, .key = ns_key_named(ns_span_of(bare)), .name = bare};
    if (operand->key < NS_KEYS) {
        operand->kind = NS_QUICK_KEY;
    } else if (strncmp(bare, "params.", strlen("params.")) == 0) {
        operand->kind = NS_PARAMETER;
        operand->name += strlen("params.");
    } else if (strncmp(bare, "header.", strlen("header.")) == 0) {
        operand->field = bare + strlen("header.");
        operand->is_of_packets = true;
        return bare == name ? check_header_field(operand->field, err) : 0;
    } else if (strcmp(bare, "header") == 0) {
        operand->is_of_packets = true;
    } else if (!is_known(bare)) {
        operand->is_of_packets = true;
        if (bare == name)
            return refuse_key(name, err);
    }
    return 0;
}

static void skip_spaces(struct parser *parser)
{
    while (isspace((unsigned char)*parser->at))
        parser->at++;
}

static bool is_word_byte(char c)
{
    return c && !isspace((unsigned char)c) && !strchr("=!<>~&|(),\"'", c);
}

static bool accept(struct parser *parser, const char *token)
{
    size_t length = strlen(token);

    skip_spaces(parser);
    if (strncmp(parser->at, token, length) != 0 ||
        (is_word_byte(token[0]) && is_word_byte(parser->at[length])))
        return false;
    parser->at += length;
    return true;
}

static void *expected(const struct parser *parser, const char *what, const char *hint)
{
    if (*parser->at)
        ns_fail(parser->err, "expected %s at column %td, before '%.20s'", what,
                parser->at - parser->text + 1, parser->at);
    else
        ns_fail(parser->err, "expected %s at the end", what);
    ns_hint(parser->err, "%s", hint);
    return NULL;
}

/* Returns NULL if there is no word. */
static const char *take_word(struct parser *parser)
{
    skip_spaces(parser);

    const char *first = parser->at;

    while (is_word_byte(*parser->at))
        parser->at++;
    return parser->at > first ? ns_arena_text(parser->arena, first, (size_t)(parser->at - first))
                              : NULL;
}

/* There are no escapes: a text that holds one kind of quote goes in the other kind. */
static const char *take_quoted(struct parser *parser)
{
    const char *first = parser->at + 1, *end = strchr(first, *parser->at);

    if (!end)
        return expected(parser, "a text with a closing quote", "add the quote");
    parser->at = end + 1;
    return ns_arena_text(parser->arena, first, (size_t)(end - first));
}

static int check_ev(const char *word, struct ns_error *err)
{
    const char *words[NS_EVS + NS_COUNT_OF(other_evs)] = {0};
    size_t count = 0;

    for (enum ns_ev ev = 0; ev < NS_EVS; ev++)
        if (ns_ev_names[ev])
            words[count++] = ns_ev_names[ev];
    memcpy(words + count, other_evs, sizeof other_evs);
    return ns_choose(words, word, "event", err) < 0 ? -1 : 0;
}

static enum ns_unit unit_of(const struct ns_operand *key)
{
    if (key->key == NS_KEY_T || key->key == NS_KEY_WAIT || key->key == NS_KEY_TX ||
        key->key == NS_KEY_DELAY)
        return NS_SECONDS;
    return key->key == NS_KEY_SIZE || key->key == NS_KEY_PAYLOAD ? NS_BYTES : NS_PLAIN;
}

/* A word is a text beside a key of texts, and a number or another key beside a key of numbers. */
static int read_word(const char *word, const struct ns_operand *key, struct ns_operand *value,
                     struct ns_error *err)
{
    bool is_quick = key->kind == NS_QUICK_KEY && (int)key->key < NS_FIRST_ADDED_KEY;
    double number;

    value->literal = NS_TEXT_AT(NULL, word);
    if (is_quick && ns_keys[key->key].type == NS_TEXT)
        return key->key == NS_KEY_EV ? check_ev(word, err) : 0;
    if (ns_parse_quantity(word, unit_of(key), &number) ||
        (!is_quick && ns_guess_quantity(word, &number) != NS_PLAIN)) {
        value->literal = NS_REAL_AT(
            NULL, ns_is_digit(word[strlen(word) - 1]) ? number : ns_round_digits(number, 15));
    } else if (!is_quick && (strcmp(word, "true") == 0 || strcmp(word, "false") == 0)) {
        value->literal = NS_BOOL_AT(NULL, word[0] == 't');
    } else if (is_quick && (ns_operand_named(word, value, err) < 0 ||
                            (value->kind == NS_QUICK_KEY && ns_keys[value->key].type == NS_TEXT))) {
        ns_fail(err, "%s is a number, and '%.60s' is not", key->name, word);
        return ns_hint(err, "use %s, or another key", ns_unit_advice(unit_of(key)));
    }
    return 0;
}

static struct ns_expression *new_expression(const struct parser *parser, enum ns_operator op)
{
    struct ns_expression *expression = ns_arena_alloc(parser->arena, 1, sizeof *expression);

    expression->op = op;
    return expression;
}

static struct ns_expression *parse_value(struct parser *parser, const struct ns_operand *key,
                                         enum ns_operator op)
{
    struct ns_expression *comparison = new_expression(parser, op);
    const char *word = take_word(parser);
    bool is_number = key->kind == NS_QUICK_KEY && ns_keys[key->key].type != NS_TEXT;

    comparison->left = *key;
    if (is_number && op == NS_OP_CONTAINS)
        return expected(parser, "a key of texts before ~", "compare numbers with == or <");
    if (word)
        return read_word(word, key, &comparison->right, parser->err) < 0 ? NULL : comparison;
    if (is_number || (*parser->at != '"' && *parser->at != '\''))
        return expected(parser, is_number ? "a number" : "a value",
                        "compare as in flow == 2 or type == tcp");
    comparison->right.literal = NS_TEXT_AT(NULL, take_quoted(parser));
    return comparison->right.literal.text ? comparison : NULL;
}

static struct ns_expression *parse_list(struct parser *parser, const struct ns_operand *key)
{
    struct ns_expression *any = new_expression(parser, NS_OP_OR), *item;
    const struct ns_expression **end = &any->first;

    if (!accept(parser, "("))
        return expected(parser, "(", "write a list as in flow in (1, 2)");
    do {
        *end = item = parse_value(parser, key, NS_OP_EQUAL);
        if (!item)
            return NULL;
        end = &item->next;
    } while (accept(parser, ","));
    return accept(parser, ")") ? any : expected(parser, ")", "write a list as in flow in (1, 2)");
}

static struct ns_expression *parse_comparison(struct parser *parser)
{
    static const char *const operators[] = {"==", "!=", "<=", ">=", "<", ">", "~"};
    const char *name = take_word(parser);
    struct ns_operand key;

    if (!name)
        return expected(parser, "a key", "compare as in flow == 2 or type == tcp");
    if (ns_operand_named(name, &key, parser->err) < 0)
        return NULL;
    if (accept(parser, "in"))
        return parse_list(parser, &key);
    for (size_t op = 0; op < NS_COUNT_OF(operators); op++)
        if (accept(parser, operators[op]))
            return parse_value(parser, &key, (enum ns_operator)op);
    return expected(parser, "a comparison", "use ==, !=, <, <=, >, >=, ~ or in");
}

static struct ns_expression *parse_joined(struct parser *parser, enum ns_operator op);

static struct ns_expression *parse_term(struct parser *parser)
{
    struct ns_expression *term;

    if (++parser->depth > NS_DEEPEST_NESTING)
        return expected(parser, "less nesting", "take out some brackets");
    if (accept(parser, "!") || accept(parser, "not")) {
        term = new_expression(parser, NS_OP_NOT);
        term->first = parse_term(parser);
        term = term->first ? term : NULL;
    } else if (accept(parser, "(")) {
        term = parse_joined(parser, NS_OP_OR);
        if (term && !accept(parser, ")"))
            term = expected(parser, ")", "close the bracket");
    } else {
        term = parse_comparison(parser);
    }
    parser->depth--;
    return term;
}

static struct ns_expression *parse_joined(struct parser *parser, enum ns_operator op)
{
    struct ns_expression *joined = new_expression(parser, op), *part;
    const struct ns_expression **end = &joined->first;
    bool is_or = op == NS_OP_OR;

    do {
        *end = part = is_or ? parse_joined(parser, NS_OP_AND) : parse_term(parser);
        if (!part)
            return NULL;
        end = &part->next;
    } while (accept(parser, is_or ? "||" : "&&") || accept(parser, is_or ? "or" : "and"));
    return joined->first == part ? part : joined;
}

const struct ns_expression *ns_expression_parse(const char *text, struct ns_arena *arena,
                                                struct ns_error *err)
{
    struct parser parser = {text, text, arena, err, 0};
    const struct ns_expression *expression = parse_joined(&parser, NS_OP_OR);

    skip_spaces(&parser);
    if (expression && *parser.at)
        return expected(&parser, "&& or ||", "join comparisons as in ev == drop && t > 1.5");
    return expression;
}
