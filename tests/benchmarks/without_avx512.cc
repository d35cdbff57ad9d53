// Linked into a second copy of the program, to time the path that most laptops take.
#include <hwy/targets.h>

namespace {

[[gnu::constructor]] void DisableAvx512() { hwy::DisableTargets(HWY_AVX3 | HWY_AVX3_DL); }

}  // namespace
