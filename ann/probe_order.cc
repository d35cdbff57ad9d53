#include "ann/probe_order.h"

#include <algorithm>
#include <numeric>

namespace copymove::ann {
namespace {

// Steps an ascending choice of numbers below `end` to the next in dictionary order.
bool NextChoice(std::vector<int>& choice, int end) {
  const int size = static_cast<int>(choice.size());
  for (int i = size - 1; i >= 0; --i) {
    if (choice[i] < end - (size - i)) {
      std::iota(choice.begin() + i, choice.end(), choice[i] + 1);
      return true;
    }
  }
  return false;
}

std::vector<int> FirstChoice(int size, int first) {
  std::vector<int> choice(size);
  std::iota(choice.begin(), choice.end(), first);
  return choice;
}

// Appends the cones that keep exactly the `kept` largest components and change `changes` signs.
void AppendLevel(int dimension, int components, int kept, int changes, std::size_t limit,
                 std::vector<RankedAxis>& order) {
  const int free = components - kept;
  // Rank `kept` with the query's sign would put the cone on the level before.
  const int first = changes == 0 ? kept + 1 : kept;
  if (first + free > dimension) return;
  std::vector<int> ranks = FirstChoice(free, first);
  do {
    // Places are counted from the smallest component, whose sign is the likeliest to differ.
    std::vector<int> changed = FirstChoice(changes, 0);
    do {
      if (order.size() >= limit) return;
      if (ranks[0] == kept && changed.back() != free - 1) continue;
      for (int rank = 0; rank < kept; ++rank) order.push_back(2 * rank);
      for (const int rank : ranks) order.push_back(2 * rank);
      for (const int place : changed) ++order[order.size() - 1 - place];
    } while (NextChoice(changed, free));
  } while (NextChoice(ranks, dimension));
}

}  // namespace

std::vector<RankedAxis> ProbeOrder(int dimension, int components, std::size_t count) {
  const std::size_t limit = count * components;
  std::vector<RankedAxis> order(components);
  for (int rank = 0; rank < components; ++rank) order[rank] = 2 * rank;
  for (int kept = components - 1; kept >= 0 && order.size() < limit; --kept) {
    for (int changes = 0; changes <= components - kept; ++changes) {
      AppendLevel(dimension, components, kept, changes, limit, order);
    }
  }
  return order;
}

}  // namespace copymove::ann
