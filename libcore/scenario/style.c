#include "scenario/style.h"

#include "base/suggest.h"
#include "link/link.h"
#include "scenario/colours.h"
#include "trace/style.h"
#include "wireless/radio.h"

enum { MOST_FACTS = 10, LONGEST_TEXT = 1000 };

/* The keys of all these records. One that is left out stays NULL, NaN or negative. */
struct request {
    double t, x, y;
    int64_t flow;
    const struct ns_value *node, *link, *orient, *queue_at;
    const char *color, *label, *label_color, *name, *text;
    int label_at, shape;
    bool removed;
};

struct facts {
    size_t count;
    struct ns_value items[MOST_FACTS];
};

struct scheduled_record {
    struct ns_event event;
    const char *ev;
    const struct ns_value *facts;
};

static const char *const shapes[] = {"circle", "box", "hexagon", NULL};
static const char *const sides[] = {"up",       "down",      "left",       "right", "up-left",
                                    "up-right", "down-left", "down-right", NULL};

// clang-format off
#define FIELD(name) NS_FIELD(struct request, name)
#define TIME {FIELD(t), NS_SECONDS, NULL, "0", NS_MAX_TIME}
#define LABEL {FIELD(label)}, {FIELD(label_color)}
// clang-format on

static const struct ns_attr node_keys[] = {
    {FIELD(node)},
    {FIELD(color)},
    LABEL,
    {FIELD(label_at), .choices = sides},
    {FIELD(shape), .choices = shapes},
    {FIELD(x), NS_PLAIN, NULL, "-1e9", "1e9"},
    {FIELD(y), NS_PLAIN, NULL, "-1e9", "1e9"},
    TIME,
    {0},
};

static const struct ns_attr link_keys[] = {
    {FIELD(link)}, {FIELD(color)}, LABEL, {FIELD(orient)}, {FIELD(queue_at)}, TIME, {0},
};

static const struct ns_attr flow_keys[] = {
    {FIELD(flow), NS_PLAIN, NULL, "0", "2147483647"},
    {FIELD(color)},
    TIME,
    {0},
};

static const struct ns_attr mark_keys[] = {
    {FIELD(node), .doc = "The node to mark", .flags = NS_REQUIRED},
    {FIELD(name), .doc = "A name, by which the mark is removed", .flags = NS_REQUIRED},
    {FIELD(color)},
    {FIELD(shape), .choices = shapes},
    {FIELD(removed)},
    TIME,
    {0},
};

static const struct ns_attr annotation_keys[] = {
    {FIELD(text), .doc = "What the viewer is to say", .flags = NS_REQUIRED},
    TIME,
    {0},
};

static void add(struct facts *facts, struct ns_value fact)
{
    facts->items[facts->count++] = fact;
}

static int add_text(struct facts *facts, const char *key, const char *text, struct ns_error *err)
{
    if (!text)
        return 0;
    if (strlen(text) > LONGEST_TEXT) {
        ns_fail(err, "the %s is too long to show", key);
        return ns_hint(err, "use up to %d bytes", LONGEST_TEXT);
    }
    add(facts, NS_TEXT_AT(key, text));
    return 0;
}

static int add_colour(struct facts *facts, const char *key, const char *text, struct ns_error *err)
{
    return text && ns_check_colour(text, err) < 0 ? -1 : add_text(facts, key, text, err);
}

static int add_angle(struct facts *facts, const char *key, const struct ns_value *angle,
                     struct ns_error *err)
{
    char shown[NS_SHOWN_VALUE];

    if (!angle)
        return 0;

    double degrees = ns_is_number(angle)      ? ns_as_real(angle)
                     : angle->type == NS_TEXT ? ns_degrees_of_direction(angle->text)
                                              : NAN;

    if (!(fabs(degrees) <= 360)) {
        ns_fail(err, "%s %s is not a direction", key, ns_value_show(angle, shown));
        return ns_hint(err, "use right, up, left or down, two of them as in right-down, or degrees "
                            "from -360 to 360");
    }
    add(facts, NS_REAL_AT(key, degrees));
    return 0;
}

static int add_place(struct facts *facts, const struct ns_node *node, const struct request *request,
                     struct ns_error *err)
{
    if (isnan(request->x) && isnan(request->y))
        return 0;
    if (isnan(request->x) || isnan(request->y)) {
        ns_fail(err, "the node's place lacks %s", isnan(request->x) ? "x" : "y");
        return ns_hint(err, "give both x and y");
    }
    if (ns_radio_of(node)) {
        ns_fail(err, "a wireless node is drawn where its radio is");
        return ns_hint(err, "to move it, set the radio's x and y");
    }
    add(facts, NS_REAL_AT("x", request->x));
    add(facts, NS_REAL_AT("y", request->y));
    return 0;
}

/* Adds the keys that say which node or link the record is about, and a node's place. */
static int add_subject(struct facts *facts, struct ns_sim *sim, const struct request *request,
                       struct ns_error *err)
{
    if (request->node) {
        const struct ns_node *node = (void *)ns_find(sim, NS_KIND_NODE, request->node, err);

        if (!node)
            return -1;
        add(facts, NS_INT_AT("node", node->id));
        return add_place(facts, node, request, err);
    }
    if (request->link) {
        const struct ns_link *link = (void *)ns_find(sim, NS_KIND_LINK, request->link, err);

        if (!link)
            return -1;
        add(facts, NS_INT_AT("from", link->from->id));
        add(facts, NS_INT_AT("to", link->to->id));
    }
    if (request->flow >= 0)
        add(facts, NS_INT_AT("flow", request->flow));
    return 0;
}

static int list_facts(struct facts *facts, struct ns_sim *sim, const struct request *request,
                      struct ns_error *err)
{
    if ((request->name && !*request->name) || (request->text && !*request->text))
        return ns_fail(err, "the %s is empty", request->name ? "mark's name" : "annotation");
    if (add_subject(facts, sim, request, err) < 0 ||
        add_text(facts, "name", request->name, err) < 0 ||
        add_text(facts, "text", request->text, err) < 0 ||
        add_colour(facts, "color", request->color, err) < 0 ||
        add_text(facts, "label", request->label, err) < 0 ||
        add_colour(facts, "label_color", request->label_color, err) < 0 ||
        add_angle(facts, "orient", request->orient, err) < 0 ||
        add_angle(facts, "queue_at", request->queue_at, err) < 0)
        return -1;
    if (request->label_at >= 0)
        add(facts, NS_TEXT_AT("label_at", sides[request->label_at]));
    if (request->shape >= 0)
        add(facts, NS_TEXT_AT("shape", shapes[request->shape]));
    if (request->removed)
        add(facts, NS_BOOL_AT("removed", true));
    return 0;
}

static const struct form {
    const char *ev, *subject, *owner;
    const struct ns_attr *keys;
} forms[] = {
    {"style", "node", "a node's style", node_keys},
    {"style", "link", "a link's style", link_keys},
    {"style", "flow", "a flow's style", flow_keys},
    {"mark", NULL, "a mark", mark_keys},
    {"annotation", NULL, "an annotation", annotation_keys},
};

static const struct form *form_of(const struct ns_value *record, struct ns_error *err)
{
    const char *kind = ns_value_text(record, "kind");

    for (const struct form *form = forms; kind && form < forms + NS_COUNT_OF(forms); form++)
        if (strcmp(form->ev, kind) == 0 && (!form->subject || ns_value_find(record, form->subject)))
            return form;
    ns_fail(err, "the style does not say what it is for");
    ns_hint(err, "give it a node, a link or a flow");
    return NULL;
}

static void show_scheduled(struct ns_sim *sim, struct ns_event *event)
{
    const struct scheduled_record *record = NS_OWNER(event, struct scheduled_record, event);

    ns_sim_report(sim, record->ev, record->facts);
}

static int schedule(struct ns_sim *sim, double time, const char *ev, const struct ns_value *facts,
                    struct ns_error *err)
{
    int64_t pending = (int64_t)ns_events_count(&sim->events);

    if (time < sim->now) {
        ns_fail(err, "the time %.15g s has passed", time);
        return ns_hint(err, "it is now %.15g s", sim->now);
    }
    if (ns_limit_check(&sim->limits, NS_LIMIT_EVENTS, pending + 1, err) < 0)
        return -1;

    struct scheduled_record *record = ns_arena_alloc(&sim->arena, 1, sizeof *record);

    *record =
        (struct scheduled_record){{.fire = show_scheduled}, ev, ns_value_keep(facts, &sim->arena)};
    ns_sim_schedule(sim, &record->event, time - sim->now);
    return 0;
}

static int add_style(struct ns_scenario *scenario, const struct ns_value *record,
                     struct ns_arena *arena, struct ns_error *err)
{
    static const char *const kind[] = {"kind", NULL};
    const struct form *form = form_of(record, err);
    const struct ns_value keys = ns_value_without(record, kind, arena);
    struct request request = {NAN, NAN, NAN, .flow = -1, .label_at = -1, .shape = -1};
    struct facts facts = {0};

    if (!form || ns_attrs_read(form->keys, form->owner, &keys, arena, &request, err) < 0 ||
        list_facts(&facts, scenario->sim, &request, err) < 0)
        return -1;

    const struct ns_value table = ns_table_of(facts.items, facts.count);

    if (!isnan(request.t))
        return schedule(scenario->sim, request.t, form->ev, &table, err);
    ns_scenario_show(scenario, form->ev, &table);
    return 0;
}

int ns_scenario_add_style(struct ns_scenario *scenario, const struct ns_value *record,
                          struct ns_error *err)
{
    struct ns_arena arena = {0};
    int status = add_style(scenario, record, &arena, err);

    ns_arena_release(&arena);
    return status;
}

void ns_scenario_show(struct ns_scenario *scenario, const char *ev, const struct ns_value *facts)
{
    struct ns_arena *arena = &scenario->sim->arena;

    if (scenario->is_traced) {
        ns_sim_report(scenario->sim, ev, facts);
        return;
    }

    struct ns_value kept = *ns_value_keep(facts, arena);

    kept.key = ns_arena_text(arena, ev, strlen(ev));
    NS_PUSH(scenario->first_styles.list, kept);
}
