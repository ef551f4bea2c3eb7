#include "plot/figure.h"
#include "stats/histogram.h"
#include "stats/student.h"
#include "unit.h"

/* From the printed tables of the distribution. */
static void students_t_agrees_with_the_tables(void **state)
{
    (void)state;
    assert_near(ns_student_t(0.95, 1), 12.706, 0.001);
    assert_near(ns_student_t(0.95, 2), 4.303, 0.001);
    assert_near(ns_student_t(0.95, 9), 2.262, 0.001);
    assert_near(ns_student_t(0.99, 4), 4.604, 0.001);
    assert_near(ns_student_t(0.90, 30), 1.697, 0.001);
    assert_near(ns_student_t(0.95, 100000), 1.960, 0.001);
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void quantiles_are_within_half_a_percent(void **state)
{
    enum { COUNT = 1000 };
    struct ns_rng rng = seeded(5);
    struct ns_histogram halves[2] = {0};
    double values[COUNT];

    (void)state;
    for (int i = 0; i < COUNT; i++) {
        values[i] = i % 50 == 0 ? 0 : pow(10, ns_rng_uniform(&rng) * 9 - 7);
        ns_histogram_add(&halves[i % 2], values[i], 1);
    }
    ns_histogram_merge(&halves[0], &halves[1]);
    qsort(values, COUNT, sizeof *values, compare);
    for (int rank = 1; rank <= COUNT; rank++)
        assert_near(ns_histogram_quantile(&halves[0], (double)rank / COUNT), values[rank - 1],
                    values[rank - 1] * 0.005);
    ns_histogram_release(&halves[0]);
    ns_histogram_release(&halves[1]);
}

static void thinning_keeps_every_lone_peak(void **state)
{
    struct ns_series series = {0};
    int peaks = 0, dips = 0;

    (void)state;
    for (int i = 0; i < 1000000; i++)
        ns_series_append(&series, (struct ns_point){i,
                                                    i % 10007 == 5000  ? 9
                                                    : i % 10007 == 900 ? -9
                                                                       : sin(i),
                                                    NAN});
    assert_true(series.points.count <= NS_MOST_POINTS);
    for (size_t i = 0; i < series.points.count; i++) {
        peaks += series.points.items[i].y == 9;
        dips += series.points.items[i].y == -9;
    }
    assert_int_equal(peaks, 100);
    assert_int_equal(dips, 100);
    free(series.points.items);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(students_t_agrees_with_the_tables),
        cmocka_unit_test(quantiles_are_within_half_a_percent),
        cmocka_unit_test(thinning_keeps_every_lone_peak),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
