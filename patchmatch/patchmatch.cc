// Sweeps the field in bands of rows, which threads take independently.
#include <copymove/patchmatch.h>
#include <tbb/parallel_for.h>
#include <tbb/partitioner.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "patchmatch/row_kernel.h"

namespace copymove::patchmatch {
namespace {

// A band starts from the rows that its neighbour held before the sweep, so a match travels to the
// end of its band in one sweep. The height is fixed so that the field does not depend on the number
// of threads.
constexpr int kBandRows = 64;

struct Band {
  int first_row;  // In the order of the sweep.
  int rows;
  OffsetRow previous;
  OffsetRow earlier;
};

void Check(const Features& source, const Features& target, const Field& field) {
  for (const Features& map : {source, target}) {
    if (std::min(map.width, map.height) < 1 || std::max(map.width, map.height) > kMaxSide ||
        map.values.size() != std::size_t{kFeatureSize} * map.width * map.height) {
      throw std::invalid_argument(
          "a feature map needs sides from 1 to 32767, and 16 values a block");
    }
  }
  if (field.step < 1 || field.step > 64 || field.dy.size() != field.dx.size() ||
      std::ssize(field.dx) != std::ptrdiff_t{FieldSide(source.width, field.step)} *
                                  FieldSide(source.height, field.step)) {
    throw std::invalid_argument(
        "the field needs a step from 1 to 64, and one offset for each block at that step");
  }
}

std::uint32_t RandomBase(std::uint64_t seed, int sweep, int y) {
  const std::uint32_t folded = Scramble(static_cast<std::uint32_t>(seed >> 32)) + seed;
  return Scramble(Scramble(Scramble(folded) + sweep) + y);
}

// Leaves `row` as it is where the field has no row y.
void ReadRow(const Field& field, std::size_t width, int y, OffsetRow& row) {
  if (y < 0 || y * width >= field.dx.size()) return;
  std::ranges::copy(field.dx.subspan(y * width, width), row.dx());
  std::ranges::copy(field.dy.subspan(y * width, width), row.dy());
}

void WriteRow(const OffsetRow& row, std::size_t width, int y, const Field& field) {
  std::copy_n(row.dx(), width, &field.dx[y * width]);
  std::copy_n(row.dy(), width, &field.dy[y * width]);
}

// Backward bands straddle the forward ones, which carries matches across every boundary.
std::vector<Band> Bands(const Field& field, int width, int height, int direction) {
  std::vector<Band> bands;
  for (int top = direction > 0 ? 0 : -kBandRows / 2; top < height; top += kBandRows) {
    const int begin = std::max(top, 0);
    const int end = std::min(top + kBandRows, height);
    Band band{direction > 0 ? begin : end - 1, end - begin, OffsetRow(width), OffsetRow(width)};
    ReadRow(field, width, band.first_row - direction, band.previous);
    ReadRow(field, width, band.first_row - 2 * direction, band.earlier);
    bands.push_back(std::move(band));
  }
  return bands;
}

}  // namespace

void Randomize(const Features& source, const Features& target, std::uint64_t seed, Field field) {
  Check(source, target, field);
  const int width = FieldSide(source.width, field.step);
  tbb::parallel_for(0, FieldSide(source.height, field.step), [&](int row) {
    const std::uint32_t base = RandomBase(seed, -1, row);
    const std::size_t start = static_cast<std::size_t>(row) * width;
    for (int x = 0; x < width; ++x) {
      const std::uint32_t bits = Scramble(base + x);
      field.dx[start + x] =
          static_cast<std::int16_t>(((bits >> 16) * target.width >> 16) - x * field.step);
      field.dy[start + x] =
          static_cast<std::int16_t>(((bits & 0xFFFF) * target.height >> 16) - row * field.step);
    }
  });
}

void Improve(const Features& source, const Features& target, const Options& options, Field field) {
  Check(source, target, field);
  if (options.iterations < 0 || options.min_offset < 0 || options.min_offset > kMaxSide) {
    throw std::invalid_argument("iterations must not be negative, and min_offset from 0 to 32767");
  }
  const int width = FieldSide(source.width, field.step);
  for (int sweep = 0; sweep < options.iterations; ++sweep) {
    const int direction = sweep % 2 == 0 ? 1 : -1;
    std::vector<Band> bands = Bands(field, width, FieldSide(source.height, field.step), direction);
    const auto sweep_band = [&](std::size_t index) {
      Band& band = bands[index];
      OffsetRow row(width);
      for (int i = 0, y = band.first_row; i < band.rows; ++i, y += direction) {
        ReadRow(field, width, y, row);
        ImproveRow({source, target, options, field.step, y, direction,
                    RandomBase(options.seed, sweep, y), band.previous, band.earlier},
                   row);
        WriteRow(row, width, y, field);
        std::swap(band.earlier, band.previous);
        std::swap(band.previous, row);
      }
    };
    tbb::parallel_for(std::size_t{0}, bands.size(), sweep_band, tbb::simple_partitioner());
  }
}

}  // namespace copymove::patchmatch
