#include <tbb/task_arena.h>

#include "detector/explain.h"
#include "src/base/text.h"
#include "src/cli/arguments.h"
#include "src/cli/console.h"
#include "src/reading/formats.h"
#include "src/report/wording.h"
#include "src/screen/screening.h"

namespace copymove {
namespace {

constexpr std::size_t kMaxPairsPrinted = 10;

void Summarise(const Analysis& analysis, const Json& record, const std::vector<fs::path>& written) {
  const Result& result = analysis.result;
  Say(analysis.image.path.string() + ": " + Finding(result, Unsearched(record)));
  for (std::size_t i = 0; i < std::min(result.clones.size(), kMaxPairsPrinted); ++i) {
    const Clone& clone = result.clones[i];
    Say("  " + std::to_string(i + 1) + ". " + Place(clone.a) + " and " + Place(clone.b) + ": " +
        Movement(clone) + ", " +
        (clone.evidence ? Strength(*clone.evidence) : "similarity " + Fixed(clone.similarity, 3)));
  }
  if (result.clones.size() > kMaxPairsPrinted)
    Say("  and " + std::to_string(result.clones.size() - kMaxPairsPrinted) + " more");
  for (std::size_t i = 0; i < std::min(result.edits.size(), kMaxPairsPrinted); ++i)
    Say("  E" + std::to_string(i + 1) + ". " + Place({result.edits[i].box}) + ": " +
        EditName(result.edits[i].kind));
  if (result.clones.empty() && !result.look_alikes.empty()) {
    const Clone& best = result.look_alikes[0];
    Say("  L1. " + Place(best.a) + " and " + Place(best.b) + ": " + Movement(best) + ", " +
        Strength(best.evidence.value_or(0)));
  }
  if (result.clones.empty())
    Say("That does not rule out other edits, or copies that processing has worn away.");
  if (!result.clones.empty() && !result.look_alikes.empty())
    Say(Counted(result.look_alikes.size(), "look-alike pair") +
        " set apart, and left out of the mask.");
  if (const std::optional<Score>& score = analysis.score) {
    Say("Against the truth: precision " + Fixed(score->precision, 3) + ", recall " +
        Fixed(score->recall, 3) + ", F-measure " + Fixed(score->f_measure, 3) + ".");
  }
  Say("Analysed in " + Fixed(analysis.TotalSeconds(), 2) + " s." +
      (written.empty() ? "" : " Wrote:"));
  for (const fs::path& path : written) Say("  " + path.string());
}

int ExplainBox(const fs::path& image, const Request& request, const cv::Rect& box) {
  const Analysis analysis = LoadInputs(image, {}, request);
  for (const std::string& line : Explain(analysis.image.pixels, analysis.request.detector, box))
    Print(line + "\n");
  return 0;
}

}  // namespace

int DetectCommand(const Arguments& arguments) {
  Request request;
  Outputs outputs;
  std::optional<fs::path> output;
  std::optional<fs::path> truth;
  std::optional<std::string> explain;
  bool as_json = false;
  CommandLine line(
      "Usage: copymove [detect] IMAGE [options]\n\n"
      "Finds regions copied within the image, and writes a mask, an overlay, a record and a "
      "report.\nA PDF, DOCX or PPTX is screened instead: see copymove screen --help.\n",
      "  copymove photo.jpg\n"
      "  copymove scan.tif --page 2 --preset thorough -o case-17\n"
      "  copymove a_copy.png --truth a_gt.png --write mask --json\n");
  line.Add()("output,o", Optional<std::string>(output, "DIR"), "where to write: copymove-out");
  line.Add()("truth", Optional<std::string>(truth, "MASK"),
             "score the result against this ground truth");
  line.Add()("explain", Optional<std::string>(explain, "X,Y,W,H"),
             "say what each stage made of this box, and write nothing");
  line.AddWrite(outputs);
  line.Add()("json", po::bool_switch(&as_json), "print the record instead of a summary");
  line.AddQuiet();
  line.AddRequest(request);
  const std::vector<fs::path> operands = line.Parse(arguments, {"IMAGE"});
  const fs::path& image = operands.front();
  if (std::error_code missing; fs::is_directory(image, missing)) {
    throw FileError(image, "is a folder; copymove batch analyses those");
  }
  if (explain) return ExplainBox(image, request, ParseBox("--explain", *explain));
  const fs::path folder = output.value_or("copymove-out");
  if (IsDocument(FormatOfFile(image))) {
    if (truth || request.ignore || !request.ignore_boxes.empty() || request.read.page != 1) {
      throw UsageError("--truth, --ignore, --ignore-box and --page are for an image, but " +
                       image.string() + " is a document");
    }
    return ScreenAndSummarise(
        {{{image},
          output.value_or(WithRoomForSuffix(folder / image.filename()).string() + ".screen"),
          request}},
        as_json);
  }

  tbb::task_arena(request.threads).execute([&] {
    Analysis analysis = LoadInputs(image, truth, request);
    if (!outputs.empty()) PrepareFolder(folder);
    Analyse(analysis);
    const Json record = Record(analysis);
    const std::vector<fs::path> written =
        WriteOutputs(analysis, record, outputs, WithRoomForSuffix(folder / image.filename()));
    for (const std::string& warning : analysis.Warnings()) Warn(image.string() + ": " + warning);
    if (as_json) {
      Print(JsonText(record));
    } else {
      Summarise(analysis, record, written);
    }
  });
  return 0;
}

}  // namespace copymove
