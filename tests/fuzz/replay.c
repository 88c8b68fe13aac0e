/* Runs a fuzz target on standard input, without libFuzzer: NAME_fuzz < FILE */
#include "tests/fuzz/fuzz.h"

int main(void)
{
    static uint8_t input[16 << 20];
    return LLVMFuzzerTestOneInput(input, fread(input, 1, sizeof input, stdin));
}
