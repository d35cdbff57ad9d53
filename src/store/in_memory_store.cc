#include "src/store/in_memory_store.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "src/base/files.h"

namespace copymove {

InMemoryStore::InMemoryStore(Intake intake, std::vector<PictureDescription> pictures)
    : intake_(std::move(intake)), pictures_(std::move(pictures)) {
  for (std::size_t i = 0; i < size(); ++i) {
    by_digest_[pictures_[i].info.digest].push_back(i);
    state += pictures_[i].info.digest + pictures_[i].info.format;
  }
  state = Sha256(state);
}

std::size_t InMemoryStore::FirstOf(const std::string& digest) const {
  const auto found = by_digest_.find(digest);
  return found == by_digest_.end() ? size() : found->second[0];
}

std::vector<IndexPart> InMemoryStore::Parts() const {
  const std::scoped_lock lock(indexing_);
  if (!postings_) {
    std::vector<std::vector<Posting>> each(size());
    tbb::this_task_arena::isolate([&] {
      tbb::parallel_for(std::size_t{0}, size(), [&](std::size_t i) {
        if (FirstOf(pictures_[i].info.digest) == i) each[i] = PostingsOf(*pictures_[i].content, i);
      });
    });
    std::vector<Posting> all;
    for (std::vector<Posting>& some : each)
      std::ranges::copy(std::exchange(some, {}), std::back_inserter(all));
    postings_.emplace(std::move(all));
  }
  return {{&*postings_, static_cast<std::uint32_t>(size()), true}};
}

std::vector<PictureInfo> InMemoryStore::UsesOf(const std::string& digest) const {
  std::vector<PictureInfo> uses;
  if (!by_digest_.contains(digest)) return uses;
  for (const std::size_t i : by_digest_.at(digest)) uses.push_back(pictures_[i].info);
  return uses;
}

cv::Mat InMemoryStore::ReadPixels(const std::string& digest) const {
  const PictureDescription& picture = pictures_.at(FirstOf(digest));
  const PictureInfo& info = picture.info;
  if (intake_.arrays.contains(info.path)) return intake_.arrays.at(info.path);
  constexpr const char* kChanged = "has changed since it was described";
  const auto open = [&] {
    Input input = ReadInput(info.path, picture.file);
    if (Sha256(input.bytes) != info.sha256) throw FileError(info.path, kChanged);
    return std::make_shared<PictureFile>(std::move(input));
  };
  const bool has_more = info.origin.page > 0 || !info.origin.part.empty();
  cv::Mat pixels = (has_more ? documents_.Get(info.path, open) : open())
                       ->Read(info.origin, intake_.request.read);
  if (pixels.size() != info.size) throw FileError(info.path, kChanged);
  return pixels;
}

}  // namespace copymove
