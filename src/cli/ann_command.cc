#include <copymove/ann.h>
#include <tbb/task_arena.h>

#include <array>
#include <fstream>
#include <sstream>

#include "ann/vectors.h"
#include "src/base/text.h"
#include "src/cli/arguments.h"
#include "src/cli/console.h"
#include "src/reading/vector_files.h"

namespace copymove {
namespace {

using Vectors = ann::Vectors<float>;

struct AnnJob {
  fs::path base, queries;
  ann::IndexOptions index;
  ann::SearchOptions search;
  std::optional<int> components, bases, cones;
  std::optional<double> recall;
  std::optional<fs::path> output, saved_index;
  bool evaluate = false;
};

bool WritesNpy(const fs::path& path) { return LowerCase(path.extension().string()) == ".npy"; }

void CheckUsage(const AnnJob& job) {
  if (job.recall && !(*job.recall > 0 && *job.recall <= 1))
    throw UsageError("--recall must be above 0 and at most 1");
  if (job.recall && (job.components || job.bases || job.cones))
    throw UsageError("--recall chooses -G, -R and -C, so give either it or them");
  if (job.output && !WritesNpy(*job.output) &&
      LowerCase(job.output->extension().string()) != ".ivecs") {
    throw UsageError("-o must end in .ivecs or .npy");
  }
}

Vectors ReadFinite(const fs::path& path, std::string_view role) {
  Vectors vectors = ReadVectors(path);
  WithFileContext(path, [&] { ann::RequireFinite(vectors, role); });
  return vectors;
}

// BASE may be an index that --save-index wrote.
std::optional<ann::Index<>> LoadIndex(const AnnJob& job) {
  if (ReadFile(job.base, 7) != "ROSANNA") return std::nullopt;
  if (job.components || job.bases || job.recall)
    throw UsageError("a saved index fixes G and R, so only -C can be chosen");
  std::ifstream in(job.base, std::ios::binary);
  return WithFileContext(job.base, [&] { return ann::Index<>::Load(in); });
}

void ChooseOptions(AnnJob& job, const Vectors& base, const Vectors& queries) {
  job.index.components = job.components.value_or(std::min(job.index.components, base.dimension()));
  job.index.bases = job.bases.value_or(job.index.bases);
  job.search.cones = job.cones.value_or(job.search.cones);
  if (!job.recall || queries.size() == 0) return;
  const ann::Tuning tuning = ann::Tune(base, queries, *job.recall, job.index, job.search);
  job.index = tuning.index;
  job.search = tuning.search;
}

std::string Setting(const ann::IndexOptions& index, const ann::SearchOptions& search) {
  return "G=" + std::to_string(index.components) + ", R=" + std::to_string(index.bases) +
         ", C=" + std::to_string(search.cones);
}

void Evaluate(const ann::Index<>& index, const Vectors& queries, const ann::Neighbours& found,
              int k, double build_seconds, double search_seconds) {
  Stopwatch stopwatch;
  const ann::Neighbours exact = ann::LinearSearch(index.base(), queries, k);
  const double linear_seconds = stopwatch.Next().wall;
  const double overhead = static_cast<double>(index.OverheadBytes()) /
                          static_cast<double>(index.base().values().size_bytes());
  Print("recall           " + Fixed(ann::Recall(found, exact, k), 4) + "\n" + "speed-up         " +
        Fixed(linear_seconds / search_seconds, 1) + " times a linear search\n" +
        "memory overhead  " + Fixed(overhead, 2) + " of the base's size\n" + "build time       " +
        Fixed(build_seconds / linear_seconds, 2) + " of the linear search's time (" +
        Fixed(build_seconds, 3) + " s)\n");
}

void WriteResults(const AnnJob& job, const ann::Index<>& index, const ann::Neighbours& found) {
  const int k = job.search.k;
  std::vector<OutputFile> files;
  if (job.output)
    files.push_back({*job.output, (WritesNpy(*job.output) ? NpyBytes : IvecsBytes)(found.ids, k)});
  if (job.saved_index) {
    std::ostringstream out;
    index.Save(out);
    files.push_back({*job.saved_index, std::move(out).str()});
  }
  WriteFiles(files, std::array{job.base, job.queries});
  if (job.output || job.evaluate) {
    Say("Searched " + Counted(index.base().size(), "vector") + " for " +
        std::to_string(found.ids.size() / k) + " queries, with " +
        Setting(index.options(), job.search) + "." +
        (job.output ? " Wrote " + job.output->string() : ""));
    return;
  }
  std::string rows;
  for (std::size_t i = 0; i < found.ids.size(); ++i)
    rows += std::to_string(found.ids[i]) + ((i + 1) % k == 0 ? "\n" : " ");
  Print(rows);
}

void SearchVectors(AnnJob& job) {
  Stopwatch stopwatch;
  std::optional<ann::Index<>> index = LoadIndex(job);
  double build_seconds = stopwatch.Next().wall;
  const Vectors base = index ? index->base() : ReadFinite(job.base, "base");
  const Vectors queries = ReadFinite(job.queries, "query");
  if (base.size() == 0) throw FileError(job.base, "holds no vectors");
  WithFileContext(job.queries,
                  [&] { ann::RequireDimension(queries.dimension(), base.dimension()); });
  // The vectors are sound, so what the library still refuses is an option.
  ChooseOptions(job, base, queries);
  stopwatch.Next();
  if (!index) {
    index.emplace(base, job.index);
    build_seconds = stopwatch.Next().wall;
  }
  const ann::Neighbours found = index->Search(queries, job.search);
  const double search_seconds = stopwatch.Next().wall;
  WriteResults(job, *index, found);
  if (job.evaluate) Evaluate(*index, queries, found, job.search.k, build_seconds, search_seconds);
}

}  // namespace

int AnnCommand(const Arguments& arguments) {
  AnnJob job;
  int threads = 0;
  CommandLine line(
      "Usage: copymove ann BASE QUERIES [options]\n\n"
      "Finds each query's nearest vectors in the base, approximately, with ROSANNA. Both are "
      ".fvecs,\n"
      ".bvecs or 2-D .npy files; BASE may be a saved index. A row of k indices is written for "
      "each\n"
      "query, with -1 where too few candidates were met.\n",
      "  copymove ann base.fvecs queries.fvecs -k 10 -o neighbours.ivecs\n"
      "  copymove ann base.npy queries.npy --recall 0.95 --evaluate\n");
  auto add = line.Add();
  add("output,o", Optional<std::string>(job.output, "FILE"),
      ".ivecs or .npy; by default, text on standard output");
  add(",k", Bound(job.search.k, "N"), "neighbours for each query");
  add(",G", Optional<int>(job.components, "N"),
      ("components that make a cone: " + std::to_string(job.index.components)).c_str());
  add(",R", Optional<int>(job.bases, "N"),
      ("random bases: " + std::to_string(job.index.bases)).c_str());
  add(",C", Optional<int>(job.cones, "N"),
      ("cones visited in each basis: " + std::to_string(job.search.cones)).c_str());
  add("recall", Optional<double>(job.recall, "SHARE"),
      "choose G, R and C to find this share of the neighbours");
  add("evaluate", po::bool_switch(&job.evaluate),
      "measure recall, speed-up, memory and build time");
  add("principal-components", Bound(job.index.principal_components, "N"),
      "hash longer vectors on so many; 0 for all");
  add("clusters", Bound(job.index.clusters, "N"), "split the base by k-means first (ROSANNA+)");
  add("search-clusters", Bound(job.search.clusters, "N"),
      "and search so many of the nearest clusters");
  add("save-index", Optional<std::string>(job.saved_index, "FILE"),
      "keep the index, to give as BASE later");
  line.AddThreads(threads);
  line.AddSeed(job.index.seed);
  line.AddQuiet();
  const std::vector<fs::path> operands = line.Parse(arguments, {"BASE", "QUERIES"});
  CheckUsage(job);
  job.base = operands.front();
  job.queries = operands.back();
  tbb::task_arena(threads).execute([&] { SearchVectors(job); });
  return 0;
}

}  // namespace copymove
