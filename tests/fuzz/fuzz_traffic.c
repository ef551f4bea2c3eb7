/* Traffic traces, in text or binary; the files of cbrgen; and tables of losses and of chances. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const bodies[] = {
        "local a, b = sim:node(), sim:node() sim:link(a, b, { rate = 1e6, delay = 0 }) "
        "sim:flow(a, b, { app = 'trace', file = FILE })",
        "local a, b = sim:node(), sim:node() sim:link(a, b, { rate = 1e6, delay = 0 }) "
        "sim:loss(a, b, { model = 'trace', file = FILE })",
        "sim:random { model = 'empirical', file = FILE }",
    };

    if (memchr(data, '$', size))
        fuzz_build("sim:traffic(sim:wireless { { 0, 0 }, { 1, 0 }, { 2, 0 } }, FILE)", data, size);
    else
        fuzz_build(bodies[fuzz_choice(data, size, 0, NS_COUNT_OF(bodies))], data, size);
    return 0;
}
