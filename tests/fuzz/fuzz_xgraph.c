/* The data files of xgraph. */
#include "fuzz.h"

#include "plot/plot.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct ns_plot_options options = {fuzz_file(0, data, size),
                                            .canvas.format = NS_PICTURE_SVG, .script = true,
                                            .is_xgraph = true};
    struct ns_output out = {0};
    struct ns_error err = {0};

    if (ns_plot(&options, &out, &err) < 0)
        fuzz_check_error(&err);
    ns_output_release(&out);
    return 0;
}
