// What the commands' command lines have in common.
#pragma once

#include <boost/program_options.hpp>
#include <optional>
#include <string>
#include <vector>

#include "src/analysis/analysis.h"
#include "src/base/shard.h"
#include "src/cli/commands.h"
#include "src/dataset/inventory.h"
#include "src/report/outputs.h"

namespace copymove {

namespace po = boost::program_options;

// An option that fills `target`, which also gives its default, if it is given.
template <class T>
po::typed_value<T>* Bound(T& target, const char* name) {
  return po::value(&target)->default_value(target)->value_name(name);
}

// The same with no default. It is read as `Read`: a path as a string, so that spaces do not split
// it.
template <class Read, class T>
po::typed_value<Read>* Optional(std::optional<T>& target, const char* name) {
  return po::value<Read>()->value_name(name)->notifier(
      [&target](const Read& value) { target = value; });
}

// From X,Y,W,H. Throws UsageError.
cv::Rect ParseBox(const std::string& option, const std::string& text);

class CommandLine {
 public:
  // The help shows `usage`, the options and then `examples`.
  CommandLine(std::string usage, std::string examples);

  po::options_description_easy_init Add() { return own_.add_options(); }
  void AddQuiet();
  void AddThreads(int& threads);
  void AddSeed(std::uint64_t& seed);
  void AddWrite(Outputs& outputs);
  void AddTruthPattern(InventoryOptions& options);
  void AddShard(Shard& shard);
  void AddCase(std::string& name, const char* meaning);
  // The options of the analysis itself, --threads among them.
  void AddMethod(Request& request);
  // Those, and the ones that choose part of an image.
  void AddRequest(Request& request);

  // Returns the operands. There is one for each name, or more
  // for a last name that ends in "...". Throws HelpShown or UsageError.
  std::vector<fs::path> Parse(const Arguments& arguments, const std::vector<std::string>& names);

 private:
  std::string usage_;
  std::string examples_;
  po::options_description own_;
  po::options_description analysis_;
  Request* request_ = nullptr;
};

// Throws UsageError.
void RequireAtLeast(const std::string& option, std::int64_t value, std::int64_t least);

}  // namespace copymove
