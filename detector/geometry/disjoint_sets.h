// Union-find, for the runs of a mask and for the regions of a group.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace copymove {

// Members are numbered from 0, and each set is known by its least.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count = 0) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  // One more member, in a set of its own.
  void Add() { parents_.push_back(parents_.size()); }

  std::size_t Root(std::size_t i) {
    while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
    return i;
  }

  // Whether they were apart.
  bool Join(std::size_t one, std::size_t other) {
    const auto [first, second] = std::minmax({Root(one), Root(other)});
    parents_[second] = first;
    return first != second;
  }

 private:
  std::vector<std::size_t> parents_;
};

}  // namespace copymove
