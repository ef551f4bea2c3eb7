#include "filter/convert.h"

#include "base/csv.h"
#include "base/json.h"
#include "trace/ns2_line.h"
#include "trace/style.h"
#include "trace/writer.h"

const char *const ns_record_format_names[] = {"jsonl", "ns2", "csv", "tsv", NULL};

static const char *heading_of(const struct ns_operand *field, struct ns_arena *arena)
{
    struct ns_output text = {0};

    if (field->kind != NS_PARAMETER)
        return field->name;
    ns_write_format(&text, "params.%s", field->name);
    return ns_output_keep(&text, arena);
}

static void write_json(struct ns_converter *converter, const struct ns_record *record,
                       const struct ns_run *run)
{
    size_t count = converter->chosen->list.count;

    if (count == 0 && record->json.text) {
        ns_write(converter->out, record->json.text, record->json.length);
        ns_write_char(converter->out, '\n');
        return;
    }

    struct ns_value *items = ns_arena_alloc(&converter->scratch, count + 1, sizeof *items);
    struct ns_value table =
        count > 0 ? ns_table_of(items, 0) : *ns_record_table(record, &converter->scratch);

    for (size_t i = 0; i < count; i++) {
        const struct ns_operand *field = &converter->chosen->list.items[i];

        items[table.count] = ns_operand_value(field, record, run, &converter->scratch);
        items[table.count].key = heading_of(field, &converter->scratch);
        table.count += items[table.count].type != NS_NULL;
    }
    ns_json_write_line(converter->out, &table);
}

static uint16_t flag_bits(const struct ns_record *record)
{
    unsigned flags = 0;

    for (size_t bit = 0; ns_has(record, NS_KEY_FLAGS) && NS_FLAG_LETTERS[bit]; bit++)
        if (memchr(record->flags.text, NS_FLAG_LETTERS[bit], record->flags.length))
            flags |= 1U << bit;
    return (uint16_t)flags;
}

enum { LONGEST_NS2_LINE = 1024 };

static int write_ns2(struct ns_converter *converter, const struct ns_record *record,
                     struct ns_error *err)
{
    const uint64_t keys = (NS_BIT(NS_KEY_UID + 1) - NS_BIT(NS_KEY_TYPE)) | NS_BIT(NS_KEY_T) |
                          NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO);
    struct ns_arena *scratch = &converter->scratch;
    bool is_discard = record->ev == NS_EV_DISCARD; /* by a station of a LAN */

    if (ns_has(record, NS_KEY_LAYER) || record->ev == NS_EV_ROW) {
        ns_fail(err, "ns-2's wired format cannot hold %s",
                record->ev == NS_EV_ROW ? "results" : "wireless records");
        return ns_hint(err, "use jsonl, csv or tsv");
    }
    if (record->ev == NS_EV_OTHER && record->table && ns_has(record, NS_KEY_T)) {
        const char *ev = ns_record_value(record, NS_KEY_EV, scratch).text;

        ns_write_ns2_membership(converter->out, record->t, ev, record->table);
        ns_write_ns2_annotation(converter->out, record->t, ev, record->table);
    }
    if ((record->ev > NS_EV_DELIVER && !is_discard && record->ev != NS_EV_FORWARD) ||
        ns_has(record, NS_KEY_NODE))
        return 0;
    if (ns_record_need(record, keys, err) < 0)
        return -1;

    const struct ns_packet packet = {
        .type =
            &(struct ns_packet_type){.name = ns_record_value(record, NS_KEY_TYPE, scratch).text},
        .size = (int32_t)record->size,
        .flags = flag_bits(record),
        .flow = (int32_t)record->flow,
        .src = {(int32_t)record->src, (int32_t)record->sport},
        .dst = {(int32_t)record->dst, (int32_t)record->dport},
        .seq = record->seq,
        .uid = record->uid};
    char *line = ns_output_room(converter->out, LONGEST_NS2_LINE);

    ns_write_ns2_flat_line(
        converter->out, record->t,
        &(struct ns_packet_event){is_discard ? NS_DROP : (enum ns_packet_step)record->ev, &packet,
                                  (int32_t)record->from, (int32_t)record->to,
                                  .why = ns_has(record, NS_KEY_WHY)
                                             ? ns_record_value(record, NS_KEY_WHY, scratch).text
                                             : ""});
    if (is_discard && ns_has(record, NS_KEY_WHY) && ns_span_is(record->why, "collision"))
        *line = 'c';
    return 0;
}

static char separator_of(const struct ns_converter *converter)
{
    return converter->format == NS_RECORDS_CSV ? ',' : '\t';
}

/* Without --fields, the columns are the usual keys of packets and variables; or, if the first
 * record is of another kind, its own. */
static void choose_columns(struct ns_converter *converter, const struct ns_record *first)
{
    struct ns_fields *columns = &converter->columns;

    for (size_t i = 0; i < converter->chosen->list.count; i++)
        NS_PUSH(columns->list, converter->chosen->list.items[i]);
    if (columns->list.count > 0)
        return;
    if (first && first->ev > NS_EV_VAR && first->table) {
        NS_EACH (item, first->table)
            NS_PUSH(columns->list,
                    (struct ns_operand){
                        NS_OTHER_KEY,
                        .name = ns_arena_text(&converter->arena, item->key, strlen(item->key))});
    }
    if (columns->list.count > 0)
        return;
    for (enum ns_key key = 0; key <= NS_KEY_UNIT; key++)
        NS_PUSH(columns->list, (struct ns_operand){NS_QUICK_KEY, key, .name = ns_keys[key].name});
}

static void end_cell(const struct ns_converter *converter, size_t column)
{
    char separator = separator_of(converter);

    ns_write(converter->out, column + 1 < converter->columns.list.count ? &separator : "\n", 1);
}

static void write_heading(struct ns_converter *converter, const struct ns_record *first)
{
    choose_columns(converter, first);
    for (size_t i = 0; i < converter->columns.list.count; i++) {
        ns_csv_write(
            converter->out,
            &NS_TEXT_AT(NULL, heading_of(&converter->columns.list.items[i], &converter->scratch)),
            separator_of(converter));
        end_cell(converter, i);
    }
}

static void write_cells(struct ns_converter *converter, const struct ns_record *record,
                        const struct ns_run *run)
{
    struct ns_record whole = *record;

    if (converter->columns.list.count == 0)
        write_heading(converter, record);
    if (converter->columns.list.items[0].kind == NS_OTHER_KEY)
        whole.table = ns_record_table(record, &converter->scratch);
    for (size_t i = 0; i < converter->columns.list.count; i++) {
        struct ns_value value =
            ns_operand_value(&converter->columns.list.items[i], &whole, run, &converter->scratch);

        ns_csv_write(converter->out, &value, separator_of(converter));
        end_cell(converter, i);
    }
}

int ns_convert(struct ns_converter *converter, const struct ns_record *record,
               const struct ns_run *run, struct ns_error *err)
{
    ns_arena_clear(&converter->scratch);
    if (converter->format == NS_RECORDS_NS2)
        return write_ns2(converter, record, err);
    if (converter->format == NS_RECORDS_JSONL)
        write_json(converter, record, run);
    else
        write_cells(converter, record, run);
    return 0;
}

void ns_convert_error(struct ns_converter *converter, int64_t run, double t, const char *message)
{
    if (converter->format == NS_RECORDS_JSONL)
        ns_jsonl_format.error(converter->out, run, t, message);
    else if (converter->format == NS_RECORDS_NS2)
        ns_ns2_format.error(converter->out, run, t, message);
}

void ns_converter_finish(struct ns_converter *converter)
{
    if (converter->format >= NS_RECORDS_CSV && converter->columns.list.count == 0)
        write_heading(converter, NULL);
    free(converter->columns.list.items);
    ns_arena_release(&converter->arena);
    ns_arena_release(&converter->scratch);
}
