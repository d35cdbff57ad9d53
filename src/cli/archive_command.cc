// `archive`, with its own commands.
#include <map>

#include "src/archive/archive.h"
#include "src/base/text.h"
#include "src/cli/arguments.h"
#include "src/cli/console.h"

namespace copymove {
namespace {

constexpr const char* kHelp =
    R"(An archive is a folder that keeps the figures you have seen, to screen new ones against.

Usage:
  copymove archive add ARCHIVE FILE|FOLDER...   keep their pictures; the first add makes the archive
  copymove archive list ARCHIVE                 name its cases
  copymove archive remove ARCHIVE --case NAME   erase a case
  copymove archive check ARCHIVE                look for damage
  copymove archive rebuild ARCHIVE              make its index again from the pixels
  copymove archive COMMAND --help               that command's options

Examples:
  copymove screen manuscript.pdf -o result --against seen --case MS-2031
  copymove archive add seen manuscript.pdf --case MS-2031
)";

std::vector<fs::path> Parse(CommandLine& line, const Arguments& arguments, Request& request,
                            const std::vector<std::string>& names = {"ARCHIVE"}) {
  line.AddQuiet();
  line.AddThreads(request.threads);
  return line.Parse(arguments, names);
}

void Summarise(const Added& added, bool as_json) {
  if (as_json) return Print(JsonText(AddedRecord(added)));
  Say("Added " + Counted(added.pictures, "picture") + " from " + Counted(added.files, "file") +
      "." +
      (added.known > 0 ? " The archive had " + Counted(added.known, "file") + " already." : ""));
}

int Add(const Arguments& arguments) {
  Intake job;
  Shard shard;
  bool dry_run = false;
  bool as_json = false;
  CommandLine line(
      "Usage: copymove archive add ARCHIVE FILE|FOLDER... [options]\n\n"
      "Keeps the pictures of images, documents, packages of papers and earlier screenings.\n",
      "  copymove archive add seen manuscript.pdf raw-images/ --case MS-2031\n"
      "  copymove archive add literature packages/ --shard 3/16\n");
  line.AddCase(job.case_name,
               "the case that they belong to; otherwise each file is one, of its own name");
  line.Add()("each", po::bool_switch(&job.each),
             "the folder is an inbox: each file and subfolder in it is a case of its own name");
  line.AddShard(shard);
  line.Add()("dry-run", po::bool_switch(&dry_run), "list the files, and add nothing");
  line.Add()("json", po::bool_switch(&as_json), "print the counts as JSON");
  const std::vector<fs::path> operands =
      Parse(line, arguments, job.request, {"ARCHIVE", "FILE|FOLDER..."});
  job.output = operands.front();
  job.inputs.assign(operands.begin() + 1, operands.end());
  Console console;
  if (dry_run) {
    job.inputs = FilesToAdd(job.inputs, console.listener);
    return std::max(ListShare(job, shard, "add"), console.Finish());
  }
  if (shard.count > 1) {
    AddShardToArchive(job, shard, console.listener);
    const int status = console.Finish();
    if (!as_json)
      Say("Once every shard has ended, run: copymove merge " + ShellWord(job.output.string()));
    return status;
  }
  const Added added = AddToArchive(job, console.listener);
  const int status = console.Finish();
  Summarise(added, as_json);
  return status;
}

int List(const Arguments& arguments) {
  Request request;
  bool as_json = false;
  CommandLine line(
      "Usage: copymove archive list ARCHIVE [options]\n\nNames its cases, the oldest first.\n",
      "  copymove archive list seen\n");
  line.Add()("json", po::bool_switch(&as_json), "print them as JSON");
  const std::vector<fs::path> operands = Parse(line, arguments, request);
  const std::vector<CaseInfo> cases = Catalogue(operands.front(), {}, {.warn = Warn}).Cases();
  if (as_json) {
    Print(JsonText(CasesRecord(cases)));
    return 0;
  }
  for (const CaseInfo& one : cases)
    Print(Printable(one.name) + "\t" + Counted(one.files, "file") + "\t" +
          Counted(one.pictures, "picture") + "\t" + one.added + "\n");
  if (cases.empty()) Say("The archive holds no case.");
  return 0;
}

int Remove(const Arguments& arguments) {
  Request request;
  std::string name;
  CommandLine line(
      "Usage: copymove archive remove ARCHIVE --case NAME [options]\n\nErases a case: its names, "
      "its captions, and the pictures that no other case has.\n",
      "  copymove archive remove seen --case MS-2031\n");
  line.AddCase(name, "the case to erase");
  const std::vector<fs::path> operands = Parse(line, arguments, request);
  if (name.empty()) throw UsageError("--case NAME is missing");
  Console console;
  RemoveCase(operands.front(), name, {}, console.listener);
  Say("Erased the case " + name + ".");
  return console.Finish();
}

int Visit(CommandLine line, const Arguments& arguments, decltype(CheckArchive) work,
          const std::string& if_well) {
  Request request;
  const std::vector<fs::path> operands = Parse(line, arguments, request);
  Console console;
  work(operands.front(), request, console.listener);
  const int status = console.Finish();
  if (status == 0) Say(if_well);
  return status;
}

int Check(const Arguments& arguments) {
  return Visit({"Usage: copymove archive check ARCHIVE [options]\n\nReads all of it, names what is "
                "damaged, and exits with 1 if anything is.\n",
                "  copymove archive check seen\n"},
               arguments, CheckArchive, "No damage was found.");
}

int Rebuild(const Arguments& arguments) {
  return Visit({"Usage: copymove archive rebuild ARCHIVE [options]\n\nMakes the index again from "
                "the stored pixels, by this version's method.\n",
                "  copymove archive rebuild seen\n"},
               arguments, RebuildIndex, "The index was made again.");
}

}  // namespace

int ArchiveCommand(const Arguments& arguments) {
  static const std::map<std::string, int (*)(const Arguments&)> commands = {
      {"add", Add}, {"list", List}, {"remove", Remove}, {"check", Check}, {"rebuild", Rebuild}};
  const std::string first = arguments.empty() ? "" : arguments[0];
  if (first == "--help" || first == "-h") {
    Print(kHelp);
    return 0;
  }
  if (!commands.contains(first))
    throw UsageError("archive needs add, list, remove, check or rebuild");
  return commands.at(first)({arguments.begin() + 1, arguments.end()});
}

int MergeArchiveAndSummarise(const fs::path& folder, int threads, bool as_json) {
  Console console;
  const std::optional<Added> added = MergeArchive(folder, threads, console.listener);
  const int status = console.Finish();
  if (added) Summarise(*added, as_json);
  return status;
}

}  // namespace copymove
