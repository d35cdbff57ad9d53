// Poppler's programs, each in a capped process. They are given the bytes, and never a file's name.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <pugixml.hpp>
#include <sstream>

#include "src/base/process.h"
#include "src/base/text.h"
#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/document.h"
#include "src/reading/documents/pdf_pages.h"

namespace copymove {
namespace {

// One run may take so many seconds, and one more for each page.
constexpr int kSeconds = 20;
constexpr std::int64_t kMemory = 2'000'000'000;
// The most bytes that the header of a picture takes.
constexpr std::int64_t kHeader = 64;

// Binary PPM files, one after the other.
std::vector<cv::Mat3b> Pictures(std::string_view bytes, int count) {
  std::vector<cv::Mat3b> pictures;
  while (std::ssize(pictures) < count) {
    std::istringstream header(std::string(bytes.substr(0, kHeader)));
    std::string kind;
    cv::Size size;
    int white = 0;
    if (!(header >> kind >> size.width >> size.height >> white) || kind != "P6" || size.empty() ||
        header.tellg() + std::int64_t{3} * size.width * size.height >= std::ssize(bytes))
      throw CorruptData("a page could not be drawn");
    bytes.remove_prefix(static_cast<std::size_t>(header.tellg()) + 1);
    cv::Mat3b& picture = pictures.emplace_back(size);
    bytes.remove_prefix(bytes.copy(picture.ptr<char>(), 3 * picture.total()));
  }
  return pictures;
}

cv::Rect2d BoxOf(const pugi::xml_node& node) {
  // Poppler writes these with a point in any locale.
  const auto at = [&](const char* name) {
    const std::string_view text = node.attribute(name).value();
    double value = 0;
    std::from_chars(text.begin(), text.end(), value);
    return std::isfinite(value) ? std::clamp(value, -1e5, 1e5) : 0;
  };
  return {cv::Point2d(at("xMin"), at("yMin")), cv::Point2d(at("xMax"), at("yMax"))};
}

class Poppler final : public Renderer {
 public:
  Poppler(std::string_view pdf, std::stop_token stop) : file_(pdf), stop_(std::move(stop)) {}

  [[nodiscard]] std::vector<cv::Mat3b> Sketch(int first, int last, double resolution,
                                              int most) const override;
  [[nodiscard]] cv::Mat3b Render(const PageView& view) const override;
  [[nodiscard]] std::vector<ShownPage> Text(int first, int last) const override;

 private:
  [[nodiscard]] std::string Run(std::vector<std::string> command, int first, int last,
                                std::int64_t bytes) const;

  MemoryFile file_;
  std::stop_token stop_;
};

std::string Poppler::Run(std::vector<std::string> command, int first, int last,
                         std::int64_t bytes) const {
  const bool is_text = command[0] == "pdftotext";
  command.insert(command.end(), {"-q", "-cropbox", "-f", std::to_string(first), "-l",
                                 std::to_string(last), "/dev/stdin"});
  if (is_text) command.emplace_back("-");
  try {
    return RunProgram(command, file_, {kSeconds + last - first, kMemory, bytes, stop_});
  } catch (const ProgramMissing& missing) {
    throw ProgramMissing(std::string(missing.what()) +
                         ", and is needed to read a PDF; install poppler-utils");
  }
}

std::vector<cv::Mat3b> Poppler::Sketch(int first, int last, double resolution, int most) const {
  const int count = last - first + 1;
  return Pictures(Run({"pdftoppm", "-aa", "no", "-aaVector", "no", "-r", Fixed(resolution, 4), "-W",
                       std::to_string(most), "-H", std::to_string(most)},
                      first, last, count * (kHeader + std::int64_t{3} * most * most)),
                  count);
}

cv::Mat3b Poppler::Render(const PageView& view) const {
  const cv::Rect box(view.box.tl() * view.times, view.box.size() * view.times);
  cv::Mat3b pixels = Pictures(Run({"pdftoppm", "-r", Fixed(view.times * view.resolution, 4), "-x",
                                   std::to_string(box.x), "-y", std::to_string(box.y), "-W",
                                   std::to_string(box.width), "-H", std::to_string(box.height)},
                                  view.page, view.page, kHeader + std::int64_t{3} * box.area()),
                              1)[0];
  if (view.times > 1)
    cv::resize(pixels, pixels, {}, 1.0 / view.times, 1.0 / view.times, cv::INTER_AREA);
  cv::cvtColor(pixels, pixels, cv::COLOR_RGB2BGR);
  return pixels;
}

std::vector<ShownPage> Poppler::Text(int first, int last) const {
  std::string text =
      Run({"pdftotext", "-bbox-layout", "-enc", "UTF-8"}, first, last, kMaxContentBytes);
  std::erase(text, '\0');
  // The head repeats the document's metadata, not always escaped.
  const std::size_t start = std::min(text.rfind("<doc>"), text.size());
  pugi::xml_document xml;
  xml.load_buffer(text.data() + start, std::min(text.rfind("</body>"), text.size()) - start);
  std::vector<ShownPage> pages;
  for (const pugi::xml_node sheet : xml.child("doc").children("page")) {
    ShownPage& page = pages.emplace_back();
    for (const pugi::xpath_node& block : sheet.select_nodes("flow/block[line/word]")) {
      TextBlock& lines = page.text.emplace_back();
      for (const pugi::xml_node line : block.node().children("line")) {
        lines.push_back({{}, BoxOf(line)});
        for (const pugi::xml_node word : line.children("word"))
          lines.back().words.push_back({word.child_value(), BoxOf(word)});
      }
    }
  }
  pages.resize(last - first + 1);
  return pages;
}

}  // namespace

PdfPages SeenOnce(std::string_view /*pdf*/, const std::function<PdfPages()>& look) {
  return look();
}

std::unique_ptr<Renderer> OpenRenderer(std::string_view pdf, const std::stop_token& stop) {
  return std::make_unique<Poppler>(pdf, stop);
}

}  // namespace copymove
