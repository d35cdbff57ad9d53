// Plain loops, compiled a second time for wider vectors.
#pragma once

namespace copymove {

#ifdef __x86_64__
// AVX2 alone fuses no multiplication with an addition, so both builds give the same bits.
template <class Loops>
[[gnu::target("avx2"), gnu::flatten]] void WithAvx2(const Loops& loops) {
  loops();
}
#endif

// Calls loops(). All that it calls is compiled into it, so it should hold little but arithmetic.
template <class Loops>
void WithWideVectors(const Loops& loops) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return WithAvx2(loops);
#endif
  loops();
}

}  // namespace copymove
