#include "tests/unit/menu/cases.h"

int main(void)
{
    return run_list_cases() + run_launch_cases() + run_plug_in_cases() != 0;
}
