// Races ROSANNA against other libraries on one thread, prints a table for each data set, and draws
// recall against speed-up in CHART.svg.
//
//   ann_race CHART.svg [VECTORS...]
//
// The last tenth of each file's vectors are its queries.
#include <malloc.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <map>

#include "detector/stopwatch.h"
#include "src/base/files.h"
#include "src/base/text.h"
#include "src/reading/vector_files.h"
#include "src/report/charts.h"
#include "tests/benchmarks/ann_peers.h"
#include "tests/support/vectors.h"

namespace copymove {
namespace {

using Vectors = ann::Vectors<float>;

constexpr std::size_t kBaseSize = 65536;
constexpr std::size_t kQueries = 2000;
constexpr double kTargetRecall = 0.9;
constexpr double kLastRecall = 0.97;
constexpr double kHopelessSpeedUp = 0.15;
// For the total of building once and then asking so many.
constexpr double kQueriesAsked = 7000;

struct DataSet {
  std::string name;
  Vectors base, queries;
};

// What one entrant did: its speed-up at each recall, and its costs at the target.
struct Run {
  std::string parameters;
  std::vector<cv::Point2d> curve;
  double build_seconds = 0;
  double megabytes = 0;
  double query_seconds = std::numeric_limits<double>::infinity();

  [[nodiscard]] double Total() const { return build_seconds + kQueriesAsked * query_seconds; }
};

std::vector<Entrant> Entrants(const Vectors& base) {
  std::vector<Entrant> entrants;
  for (const int clusters : {1, 16}) {
    for (int components = clusters == 1 ? 2 : 1; components <= (clusters == 1 ? 6 : 4);
         ++components) {
      for (const int bases : {4, 8, 16, 32}) {
        const auto build = [=](const Vectors& vectors) -> Search {
          return [index = ann::Index(
                      vectors, {.components = components, .bases = bases, .clusters = clusters})](
                     const Vectors& queries, int cones) {
            return index.Search(queries, {.cones = cones, .clusters = 8}).ids;
          };
        };
        entrants.push_back({clusters == 1 ? "ROSANNA" : "ROSANNA+",
                            "G " + std::to_string(components) + ", R " + std::to_string(bases),
                            build, 1, 128});
      }
    }
  }
  std::ranges::move(Peers(base.size()), std::back_inserter(entrants));
  return entrants;
}

template <class Work>
double BestSeconds(const Work& work) {
  double best = std::numeric_limits<double>::infinity();
  for (double spent = 0; spent < 0.04;) {
    Stopwatch stopwatch;
    work();
    const double seconds = stopwatch.Next().cpu;
    best = std::min(best, seconds);
    spent += seconds;
  }
  return best;
}

double HeapMegabytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd) / 1e6;
}

double RecallOf(const std::vector<int>& ids, const DataSet& data, const ann::Neighbours& exact) {
  double hits = 0;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const auto distance = [&](int id) {
      return ann::PlainDistance(data.queries[i], data.base[id]);
    };
    hits += ids[i] >= 0 && distance(ids[i]) <= distance(exact.ids[i]) ? 1 : 0;
  }
  return hits / static_cast<double>(ids.size());
}

Run Sweep(const Entrant& entrant, const DataSet& data, const ann::Neighbours& exact,
          double linear_seconds) {
  Run run{entrant.parameters};
  const double heap = HeapMegabytes();
  Stopwatch stopwatch;
  const Search search = entrant.build(data.base);
  run.build_seconds = stopwatch.Next().cpu;
  run.megabytes = HeapMegabytes() - heap;
  for (int effort = entrant.least_effort; effort <= entrant.most_effort;
       effort += (effort + 1) / 2) {
    std::vector<int> ids;
    const double seconds = BestSeconds([&] { ids = search(data.queries, effort); });
    const cv::Point2d point(RecallOf(ids, data, exact), linear_seconds / seconds);
    if (point.x >= kTargetRecall && std::isinf(run.query_seconds)) {
      // Between this effort and the one before.
      const cv::Point2d before = run.curve.empty() ? point : run.curve.back();
      const double back = run.curve.empty() ? 0 : (point.x - kTargetRecall) / (point.x - before.x);
      run.query_seconds =
          seconds * std::pow(point.y / before.y, back) / static_cast<double>(ids.size());
    }
    run.curve.push_back(point);
    // Slower than a linear search, only the figure at the target is still of use.
    if (point.x >= kLastRecall || point.y < (point.x >= kTargetRecall ? 1 : kHopelessSpeedUp))
      break;
  }
  return run;
}

// The points that no other beats on both counts.
std::vector<cv::Point2d> Envelope(const std::vector<Run>& runs) {
  std::vector<cv::Point2d> points;
  for (const Run& run : runs) std::ranges::copy(run.curve, std::back_inserter(points));
  std::ranges::sort(points, std::greater(), &cv::Point2d::x);
  std::vector<cv::Point2d> best;
  for (const cv::Point2d point : points) {
    if (point.x >= 0.5 && (best.empty() || point.y > best.front().y))
      best.insert(best.begin(), point);
  }
  return best;
}

LineChart Race(const DataSet& data) {
  ann::Neighbours exact;
  const double linear_seconds =
      BestSeconds([&] { exact = ann::LinearSearch(data.base, data.queries); });
  const double linear_each = linear_seconds / static_cast<double>(data.queries.size());
  std::map<std::string, std::vector<Run>> runs;
  for (const Entrant& entrant : Entrants(data.base))
    runs[entrant.library].push_back(Sweep(entrant, data, exact, linear_seconds));

  std::printf("\n%s: linear search takes %.0f us a query. At recall %.1f:\n", data.name.c_str(),
              1e6 * linear_each, kTargetRecall);
  std::printf("%-19s %9s %8s %8s %7s  %-28s %s\n", "", "queries/s", "speed-up", "build s", "MB",
              "fastest with", "least total for 7000 queries");
  LineChart chart{data.name, "recall", "speed-up over linear search", {}, true};
  for (const auto& [library, tried] : runs) {
    const Run& fastest = *std::ranges::min_element(tried, {}, &Run::query_seconds);
    const Run& cheapest = *std::ranges::min_element(tried, {}, &Run::Total);
    std::printf("%-19s %9.0f %8.1f %8.3f %7.1f  %-28s %.3f s (%s)\n", library.c_str(),
                1 / fastest.query_seconds, linear_each / fastest.query_seconds,
                fastest.build_seconds, fastest.megabytes, fastest.parameters.c_str(),
                cheapest.Total(), cheapest.parameters.c_str());
    chart.lines.push_back({library, Envelope(tried)});
  }
  std::fflush(stdout);
  return chart;
}

std::vector<DataSet> DataSets(std::span<char*> files) {
  std::vector<DataSet> sets;
  const auto add = [&](const std::string& name, int dimension, double (*draw)(Random&)) {
    sets.push_back({name + ", dimension " + std::to_string(dimension),
                    ann::Drawn(kBaseSize, dimension, 1, draw),
                    ann::Drawn(kQueries, dimension, 2, draw)});
  };
  const auto gaussian = [](Random& random) { return random.Gaussian(); };
  add("Gaussian", 16, gaussian);
  add("Uniform", 16, [](Random& random) { return random.Uniform(); });
  add("Laplace", 16, [](Random& random) { return std::log(random.Uniform() / random.Uniform()); });
  // Density is log2 of the count over the dimension: these come closest to 1.5 and 0.75.
  add("Gaussian", 11, gaussian);
  add("Gaussian", 21, gaussian);
  for (const fs::path file : files) {
    const Vectors all = ReadVectors(file);
    const auto split =
        all.values().begin() + static_cast<std::ptrdiff_t>(all.size() * 9 / 10 * all.dimension());
    sets.push_back({file.stem().string(),
                    {{all.values().begin(), split}, all.dimension()},
                    {{split, all.values().end()}, all.dimension()}});
  }
  return sets;
}

}  // namespace
}  // namespace copymove

int main(int argc, char** argv) {
  using namespace copymove;
  if (argc < 2) {
    std::fputs("Usage: ann_race CHART.svg [VECTORS...]\n", stderr);
    return 2;
  }
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  try {
    std::vector<LineChart> charts;
    for (const DataSet& data : DataSets({argv + 2, argv + argc})) charts.push_back(Race(data));
    WriteFiles(std::array{OutputFile{argv[1], LineChartsSvg(charts)}});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "ann_race: %s\n", error.what());
    return 1;
  }
}
