// The vectors of each cone in one basis.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ann/large_buffer.h"

namespace copymove::ann {

// Only cones that hold a vector take memory.
class ConeTable {
 public:
  static constexpr int kIdBits = 28;

  // From each vector's cone key and quantised length, whose memory the table takes over.
  ConeTable(LargeBuffer<std::uint32_t> keys, LargeBuffer<std::uint16_t> lengths);

  // For each query, the ids in its cone, by length and then by id. With a `limit` above 0, no more
  // than that many, centred on its length. The waits for memory of up to kMostAtOnce queries
  // overlap.
  static constexpr std::size_t kMostAtOnce = 64;
  void FindEach(std::span<const std::uint32_t> keys, std::span<const std::uint16_t> lengths,
                std::size_t limit, std::span<std::span<const std::uint32_t>> found) const;

  // Every id, cone by cone.
  [[nodiscard]] std::span<const std::uint32_t> ids() const { return ids_; }
  [[nodiscard]] std::size_t ConeCount() const { return cones_.size() - 1; }
  [[nodiscard]] std::size_t Bytes() const;

 private:
  struct Cone {
    std::uint32_t key;
    std::uint32_t start;  // In ids_. The cone ends where the next one starts.
  };

  void BuildDirectory();

  LargeBuffer<std::uint32_t> ids_;
  LargeBuffer<std::uint16_t> lengths_;
  std::vector<Cone> cones_;               // By key, with one more to end the last.
  std::vector<std::uint32_t> directory_;  // The first cone for each value of a key's top bits.
  int directory_shift_ = 0;
};

}  // namespace copymove::ann
