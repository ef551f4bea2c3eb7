#include "trace/nam_styles.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

#include "link/link.h"
#include "trace/style.h"

/* A link, or with NS_NO_NODE a node. */
struct subject {
    int64_t from, to;
};

struct mark {
    char color[NS_NAM_WORD], shape[NS_NAM_WORD];
    bool is_shown;
};

static const struct ns_nam_look plain = {"black",  "circle",      .x = NAN,
                                         .y = NAN, .orient = NAN, .queue_at = NAN};

/* A negative number if there is none. */
static int64_t id_in(const struct ns_value *facts, const char *key)
{
    double id = ns_value_number(facts, key, -1);

    return id >= 0 && id <= INT32_MAX ? (int64_t)id : -1;
}

/* Leaves `word` as it is if the key is missing. */
static void read_word(char *word, size_t room, const struct ns_value *facts, const char *key)
{
    const char *text = ns_value_text(facts, key);

    if (!text || !*text)
        return;
    snprintf(word, room, "%s", text);
    for (; *word; word++)
        if (!isalnum((unsigned char)*word) && *word != '#')
            *word = '_';
}

static void read_number(double *number, const struct ns_value *facts, const char *key, double shift)
{
    double given = ns_value_number(facts, key, NAN);

    if (isfinite(given))
        *number = given + shift;
}

static struct ns_nam_look *obtain_look(struct ns_nam_styles *styles, struct subject subject)
{
    struct ns_nam_look *look =
        ns_map_obtain(&styles->looks, &subject, sizeof subject, sizeof *look);

    if (!look->color[0])
        *look = plain;
    return look;
}

const struct ns_nam_look *ns_nam_look_of(const struct ns_nam_styles *styles, int64_t from,
                                         int64_t to)
{
    const struct subject subject = {from, to};
    const struct ns_nam_look *look = ns_map_find(&styles->looks, &subject, sizeof subject);

    return look ? look : &plain;
}

static void note_node(struct ns_nam_look *look, const struct ns_value *facts)
{
    read_word(look->color, sizeof look->color, facts, "color");
    read_word(look->shape, sizeof look->shape, facts, "shape");
    read_number(&look->x, facts, "x", 0);
    read_number(&look->y, facts, "y", 0);
}

static void note_link(struct ns_nam_look *look, struct ns_nam_look *reverse,
                      const struct ns_value *facts)
{
    read_word(look->color, sizeof look->color, facts, "color");
    read_word(reverse->color, sizeof reverse->color, facts, "color");
    read_number(&look->orient, facts, "orient", 0);
    read_number(&reverse->orient, facts, "orient", 180);
    read_number(&look->queue_at, facts, "queue_at", 0);
}

void ns_nam_styles_begin(struct ns_nam_styles *styles, const struct ns_values *records)
{
    for (size_t i = 0; i < records->list.count; i++) {
        const struct ns_value *facts = &records->list.items[i];
        int64_t node = id_in(facts, "node"), from = id_in(facts, "from"), to = id_in(facts, "to"),
                flow = id_in(facts, "flow");

        if (strcmp(facts->key, "style") != 0)
            continue;
        if (node >= 0)
            note_node(obtain_look(styles, (struct subject){node, NS_NO_NODE}), facts);
        else if (flow >= 0)
            read_word(styles->flow_colours[flow % 256], NS_NAM_WORD, facts, "color");
        else
            note_link(obtain_look(styles, (struct subject){from, to}),
                      obtain_look(styles, (struct subject){to, from}), facts);
    }
}

static void begin_line(struct ns_output *out, double now, struct subject subject, const char *trait)
{
    ns_write_format(out, "%c -t %.15g -s %" PRId64, subject.to == NS_NO_NODE ? 'n' : 'l', now,
                    subject.from);
    if (subject.to != NS_NO_NODE)
        ns_write_format(out, " -d %" PRId64, subject.to);
    ns_write_format(out, " -S %s ", trait);
}

/* Each line also has the old value, for nam can play backwards. */
static void change_colour(struct ns_output *out, double now, struct subject subject,
                          struct ns_nam_look *look, const struct ns_value *facts)
{
    char old[NS_NAM_WORD];

    memcpy(old, look->color, sizeof old);
    read_word(look->color, sizeof look->color, facts, "color");
    if (strcmp(old, look->color) == 0)
        return;
    begin_line(out, now, subject, "COLOR");
    ns_write_format(out, "-c %s -o %s", look->color, old);
    if (subject.to == NS_NO_NODE)
        ns_write_format(out, " -i %s -I %s", look->color, old);
    ns_write_char(out, '\n');
}

static void change_label(struct ns_output *out, double now, struct subject subject,
                         struct ns_nam_look *look, const struct ns_value *facts)
{
    const struct {
        const char *key, *name;
        char letter, *value;
    } traits[] = {{"label", "DLABEL", 'l', look->label},
                  {"label_color", "DCOLOR", 'e', look->label_color},
                  {"label_at", "DIRECTION", 'p', look->label_at}};

    for (size_t i = 0; i < NS_COUNT_OF(traits); i++) {
        const char *text = ns_value_text(facts, traits[i].key);
        struct ns_output shown = {0};

        if (!text)
            continue;
        ns_write_inert_text(&shown, text, NS_NAM_TEXT - 1);
        begin_line(out, now, subject, traits[i].name);
        ns_write_format(out, "-%c \"%s\" -%c \"%s\"\n", traits[i].letter, ns_output_text(&shown),
                        toupper(traits[i].letter), traits[i].value);
        snprintf(traits[i].value, NS_NAM_TEXT, "%s", ns_output_text(&shown));
        ns_output_release(&shown);
    }
}

static bool is_node(const struct ns_sim *sim, int64_t id)
{
    return id >= 0 && (size_t)id < ns_node_count(sim);
}

/* nam has no lines for the links between a LAN and its stations. */
static bool is_drawn(const struct ns_sim *sim, struct subject subject)
{
    if (!is_node(sim, subject.from) || !is_node(sim, subject.to))
        return is_node(sim, subject.from) && subject.to == NS_NO_NODE;

    const struct ns_link *link =
        ns_link_to(ns_node_at(sim, (size_t)subject.from), ns_node_at(sim, (size_t)subject.to));

    return link && !link->intercept;
}

static void write_style(struct ns_output *out, struct ns_nam_styles *styles,
                        const struct ns_sim *sim, struct subject subject,
                        const struct ns_value *facts)
{
    if (!is_drawn(sim, subject))
        return;
    change_colour(out, sim->now, subject, obtain_look(styles, subject), facts);
    change_label(out, sim->now, subject, obtain_look(styles, subject), facts);
}

/* A mark that is there already is first removed, or nam would keep both. */
static void write_mark(struct ns_output *out, struct ns_nam_styles *styles, double now,
                       const struct ns_value *facts)
{
    const struct ns_value *removed = ns_value_find(facts, "removed");
    char name[NS_NAM_TEXT] = "mark", key[NS_NAM_TEXT + 32];

    read_word(name, sizeof name, facts, "name");
    snprintf(key, sizeof key, "-s %" PRId64 " -n %s", id_in(facts, "node"), name);

    struct mark *mark = ns_map_obtain(&styles->marks, key, strlen(key), sizeof *mark);

    if (mark->is_shown)
        ns_write_format(out, "m -t %.15g %s -c %s -h %s -X\n", now, key, mark->color, mark->shape);
    *mark =
        (struct mark){"black", "circle", !(removed && removed->type == NS_BOOL && removed->flag)};
    read_word(mark->color, sizeof mark->color, facts, "color");
    read_word(mark->shape, sizeof mark->shape, facts, "shape");
    if (mark->is_shown)
        ns_write_format(out, "m -t %.15g %s -c %s -h %s\n", now, key, mark->color, mark->shape);
}

void ns_write_nam_style(struct ns_output *out, struct ns_nam_styles *styles,
                        const struct ns_sim *sim, const char *ev, const struct ns_value *facts)
{
    if (strcmp(ev, "style") == 0) {
        int64_t from = id_in(facts, "from"), to = id_in(facts, "to");

        write_style(out, styles, sim, (struct subject){id_in(facts, "node"), NS_NO_NODE}, facts);
        if (from >= 0 && to >= 0) {
            write_style(out, styles, sim, (struct subject){from, to}, facts);
            write_style(out, styles, sim, (struct subject){to, from}, facts);
        }
    } else if (strcmp(ev, "mark") == 0 && is_node(sim, id_in(facts, "node"))) {
        write_mark(out, styles, sim->now, facts);
    } else if (strcmp(ev, "annotation") == 0 && ns_value_text(facts, "text")) {
        ns_write_format(out, "v -t %.15g -e sim_annotation %.15g %" PRId64 " ", sim->now, sim->now,
                        ++styles->annotations);
        ns_write_inert_text(out, ns_value_text(facts, "text"), NS_NAM_TEXT - 1);
        ns_write_char(out, '\n');
    }
}

void ns_nam_styles_release(struct ns_nam_styles *styles)
{
    ns_map_release(&styles->looks);
    ns_map_release(&styles->marks);
}
