/* What the fuzz targets share. A target aborts if the library breaks a promise to its users. */
#ifndef NS_TESTS_FUZZ_H
#define NS_TESTS_FUZZ_H

#include "base/files.h"
#include "base/output.h"
#include "scenario/scenario.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Limits that keep a run short. */
extern const struct ns_host fuzz_host;

/* A file with these contents, until the next call with the same `slot`, which is 0 or 1. */
struct ns_files fuzz_file(int slot, const void *data, size_t size);

/* A number below `bound` that depends on the whole input, and on `salt`. */
size_t fuzz_choice(const uint8_t *data, size_t size, unsigned salt, size_t bound);

/* An error must have a cause. */
void fuzz_check_error(const struct ns_error *err);

/* Each line must be JSON. */
void fuzz_check_json(struct ns_output *out);

/* Gives a trace to the work of nsstat, nsfilter, nsplot or nsview, with options that the input
 * chooses. */
void fuzz_read_trace(const uint8_t *data, size_t size);

/* Has nsgen build a scenario with this body, in which FILE names the input. No slip of our own
 * Lua may pass for an error in that. */
void fuzz_build(const char *body, const uint8_t *data, size_t size);

#endif
