/* GraphML, GML and edge lists. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_build("sim:graph { file = FILE, link = { rate = 1e6, delay = 0.001 } }", data, size);
    return 0;
}
