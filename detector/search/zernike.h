// The Zernike moments that describe a block.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace copymove {

struct Moment {
  int n;  // Order.
  int m;  // Repetition.
};

inline constexpr int kMaxOrder = 6;

// All with n <= 6, 0 <= m <= n and n - m even.
inline constexpr std::array<Moment, 16> kMoments = [] {
  std::array<Moment, 16> moments{};
  auto* next = moments.data();
  for (int n = 0; n <= kMaxOrder; ++n) {
    for (int m = n % 2; m <= n; m += 2) *next++ = {n, m};
  }
  return moments;
}();

// On a grid of pixels, brightness leaks into some moments that should not hold it, unless the
// disc's mean is taken out. Those with m = 4 would change as the block turns, so it always is for
// them. In those with m = 0 the leak keeps a sign that the magnitude would lose, which makes the
// field a little smoother over a rescaled copy, but ties them to the copy's tone.
enum class Leak { kRemoved, kKeptInRings };

constexpr bool SubtractsMean(Moment z, Leak leak) {
  return z.m > 0 || (z.n > 0 && leak == Leak::kRemoved);
}

constexpr int Factorial(int n) { return n <= 1 ? 1 : n * Factorial(n - 1); }

// The coefficient of rho^(n - 2s) in the radial polynomial, for s from 0 to (n - m) / 2.
constexpr int RadialCoefficient(Moment z, int s) {
  return (s % 2 == 0 ? 1 : -1) * Factorial(z.n - s) /
         (Factorial(s) * Factorial((z.n + z.m) / 2 - s) * Factorial((z.n - z.m) / 2 - s));
}

// Where the centre of a block's i-th pixel lies, on a disc of radius 1 that fills the block.
constexpr double DiscCoordinate(int i, int block_size) {
  return (2.0 * i + 1 - block_size) / block_size;
}

constexpr bool InDisc(double x, double y) { return x * x + y * y <= 1; }

// The weight sqrt(n + 1), scaled so that a white block of any size gives a first feature near
// 29,000. That uses 16 bits well and keeps squared distances below 2^31.
inline double MomentWeight(Moment z, int block_size) {
  constexpr double kUnitsPerGreyLevel = 110;
  return kUnitsPerGreyLevel * std::sqrt(z.n + 1.0) /
         (std::numbers::pi / 4 * block_size * block_size);
}

}  // namespace copymove
