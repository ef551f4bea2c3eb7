/* The files of setdest and SUMO. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_build("sim:wireless(ns.movement(FILE))", data, size);
    return 0;
}
