/* What ns-2's traces give only to a handler that has `wants_styles`. */
#include <stdlib.h>
#include <unistd.h>

#include "trace/reader.h"
#include "unit.h"

static const char trace[] =
    "+ 1.0000 1 2 cbr 500 ------- 0 1.0 2.0 0 0 10.00 20.00 -5.00 30.00\n"
    "- 1.0000 1 2 cbr 500 ------- 0 1.0 2.0 0 0 10.00 20.00 -5.00 30.00\n"
    "r 1.2500 1 2 cbr 500 ------- 0 1.0 2.0 0 0 10.00 20.00 -5.40 30.40\n"
    "v 2 eval {set sim_annotation {A {braced} word}}\n"
    "+ 3.0000 1 2 cbr 500 ------- 0 1.0 2.0 1 1 10.00 20.00 -5.40 30.50\n"
    "d 4.0000 3 -2 cbr 500 ------- 0 3.0 2.0 0 2 1.00 2.00 -999.00 -999.00\n";

struct collector {
    struct ns_trace_handler handler;
    struct ns_output out;
};

static int begin(struct ns_trace_handler *handler, const struct ns_run *run, struct ns_error *err)
{
    (void)handler, (void)run, (void)err;
    return 0;
}

static int collect(struct ns_trace_handler *handler, const struct ns_record *record,
                   struct ns_error *err)
{
    struct ns_output *out = &((struct collector *)handler)->out;
    const char *text = ns_value_text(record->table, "text");

    (void)err;
    if (text)
        ns_write_format(out, "%g: %s; ", record->t, text);
    else
        ns_write_format(out, "%g: %d at %g,%g; ", record->t, (int)record->node,
                        ns_value_number(record->table, "latitude", 999),
                        ns_value_number(record->table, "longitude", 999));
    return 0;
}

static int end(struct ns_trace_handler *handler, const struct ns_run *run,
               const struct ns_record *record, struct ns_error *err)
{
    (void)record;
    return begin(handler, run, err);
}

static void assert_gives(bool wants_styles, const char *expected)
{
    struct collector collector = {
        .handler = {NS_BIT(NS_EV_OTHER), begin, collect, end, .wants_styles = wants_styles}};
    char path[] = "/tmp/nspipe-test-XXXXXX";
    const char *const paths[] = {path};
    int fd = mkstemp(path);
    struct ns_error err;

    assert_int_equal(write(fd, trace, strlen(trace)), strlen(trace));
    close(fd);

    int status =
        ns_read_trace((struct ns_files){.paths = paths, .count = 1}, &collector.handler, &err);

    unlink(path);
    assert_int_equal(status, NS_WHOLE);
    assert_string_equal(ns_output_text(&collector.out), expected);
    ns_output_release(&collector.out);
}

static void annotations_and_new_places_come_if_asked_for(void **state)
{
    (void)state;
    assert_gives(true, "1: 1 at 10,20; 1: 2 at -5,30; 2: A {braced} word; 3: 2 at -5.4,30.5; "
                       "4: 3 at 1,2; ");
    assert_gives(false, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(annotations_and_new_places_come_if_asked_for),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
