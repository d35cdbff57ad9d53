#include "src/dataset/inventory.h"

#include <algorithm>
#include <map>

#include "src/base/files.h"
#include "src/dataset/layouts.h"
#include "src/dataset/score.h"
#include "src/reading/formats.h"
#include "src/reading/ledger.h"

namespace copymove {
namespace {

// Why a file is not worth trying as an image, if it is not.
std::optional<std::string> WhyNotAnImage(const fs::path& path, bool with_documents) {
  if (HasImageExtension(path) || (with_documents && HasDocumentExtension(path)))
    return std::nullopt;
  try {
    const Format* format = FormatOfFile(path);
    if (format == nullptr) return "not an image";
    const bool wanted =
        format->kind == FormatKind::kImage || (with_documents && CanBeOpened(*format));
    return wanted ? std::nullopt : std::optional(std::string(format->refusal));
  } catch (const FileError& error) {
    return error.Cause();
  }
}

class Walker {
 public:
  Walker(fs::path root, const InventoryOptions& options)
      : root_(std::move(root)), options_(options) {}

  Inventory Run() {
    Walk({});
    if (options_.truth_pattern) PairByPattern();
    std::ranges::sort(inventory_.entries, {}, &Entry::image);
    std::ranges::sort(inventory_.skipped, {}, &Skipped::path);
    std::ranges::sort(inventory_.warnings);
    return std::move(inventory_);
  }

 private:
  void Walk(const fs::path& folder) {
    std::error_code error;
    std::vector<fs::path> children;
    for (fs::directory_iterator it(root_ / folder, error), end; !error && it != end;
         it.increment(error)) {
      children.push_back(folder / it->path().filename());
    }
    if (error && folder.empty())
      throw FileError(root_, "cannot list the folder: " + error.message());
    if (error) return SkipWithWarning(folder, "cannot list the folder: " + error.message());

    ancestors_.push_back(root_ / folder);
    std::vector<fs::path> images;
    for (const fs::path& child : children) Visit(child, images);
    ancestors_.pop_back();
    if (options_.truth_pattern || options_.for_screening) {
      for (const fs::path& image : images) inventory_.entries.push_back({image});
    } else {
      PairByLayout(
          images, [&](const fs::path& file) { return LooksLikeMask(root_ / file); }, inventory_);
    }
  }

  void Visit(const fs::path& child, std::vector<fs::path>& images) {
    const fs::path path = root_ / child;
    std::error_code error;
    const bool is_folder = fs::is_directory(path, error);
    const auto is_same = [&](const fs::path& other) {
      std::error_code missing;
      return fs::equivalent(path, other, missing);
    };
    if (child.filename().string().starts_with('.')) {
      inventory_.skipped.push_back({child, is_folder ? "hidden folder" : "hidden file"});
    } else if (is_folder && options_.output && is_same(*options_.output)) {
      inventory_.skipped.push_back({child, "the output folder"});
    } else if (is_folder && IsArchive(path)) {
      inventory_.skipped.push_back({child, "an archive"});
    } else if (is_folder ? std::ranges::any_of(ancestors_, is_same)
                         : error == std::errc::too_many_symbolic_link_levels) {
      SkipWithWarning(child, "symbolic-link loop");
    } else if (is_folder && options_.for_screening && ArticleIn(path)) {
      inventory_.entries.push_back({child});
    } else if (is_folder) {
      Walk(child);
    } else if (const auto reason = WhyNotAnImage(path, options_.for_screening)) {
      inventory_.skipped.push_back({child, *reason});
    } else {
      images.push_back(child);
    }
  }

  void SkipWithWarning(const fs::path& path, const std::string& reason) {
    inventory_.skipped.push_back({path, reason});
    inventory_.warnings.push_back(path.string() + ": skipped: " + reason);
  }

  void PairByPattern() {
    std::map<fs::path, fs::path> owners;
    const fs::path base = fs::absolute(root_).lexically_normal();
    for (Entry& entry : inventory_.entries) {
      const std::optional<fs::path> truth =
          TruthByPattern(base, entry.image, *options_.truth_pattern);
      if (!truth) continue;
      const fs::path relative = truth->lexically_relative(base);
      entry.truth = *relative.begin() == ".." ? *truth : relative;
      owners.emplace(*entry.truth, entry.image);
    }
    if (owners.empty()) inventory_.warnings.emplace_back("--truth-pattern matches no file");
    std::erase_if(inventory_.entries, [&](const Entry& entry) {
      const auto owner = owners.find(entry.image);
      if (owner == owners.end()) return false;
      inventory_.skipped.push_back({entry.image, "ground truth of " + owner->second.string()});
      return true;
    });
  }

  fs::path root_;
  const InventoryOptions& options_;
  std::vector<fs::path> ancestors_;
  Inventory inventory_;
};

}  // namespace

bool IsHousekeeping(const Skipped& file) { return IsHousekeepingName(file.path); }

Inventory TakeInventory(const fs::path& root, const InventoryOptions& options) {
  return Walker(root, options).Run();
}

std::string TreeDigest(const fs::path& root, const std::vector<Entry>& entries) {
  std::string listing;
  for (const Entry& entry : entries) {
    std::error_code unknown;
    listing += entry.image.string() + '\0' + entry.truth.value_or("").string() + '\0' +
               std::to_string(fs::file_size(root / entry.image, unknown)) + '\0';
  }
  return Sha256(listing);
}

std::optional<fs::path> FindTruth(const fs::path& image, const InventoryOptions& options) {
  const fs::path folder = fs::absolute(image).parent_path();
  if (options.truth_pattern)
    return TruthByPattern(folder, image.filename(), *options.truth_pattern);
  std::vector<fs::path> neighbours;
  std::error_code unlisted;
  for (const fs::directory_entry& file : fs::directory_iterator(folder, unlisted)) {
    if (HasImageExtension(file.path())) neighbours.push_back(file.path().filename());
  }
  Inventory inventory;
  PairByLayout(
      neighbours, [&](const fs::path& file) { return LooksLikeMask(folder / file); }, inventory);
  const auto entry = std::ranges::find(inventory.entries, image.filename(), &Entry::image);
  if (entry == inventory.entries.end() || !entry->truth) return std::nullopt;
  return folder / *entry->truth;
}

}  // namespace copymove
