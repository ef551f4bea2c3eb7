/* PackMime's statistics over ten seeds, against those of ns-2.35 on the same network. Each figure
 * of ns-2 is a mean over seeds and the deviation between them; ours must be within 1.5 deviations.
 */
#include <stdio.h>

#include "base/json.h"
#include "scenario/scenario.h"
#include "unit.h"

enum { SEEDS = 10, MOST = 20000, QUANTILES = 6, LAGS = 5 };
enum { GAP, REQUEST, RESPONSE, TIME, SERIES };

struct figure {
    double mean, deviation;
};

struct log {
    struct ns_observer observer;
    double series[SERIES][MOST], opened[MOST], requests[MOST];
    size_t counts[SERIES];
};

static void note(struct ns_observer *observer, double now, const char *name,
                 const struct ns_value *facts)
{
    struct log *log = (struct log *)observer;
    size_t flow = (size_t)ns_value_number(facts, "flow", 0);

    if (strcmp(name, "response") == 0)
        log->series[TIME][log->counts[TIME]++] =
            1000 * ns_value_number(facts, "response_time", NAN);
    if (strcmp(name, "request") != 0 || log->requests[flow]++ > 0)
        return;
    log->opened[flow] = now;
    if (flow > 0)
        log->series[GAP][log->counts[GAP]++] = 1000 * (now - log->opened[flow - 1]);
    log->series[REQUEST][log->counts[REQUEST]++] = ns_value_number(facts, "request_bytes", NAN);
    log->series[RESPONSE][log->counts[RESPONSE]++] = ns_value_number(facts, "response_bytes", NAN);
}

/* For about 10000 connections. */
static struct log *simulate(int seed, int rate, const char *http)
{
    char lines[7][200] = {
        [1] = "{\"kind\":\"node\"}",
        [2] = "{\"kind\":\"node\"}",
        [3] = "{\"kind\":\"link\",\"from\":0,\"to\":1,\"rate\":\"100Mb\",\"delay\":\"10ms\"}",
        [5] = "{\"kind\":\"at\",\"t\":0,\"target\":\"web\",\"do\":\"start\"}"};
    struct log *log = NS_NEW(struct log);
    struct ns_scenario scenario;
    struct ns_arena arena = {0};
    struct ns_value record;
    struct ns_error err;

    snprintf(lines[0], sizeof *lines, "{\"format\":1,\"seed\":%d}", seed);
    snprintf(
        lines[4], sizeof *lines,
        "{\"kind\":\"app\",\"model\":\"packmime\",\"name\":\"web\",\"clients\":0,\"servers\":1,"
        "\"rate\":%d,\"http\":\"%s\"}",
        rate, http);
    snprintf(lines[6], sizeof *lines, "{\"kind\":\"run\",\"until\":%d}", 10000 / rate);
    for (size_t i = 0; i < NS_COUNT_OF(lines); i++) {
        const struct ns_where nowhere = {0};

        assert_int_equal(ns_json_read(lines[i], strlen(lines[i]), &arena, &record, &err), 0);
        assert_int_equal(
            i == 0 ? ns_scenario_begin(&scenario, &record, 0, nowhere, &(struct ns_host){0}, &err)
                   : ns_scenario_add(&scenario, &record, nowhere, &err),
            0);
    }
    log->observer.record = note;
    ns_sim_observe(scenario.sim, &log->observer);
    assert_int_equal(ns_sim_run(scenario.sim, &err), 0);
    ns_scenario_release(&scenario);
    ns_arena_release(&arena);
    return log;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* How many of the sorted values are below `value`. */
static double count_below(const double *sorted, size_t count, double value)
{
    size_t low = 0;

    while (low < count) {
        size_t middle = (low + count) / 2;

        if (sorted[middle] < value)
            low = middle + 1;
        else
            count = middle;
    }
    return (double)low;
}

/* Adds a tenth of the quantiles of the values, and then of the autocorrelations of their ranks. */
static void measure(double *values, size_t count, double sums[QUANTILES + LAGS])
{
    static const double fractions[QUANTILES] = {0.1, 0.25, 0.5, 0.75, 0.9, 0.99};
    static const size_t lags[LAGS] = {1, 2, 5, 10, 100};
    double *sorted = memcpy(ns_alloc(count, sizeof *values), values, count * sizeof *values);
    double squares = 0;

    qsort(sorted, count, sizeof *sorted, compare);
    for (size_t i = 0; i < QUANTILES; i++)
        sums[i] += sorted[(size_t)(fractions[i] * (double)count)] / SEEDS;
    for (size_t i = 0; i < count; i++) {
        values[i] = count_below(sorted, count, values[i]) - (double)count +
                    count_below(sorted, count, nextafter(values[i], INFINITY));
        squares += values[i] * values[i];
    }
    for (size_t lag = 0; lag < LAGS; lag++)
        for (size_t i = lags[lag]; i < count; i++)
            sums[QUANTILES + lag] += values[i] * values[i - lags[lag]] / squares / SEEDS;
    free(sorted);
}

static void check_http_1_0(int rate, const struct figure expected[SERIES][QUANTILES + LAGS])
{
    double sums[SERIES][QUANTILES + LAGS] = {0};

    for (int seed = 1; seed <= SEEDS; seed++) {
        struct log *log = simulate(seed, rate, "1.0");

        for (size_t series = 0; series < SERIES; series++)
            measure(log->series[series], log->counts[series], sums[series]);
        free(log);
    }
    for (size_t series = 0; series < SERIES; series++)
        for (size_t i = 0; i < QUANTILES + (series == TIME ? 0 : LAGS); i++)
            assert_near(sums[series][i], expected[series][i].mean,
                        1.5 * expected[series][i].deviation);
}

// clang-format off
static void five_connections_a_second(void **state)
{
    static const struct figure expected[SERIES][QUANTILES + LAGS] = {
        {{6.6, 1.2}, {27.0, 3.9}, {93.5, 10}, {251, 21}, {515, 37}, {1358, 70},
         {0.219, 0.014}, {0.149, 0.012}, {0.100, 0.016}, {0.073, 0.018}, {0.025, 0.018}},
        {{277, 15}, {348, 12}, {418, 11}, {516, 47}, {852, 56}, {3062, 834},
         {0.214, 0.016}, {0.136, 0.016}, {0.091, 0.013}, {0.076, 0.023}, {0.025, 0.017}},
        {{128.3, 0.9}, {248, 8.1}, {883, 28}, {5302, 152}, {15034, 348}, {72794, 7388},
         {0.073, 0.010}, {0.092, 0.008}, {0.015, 0.010}, {0.004, 0.008}, {-0.001, 0.007}},
        {{42.6, 0.25}, {60.7, 0.63}, {86.4, 1.8}, {137.8, 2.4}, {177.7, 2.7}, {285, 6.6}}};

    (void)state;
    check_http_1_0(5, expected);
}

static void fifty_connections_a_second(void **state)
{
    static const struct figure expected[SERIES][QUANTILES + LAGS] = {
        {{1.32, 0.14}, {4.28, 0.38}, {11.9, 0.82}, {26.9, 1.3}, {48.9, 2.3}, {110.2, 3.8},
         {0.103, 0.013}, {0.071, 0.010}, {0.045, 0.012}, {0.032, 0.013}, {0.008, 0.012}},
        {{278, 9.5}, {349, 7.9}, {419, 7.1}, {512, 30}, {859, 34}, {3074, 499},
         {0.085, 0.014}, {0.056, 0.013}, {0.035, 0.008}, {0.032, 0.018}, {0.008, 0.015}},
        {{128.7, 0.8}, {252, 7.7}, {897, 33}, {5386, 159}, {15178, 436}, {73765, 5790},
         {0.036, 0.010}, {0.040, 0.009}, {0.005, 0.009}, {0.004, 0.010}, {-0.003, 0.009}},
        {{42.7, 0.19}, {60.9, 0.27}, {86.8, 1.5}, {138.3, 1.8}, {176.7, 2.9}, {286, 9.7}}};

    (void)state;
    check_http_1_0(50, expected);
}
// clang-format on

/* Of the connections of the first 100 s: the mean, the persistent share, and of those the mean and
 * the shares with 2, 3, 4, 5 and more requests. */
static void requests_of_a_connection_under_http_1_1(void **state)
{
    static const struct figure expected[] = {{1.194, 0.011}, {0.0895, 0.003}, {3.16, 0.08},
                                             {0.477, 0.023}, {0.234, 0.014},  {0.127, 0.016},
                                             {0.074, 0.012}, {0.089, 0.016}};
    double sums[NS_COUNT_OF(expected)] = {0};

    (void)state;
    for (int seed = 1; seed <= SEEDS; seed++) {
        struct log *log = simulate(seed, 50, "1.1");
        double connections = 0, requests = 0, having[7] = {0};

        for (size_t flow = 0; log->opened[flow] < 100; flow++) {
            connections++;
            requests += log->requests[flow];
            having[(size_t)fmin(log->requests[flow], 6)]++;
        }
        sums[0] += requests / connections;
        sums[1] += 1 - having[1] / connections;
        sums[2] += (requests - having[1]) / (connections - having[1]);
        for (size_t count = 2; count <= 6; count++)
            sums[count + 1] += having[count] / (connections - having[1]);
        free(log);
    }
    for (size_t i = 0; i < NS_COUNT_OF(expected); i++)
        assert_near(sums[i] / SEEDS, expected[i].mean, 1.5 * expected[i].deviation);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(five_connections_a_second),
        cmocka_unit_test(fifty_connections_a_second),
        cmocka_unit_test(requests_of_a_connection_under_http_1_1),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
