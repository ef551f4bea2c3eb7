/* Most changes of bytes only spoil a scenario's JSON. These set an attribute, or give a command, by
 * the models' own tables. */
#include <jansson.h>

#include "fuzz.h"
#include "scenario/registry.h"

static size_t below(struct ns_rng *rng, size_t bound)
{
    return (size_t)ns_rng_integer(rng) % bound;
}

static json_t *some_value(struct ns_rng *rng, const struct ns_attr *attr, const json_t *records)
{
    static const char *const usual[] = {"0",  "1",    "2",   "3",   "7",  "0.001", "0.5",
                                        "40", "1500", "1e5", "1e9", "-1", "1e-12"};
    static const char *const odd[] = {"[]",
                                      "[0]",
                                      "[1,2]",
                                      "[1e9,0,3]",
                                      "[[1,0],[0,1]]",
                                      "\"uniform\"",
                                      "\"pareto\"",
                                      "{\"model\":\"normal\",\"mean\":-1}",
                                      "{\"model\":\"constant\",\"value\":1e300}",
                                      "0",
                                      "1"};
    json_t *name =
        json_object_get(json_array_get(records, below(rng, json_array_size(records))), "name");
    const char *end = below(rng, 2) ? attr->min : attr->max;
    size_t count = 0;

    while (attr->choices && attr->choices[count])
        count++;
    if (count > 0)
        return json_string(attr->choices[below(rng, count)]);
    if (attr->storage == NS_STORE_FLAG)
        return json_boolean(below(rng, 2));
    if (attr->storage > NS_STORE_CHOICE)
        return name && below(rng, 2)
                   ? json_incref(name)
                   : json_loads(odd[below(rng, NS_COUNT_OF(odd))], JSON_DECODE_ANY, NULL);
    return end && below(rng, 2)
               ? json_string(end)
               : json_loads(usual[below(rng, NS_COUNT_OF(usual))], JSON_DECODE_ANY, NULL);
}

static bool has_text(const json_t *record, const char *key, const char *text)
{
    const char *found = json_string_value(json_object_get(record, key));

    return found && strcmp(found, text) == 0;
}

/* Some model of the record's kind; with `is_own`, one that the record names. Or NULL. */
static const struct ns_model *some_model(struct ns_rng *rng, const json_t *record, bool is_own)
{
    const struct ns_model *chosen = NULL;
    size_t seen = 0;

    for (const struct ns_model *const *model = ns_models; *model; model++) {
        bool is_named =
            !json_object_get(record, "model") || has_text(record, "model", (*model)->name);
        bool is_of_kind = json_object_get(record, "kind")
                              ? has_text(record, "kind", ns_kind_names[(*model)->kind])
                              : (*model)->kind == NS_KIND_QUEUE;

        if (is_of_kind && (is_named || !is_own) && below(rng, ++seen) == 0)
            chosen = *model;
    }
    return chosen;
}

static json_t *some_setting(struct ns_rng *rng, const struct ns_class *class, const json_t *records)
{
    const struct ns_attr *attr = class->rules.items[below(rng, class->rules.count)].attr;

    return json_pack("{so}", attr->name, some_value(rng, attr, records));
}

static json_t *some_order(struct ns_rng *rng, const struct ns_class *class, json_t *target,
                          const json_t *records)
{
    const struct ns_command *command =
        class->commands.count && below(rng, 2)
            ? class->commands.items[below(rng, class->commands.count)]
            : NULL;
    json_t *args = json_array();

    for (const struct ns_attr *arg = command ? command->args : NULL; arg && arg->name; arg++)
        json_array_append_new(args, some_value(rng, arg, records));
    if (!command)
        json_array_append_new(args, some_setting(rng, class, records));
    return json_pack("{sssfsOssso}", "kind", "at", "t", (double)below(rng, 30) / 100, "target",
                     target, "do", command ? command->name : "set", "args", args);
}

static void mutate(struct ns_rng *rng, json_t *records, struct ns_sim *sim)
{
    size_t index = below(rng, json_array_size(records)), how = below(rng, 8);
    json_t *record = json_array_get(records, index), *queue = json_object_get(record, "queue");
    json_t *subject = json_is_object(queue) && below(rng, 2) ? queue : record;
    json_t *name = json_object_get(subject, "name");
    const struct ns_model *model = some_model(rng, subject, how > 0);

    if (!model || !ns_class_of(sim, model)->rules.count) {
        if (below(rng, 8) == 0 && index > 0 && index + 1 < json_array_size(records))
            json_array_remove(records, index);
    } else if (how == 0) {
        json_object_set_new(subject, "model", json_string(model->name));
        json_object_del(subject, "variant");
        json_object_set_new(subject, "variant",
                            model->variant ? json_string(model->variant) : NULL);
    } else if (how < 4 && name) {
        json_array_append_new(records, some_order(rng, ns_class_of(sim, model), name, records));
    } else {
        json_object_update_new(subject, some_setting(rng, ns_class_of(sim, model), records));
    }
}

/* The list is empty unless each line is a table. */
static json_t *read_records(const char *text, size_t size)
{
    json_t *records = json_array();

    for (const char *end; (end = memchr(text, '\n', size));
         size -= (size_t)(end + 1 - text), text = end + 1) {
        json_t *record = json_loadb(text, (size_t)(end - text), 0, NULL);
        bool is_table = json_is_object(record);

        if (json_array_append_new(records, record) < 0 || !is_table) {
            json_array_clear(records);
            break;
        }
    }
    return records;
}

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    static struct ns_sim *sim; /* for its classes */
    json_t *records = read_records((const char *)data, size);
    struct ns_output text = {0};
    struct ns_rng rng;

    sim = sim ? sim : ns_sim_new(ns_models);
    ns_rng_seed(&rng, seed % NS_RNG_LARGEST_SEED + 1);
    for (size_t i = below(&rng, 3); i < 3 && json_array_size(records) > 0 && seed % 5 > 0; i++)
        mutate(&rng, records, sim);
    for (size_t i = 0; i < json_array_size(records) && seed % 5 > 0; i++) {
        text.at = ns_output_room(&text, room);
        text.at += json_dumpb(json_array_get(records, i), text.at, room, JSON_COMPACT) % room;
        ns_write_char(&text, '\n');
    }
    json_decref(records);

    size_t length = ns_output_length(&text);

    if (length > 0 && length <= room)
        memcpy(data, text.start, length);
    else
        length = LLVMFuzzerMutate(data, size, room);
    ns_output_release(&text);
    return length;
}
