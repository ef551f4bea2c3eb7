/* The lines of a nam file that are about no packet: the network, its looks, and what changes. */
#include <math.h>

#include "trace/columns.h"
#include "trace/nam_reader.h"

enum { MOST_FACTS = 12 };

/* A line, and the record that is being made of it. */
struct note {
    struct ns_nam_reader *reader;
    struct ns_nam_options options;
    double t;
    bool is_header; /* its time is `*` */
    struct ns_value facts[MOST_FACTS];
    size_t count;
};

static void add(struct note *note, struct ns_value fact)
{
    note->facts[note->count++] = fact;
}

static void add_text(struct note *note, const char *key, struct ns_span text)
{
    add(note, NS_TEXT_AT(key, ns_arena_text(&note->reader->ns2->scratch, text.text, text.length)));
}

static void add_real(struct note *note, const char *key, double value)
{
    if (isfinite(value))
        add(note, NS_REAL_AT(key, value));
}

static void begin(struct note *note, const char *ev)
{
    note->count = 0;
    add(note, NS_TEXT_AT("ev", ev));
    add(note, NS_INT_AT("run", 0));
    add(note, NS_REAL_AT("t", note->t));
}

static void begin_at_node(struct note *note, const char *ev, int64_t node)
{
    begin(note, ev);
    add(note, NS_INT_AT("node", node));
}

static void begin_on_link(struct note *note, const char *ev, int64_t from, int64_t to)
{
    begin(note, ev);
    add(note, NS_INT_AT("from", from));
    add(note, NS_INT_AT("to", to));
}

static void give(struct note *note)
{
    const struct ns_value table = ns_table_of(note->facts, note->count);

    if (!note->options.is_damaged)
        ns_ns2_give(note->reader->ns2, &table);
}

/* Gives a `style` record, unless nothing has been added since it had `count` facts. */
static void give_if_more(struct note *note, size_t count)
{
    if (note->count > count)
        give(note);
}

static bool has(const struct note *note, char letter)
{
    return ns_nam_has(&note->options, letter);
}

/* Empty if the line lacks the option. */
static struct ns_span text_of(struct note *note, char letter)
{
    return has(note, letter) ? ns_nam_text(&note->options, letter) : NS_SPAN("");
}

static bool has_state(struct note *note, const char *state)
{
    return ns_span_is(text_of(note, 'S'), state);
}

/* ns-2 writes the default where a script has chosen nothing, and a viewer may have a better one. */
static void add_unless(struct note *note, const char *key, char letter, const char *usual)
{
    if (text_of(note, letter).length > 0 && !ns_span_is(text_of(note, letter), usual))
        add_text(note, key, text_of(note, letter));
}

static void add_shape(struct note *note, char letter, const char *usual)
{
    if (ns_span_is(text_of(note, letter), "square"))
        add(note, NS_TEXT_AT("shape", "box"));
    else
        add_unless(note, "shape", letter, usual);
}

/* The changes that nodes and links have in common. */
static void add_changed_look(struct note *note)
{
    if (has_state(note, "COLOR"))
        add_unless(note, "color", 'c', "");
    else if (has_state(note, "DLABEL"))
        add_text(note, "label", ns_nam_text(&note->options, 'l'));
    else if (has_state(note, "DCOLOR"))
        add_unless(note, "label_color", 'e', "");
    else if (has_state(note, "DIRECTION"))
        add_unless(note, "label_at", 'p', "");
}

static void declare_node(struct note *note, int64_t id, struct ns_span address)
{
    struct ns_nam_node *node = ns_nam_node(note->reader, id);
    int64_t number = id;
    bool is_flat =
        address.length == 0 || ns_scan_int(address.text, &number) == address.text + address.length;

    if (!is_flat || number != id)
        *(int64_t *)ns_map_obtain(&note->reader->addresses, address.text, address.length,
                                  sizeof id) = id;
    if (!is_flat)
        ns_id_add(&note->reader->owners, ns_nam_number_of(address))->first = (double)id;
    if (node->is_declared)
        return;
    node->is_declared = true;
    begin_at_node(note, "node_info", id);
    if (!is_flat)
        add_text(note, "address", address);
    else if (number != id)
        add(note, NS_INT_AT("address", number));
    if (node->is_lan) /* no line says which it has */
        add(note, NS_TEXT_AT("mac", "unknown"));
    give(note);
}

static void begin_at_place(struct note *note, const char *ev, int64_t id, double x, double y)
{
    ns_nam_node(note->reader, id)->is_placed = true;
    begin_at_node(note, ev, id);
    add(note, NS_REAL_AT("x", x));
    add(note, NS_REAL_AT("y", y));
}

static NS_NOINLINE void introduce_radio(struct ns_nam_reader *reader, int64_t id, double t)
{
    const struct ns_nam_node *node = ns_nam_node(reader, id);
    struct note note = {reader, .t = t};

    declare_node(&note, id, NS_SPAN(""));
    if (node->has_coordinates && !node->is_placed) {
        begin_at_place(&note, "place", id, node->x, node->y);
        give(&note);
    }
}

void ns_nam_introduce_radio(struct ns_nam_reader *reader, int64_t id, double t)
{
    const struct ns_nam_node *node = ns_nam_node(reader, id);

    if (!node->is_declared || (node->has_coordinates && !node->is_placed))
        introduce_radio(reader, id, t);
}

static double read_bounded(struct note *note, char letter)
{
    double number = ns_nam_real(&note->options, letter);

    note->options.is_damaged |= fabs(number) > 1e15;
    return number;
}

/* n -t * -a 0 -s 0 -S UP -v circle -c black; that of a radio has a size, -z, and no state */
static void read_node_header(struct note *note, int64_t id)
{
    struct ns_nam_node *node = ns_nam_node(note->reader, id);
    bool has_place = has(note, 'x') && has(note, 'y');
    bool is_radio = has(note, 'w') || (has(note, 'z') && !has(note, 'S'));
    double x = has_place ? read_bounded(note, 'x') : 0, y = has_place ? read_bounded(note, 'y') : 0;

    if (note->options.is_damaged)
        return;
    declare_node(note, id, text_of(note, 'a'));
    note->reader->has_radios |= is_radio;
    if (has_place && is_radio && !node->is_placed) { /* a leg that it has begun goes on */
        begin_at_place(note, "place", id, x, y);
        give(note);
    }
    begin_at_node(note, "style", id);

    size_t count = note->count;

    add_unless(note, "color", 'c', "black");
    add_shape(note, 'v', "circle");
    add_unless(note, "label", 'b', "");
    if (has_place && !is_radio) {
        node->has_coordinates = true;
        add_real(note, "x", node->x = x);
        add_real(note, "y", node->y = y);
    }
    give_if_more(note, count);
}

/* The velocity has six decimals, and so a leg's end is known to about a millimetre. */
static double to_thousandths(double number)
{
    return round(number * 1e3) / 1e3;
}

/* n -t 1.5 -s 2 -x 450 -y 100 -U 40 -V 0 -T 10 */
static void read_leg(struct note *note, int64_t id)
{
    double x = read_bounded(note, 'x'), y = read_bounded(note, 'y');
    double seconds = has(note, 'T') ? read_bounded(note, 'T') : 0;
    double u = seconds > 0 ? read_bounded(note, has(note, 'U') ? 'U' : 'u') : 0;
    double v = seconds > 0 ? read_bounded(note, has(note, 'V') ? 'V' : 'v') : 0;
    double speed = round(hypot(u, v) * 1e5) / 1e5;

    if (note->options.is_damaged)
        return;
    declare_node(note, id, NS_SPAN(""));
    begin_at_place(note, speed > 0 ? "move" : "place", id, x, y);
    if (speed > 0) {
        add_real(note, "to_x", to_thousandths(x + u * seconds));
        add_real(note, "to_y", to_thousandths(y + v * seconds));
        add_real(note, "speed", speed);
    }
    give(note);
}

/* ns-2 announces the colour of a battery again at each layer. */
static bool repeats_colour(struct note *note, int64_t id)
{
    struct ns_nam_node *node = ns_nam_node(note->reader, id);
    const struct ns_span name = text_of(note, 'c');
    const char *last = node->colour;

    node->colour = ns_map_key(ns_map_obtain(&note->reader->colours, name.text, name.length, 1));
    return node->colour == last;
}

static void read_node(struct note *note)
{
    int64_t id = ns_nam_int(&note->options, 's');

    if (note->is_header && (!has(note, 'S') || has_state(note, "UP"))) {
        read_node_header(note, id);
    } else if (!has(note, 'S')) {
        read_leg(note, id);
    } else if (has_state(note, "UP") || has_state(note, "DOWN")) {
        begin_at_node(note, has_state(note, "UP") ? "node_up" : "node_down", id);
        give(note);
    } else if (!has_state(note, "COLOR") || !repeats_colour(note, id)) {
        begin_at_node(note, "style", id);

        size_t count = note->count;

        add_changed_look(note);
        give_if_more(note, count);
    }
}

static void declare_direction(struct note *note, int64_t from, int64_t to, double rate,
                              double delay)
{
    struct ns_nam_link *link = ns_nam_link(note->reader, from, to);

    *link = (struct ns_nam_link){rate, delay, .is_declared = true,
                                 .is_into_lan = ns_nam_node(note->reader, to)->is_lan};
    begin_on_link(note, "link_info", from, to);
    add_real(note, "rate", rate);
    add_real(note, "delay", delay);
    give(note);
}

/* One line stands for both directions, unless each has its own. */
static void declare_link(struct note *note, double rate, double delay)
{
    int64_t from = ns_nam_int(&note->options, 's'), to = ns_nam_int(&note->options, 'd');

    if (note->options.is_damaged)
        return;
    declare_direction(note, from, to, rate, delay);
    if (!ns_nam_link(note->reader, to, from)->is_declared)
        declare_direction(note, to, from, rate, delay);
    begin_on_link(note, "style", from, to);

    size_t count = note->count;

    add_unless(note, "color", 'c', "black");
    add_real(note, "orient", ns_nam_degrees(&note->options, has(note, 'o') ? 'o' : 'O'));
    give_if_more(note, count);
}

/* l -t 0.4 -s 0 -d 1 -S DOWN, which comes once for each file that traces the link */
static void read_link_change(struct note *note)
{
    int64_t from = ns_nam_int(&note->options, 's'), to = ns_nam_int(&note->options, 'd');
    struct ns_nam_link *link = ns_nam_link(note->reader, from, to);
    bool is_down = has_state(note, "DOWN");

    if (!is_down && !has_state(note, "UP")) {
        begin_on_link(note, "style", from, to);

        size_t count = note->count;

        note->options.is_damaged |= !has(note, 'S');
        add_changed_look(note);
        give_if_more(note, count);
    } else if (link->is_down != is_down && !note->options.is_damaged) {
        link->is_down = is_down;
        note->reader->ns2->has_failed_links = true;
        begin_on_link(note, is_down ? "down" : "up", from, to);
        give(note);
    }
}

/* l -t * -s 0 -d 1 -S UP -r 1000000 -D 0.01 -c black -o right-down */
static void read_link(struct note *note)
{
    if (note->is_header && (!has(note, 'S') || has_state(note, "UP")))
        declare_link(note, ns_nam_rate(&note->options, 'r'), ns_nam_delay(&note->options, 'D'));
    else
        read_link_change(note);
}

/* X -t * -n 4 -r 10Mb -D 1ms -o left */
static void read_lan(struct note *note)
{
    int64_t id = ns_nam_int(&note->options, 'n');
    double rate = ns_nam_rate(&note->options, 'r'), delay = ns_nam_delay(&note->options, 'D');

    if (note->options.is_damaged)
        return;
    *ns_nam_node(note->reader, id) =
        (struct ns_nam_node){.is_lan = true, .rate = rate, .delay = delay};
    declare_node(note, id, NS_SPAN(""));
}

/* L -t * -s 4 -d 0 -o up */
static void read_station(struct note *note)
{
    const struct ns_nam_node *lan = ns_nam_node(note->reader, ns_nam_int(&note->options, 's'));

    note->options.is_damaged |= !lan->is_lan;
    declare_link(note, lan->rate, lan->delay);
}

/* q -t * -s 0 -d 1 -a 0.5; the lines of a queue monitor have a time, and may have no -a */
static void read_queue(struct note *note)
{
    if (!note->is_header)
        return;
    begin_on_link(note, "style", ns_nam_int(&note->options, 's'), ns_nam_int(&note->options, 'd'));

    size_t count = note->count;

    add_real(note, "queue_at", ns_nam_degrees(&note->options, 'a'));
    give_if_more(note, count);
}

/* c -t * -i 1 -n Blue */
static void read_colour(struct note *note)
{
    begin(note, "style");
    add(note, NS_INT_AT("flow", ns_nam_int(&note->options, 'i')));
    add_text(note, "color", ns_nam_text(&note->options, 'n'));
    give(note);
}

/* W -t * -x 900 -y 300 */
static void read_field(struct note *note)
{
    if (!has(note, 'x') && !note->is_header)
        return;
    begin(note, "style");
    add_real(note, "width", read_bounded(note, 'x'));
    add_real(note, "height", read_bounded(note, 'y'));
    give(note);
}

/* m -t 0.5 -s 3 -n m1 -c blue -h circle, and with -X to remove it */
static void read_mark(struct note *note)
{
    begin_at_node(note, "mark", ns_nam_int(&note->options, 's'));
    add_text(note, "name", ns_nam_text(&note->options, 'n'));
    add_unless(note, "color", 'c', "");
    add_shape(note, 'h', "");
    if (has(note, 'X'))
        add(note, NS_BOOL_AT("removed", true));
    give(note);
}

/* f -t 0.1 -s 0 -d 3 -n cwnd_ -a upload -v 2 -T v; a value may also be a list or a text */
static void read_variable(struct note *note)
{
    struct ns_span name = ns_nam_text(&note->options, 'n'), text = text_of(note, 'v');
    double value;

    if (text.length == 0 || has(note, 'X') ||
        ns_scan_real(text.text, &value) != text.text + text.length)
        return;
    name.length -= name.length > 1 && name.text[name.length - 1] == '_';
    begin(note, "var");
    add_text(note, "object", text_of(note, 'a'));
    add_text(note, "name", name);
    add(note, NS_REAL_AT("value", value));
    give(note);
}

static struct ns_span unquoted(struct ns_span text)
{
    while (text.length > 0 && text.text[text.length - 1] == ' ')
        text.length--;
    if (text.length >= 2 && text.text[0] == '"' &&
        memchr(text.text + 1, '"', text.length - 1) == text.text + text.length - 1)
        return (struct ns_span){text.text + 1, text.length - 2};
    return text;
}

/* In nsrun's nam file, an annotation stands for the `error` record. */
static bool is_failure(const char *text)
{
    return strncmp(text, "\"nsrun: ", strlen("\"nsrun: ")) == 0 ||
           strncmp(text, "\"nsgen: ", strlen("\"nsgen: ")) == 0;
}

/* v -t 0.5 -e sim_annotation 0.5 1 TEXT. What follows the time is a command of Tcl, and not
 * options. Multicast puts the text of its annotations in the place of their number. */
static bool read_command(struct note *note, struct ns_columns in)
{
    struct ns_ns2_reader *ns2 = note->reader->ns2;

    ns_columns_expect(&in, "-t");
    if (ns_columns_skip_blanks(&in) && *in.at == '*')
        in.at++;
    else
        note->t = ns_columns_time(&in);
    note->t = fmax(note->t, ns2->now);

    struct ns_span word = ns_columns_word(&in);

    if (!ns_span_is(ns_span_is(word, "-e") ? ns_columns_word(&in) : word, "sim_annotation"))
        return in.at;
    ns_columns_word(&in);
    if (ns_ns2_read_group_change(ns2, in, note->t))
        return true;
    ns_columns_word(&in);
    if (!ns_columns_skip_blanks(&in))
        return false;
    begin(note, is_failure(in.at) ? "error" : "annotation");
    add_text(note, is_failure(in.at) ? "message" : "text", unquoted(ns_span_of(in.at)));
    give(note);
    return true;
}

/* A second one begins the next run. */
static void read_version(struct note *note)
{
    note->reader->ns2->went_back = note->reader->has_version && note->reader->ns2->now > 0;
    note->reader->has_version = true;
}

bool ns_nam_read_note(struct ns_nam_reader *reader, const struct ns_line *line)
{
    static const struct {
        char letter;
        void (*read)(struct note *note);
    } kinds[] = {{'f', read_variable}, {'n', read_node},    {'l', read_link},  {'m', read_mark},
                 {'X', read_lan},      {'L', read_station}, {'q', read_queue}, {'c', read_colour},
                 {'W', read_field},    {'V', read_version}};
    struct note note = {.reader = reader};

    ns_arena_clear(&reader->ns2->scratch);
    if (line->text[0] == 'v')
        return read_command(&note, (struct ns_columns){line->text + 1});
    for (size_t i = 0; i < NS_COUNT_OF(kinds); i++) {
        if (kinds[i].letter != line->text[0])
            continue;
        ns_nam_parse_options(&note.options, line->text + 1);
        note.t = fmax(ns_nam_time(&note.options), reader->ns2->now);
        note.is_header = ns_span_is(text_of(&note, 't'), "*");
        if (!note.options.is_damaged)
            kinds[i].read(&note);
    }
    return !note.options.is_damaged;
}
