/* The expressions of nsfilter. */
#include "fuzz.h"

#include "filter/filter.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char trace[] =
        "{\"ev\":\"begin\",\"run\":0,\"t\":0,\"format\":1,\"params\":{\"rate\":1e6,\"queue\":"
        "\"red\"}}\n"
        "{\"ev\":\"drop\",\"run\":0,\"t\":1,\"from\":0,\"to\":1,\"type\":\"tcp\",\"size\":40,"
        "\"flow\":2,\"why\":\"early\"}\n"
        "{\"ev\":\"var\",\"run\":0,\"t\":2,\"name\":\"cwnd\",\"value\":1.5,\"more\":[true,null]}\n"
        "{\"ev\":\"end\",\"run\":0,\"t\":3}\n";
    struct ns_arena arena = {0};
    struct ns_output out = {0};
    struct ns_error err = {0};
    struct ns_filter_options options = {fuzz_file(0, trace, strlen(trace)),
                                        .text = ns_arena_text(&arena, (const char *)data, size)};

    options.expression = ns_expression_parse(options.text, &arena, &err);
    if (!options.expression || ns_filter(&options, &out, &err) < 0)
        fuzz_check_error(&err);
    fuzz_check_json(&out);
    ns_output_release(&out);
    ns_arena_release(&arena);
    return 0;
}
