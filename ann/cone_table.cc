#include "ann/cone_table.h"

#include <hwy/contrib/sort/vqsort.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <utility>

namespace copymove::ann {
namespace {

// Vectors are dealt into parts by the top bits of their key, and each part is then sorted as words
// that hold the rest of the key, the length and the id. The key's last bits find no room.
constexpr int kPartBits = 10;
constexpr std::size_t kParts = std::size_t{1} << kPartBits;
constexpr int kRestShift = ConeTable::kIdBits + 16;
constexpr int kRestBits = 64 - kRestShift;
constexpr int kKeyBits = kPartBits + kRestBits;
constexpr int kDroppedBits = 32 - kKeyBits;
constexpr std::size_t kVectorsPerTask = std::size_t{1} << 17;

using PartStarts = std::array<std::uint32_t, kParts + 1>;

PartStarts Deal(std::span<const std::uint32_t> keys, std::span<const std::uint16_t> lengths,
                std::span<std::uint64_t> words) {
  const std::size_t tasks = (keys.size() + kVectorsPerTask - 1) / kVectorsPerTask;
  std::vector<std::array<std::uint32_t, kParts>> places(tasks);
  const auto for_each_vector = [&](const auto& visit) {
    tbb::parallel_for(std::size_t{0}, tasks, [&](std::size_t task) {
      const std::size_t end = std::min(keys.size(), (task + 1) * kVectorsPerTask);
      for (std::size_t i = task * kVectorsPerTask; i < end; ++i) {
        visit(i, places[task][keys[i] >> (32 - kPartBits)]++);
      }
    });
  };
  for_each_vector([](std::size_t /*i*/, std::uint32_t /*place*/) {});
  PartStarts starts{};
  for (std::size_t part = 0; part < kParts; ++part) {
    std::uint32_t next = starts[part];
    for (auto& counts : places) next += std::exchange(counts[part], next);
    starts[part + 1] = next;
  }
  for_each_vector([&](std::size_t i, std::uint32_t place) {
    words[place] = std::uint64_t{keys[i] >> kDroppedBits} << kRestShift |
                   std::uint64_t{lengths[i]} << ConeTable::kIdBits | i;
  });
  return starts;
}

}  // namespace

ConeTable::ConeTable(LargeBuffer<std::uint32_t> keys, LargeBuffer<std::uint16_t> lengths)
    : ids_(std::move(keys)), lengths_(std::move(lengths)) {
  LargeBuffer<std::uint64_t> words(ids_.size());
  const PartStarts starts = Deal(ids_, lengths_, words);
  std::vector<std::vector<Cone>> part_cones(kParts);
  tbb::parallel_for(std::size_t{0}, kParts, [&](std::size_t part) {
    if (starts[part] == starts[part + 1]) return;
    thread_local const hwy::Sorter sort;
    sort(&words[starts[part]], starts[part + 1] - starts[part], hwy::SortAscending());
    std::uint64_t previous = std::numeric_limits<std::uint64_t>::max();
    for (std::uint32_t i = starts[part]; i < starts[part + 1]; ++i) {
      ids_[i] = words[i] & ((1U << kIdBits) - 1);
      lengths_[i] = static_cast<std::uint16_t>(words[i] >> kIdBits);
      if (const std::uint64_t rest = words[i] >> kRestShift; rest != previous) {
        part_cones[part].push_back({static_cast<std::uint32_t>(part << kRestBits | rest), i});
        previous = rest;
      }
    }
  });
  for (const std::vector<Cone>& cones : part_cones) {
    cones_.insert(cones_.end(), cones.begin(), cones.end());
  }
  cones_.push_back({std::numeric_limits<std::uint32_t>::max(), starts.back()});
  BuildDirectory();
}

void ConeTable::BuildDirectory() {
  const int bits = static_cast<int>(std::bit_width(cones_.size()));
  directory_shift_ = kKeyBits - bits;
  directory_.resize(std::size_t{1} << bits);
  std::uint32_t cone = 0;
  for (std::uint32_t slot = 0; slot < directory_.size(); ++slot) {
    while (cones_[cone].key >> directory_shift_ < slot) ++cone;
    directory_[slot] = cone;
  }
}

void ConeTable::FindEach(std::span<const std::uint32_t> keys,
                         std::span<const std::uint16_t> lengths, std::size_t limit,
                         std::span<std::span<const std::uint32_t>> found) const {
  // A search for the first place of at least the query's length.
  struct Halving {
    std::uint32_t place;
    std::uint32_t left;
    std::uint16_t length;
    std::uint16_t query;
  };
  std::array<Halving, kMostAtOnce> searches;
  std::size_t count = 0;
  std::uint32_t largest = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::uint32_t key = keys[i] >> kDroppedBits;
    const Cone* cone = &cones_[directory_[key >> directory_shift_]];
    while (cone->key < key) ++cone;
    const std::uint32_t size = cone->key == key ? cone[1].start - cone->start : 0;
    found[i] = ids().subspan(cone->start, size);
    searches[count] = {cone->start, size, lengths[i], static_cast<std::uint16_t>(i)};
    count += static_cast<std::size_t>(limit > 0 && size > limit);
    largest = std::max(largest, size);
  }
  // All take a step in turn. No branch, as none could be predicted.
  for (; largest > 1 && count > 0; largest -= largest / 2) {
    for (Halving& search : std::span(searches).first(count)) {
      const std::uint32_t half = search.left / 2;
      const bool is_short = lengths_[search.place + half - std::min(half, 1U)] < search.length;
      search.place += half * static_cast<std::uint32_t>(is_short);
      search.left -= half;
    }
  }
  for (const Halving& search : std::span(searches).first(count)) {
    std::span<const std::uint32_t>& cone = found[search.query];
    const std::size_t place = &ids_[search.place] - cone.data();
    cone = cone.subspan(std::min(place - std::min(place, limit / 2), cone.size() - limit), limit);
  }
}

std::size_t ConeTable::Bytes() const {
  return ids().size_bytes() + std::span(lengths_).size_bytes() + std::span(cones_).size_bytes() +
         std::span(directory_).size_bytes();
}

}  // namespace copymove::ann
