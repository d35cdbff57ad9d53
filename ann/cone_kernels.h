// Vector code that takes a batch of vectors to their cones.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "ann/large_buffer.h"

namespace copymove::ann {

inline constexpr std::size_t kBatch = 64;

// Up to kBatch vectors, stored by component: component c of vector i is values[c * kBatch + i].
struct Batch {
  void Resize(int new_dimension, std::size_t new_size) {
    dimension = new_dimension;
    size = new_size;
    values.resize(dimension * kBatch, 0.0F);
  }

  int dimension = 0;
  std::size_t size = 0;
  LargeBuffer<float> values;
};

// A component with a sign: twice its index, plus one if negative.
using SignedAxis = std::uint32_t;

// A cone's key is the sum of this over its signed axes. Cones whose keys collide are searched as
// one, which costs time and never recall.
constexpr std::uint32_t AxisKey(SignedAxis axis) {
  std::uint64_t z = (axis + std::uint64_t{1}) * 0x9E3779B97F4A7C15;
  z = (z ^ (z >> 32)) * 0xD6E8FEB86659FD93;
  return static_cast<std::uint32_t>((z ^ (z >> 32)) * 0xD6E8FEB86659FD93 >> 32);
}

// `rows` holds at most kBatch whole vectors.
void FillBatch(std::span<const float> rows, int dimension, Batch& out);
void FillBatch(std::span<const std::int16_t> rows, int dimension, Batch& out);

// out = matrix * in, for a row-major matrix with in.dimension columns.
void Multiply(std::span<const float> matrix, const Batch& in, Batch& out);

// The key of each vector's cone on `components` axes, and its length times `length_scale`, held
// below 2^16. Both arrays have room for kBatch. Among equal magnitudes the lower axis is the
// larger.
void FindCones(const Batch& batch, int components, float length_scale, std::uint32_t* keys,
               std::uint16_t* lengths);

// axes[i * dimension + r] becomes the signed axis of the r-th largest component of vector i.
void RankAxes(const Batch& batch, SignedAxis* axes);

}  // namespace copymove::ann
