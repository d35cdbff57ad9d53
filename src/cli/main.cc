// Picks the command, and turns its failures into a line and an exit status.
#include <map>
#include <opencv2/core.hpp>

#include "src/base/files.h"
#include "src/base/memory.h"
#include "src/cli/commands.h"
#include "src/cli/console.h"

namespace copymove {
namespace {

constexpr const char* kHelp =
    R"(copymove finds regions that were copied and pasted within an image, and pictures reused across files.

Usage:
  copymove [detect] IMAGE [-o DIR]    analyse one image: a mask, an overlay, a record and a report
  copymove batch FOLDER -o DIR        analyse a tree of images, and score those with ground truth
  copymove screen FILE... -o DIR      find the same picture in two files: images, PDF, DOCX, PPTX
  copymove archive add ARCHIVE FILE   keep what you have seen, to screen --against it
  copymove serve                      analyse and screen on a page in your browser
  copymove merge DIR                  finish a batch, a screening or an add that ran in shards
  copymove compare IMAGE|FOLDER       race random against ANN initialisation
  copymove ann BASE QUERIES           find nearest neighbours among vectors
  copymove COMMAND --help             that command's options
  copymove --version

Examples:
  copymove photo.jpg                  then open copymove-out/photo.jpg.html
  copymove photo.jpg --preset thorough
  copymove batch case-17 -o results
  copymove screen manuscript.pdf raw-images/ -o case

Exit status: 0 if every input was analysed, clones or not; 1 if an input or output failed;
2 for wrong usage.
)";

const std::map<std::string, int (*)(const Arguments&)> kCommands = {
    {"detect", DetectCommand}, {"batch", BatchCommand},    {"merge", MergeCommand},
    {"screen", ScreenCommand}, {"serve", ServeCommand},    {"compare", CompareCommand},
    {"ann", AnnCommand},       {"archive", ArchiveCommand}};

int Run(Arguments arguments) {
  std::string help = "copymove --help";
  try {
    if (arguments.empty()) throw UsageError("give an image or a command");
    const std::string first = arguments[0];
    if (first == "--help" || first == "-h" || first == "--version") {
      Print(first == "--version" ? "copymove " COPYMOVE_VERSION "\n" : kHelp);
      return 0;
    }
    const bool is_named = kCommands.contains(first);
    if (is_named) arguments.erase(arguments.begin());
    const std::string command = is_named ? first : "detect";
    help = "copymove " + command + " --help";
    return kCommands.at(command)(arguments);
  } catch (const HelpShown&) {
    return 0;
  } catch (const UsageError& error) {
    Complain(error.what() + (" (see " + help + ")"));
    return 2;
  } catch (const std::bad_alloc&) {
    Complain("ran out of memory");
  } catch (const std::exception& error) {
    Complain(error.what());
  }
  return 1;
}

}  // namespace
}  // namespace copymove

int main(int argc, char** argv) {
  copymove::ProtectWritesFromSignals();
  copymove::TuneHeap();
  // The program divides its own work among threads.
  cv::setNumThreads(0);
  return copymove::Run({argv + 1, argv + argc});
}
