/* nam files. */
#include "fuzz.h"

/* The first line keeps every input from passing for another format. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ns_output file = {0};

    ns_write_text(&file, "V -t * -v 1.0a5 -a 0\n");
    ns_write(&file, (const char *)data, size);
    fuzz_read_trace((const uint8_t *)ns_output_text(&file), ns_output_length(&file));
    ns_output_release(&file);
    return 0;
}
