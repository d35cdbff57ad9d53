#include "src/base/text.h"
#include "src/cli/arguments.h"
#include "src/cli/console.h"
#include "src/report/wording.h"
#include "src/screen/changes.h"
#include "src/screen/desk.h"
#include "src/screen/inbox.h"
#include "src/screen/names.h"
#include "src/screen/places.h"
#include "src/screen/screen.h"

namespace copymove {
namespace {

constexpr std::size_t kMaxMatchesPrinted = 10;

std::string Where(const Screening& screening, const PictureMatch& match) {
  const std::string a = Citation(screening.images[match.a], match.clone.a.box);
  const std::string b = Caption(screening.images[match.b], match.clone.b.box);
  if (a != b) return a + " and " + b;
  return (match.a == match.b ? "within " : "two pictures of ") + a;
}

void Summarise(const Screening& screening, bool as_json) {
  if (as_json) return Print(JsonText(ScreenRecord(screening)));
  Say(ScreenFinding(screening));
  const std::vector<PictureMatch>& matches = screening.matches;
  for (std::size_t i = 0; i < std::min(matches.size(), kMaxMatchesPrinted); ++i) {
    const PictureMatch& match = matches[i];
    Say("  " + std::to_string(i + 1) + ". " + Where(screening, match) + ": " +
        Movement(match.clone) + ", " + Strength(match.clone.evidence.value_or(0)));
  }
  if (matches.size() > kMaxMatchesPrinted)
    Say("  and " + std::to_string(matches.size() - kMaxMatchesPrinted) + " more");
  const std::vector<std::string> places = PlaceLines(screening);
  for (std::size_t i = 0; i < std::min(places.size(), kMaxMatchesPrinted); ++i)
    Say("  " + places[i]);
  if (places.size() > kMaxMatchesPrinted)
    Say("  and " + std::to_string(places.size() - kMaxMatchesPrinted) + " more");
  const std::vector<Revision> revisions = screening.revisions.value_or(std::vector<Revision>());
  for (std::size_t i = 0; i < std::min(revisions.size(), kMaxMatchesPrinted); ++i)
    Say("  " + RevisionText(screening, revisions[i]));
  for (const auto& [a, b, match] : screening.earlier_findings)
    Say(std::string(match ? "  Remains from" : "  Gone since")
            .append(" the earlier version: ")
            .append(a)
            .append(" and ")
            .append(b));
  const auto near_misses =
      std::ranges::count_if(screening.look_alikes,
                            [](const PictureMatch& match) { return match.clone.expected.empty(); });
  if (near_misses > 0) Say(LookAlikesText(near_misses, 0).substr(1));
  const std::vector<std::string> set_aside = SetAsideLines(screening);
  if (!set_aside.empty()) Say("Set aside:");
  for (std::size_t i = 0; i < std::min(set_aside.size(), kMaxMatchesPrinted); ++i)
    Say("  " + set_aside[i]);
  if (set_aside.size() > kMaxMatchesPrinted) Say("  and more, which screen.json lists");
  if (!screening.is_written) return;
  Say("Wrote:");
  for (const char* name : kScreeningFiles) Say("  " + (screening.job.output / name).string());
}

int ScreenInbox(const ScreenJob& job, bool as_json) {
  Console terminal;
  const Json desk = ScreenEach(job, terminal.listener);
  const int status = terminal.Finish();
  if (as_json) {
    Print(JsonText(desk));
    return status;
  }
  Say(DeskFinding(desk));
  for (const Json& one : desk["cases"])
    Say("  " + one["case"].get<std::string>() + ": " + one["finding"].get<std::string>());
  Say("Wrote:");
  for (const char* name : kDeskFiles) Say("  " + (job.output / name).string());
  return status;
}

}  // namespace

int ListShare(const Intake& job, const Shard& shard, const std::string& verb) {
  const Listing listing = ListInputs(job, std::nullopt);
  for (const Skipped& file : listing.skipped)
    Warn(file.path.string() + " is skipped: " + file.reason);
  for (const ListedFile& file : listing.files) {
    if (file.stamp.empty())
      throw FileError(file.path, file.error.empty() ? "no such file" : file.error);
    if (shard.Holds(file.path)) Print(verb + "\t" + Printable(file.path.string()) + "\n");
  }
  return 0;
}

int ScreenAndSummarise(const ScreenJob& job, bool as_json) {
  Console console;
  const Screening screening = Screen(job, console.listener);
  const int status = console.Finish();
  Summarise(screening, as_json);
  return status;
}

int MergeAndSummarise(const fs::path& folder, int threads, bool as_json) {
  Console console;
  const std::optional<Screening> screening = MergeScreening(folder, threads, console.listener);
  const int status = console.Finish();
  if (screening) Summarise(*screening, as_json);
  return status;
}

int ScreenCommand(const Arguments& arguments) {
  ScreenJob job;
  std::optional<fs::path> output;
  std::vector<std::string> against;
  std::vector<std::string> originals;
  Shard shard;
  bool dry_run = false;
  bool as_json = false;
  CommandLine line(
      "Usage: copymove screen FILE|FOLDER... -o DIR [options]\n\n"
      "Finds pictures and parts of pictures that are repeated across images, PDF, Office and ZIP "
      "files,\n"
      "and writes index.html, matches.csv, screen.json and an index. Run again, it skips what is "
      "finished.\n",
      "  copymove screen manuscript.pdf supplement.docx raw-images/ -o case\n"
      "  copymove screen new.pdf -o case2 --against seen --case MS-2031\n"
      "  copymove screen manuscript.pdf --originals uncropped/ -o case3\n"
      "  copymove screen inbox/ --each -o desk --against seen\n");
  line.Add()("output,o", Optional<std::string>(output, "DIR"), "where to write");
  line.Add()("across-only", po::bool_switch(&job.across_only),
             "leave out matches and edits within one picture");
  line.Add()("against", po::value(&against)->value_name("DIR"),
             "also compare with this archive, or earlier screening; may be repeated");
  line.Add()("originals", po::value(&originals)->value_name("FILE|FOLDER"),
             "hold each photo and blot against these uncropped files; may be repeated");
  line.AddCase(job.case_name, "what matches this case of the archive is a revision");
  line.Add()("each", po::bool_switch(&job.each),
             "the folder is an inbox: screen each file and subfolder in it as a case of its own "
             "name, and against the others");
  line.AddShard(shard);
  line.Add()("dry-run", po::bool_switch(&dry_run), "list the files, and screen nothing");
  line.Add()("json", po::bool_switch(&as_json), "print screen.json instead of a few lines");
  line.AddQuiet();
  line.AddMethod(job.request);
  const std::vector<fs::path> operands = line.Parse(arguments, {"FILE|FOLDER..."});
  if (!output && !dry_run) throw UsageError("-o DIR is missing");
  job.inputs = operands;
  job.output = output.value_or("");
  job.against.assign(against.begin(), against.end());
  job.originals.assign(originals.begin(), originals.end());
  if (job.each && shard.count > 1) throw UsageError("--each cannot be run in shards");
  if (job.each && !dry_run) return ScreenInbox(job, as_json);
  if (!dry_run && shard.count == 1) return ScreenAndSummarise(job, as_json);

  CheckScreenJob(job);
  if (dry_run) {
    job.inputs.insert(job.inputs.end(), job.originals.begin(), job.originals.end());
    return ListShare(job, shard, "screen");
  }
  Console console;
  const bool verified = ScreenShard(job, shard, console.listener);
  const int status = console.Finish();
  if (as_json) return status;
  Say(verified ? "Described this shard's files, and verified its share of the pictures."
               : "Described this shard's files. Once all shards have, run it again to verify its "
                 "share, or leave that to merge.");
  Say("Once every shard has ended, run: copymove merge " + ShellWord(job.output.string()));
  return status;
}

}  // namespace copymove
