/* Alone in its file, so that the linker leaves it out when a program has its own. */
#include "base/memory.h"

void ns_out_of_memory(void)
{
    abort();
}
