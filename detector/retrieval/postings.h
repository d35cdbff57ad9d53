// An inverted file of pictures, which needs no training and so can grow for ever.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

namespace copymove {

// One place of one picture. A list of them is sorted, and is stored as it lies in memory.
struct Posting {
  auto operator<=>(const Posting&) const = default;

  std::uint32_t key = 0;      // Its kind, and then its cone.
  std::uint32_t picture = 0;  // Its number in the list.
  std::uint32_t place = 0;
  std::array<std::uint8_t, 16> code{};  // Its vector, at four bits a component.
};

class PostingList {
 public:
  // Lists are read in blocks of so many postings.
  static constexpr std::size_t kBlock = 32;

  virtual ~PostingList() = default;

  // The first key of each block.
  [[nodiscard]] virtual std::span<const std::uint32_t> Fences() const = 0;
  // So many blocks from `first`. It may use `buffer`, and be called from several threads.
  [[nodiscard]] virtual std::span<const Posting> Blocks(std::size_t first, std::size_t count,
                                                        std::vector<Posting>& buffer) const = 0;
};

class PostingsInMemory final : public PostingList {
 public:
  // In any order.
  explicit PostingsInMemory(std::vector<Posting> postings);

  [[nodiscard]] std::span<const std::uint32_t> Fences() const override { return fences_; }
  [[nodiscard]] std::span<const Posting> Blocks(std::size_t first, std::size_t count,
                                                std::vector<Posting>& buffer) const override;

 private:
  std::vector<Posting> postings_;
  std::vector<std::uint32_t> fences_;
};

}  // namespace copymove
