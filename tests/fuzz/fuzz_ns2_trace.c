/* The three layouts of ns-2's traces. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0 && data[0] != '{')
        fuzz_read_trace(data, size);
    return 0;
}
