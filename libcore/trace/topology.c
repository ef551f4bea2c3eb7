#include "trace/topology.h"

#include "base/digits.h"
#include "lan/lan.h"
#include "link/capacity.h"
#include "net/agent.h"
#include "wireless/channel.h"

enum { MOST_FACTS = 10 };

struct facts {
    size_t count;
    struct ns_value items[MOST_FACTS];
};

static void add_text(struct facts *facts, const char *key, const char *text)
{
    if (text)
        facts->items[facts->count++] = NS_TEXT_AT(key, text);
}

static void write_facts(const struct ns_writer *writer, const char *ev, const struct facts *facts)
{
    const struct ns_value table = ns_table_of(facts->items, facts->count);

    ns_write_record(writer->out, ev, writer->run, writer->sim->now, &table);
}

/* The skip functions return where what they skip ends, or NULL if it is not there, or `at` is. */
static const char *skip_word(const char *at, const char *word)
{
    return at && word && strncmp(at, word, strlen(word)) == 0 ? at + strlen(word) : NULL;
}

static const char *skip_digits(const char *at)
{
    if (!at || !ns_is_digit(*at))
        return NULL;
    while (ns_is_digit(*at))
        at++;
    return at;
}

static bool is_end(const char *at)
{
    return at && !*at;
}

static bool stands_for(const char *text, const struct ns_node *node)
{
    return is_end(skip_digits(text)) || is_end(skip_word(text, node->object.name));
}

/* Scenario records do not say who chose a name, so those that the front ends make up are known by
 * their shapes: link0-1, flow1 and agent#7 in Lua, and _o12 in Tcl. */
static const char *given_name(const struct ns_object *object)
{
    static const char *const stems[] = {"flow", "agent#", "_o", "lan"};

    for (size_t i = 0; object->name && i < NS_COUNT_OF(stems); i++)
        if (is_end(skip_digits(skip_word(object->name, stems[i]))))
            return NULL;
    return object->name;
}

static const char *given_link_name(const struct ns_link *link)
{
    const char *name = link->object.name, *ends = skip_word(name, "link");
    bool is_made_up =
        link->intercept || stands_for(skip_word(skip_digits(ends), "-"), link->to) ||
        stands_for(skip_word(skip_word(ends, link->from->object.name), "-"), link->to);

    return is_made_up ? NULL : given_name(&link->object);
}

static const char *model_name(const struct ns_object *object)
{
    const struct ns_model *model = ns_model_of(object);

    return model->variant ? model->variant : model->name;
}

static void write_node(const struct ns_writer *writer, const struct ns_node *node)
{
    struct facts facts = {1, {NS_INT_AT("node", node->id)}};

    add_text(&facts, "name", given_name(&node->object));
    add_text(&facts, "object", node->object.name);
    add_text(&facts, "address", node->address_text);
    if (node->address != node->id && !node->address_text)
        facts.items[facts.count++] = NS_INT_AT("address", node->address);
    if (ns_lan_of(node))
        add_text(&facts, "mac", ns_lan_macs[ns_lan_of(node)->mac]);
    write_facts(writer, "node_info", &facts);
}

static void write_link(const struct ns_writer *writer, const struct ns_link *link, const char *name)
{
    struct facts facts = {2, {NS_INT_AT("from", link->from->id), NS_INT_AT("to", link->to->id)}};
    struct ns_value limit;
    struct ns_error no_limit;

    add_text(&facts, "name", name);
    add_text(&facts, "object", link->object.name);
    facts.items[facts.count++] = NS_REAL_AT("rate", link->rate);
    facts.items[facts.count++] = ns_seconds_at("delay", link->delay);
    add_text(&facts, "queue", model_name(&link->queue->object));
    if (ns_get(&link->queue->object, "limit", &limit, &no_limit) == 0 && ns_is_number(&limit)) {
        limit.key = "limit";
        facts.items[facts.count++] = limit;
    }
    write_facts(writer, "link_info", &facts);
}

static void write_capacity(const struct ns_writer *writer, const struct ns_link *link)
{
    struct facts facts = {2, {NS_INT_AT("from", link->from->id), NS_INT_AT("to", link->to->id)}};
    struct ns_arena arena = {0};

    facts.count += ns_schedule_write(&link->capacity->schedule, facts.items + facts.count, &arena);
    write_facts(writer, "capacity_info", &facts);
    ns_arena_release(&arena);
}

struct ns_value ns_varying_links(struct ns_sim *sim)
{
    size_t stages = sim->objects[NS_KIND_STAGE].count, count = 0;
    struct ns_value *items = ns_arena_alloc(&sim->scratch, stages + 1, sizeof *items);

    for (size_t i = 0; i < stages; i++) {
        const struct ns_link *link =
            ((struct ns_stage *)sim->objects[NS_KIND_STAGE].items[i])->link;

        if (!link || !link->capacity)
            continue;

        struct ns_value *ends = ns_arena_alloc(&sim->scratch, 2, sizeof *ends);

        ends[0] = NS_INT_AT("from", link->from->id);
        ends[1] = NS_INT_AT("to", link->to->id);
        items[count++] = ns_table_of(ends, 2);
    }
    return (struct ns_value){
        .type = NS_LIST, .key = "varying_links", .items = items, .count = count};
}

/* The second direction of a duplex link is made right after the first, and shares its name. */
static void write_links(const struct ns_writer *writer)
{
    const struct ns_link *previous = NULL;
    const char *name = NULL;

    for (size_t i = 0; i < writer->sim->objects[NS_KIND_LINK].count; i++) {
        const struct ns_link *link = (void *)writer->sim->objects[NS_KIND_LINK].items[i];

        if (!previous || previous->reverse != link)
            name = given_link_name(link);
        if (name || writer->steps)
            write_link(writer, link, name);
        if (link->capacity && writer->steps & 1U << NS_DEQ)
            write_capacity(writer, link);
        previous = link;
    }
}

static bool can_send(const struct ns_agent *agent)
{
    const struct ns_agent_ops *ops = agent->ops;

    return ops->send_message || ops->supply || ops->write || ops->needs_no_peer;
}

/* Where both ends can send, an application or the name that sim:flow gives tells them apart. */
static bool is_source(const struct ns_agent *agent)
{
    const struct ns_agent *peer = agent->peer;

    if (agent->node && ns_is_group(agent->dst.node))
        return true;
    return agent->node && peer && can_send(agent) &&
           (agent->has_app || !peer->has_app || !can_send(peer)) &&
           !is_end(skip_word(skip_word(agent->object.name, peer->object.name), ".sink"));
}

void ns_write_flow_info(const struct ns_writer *writer, const struct ns_agent *agent)
{
    const char *name = given_name(&agent->object);

    if (!(name || writer->steps) || !is_source(agent))
        return;

    struct facts facts = {5,
                          {NS_INT_AT("flow", agent->flow),
                           NS_INT_AT("src", ns_id_at(writer->sim, agent->src.node)),
                           NS_INT_AT("sport", agent->src.port),
                           NS_INT_AT("dst", ns_id_at(writer->sim, agent->dst.node)),
                           NS_INT_AT("dport", agent->dst.port)}};

    add_text(&facts, "name", name);
    add_text(&facts, "object", agent->object.name);
    add_text(&facts, "transport", model_name(&agent->object));
    write_facts(writer, "flow_info", &facts);
}

/* Several channels share the largest field. */
static void write_field(const struct ns_writer *writer)
{
    double width = 0, height = 0;

    for (size_t i = 0; i < writer->sim->objects[NS_KIND_CHANNEL].count; i++) {
        const struct ns_channel *channel = (void *)writer->sim->objects[NS_KIND_CHANNEL].items[i];

        width = fmax(width, channel->width);
        height = fmax(height, channel->height);
    }
    if (width > 0 && height > 0)
        write_facts(writer, "style",
                    &(struct facts){2, {NS_REAL_AT("width", width), NS_REAL_AT("height", height)}});
}

void ns_write_topology(const struct ns_writer *writer)
{
    const struct ns_sim *sim = writer->sim;

    for (size_t id = 0; id < ns_node_count(sim); id++)
        if (writer->steps || given_name(&ns_node_at(sim, id)->object))
            write_node(writer, ns_node_at(sim, id));
    write_links(writer);
    for (size_t i = 0; i < sim->objects[NS_KIND_AGENT].count; i++)
        ns_write_flow_info(writer, (void *)sim->objects[NS_KIND_AGENT].items[i]);
    write_field(writer);
}
