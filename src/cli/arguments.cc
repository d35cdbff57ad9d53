#include "src/cli/arguments.h"

#include <tbb/global_control.h>
#include <tbb/info.h>

#include <regex>
#include <sstream>

#include "detector/settings.h"
#include "src/analysis/names.h"
#include "src/analysis/records.h"
#include "src/base/text.h"
#include "src/cli/console.h"

namespace copymove {
namespace {

constexpr unsigned kHelpWidth = 96;
constexpr int kMaxThreads = 1024;
constexpr Names<Output, 5> kOutputNames = {{{Output::kMask, "mask"},
                                            {Output::kClones, "clones"},
                                            {Output::kOverlay, "overlay"},
                                            {Output::kJson, "json"},
                                            {Output::kHtml, "html"}}};

template <class T, std::size_t kCount>
po::typed_value<std::string>* Choice(const Names<T, kCount>& names, const char* option, T& target) {
  return po::value<std::string>()
      ->value_name("NAME")
      ->default_value(std::string(NameOf(names, target)))
      ->notifier([&names, option, &target](const std::string& word) {
        target = Named(names, option, word);
      });
}

// What an option is when it is left empty: usually, or with these options.
std::string Defaults(std::optional<int> Options::*option, const Options& other) {
  const auto in = [&](const Options& options) {
    return std::to_string((ResolveSettings(options).*option).value_or(0));
  };
  return in({}) + ", or " + in(other);
}

void UseThreads(int threads) {
  if (threads < 1 || threads > kMaxThreads) {
    throw UsageError("--threads is " + std::to_string(threads) + ", but must be from 1 to " +
                     std::to_string(kMaxThreads));
  }
  static std::optional<tbb::global_control> limit;
  limit.emplace(tbb::global_control::max_allowed_parallelism, threads);
}

}  // namespace

cv::Rect ParseBox(const std::string& option, const std::string& text) {
  try {
    return BoxOf(Json::parse("[" + text + "]", nullptr, false));
  } catch (const InvalidArgument& error) {
    throw UsageError(option + " is '" + text + "', but " + error.what());
  }
}

void RequireAtLeast(const std::string& option, std::int64_t value, std::int64_t least) {
  if (value < least) {
    throw UsageError(option + " is " + std::to_string(value) + ", but must be at least " +
                     std::to_string(least));
  }
}

CommandLine::CommandLine(std::string usage, std::string examples)
    : usage_(std::move(usage)),
      examples_(std::move(examples)),
      own_("Options", kHelpWidth),
      analysis_("Analysis (an option given here overrides the preset)", kHelpWidth) {
  Add()("help,h", "show this help");
}

void CommandLine::AddQuiet() {
  Add()("quiet,q", po::bool_switch()->notifier(SetQuiet), "print nothing but warnings and errors");
}

void CommandLine::AddThreads(int& threads) {
  Add()("threads",
        po::value(&threads)
            ->value_name("N")
            ->default_value(tbb::info::default_concurrency(), "all")
            ->notifier(UseThreads),
        "how many cores to use");
}

void CommandLine::AddSeed(std::uint64_t& seed) {
  // Read as signed, since an unsigned read would wrap a negative number round.
  const auto set = [&seed](std::int64_t value) {
    RequireAtLeast("--seed", value, 0);
    seed = value;
  };
  Add()("seed",
        po::value<std::int64_t>()
            ->value_name("N")
            ->default_value(static_cast<std::int64_t>(seed))
            ->notifier(set),
        "decides every random choice");
}

void CommandLine::AddWrite(Outputs& outputs) {
  const auto set = [&outputs](const std::string& list) {
    std::istringstream words(list);
    for (std::string word; std::getline(words >> std::ws, word, ',');)
      outputs.insert(Named(kOutputNames, "--write", word));
  };
  Add()("write",
        po::value<std::string>()
            ->value_name("LIST")
            ->default_value("mask,clones,overlay,json,html", "all")
            ->notifier(set),
        "which of mask,clones,overlay,json,html to write");
}

void CommandLine::AddTruthPattern(InventoryOptions& options) {
  Add()("truth-pattern", Optional<std::string>(options.truth_pattern, "PATH"),
        "where an image's mask is, with {dir}, {stem}, {name} and {ext}; as 'masks/{stem}.png'");
}

void CommandLine::AddCase(std::string& name, const char* meaning) {
  const auto check = [](const std::string& given) {
    if (given.empty()) throw UsageError("--case needs a name");
  };
  Add()("case", po::value(&name)->value_name("NAME")->notifier(check), meaning);
}

void CommandLine::AddShard(Shard& shard) {
  const auto set = [&shard](const std::string& text) {
    std::smatch parts;
    if (!std::regex_match(text, parts, std::regex(R"((\d{1,6})/(\d{1,6}))")) ||
        std::stoi(parts.str(1)) >= std::stoi(parts.str(2))) {
      throw UsageError("--shard is '" + text + "', but must be I/N with I from 0 to N - 1");
    }
    shard = {std::stoi(parts.str(1)), std::stoi(parts.str(2))};
  };
  Add()("shard", po::value<std::string>()->value_name("I/N")->default_value("0/1")->notifier(set),
        "take share I of N, from 0; then run copymove merge");
}

void CommandLine::AddRequest(Request& request) {
  AddMethod(request);
  const auto set_boxes = [&request](const std::vector<std::string>& boxes) {
    for (const std::string& box : boxes)
      request.ignore_boxes.push_back(ParseBox("--ignore-box", box));
  };
  auto add = analysis_.add_options();
  add("ignore", Optional<std::string>(request.ignore, "MASK"),
      "leave out what is not black in this image");
  add("ignore-box",
      po::value<std::vector<std::string>>()->value_name("X,Y,W,H")->notifier(set_boxes),
      "leave out this box; may be repeated");
  add("page", Bound(request.read.page, "N"), "which page or frame to analyse");
  add("location", po::bool_switch(&request.read.location),
      "also record where the file says that it was taken");
}

void CommandLine::AddMethod(Request& request) {
  request_ = &request;
  Options& o = request.detector;
  AddThreads(request.threads);
  AddSeed(o.seed);
  auto add = analysis_.add_options();
  add("preset", Choice(kPresetNames, "--preset", o.preset),
      "standard: weigh each match on the pixels\npaper: the published method alone\n"
      "thorough: more sizes and trials, and tiny copies");
  add("init", Choice(kInitializationNames, "--init", o.initialization),
      "ann, or random with random search");
  add("features", Choice(kFeatureNames, "--features", o.features),
      "fast or opencv: the same moments");
  add(",G", Bound(o.components, "N"), "components that make a cone, 1 to 16");
  add(",R", Bound(o.bases, "N"), "bases, 1 to 16");
  add(",C", Bound(o.cones, "N"), "cones visited in each basis, 1 to 256");
  add("subsample", Bound(o.subsample, "N"), "query one block in N each way");
  add("iterations", Optional<int>(o.iterations, "N"),
      ("PatchMatch sweeps: " +
       Defaults(&Options::iterations, {.initialization = Initialization::kRandom}) +
       " with --init random")
          .c_str());
  add("min-area", Optional<int>(o.min_area, "PIXELS"),
      ("smallest region: " + Defaults(&Options::min_area, {.preset = Preset::kPaper}) +
       " for paper")
          .c_str());
  add("min-distance", Optional<int>(o.min_distance, "PIXELS"),
      ("shortest move: " + Defaults(&Options::min_distance, {.preset = Preset::kPaper}) +
       " for paper")
          .c_str());
  add("min-evidence", Optional<double>(o.min_evidence, "X"),
      ("weaker pairs are look-alikes: " + Fixed(kDefaultMinEvidence, 1)).c_str());
  add("max-pixels", Bound(request.read.max_pixels, "N"), "refuse larger images");
}

std::vector<fs::path> CommandLine::Parse(const Arguments& arguments,
                                         const std::vector<std::string>& names) {
  po::options_description all(kHelpWidth);
  all.add(own_);
  if (request_ != nullptr) all.add(analysis_);
  std::vector<std::string> operands;
  try {
    // Abbreviations would stop working whenever an option was added.
    const auto style =
        po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    const po::parsed_options parsed =
        po::command_line_parser(arguments).options(all).style(style).run();
    po::variables_map values;
    po::store(parsed, values);
    if (values.count("help") > 0) {
      std::ostringstream help;
      help << usage_ << "\n" << all << "\nExamples:\n" << examples_;
      Print(help.str());
      throw HelpShown();
    }
    po::notify(values);
    operands = po::collect_unrecognized(parsed.options, po::include_positional);
    if (request_ != nullptr) {
      CheckOptions(request_->detector);
      RequireAtLeast("--page", request_->read.page, 1);
      RequireAtLeast("--max-pixels", request_->read.max_pixels, 1);
    }
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
  if (operands.size() < names.size()) throw UsageError(names[operands.size()] + " is missing");
  if (names.empty() && !operands.empty()) throw UsageError("unexpected '" + operands[0] + "'");
  if (operands.size() > names.size() && !names.back().ends_with("...")) {
    throw UsageError("unexpected '" + operands[names.size()] + "' after " + names.back() + " '" +
                     operands[names.size() - 1] + "'");
  }
  return {operands.begin(), operands.end()};
}

}  // namespace copymove
