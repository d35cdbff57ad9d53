#include "src/screen/members.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "src/base/files.h"

namespace copymove {

Members::Members(ScreenJob job, std::vector<Member> members, std::shared_ptr<PixelCache> cache)
    : job_(std::move(job)), members_(std::move(members)), cache_(std::move(cache)) {
  for (std::size_t i = 0; i < members_.size(); ++i)
    by_digest_[members_[i].info.digest].push_back(i);
}

std::size_t Members::FirstOf(const std::string& digest) const {
  const auto found = by_digest_.find(digest);
  return found == by_digest_.end() ? size() : found->second[0];
}

std::vector<IndexPart> Members::Parts() const {
  const std::scoped_lock lock(indexing_);
  if (!postings_) {
    std::vector<std::vector<Posting>> each(size());
    tbb::this_task_arena::isolate([&] {
      tbb::parallel_for(std::size_t{0}, size(), [&](std::size_t i) {
        if (FirstOf(members_[i].info.digest) == i) each[i] = PostingsOf(*members_[i].content, i);
      });
    });
    std::vector<Posting> all;
    for (std::vector<Posting>& some : each)
      std::ranges::copy(std::exchange(some, {}), std::back_inserter(all));
    postings_.emplace(std::move(all));
  }
  return {{&*postings_, static_cast<std::uint32_t>(size()), true}};
}

std::string Members::DigestAt(std::size_t /*part*/, std::uint32_t number) const {
  return members_[number].info.digest;
}

std::shared_ptr<const Description> Members::DescriptionAt(std::size_t /*part*/,
                                                          std::uint32_t number,
                                                          bool /*with_keypoints*/) const {
  return members_[number].content;
}

std::vector<PictureInfo> Members::UsesOf(const std::string& digest) const {
  std::vector<PictureInfo> uses;
  if (!by_digest_.contains(digest)) return uses;
  for (const std::size_t i : by_digest_.at(digest)) uses.push_back(members_[i].info);
  return uses;
}

cv::Mat Members::PixelsOf(const std::string& digest) const {
  const Member& member = members_.at(FirstOf(digest));
  if (const auto array = job_.arrays.find(member.info.path); array != job_.arrays.end())
    return array->second;
  return cache_->Read(member.info, member.absolute, job_.request.read);
}

std::string Members::State() const {
  std::string all;
  for (const Member& member : members_) all += member.info.digest + member.info.format;
  return Sha256(all);
}

}  // namespace copymove
