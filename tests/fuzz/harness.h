/* What libFuzzer calls and offers, and what the harnesses share. Each runs in a folder of its own, which
 * run.py makes, and writes nowhere else. */
#ifndef HX_TESTS_FUZZ_HARNESS_H
#define HX_TESTS_FUZZ_HARNESS_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

#define REQUIRE(condition)                                                                                   \
    ((condition) ? (void)0 : ((void)fprintf(stderr, "false: %s\n", #condition), abort()))

/* Every failure has a status and a message. */
#define REQUIRE_EXPLAINED(fine, error) REQUIRE((fine) || ((error).status != HX_OK && (error).message[0]))

#endif
