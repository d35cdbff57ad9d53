#include "detector/search/matching.h"

#include <tuple>

#include "detector/image/planes.h"
#include "detector/search/block_lattice.h"

namespace copymove {
namespace {

using patchmatch::kFeatureSize;
using Vectors = ann::Vectors<std::int16_t>;

// In pixels. Without it, a block's nearest neighbours are always the blocks next to it.
constexpr int kMinOffset = 8;
// Flat and repetitive content fills single cones, so only this many of a cone's blocks are
// measured. Fewer of a thinned index reach further than these do.
constexpr int kMaxPerCone = 64;

// Beside a thinned index, all of the queries at once would set the peak of memory.
constexpr int kPartsOfQueries = 10;
constexpr int kLeastQueries = 60'000;  // In one part.

// The features of these rows of the lattice.
LargeBuffer<std::int16_t> Gathered(const BlockLattice& lattice, cv::Range rows) {
  const std::size_t width = lattice.grid().width;
  LargeBuffer<std::int16_t> values(kFeatureSize * width * rows.size());
  tbb::parallel_for(rows.start, rows.end, [&](int y) {
    std::int16_t* to = &values[kFeatureSize * width * (y - rows.start)];
    for (std::size_t x = 0; x < width; ++x)
      CopyFeatures(lattice.FeaturesAt(lattice.BlockOf(y * width + x)), to + x * kFeatureSize);
  });
  return values;
}

// Of a piece that was pasted several times, a thinned index offers each query another paste, which
// leaves a patchwork. So, down the grid and up again, each query takes the least of its own and its
// neighbours' offsets that lead to an equal block.
void AgreeOnEquals(const BlockLattice& queries, const BlockLattice& targets,
                   std::vector<NearestBlock>& nearest) {
  const cv::Size grid = queries.grid();
  const auto order = [](const NearestBlock& n) {
    return std::tuple(!n.is_equal, n.offset.y, n.offset.x);
  };
  const auto follow = [&](int query, int other) {
    if (other < 0 || other >= grid.area() || !nearest[other].is_equal ||
        order(nearest[other]) >= order(nearest[query]))
      return;
    const cv::Point block = queries.BlockOf(query);
    const cv::Point match = block + cv::Point(nearest[other].offset);
    if (cv::Rect({}, targets.blocks()).contains(match) &&
        std::ranges::equal(queries.FeaturesAt(block), targets.FeaturesAt(match)))
      nearest[query] = nearest[other];
  };
  for (const int way : {1, -1}) {
    for (int i = 0; i < grid.area(); ++i) {
      const int query = way > 0 ? i : grid.area() - 1 - i;
      follow(query, query - way * grid.width);
      follow(query, query - way);
    }
  }
}

patchmatch::Field View(OffsetField& field) {
  return {{field.dx[0], field.dx.total()}, {field.dy[0], field.dy.total()}, field.step};
}

}  // namespace

BlockMatcher::BlockMatcher(const FeatureMap& target, const Options& settings, cv::Size pitch)
    : target_(target), settings_(settings), pitch_(pitch) {
  if (settings.initialization != Initialization::kAnn) return;
  if (pitch.area() > 1 && settings.bases == 1 && settings.cones == 1) {
    packed_.emplace(target, pitch, settings.components);
    return;
  }
  const BlockLattice blocks(target, pitch);
  if (pitch.area() > 1) thinned_ = Gathered(blocks, {0, blocks.grid().height});
  // The magnitudes make better cones as they are than centred, whitened or rotated.
  index_.emplace(Vectors::Borrow(thinned_.empty() ? target.values : thinned_, kFeatureSize),
                 ann::IndexOptions{.components = settings.components,
                                   .bases = settings.bases,
                                   .keep_axes = true,
                                   .seed = settings.seed});
}

int BlockMatcher::MinOffset(const FeatureMap& source) const {
  return &source == &target_ ? kMinOffset : 0;
}

OffsetField BlockMatcher::Initialize(const FeatureMap& source, int step) const {
  const cv::Size size = BlockLattice(source, {step, step}).grid();
  OffsetField field{LargePlane<std::int16_t>(size), LargePlane<std::int16_t>(size), step};
  if (packed_) {
    Seed(source, packed_->Search(source, settings_.subsample, MinOffset(source)), field);
  } else if (index_) {
    Seed(source, Search(source, *index_), field);
  } else {
    patchmatch::Randomize(source.View(), target_.View(), settings_.seed, View(field));
  }
  return field;
}

std::vector<NearestBlock> BlockMatcher::Search(const FeatureMap& source,
                                               const ann::Index<std::int16_t>& index) const {
  const BlockLattice sources(source, {settings_.subsample, settings_.subsample});
  const BlockLattice targets(target_, pitch_);
  const cv::Size grid = sources.grid();
  const auto offset = [&](std::uint32_t query, std::uint32_t id) {
    return targets.BlockOf(id) - sources.BlockOf(query);
  };

  const int min_squared = MinOffset(source) * MinOffset(source);
  const int parts =
      thinned_.empty() ? 1 : std::min(kPartsOfQueries, 1 + grid.area() / kLeastQueries);
  std::vector<NearestBlock> nearest;
  nearest.reserve(grid.area());
  for (int part = 0; part < parts; ++part) {
    const LargeBuffer<std::int16_t> queries =
        Gathered(sources, {grid.height * part / parts, grid.height * (part + 1) / parts});
    const auto is_far = [&, first = nearest.size()](std::size_t query, std::size_t id) {
      const cv::Point d = offset(first + query, id);
      return d.dot(d) >= min_squared;
    };
    const ann::Neighbours found =
        index.Search(Vectors::Borrow(queries, kFeatureSize),
                     {.cones = settings_.cones,
                      .max_per_cone = thinned_.empty() ? kMaxPerCone : PackedIndex::kPerCone,
                      .accept = is_far});
    for (std::size_t i = 0; i < found.ids.size(); ++i) {
      const bool is_found = found.ids[i] >= 0;
      nearest.push_back(
          {is_found ? offset(nearest.size(), found.ids[i]) : cv::Point(patchmatch::kNoMatch, 0),
           found.squared_distances[i] == 0});
    }
  }
  return nearest;
}

void BlockMatcher::Seed(const FeatureMap& source, std::vector<NearestBlock> nearest,
                        OffsetField& field) const {
  const int step = settings_.subsample;
  const BlockLattice queries(source, {step, step});
  const cv::Size grid = queries.grid();
  if (pitch_.area() > 1) AgreeOnEquals(queries, {target_, pitch_}, nearest);

  // An entry takes the seed of the first queried block among those that it stands for.
  ForEachBand(field.dx.rows, [&](cv::Range rows) {
    field.dx.rowRange(rows).setTo(patchmatch::kNoMatch);
    field.dy.rowRange(rows).setTo(0);
    for (int y = rows.start; y < rows.end; ++y) {
      const int row = patchmatch::FieldSide(y * field.step, step);
      if (row >= grid.height || row * step / field.step != y) continue;
      for (int column = grid.width - 1; column >= 0; --column) {
        const int query = row * grid.width + column;
        const cv::Point_<std::int16_t> d = nearest[query].offset;
        if (d.x == patchmatch::kNoMatch) continue;
        field.dx(y, column * step / field.step) = d.x;
        field.dy(y, column * step / field.step) = d.y;
      }
    }
  });
}

void BlockMatcher::Propagate(const FeatureMap& source, OffsetField& field) const {
  patchmatch::Improve(source.View(), target_.View(),
                      {.iterations = settings_.iterations.value(),
                       .random_search = settings_.initialization == Initialization::kRandom,
                       .min_offset = MinOffset(source),
                       .seed = settings_.seed},
                      View(field));
}

}  // namespace copymove
