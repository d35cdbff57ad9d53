#include "detector/search/matching.h"

#include <copymove/internal/planes.h>

namespace copymove {
namespace {

using patchmatch::kFeatureSize;
using Vectors = ann::Vectors<std::int16_t>;

// In pixels. Without it, a block's nearest neighbours are always the blocks next to it.
constexpr int kMinOffset = 8;
// Flat and repetitive content fills single cones, so only this many of a cone's blocks are
// measured.
constexpr int kMaxPerCone = 64;

cv::Size Lattice(cv::Size blocks, int step) {
  return {patchmatch::FieldSide(blocks.width, step), patchmatch::FieldSide(blocks.height, step)};
}

patchmatch::Field View(OffsetField& field) {
  return {{field.dx[0], field.dx.total()}, {field.dy[0], field.dy.total()}, field.step};
}

}  // namespace

Matcher::Matcher(const FeatureMap& target, const Options& settings)
    : target_(target), settings_(settings) {
  if (settings.initialization != Initialization::kAnn) return;
  // The magnitudes make better cones as they are than centred, whitened or rotated.
  index_.emplace(Vectors::Borrow(target.values, kFeatureSize),
                 ann::IndexOptions{.components = settings.components,
                                   .bases = settings.bases,
                                   .keep_axes = true,
                                   .seed = settings.seed});
}

int Matcher::MinOffset(const FeatureMap& source) const {
  return &source == &target_ ? kMinOffset : 0;
}

OffsetField Matcher::Initialize(const FeatureMap& source, int step) const {
  const cv::Size size = Lattice(source.size, step);
  OffsetField field{LargePlane<std::int16_t>(size), LargePlane<std::int16_t>(size), step};
  if (index_) {
    Seed(source, *index_, field);
  } else {
    patchmatch::Randomize(source.View(), target_.View(), settings_.seed, View(field));
  }
  return field;
}

void Matcher::Seed(const FeatureMap& source, const ann::Index<std::int16_t>& index,
                   OffsetField& field) const {
  const int step = settings_.subsample;
  const cv::Size grid = Lattice(source.size, step);
  const auto block_of = [&](unsigned query) {
    return cv::Point(static_cast<int>(query % grid.width), static_cast<int>(query / grid.width)) *
           step;
  };
  const auto offset = [&](unsigned query, unsigned id) {
    const unsigned width = target_.size.width;
    return cv::Point(static_cast<int>(id % width), static_cast<int>(id / width)) - block_of(query);
  };

  LargeBuffer<std::int16_t> queries(std::size_t{kFeatureSize} * grid.area());
  ForEachBand(grid.height, [&](cv::Range rows) {
    for (int query = rows.start * grid.width; query < rows.end * grid.width; ++query) {
      const cv::Point block = block_of(query);
      std::copy_n(
          &source.values[std::size_t{kFeatureSize} * (block.y * source.size.width + block.x)],
          kFeatureSize, &queries[std::size_t{kFeatureSize} * query]);
    }
  });
  const int min_squared = MinOffset(source) * MinOffset(source);
  const ann::Neighbours nearest = index.Search(Vectors::Borrow(queries, kFeatureSize),
                                               {.cones = settings_.cones,
                                                .max_per_cone = kMaxPerCone,
                                                .accept = [&](std::size_t query, std::size_t id) {
                                                  const cv::Point d = offset(query, id);
                                                  return d.dot(d) >= min_squared;
                                                }});

  // An entry takes the seed of the first queried block among those that it stands for.
  ForEachBand(field.dx.rows, [&](cv::Range rows) {
    field.dx.rowRange(rows).setTo(patchmatch::kNoMatch);
    field.dy.rowRange(rows).setTo(0);
    for (int y = rows.start; y < rows.end; ++y) {
      const int row = patchmatch::FieldSide(y * field.step, step);
      if (row >= grid.height || row * step / field.step != y) continue;
      for (int column = grid.width - 1; column >= 0; --column) {
        const int query = row * grid.width + column;
        if (nearest.ids[query] < 0) continue;
        const cv::Point d = offset(query, nearest.ids[query]);
        field.dx(y, column * step / field.step) = static_cast<std::int16_t>(d.x);
        field.dy(y, column * step / field.step) = static_cast<std::int16_t>(d.y);
      }
    }
  });
}

void Matcher::Propagate(const FeatureMap& source, OffsetField& field) const {
  patchmatch::Improve(source.View(), target_.View(),
                      {.iterations = settings_.iterations.value(),
                       .random_search = settings_.initialization == Initialization::kRandom,
                       .min_offset = MinOffset(source),
                       .seed = settings_.seed},
                      View(field));
}

}  // namespace copymove
