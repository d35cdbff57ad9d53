// Finding the source of a picture, a strip or a plot through the index.
#include <gmock/gmock.h>

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/compare/compare.h"
#include "detector/layout/layout.h"
#include "detector/retrieval/inverted_file.h"
#include "detector/retrieval/retrieval.h"
#include "detector/verdict/model.h"
#include "tests/support/blots.h"
#include "tests/support/plots.h"
#include "tests/support/scenes.h"

namespace copymove {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

Description DescribePicture(const cv::Mat& image) {
  return *Describe(MakeScene(image, {}, false), Keypoints::kWith).description;
}

// The pictures that have matching keypoints, or a pair of strips or plots that is a copy.
std::vector<std::uint32_t> SourcesOf(const cv::Mat& image,
                                     const std::vector<Description>& earlier) {
  std::vector<Posting> postings;
  for (std::uint32_t i = 0; i < earlier.size(); ++i)
    std::ranges::copy(PostingsOf(earlier[i], i), std::back_inserter(postings));
  const PostingsInMemory list(postings);
  const auto own = std::make_shared<const Description>(DescribePicture(image));
  const std::vector<Candidate> candidates =
      LookUp(*own, {{{&list, static_cast<std::uint32_t>(earlier.size()), true}}}).candidates;
  std::vector<CandidatePair> pairs;
  pairs.reserve(candidates.size());
  for (const Candidate& one : candidates)
    pairs.push_back(
        {{std::make_shared<const Description>(earlier[one.picture])}, {own}, one.votes});
  Propose(pairs);
  const auto is_copy = [](const WeighedPair& pair) {
    return pair.clone.evidence >= kDefaultMinEvidence;
  };
  const bool is_photo = own->strips.empty() && own->plots.IsEmpty();
  std::vector<std::uint32_t> sources;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (is_photo ? pairs[i].NeedsScenes() : std::ranges::any_of(pairs[i].weighed, is_copy))
      sources.push_back(candidates[i].picture);
  }
  std::ranges::sort(sources);
  return sources;
}

TEST(Retrieval, LeadsToTheDonorAlone) {
  const cv::Size size(384, 288);
  std::vector<Description> photos(9);
  for (int i = 0; i < 9; ++i) photos[i] = DescribePicture(Photo(size, i + 1));
  const Paste paste{.degrees = 100, .scale = 1.3};
  cv::Mat1b host = Photo(size, 50);
  EXPECT_THAT(SourcesOf(host, photos), IsEmpty());
  cv::Mat1b where = cv::Mat1b::zeros(size);
  cv::circle(where, paste.to, cvRound(paste.radius * paste.scale), 255, cv::FILLED);
  Forgery(Photo(size, 4)).Add(paste).image.copyTo(host, where);
  EXPECT_THAT(SourcesOf(AfterJpeg(host, 85), photos), ElementsAre(3));
}

TEST(Retrieval, FindsEveryUseOfAStrip) {
  std::vector<Description> figures(20);
  for (int i = 0; i < 20; ++i)
    figures[i] = DescribePicture(
        BlotFigure({BlotStrip(6, i + 100), BlotStrip(6, i % 3 == 0 ? 17 : i + 200)}));
  cv::Mat flipped;
  cv::flip(BlotStrip(6, 17), flipped, 1);
  EXPECT_THAT(SourcesOf(BlotFigure({BlotStrip(6, 50), flipped.colRange(30, 264)}), figures),
              ElementsAre(0, 3, 6, 9, 12, 15, 18));
}

// Only the descriptions are varied, since drawing so many plots would be slow.
TEST(Retrieval, FindsATraceAndDotsAmongMoreThanAreCompared) {
  std::vector<Description> plots = {DescribePicture(Spectra({Noise(1)})),
                                    DescribePicture(Cytometry(1))};
  cv::RNG random(1);
  for (int i = 0; i < 300; ++i) {
    Plots& other = plots.emplace_back(Description(plots[i % 2])).plots;
    for (Trace& trace : other.traces) cv::randShuffle(trace.noise, 1, &random);
    for (cv::Point2f& dot : other.dots)
      dot = {random.uniform(50.0F, 370.0F), random.uniform(10.0F, 330.0F)};
  }
  std::ranges::reverse(plots);
  EXPECT_THAT(SourcesOf(Spectra({Noise(2), Noise(1)}, 850), plots), ElementsAre(301));
  EXPECT_THAT(SourcesOf(Cytometry(1, 380), plots), ElementsAre(300));
}

TEST(Retrieval, EveryIndexedTermFindsItselfButNoLaterPicture) {
  const Description photo = DescribePicture(Photo({384, 288}));
  const PostingsInMemory list(PostingsOf(photo, 5));
  const std::vector<Term> terms = TermsOf(photo, TermKind::kKeypoint);
  ASSERT_GT(terms.size(), 300U);
  const Reach reach{.cones = 1, .hits = 1, .max_distance = 1};
  const auto hits = FindNeighbours(terms, TermKind::kKeypoint, {{{&list, 6, false}}}, reach);
  for (std::size_t i = 0; i < terms.size(); ++i) EXPECT_EQ(hits[i].at(0).place, terms[i].place);
  EXPECT_THAT(FindNeighbours(terms, TermKind::kKeypoint, {{{&list, 5, false}}}, reach),
              testing::Each(IsEmpty()));
}

}  // namespace

}  // namespace copymove
