/* The generic interface, as a front end uses it. */
#include "net/agent.h"
#include "scenario/registry.h"
#include "sim/command.h"
#include "unit.h"

struct world {
    struct ns_sim *sim;
    struct ns_object *link, *cbr, *udp;
    struct ns_error err;
};

static struct ns_object *make(struct world *world, enum ns_kind kind, const char *name,
                              const struct ns_value *table)
{
    struct ns_object *object = ns_create_from(world->sim, kind, name, table, &world->err);

    if (!object)
        fail_msg("%s", world->err.cause);
    return object;
}

static double number_of(const struct ns_object *object, const char *name)
{
    struct ns_value value = {0};
    struct ns_error err;

    assert_int_equal(ns_get(object, name, &value, &err), 0);
    return ns_as_real(&value);
}

/* 1000 bytes every 10 ms over 1 Mb/s and 5 ms. */
static int build(void **state)
{
    struct world *world = *state = NS_NEW(struct world);

    world->sim = ns_sim_new(ns_models);
    make(world, NS_KIND_NODE, NULL, NULL);
    make(world, NS_KIND_NODE, "far", NULL);
    world->link = make(world, NS_KIND_LINK, "wire",
                       NS_TABLE_OF(NS_INT_AT("from", 0), NS_TEXT_AT("to", "far"),
                                   NS_TEXT_AT("rate", "1Mb"), NS_REAL_AT("delay", 0.005)));
    world->udp = make(world, NS_KIND_AGENT, NULL,
                      NS_TABLE_OF(NS_TEXT_AT("model", "udp"), NS_INT_AT("node", 0)));
    world->cbr =
        make(world, NS_KIND_APP, NULL,
             NS_TABLE_OF(NS_REAL_AT("interval", 0.01), NS_TEXT_AT("model", "cbr"),
                         NS_OBJECT_AT("agent", world->udp), NS_TEXT_AT("packet_size", "1kB")));

    struct ns_object *null = make(world, NS_KIND_AGENT, NULL,
                                  NS_TABLE_OF(NS_TEXT_AT("model", "null"), NS_INT_AT("node", 1)));

    return ns_connect((struct ns_agent *)world->udp, (struct ns_agent *)null, &world->err);
}

static int demolish(void **state)
{
    ns_sim_free(((struct world *)*state)->sim);
    free(*state);
    return 0;
}

static void settings_apply_together(void **state)
{
    struct world *world = *state;

    assert_near(number_of(world->cbr, "rate"), 800000, 0);
    assert_int_equal(ns_set(world->cbr, NS_TABLE_OF(NS_INT_AT("packet_size", 500)), &world->err),
                     0);
    assert_near(number_of(world->cbr, "interval"), 0.005, 0);
}

static void a_refused_setting_changes_nothing(void **state)
{
    struct world *world = *state;

    assert_int_equal(
        ns_set(world->link, NS_TABLE_OF(NS_INT_AT("rate", 5), NS_INT_AT("delay", -1)), &world->err),
        -1);
    assert_string_equal(world->err.cause, "link delay -1 is out of range");
    assert_near(number_of(world->link, "rate"), 1e6, 0);
}

static void a_part_is_named_after_its_owner(void **state)
{
    struct world *world = *state;
    struct ns_object *queue =
        ns_find(world->sim, NS_KIND_QUEUE, &NS_TEXT_AT(NULL, "wire.queue"), &world->err);

    assert_non_null(queue);
    assert_near(number_of(queue, "limit"), 50, 0);
}

static void a_run_can_be_halted_read_and_resumed(void **state)
{
    struct world *world = *state;

    assert_int_equal(ns_schedule(world->cbr, 1, "start", NULL, &world->err), 0);
    ns_sim_halt_at(world->sim, 1.095);
    assert_int_equal(ns_sim_run(world->sim, &world->err), 0);
    assert_near(number_of(world->cbr, "messages"), 10, 0);
    assert_int_equal(world->sim->packets.in_use, 1); /* sent at 1.09, and 13 ms on its way */
    assert_int_equal(ns_schedule(world->cbr, 1, "stop", NULL, &world->err), -1);
    assert_int_equal(ns_command(world->cbr, "stop", NULL, NULL, &world->err), 0);
    assert_int_equal(ns_sim_run(world->sim, &world->err), 0);
    assert_near(world->sim->now, 1.103, 1e-12);
    assert_near(number_of(world->link, "bytes"), 10000, 0);
    assert_int_equal(world->sim->packets.in_use, 0);
}

static void expect_sound(const struct ns_rule *rule, const struct ns_class *class,
                         struct ns_arena *arena)
{
    const struct ns_attr *attr = rule->attr;
    bool is_number = attr->storage == NS_STORE_REAL || attr->storage == NS_STORE_INT;
    struct ns_value initial = ns_attr_load(attr, class->defaults, arena);

    assert_non_null(attr->doc);
    assert_true((attr->storage == NS_STORE_OBJECT) >= (attr->refers != NS_KIND_ANY));
    assert_true((attr->storage == NS_STORE_CHOICE) == (attr->choices != NULL));
    assert_true(!is_number || rule->variable || (attr->min && attr->max));
    assert_true(!is_number || !attr->initial ||
                (ns_as_real(&initial) >= rule->min && ns_as_real(&initial) <= rule->max));
}

static void every_table_is_sound(void **state)
{
    struct ns_sim *sim = ((struct world *)*state)->sim;

    for (const struct ns_model *const *model = ns_models; *model; model++) {
        const struct ns_class *class = ns_class_of(sim, *model);

        assert_non_null((*model)->doc);
        for (size_t i = 0; i < class->rules.count; i++)
            expect_sound(&class->rules.items[i], class, &sim->arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(settings_apply_together, build, demolish),
        cmocka_unit_test_setup_teardown(a_refused_setting_changes_nothing, build, demolish),
        cmocka_unit_test_setup_teardown(a_part_is_named_after_its_owner, build, demolish),
        cmocka_unit_test_setup_teardown(a_run_can_be_halted_read_and_resumed, build, demolish),
        cmocka_unit_test_setup_teardown(every_table_is_sound, build, demolish),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
