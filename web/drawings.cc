#include "web/drawings.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <opencv2/imgproc.hpp>
#include <utility>

#include "src/base/files.h"
#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/pdf_pages.h"

// From web/imports.js. The size is negative if there is no answer.
extern "C" int AnswerSize(const char* key);
extern "C" void CopyAnswer(const char* key, void* to);

namespace copymove {
namespace {

struct Wants {
  bool is_gathering = false;
  std::map<std::string, Json> by_key;
};

Wants& TheWants() {
  static Wants wants;
  return wants;
}

// The words of an answer: its length in bytes, negative for an error's text, and then its bytes.
class Answer {
 public:
  explicit Answer(const std::string& key) : words_((AnswerSize(key.c_str()) + 3) / 4) {
    CopyAnswer(key.c_str(), words_.data());
    if (words_.at(0) < 0) throw CorruptData(std::string(Text()));
  }

  [[nodiscard]] std::string_view Text() const {
    return {reinterpret_cast<const char*>(words_.data() + 1),
            static_cast<std::size_t>(std::abs(words_[0]))};
  }

  // Its width and height, and then runs, each a length and an RGBA colour.
  [[nodiscard]] cv::Mat3b Runs() const {
    cv::Mat3b pixels(words_.at(2), words_.at(1));
    cv::Vec3b* next = pixels[0];
    for (std::size_t at = 3; at + 1 < words_.size(); at += 2) {
      cv::Vec3b colour;
      std::memcpy(colour.val, &words_[at + 1], sizeof(colour.val));
      next = std::fill_n(
          next, std::min<std::ptrdiff_t>(words_[at], pixels[0] + pixels.total() - next), colour);
    }
    return pixels;
  }

  [[nodiscard]] cv::Mat3b Pixels(cv::Size size) {
    if (std::ssize(words_) != size.area() + 1) throw CorruptData("a page could not be drawn");
    cv::Mat3b pixels;
    cv::cvtColor(cv::Mat(size, CV_8UC4, words_.data() + 1), pixels, cv::COLOR_RGBA2BGR);
    return pixels;
  }

 private:
  std::vector<std::int32_t> words_;
};

class PdfJs final : public Renderer {
 public:
  explicit PdfJs(std::string_view pdf) : file_("/pdfs/" + Sha256(pdf)), bytes_(pdf) {}

  [[nodiscard]] std::vector<cv::Mat3b> Sketch(int first, int last, double resolution,
                                              int most) const override {
    std::vector<cv::Mat3b> pages;
    for (int page = first; page <= last; ++page)
      pages.push_back(Get(SketchOf(page, resolution, most)).Runs());
    return pages;
  }

  [[nodiscard]] bool HasSoftEdges() const override { return true; }

  [[nodiscard]] cv::Mat3b Render(const PageView& view) const override {
    if (!Has(RequestOf(view)) && TheWants().is_gathering) throw CorruptData("it is not drawn yet");
    return Get(RequestOf(view)).Pixels(view.box.size());
  }

  [[nodiscard]] std::vector<ShownPage> Text(int first, int last) const override {
    std::vector<ShownPage> pages;
    for (int page = first; page <= last; ++page) {
      std::vector<TextBlock>& blocks = pages.emplace_back().text;
      for (const Json& block : Json::parse(Get(TextOf(page)).Text())) {
        TextBlock& lines = blocks.emplace_back();
        for (const Json& words : block) {
          TextLine& line = lines.emplace_back();
          for (const Json& word : words) {
            line.words.push_back({word.at(0), {word.at(1), word.at(2), word.at(3), word.at(4)}});
            line.box |= line.words.back().box;
          }
        }
      }
    }
    return pages;
  }

  void ExpectSketches(std::span<const double> resolutions, int most,
                      bool with_text) const override {
    for (int page = 1; page <= std::ssize(resolutions); ++page) {
      Has(SketchOf(page, resolutions[page - 1], most));
      if (with_text) Has(TextOf(page));
    }
  }

  void Expect(std::span<const PageView> views) const override {
    if (std::ranges::count_if(views, [&](const PageView& view) { return !Has(RequestOf(view)); }) >
        0)
      throw Cancelled();
  }

 private:
  [[nodiscard]] Json TextOf(int page) const {
    return {{"file", file_}, {"kind", "text"}, {"page", page}};
  }

  [[nodiscard]] Json SketchOf(int page, double resolution, int most) const {
    return {{"file", file_},
            {"kind", "sketch"},
            {"page", page},
            {"scale", resolution / 72},
            {"most", most}};
  }

  [[nodiscard]] Json RequestOf(const PageView& view) const {
    const auto& [x, y, width, height] = view.box;
    return {{"file", file_},
            {"kind", "view"},
            {"page", view.page},
            {"scale", view.resolution / 72},
            {"box", {x, y, width, height}},
            {"times", view.times}};
  }

  // If not, it is wanted.
  bool Has(const Json& request) const {
    const std::string key = request.dump();
    if (AnswerSize(key.c_str()) >= 0) return true;
    if (!fs::exists(file_)) WriteFile(file_, bytes_);
    TheWants().by_key.emplace(key, request).first->second["key"] = key;
    return false;
  }

  [[nodiscard]] Answer Get(const Json& request) const {
    if (!Has(request)) throw Cancelled();
    return Answer(request.dump());
  }

  std::string file_;
  std::string bytes_;
};

}  // namespace

std::unique_ptr<Renderer> OpenRenderer(std::string_view pdf, const std::stop_token& /*stop*/) {
  PrepareFolder("/pdfs");
  return std::make_unique<PdfJs>(pdf);
}

PdfPages SeenOnce(std::string_view pdf, const std::function<PdfPages()>& look) {
  static std::map<std::string, PdfPages> seen;
  const std::string digest = Sha256(pdf);
  const auto known = seen.find(digest);
  return known != seen.end() ? known->second : seen.emplace(digest, look()).first->second;
}

void SetGathering(bool is_gathering) { TheWants().is_gathering = is_gathering; }

Json TakeWanted() {
  Json list = Json::array();
  for (auto& [key, request] : std::exchange(TheWants().by_key, {}))
    list.push_back(std::move(request));
  return list;
}

}  // namespace copymove
