/* The input is an IPS patch. */
#include "tests/fuzz/patch_fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_patch((struct bytes){data, size});
    return 0;
}
