#include "stats/printer.h"

#include "base/csv.h"
#include "base/json.h"
#include "stats/results.h"

const char *const ns_row_format_names[] = {"table", "jsonl", "csv", "tsv", NULL};

void ns_printer_add(struct ns_printer *printer, const struct ns_value *row)
{
    printer->printed++;
    if (printer->format == NS_ROWS_JSONL)
        ns_json_write_line(printer->out, row);
    else
        NS_PUSH(printer->rows, ns_value_keep(row, &printer->arena));
}

static void add_columns(struct ns_column_list *columns, struct ns_map *known,
                        const struct ns_value *table, bool are_params)
{
    NS_EACH (item, table) {
        if (!item->key ||
            (!are_params && (!strcmp(item->key, "params") || !strcmp(item->key, "units"))))
            continue;

        bool *listed = ns_map_obtain(known, item->key, strlen(item->key), 2 * sizeof *listed);

        if (!listed[are_params])
            NS_PUSH(columns->list, (struct ns_column){item->key, are_params});
        listed[are_params] = true;
    }
}

struct ns_column_list ns_columns_of(const struct ns_value *const *rows, size_t count)
{
    struct ns_column_list columns = {0};
    struct ns_map known = {0};

    for (size_t i = 0; i < count; i++)
        if (ns_value_find(rows[i], "name"))
            add_columns(&columns, &known, NS_TABLE_OF(*ns_value_find(rows[i], "name")), false);
    for (size_t i = 0; i < count; i++)
        add_columns(&columns, &known, ns_value_find(rows[i], "params"), true);
    for (size_t i = 0; i < count; i++)
        add_columns(&columns, &known, rows[i], false);
    ns_map_release(&known);
    return columns;
}

const struct ns_value *ns_column_value(const struct ns_value *row, struct ns_column column)
{
    static const struct ns_value zero = {.type = NS_INT};
    const struct ns_value *value =
        ns_value_find(column.is_param ? ns_value_find(row, "params") : row, column.key);

    if (!value && !column.is_param &&
        !strncmp(column.key, NS_DROPPED_FOR, strlen(NS_DROPPED_FOR)) &&
        !ns_is_interval_key(column.key) && ns_is_number(ns_value_find(row, "dropped")))
        return &zero;
    return value;
}

static void print_separated(struct ns_printer *printer, char separator)
{
    struct ns_column_list columns = ns_columns_of(printer->rows.items, printer->rows.count);
    struct ns_output heading = {0};

    for (size_t i = 0; i < columns.list.count; i++) {
        ns_output_clear(&heading);
        ns_write_format(&heading, "%s%s", columns.list.items[i].is_param ? "params." : "",
                        columns.list.items[i].key);
        ns_csv_write(printer->out, &NS_TEXT_AT(NULL, ns_output_text(&heading)), separator);
        ns_write(printer->out, i + 1 < columns.list.count ? &separator : "\n", 1);
    }
    for (size_t row = 0; row < printer->rows.count; row++) {
        for (size_t i = 0; i < columns.list.count; i++) {
            ns_csv_write(printer->out,
                         ns_column_value(printer->rows.items[row], columns.list.items[i]),
                         separator);
            ns_write(printer->out, i + 1 < columns.list.count ? &separator : "\n", 1);
        }
    }
    ns_output_release(&heading);
    free(columns.list.items);
}

void ns_printer_finish(struct ns_printer *printer)
{
    if (printer->format == NS_ROWS_TABLE)
        ns_print_tables(printer->out, printer->rows.items, printer->rows.count, printer->brief);
    else if (printer->format != NS_ROWS_JSONL)
        print_separated(printer, printer->format == NS_ROWS_CSV ? ',' : '\t');
    free(printer->rows.items);
    ns_arena_release(&printer->arena);
}
