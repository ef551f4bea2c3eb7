#include "view/names.h"

#include "base/json.h"
#include "stats/flows.h"

enum { MOST_WORDS = 4096, LONGEST_WORD = 200, MOST_FLOWS = 10000, MOST_VARIABLES = 256 };

struct word {
    int32_t number;
    bool is_sent_by_agents;
};

struct flow {
    int32_t number, type;
    struct ns_view_flow first; /* its id, and the ends of its first packet */
};

struct variable {
    int32_t number, object, name, unit;
};

static struct word *obtain_word(struct ns_view_names *names, struct ns_span text)
{
    size_t length = text.length < LONGEST_WORD ? text.length : LONGEST_WORD;
    struct word *word = ns_map_find(&names->words, text.text, length);

    if (word || names->words.values.count == MOST_WORDS)
        return word;
    word = ns_map_add(&names->words, text.text, length, sizeof *word);
    word->number = (int32_t)names->words.values.count;
    return word;
}

int32_t ns_view_word(struct ns_view_names *names, struct ns_span text)
{
    const struct word *word = text.length > 0 ? obtain_word(names, text) : NULL;

    return word ? word->number : 0;
}

static bool has_addresses(const struct ns_record *packet)
{
    return (packet->has & NS_ADDRESS_KEYS) == NS_ADDRESS_KEYS;
}

/* Without addresses, as in a radio's lines of a nam file, data is what has come from an agent. */
static bool is_control(struct ns_view_names *names, const struct ns_run *run,
                       const struct ns_record *packet)
{
    if (!ns_has(packet, NS_KEY_TYPE))
        return !ns_has(packet, NS_KEY_FLOW);
    if (has_addresses(packet))
        return ns_is_control(run, packet);

    struct word *type = obtain_word(names, packet->type);

    if (type && (packet->ev == NS_EV_SEND || !ns_has(packet, NS_KEY_LAYER)))
        type->is_sent_by_agents = true;
    return !type || !type->is_sent_by_agents;
}

static struct ns_view_flow connection_of(const struct ns_record *packet)
{
    if (!has_addresses(packet))
        return (struct ns_view_flow){0, -1, -1, -1, -1};
    if (ns_view_is_ack(packet))
        return (struct ns_view_flow){0, packet->dst, packet->dport, packet->src, packet->sport};
    return (struct ns_view_flow){0, packet->src, packet->sport, packet->dst, packet->dport};
}

static int32_t obtain_flow(struct ns_view_names *names, const struct ns_record *packet)
{
    const struct ns_view_flow ends = connection_of(packet);
    const struct ns_view_flow key = ns_has(packet, NS_KEY_FLOW) && packet->flow > 0
                                        ? (struct ns_view_flow){.flow = packet->flow}
                                        : ends;
    struct flow *flow = ns_map_find(&names->flows, &key, sizeof key);

    if (flow || names->flows.values.count == MOST_FLOWS)
        return flow ? flow->number : MOST_FLOWS;
    flow = ns_map_add(&names->flows, &key, sizeof key, sizeof *flow);
    *flow = (struct flow){(int32_t)names->flows.values.count - 1, 0, ends};
    flow->first.flow = key.flow;
    if (ns_has(packet, NS_KEY_TYPE))
        flow->type = ns_view_word(names, packet->type);
    return flow->number;
}

/* ns-2 writes a flow's id on a wire, but not at a radio. So a connection keeps its first flow. */
int32_t ns_view_flow_of(struct ns_view_names *names, const struct ns_run *run,
                        const struct ns_record *packet)
{
    if (is_control(names, run, packet))
        return NS_VIEW_NONE;
    if (!run->from_ns2 || !has_addresses(packet))
        return obtain_flow(names, packet);

    const struct ns_view_flow ends = connection_of(packet);
    int32_t *known = ns_map_find(&names->connections, &ends, sizeof ends);

    names->has_radios |= ns_has(packet, NS_KEY_LAYER);
    if (known && names->has_radios)
        return *known;

    int32_t number = obtain_flow(names, packet);

    if (!known && names->connections.values.count < MOST_FLOWS)
        *(int32_t *)ns_map_add(&names->connections, &ends, sizeof ends, sizeof number) = number;
    return number;
}

int32_t ns_view_variable(struct ns_view_names *names, const struct ns_record *sample)
{
    const char *key = ns_variable_key(sample, &names->key);
    size_t length = ns_output_length(&names->key);
    struct variable *variable = ns_map_find(&names->variables, key, length);

    if (variable || names->variables.values.count == MOST_VARIABLES)
        return variable ? variable->number : NS_VIEW_NONE;
    variable = ns_map_add(&names->variables, key, length, sizeof *variable);
    *variable =
        (struct variable){(int32_t)names->variables.values.count - 1,
                          ns_has(sample, NS_KEY_OBJECT) ? ns_view_word(names, sample->object) : 0,
                          ns_view_word(names, sample->name),
                          ns_has(sample, NS_KEY_UNIT) ? ns_view_word(names, sample->unit) : 0};
    return variable->number;
}

static void write_word(const void *word, struct ns_output *out)
{
    ns_json_write_text(out, ns_map_key(word));
}

static void write_flow(const void *item, struct ns_output *out)
{
    const struct flow *flow = item;

    ns_json_write(
        out, NS_TABLE_OF(NS_INT_AT("id", flow->first.flow), NS_INT_AT("type", flow->type),
                         NS_INT_AT("src", flow->first.src), NS_INT_AT("sport", flow->first.sport),
                         NS_INT_AT("dst", flow->first.dst), NS_INT_AT("dport", flow->first.dport)));
}

static void write_variable(const void *item, struct ns_output *out)
{
    const struct variable *variable = item;

    ns_json_write(out, NS_TABLE_OF(NS_INT_AT("object", variable->object),
                                   NS_INT_AT("name", variable->name),
                                   NS_INT_AT("unit", variable->unit)));
}

static void write_list(const char *key, const struct ns_map *map,
                       void (*write_item)(const void *, struct ns_output *), struct ns_output *out)
{
    ns_write_format(out, ",\"%s\":[", key);
    for (size_t i = 0; i < map->values.count; i++) {
        ns_write_text(out, i > 0 ? "," : "");
        write_item(map->values.items[i], out);
    }
    ns_write_char(out, ']');
}

void ns_view_names_write(const struct ns_view_names *names, struct ns_output *out)
{
    write_list("words", &names->words, write_word, out);
    write_list("flows", &names->flows, write_flow, out);
    write_list("variables", &names->variables, write_variable, out);
    ns_write_format(out, ",\"mostFlows\":%d", MOST_FLOWS);
}

void ns_view_names_release(struct ns_view_names *names)
{
    ns_map_release(&names->words);
    ns_map_release(&names->flows);
    ns_map_release(&names->connections);
    ns_map_release(&names->variables);
    ns_output_release(&names->key);
}
