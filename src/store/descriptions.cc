#include "src/store/descriptions.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

#include "src/analysis/records.h"
#include "src/base/files.h"
#include "src/base/text.h"

namespace copymove {
namespace {

// Keypoints are stored as they lie in memory.
static_assert(sizeof(Keypoint) == 80 && std::endian::native == std::endian::little);

std::vector<Keypoint> ReadKeypoints(const Json::binary_t& bytes, cv::Size size) {
  std::vector<Keypoint> keypoints(bytes.size() / sizeof(Keypoint));
  if (!keypoints.empty())
    std::memcpy(keypoints.data(), bytes.data(), keypoints.size() * sizeof(Keypoint));
  const auto fits = [&](const Keypoint& k) {
    const auto side = static_cast<float>(std::max(size.width, size.height));
    return std::abs(k.x) <= side && std::abs(k.y) <= side && std::abs(k.size) > 0 &&
           std::abs(k.size) <= side && std::isfinite(k.angle);
  };
  if (bytes.size() % sizeof(Keypoint) != 0 || !std::ranges::all_of(keypoints, fits))
    throw std::runtime_error("its keypoints are damaged");
  return keypoints;
}

template <class T>
Json Binary(std::span<const T> values) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(values.data());
  return Json::binary({bytes, bytes + values.size_bytes()});
}

Json StripsRecord(const std::vector<Strip>& strips) {
  Json list = Json::array();
  for (const Strip& strip : strips) {
    list.push_back({{"box", BoxRecord(strip.box)},
                    {"rows", strip.pixels.rows},
                    {"pixels", Binary<uchar>({strip.pixels[0], strip.pixels.total()})},
                    {"light_bands", strip.light_bands},
                    {"colour", strip.colour.val}});
  }
  return list;
}

Json PlotsRecord(const Plots& plots) {
  Json json = {{"traces", Json::array()}, {"dots", Binary(std::span(plots.dots))}};
  for (const Trace& trace : plots.traces) {
    json["traces"].push_back({{"left", trace.left},
                              {"reach", trace.reach},
                              {"size", trace.size},
                              {"level", Binary(std::span(trace.level))},
                              {"noise", Binary(std::span(trace.noise))}});
  }
  return json;
}

Plots PlotsOf(const Json& json, cv::Size size) {
  const auto require = [](bool is_sound) {
    if (!is_sound) throw std::runtime_error("a plot in it is damaged");
  };
  const auto floats = [&](const Json& binary, int least, int most) {
    const Json::binary_t& bytes = binary.get_binary();
    require(bytes.size() % sizeof(float) == 0);
    std::vector<float> values(bytes.size() / sizeof(float));
    if (!values.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
    require(std::ranges::all_of(values, [&](double v) { return v >= least && v <= most; }));
    return values;
  };
  const int side = std::max(size.width, size.height);
  Plots plots{size};
  const std::vector<float> places = floats(json.at("dots"), 0, side);
  for (std::size_t i = 0; i + 1 < places.size(); i += 2)
    plots.dots.emplace_back(places[i], places[i + 1]);
  for (const Json& stored : json.at("traces")) {
    const Trace& trace = plots.traces.emplace_back(
        Trace{stored.at("left"), stored.at("reach"), stored.at("size"),
              floats(stored.at("level"), 0, size.height), floats(stored.at("noise"), -side, side)});
    require(trace.left >= 0 && trace.left + std::ssize(trace.level) <= size.width &&
            trace.noise.size() == trace.level.size() && trace.size > 0 && trace.reach > 0 &&
            trace.reach < static_cast<float>(side));
  }
  return plots;
}

// Two numbers for its place in each bundle, and then nine for one in a PDF.
Json LocatorRecord(const Locator& locator) {
  Json list = Json::array();
  for (const Locator::InBundle& in : locator.bundles) list.insert(list.end(), {in.file, in.number});
  if (const auto& in = locator.pdf)
    list.insert(list.end(), {in->box.x, in->box.y, in->box.width, in->box.height, in->resolution,
                             in->is_lossy ? 1 : 0, in->object, in->generation, in->orientation});
  return list;
}

Locator LocatorOf(const Json& list, bool is_grey) {
  Locator locator{.is_grey = is_grey};
  const std::size_t skipped = list.size() - list.size() % 2 * 9;
  const auto at = [&](std::size_t i) { return list.at(skipped + i); };
  for (std::size_t i = 0; i < skipped; i += 2)
    locator.bundles.push_back({list.at(i), list.at(i + 1)});
  if (list.size() > skipped)
    locator.pdf = {{at(0), at(1), at(2), at(3)}, at(4), at(5) > 0, at(6), at(7), at(8)};
  return locator;
}

}  // namespace

std::string PixelDigest(const cv::Mat& pixels) {
  const cv::Mat packed = pixels.isContinuous() ? pixels : pixels.clone();
  return Sha256(SizeText(pixels.cols, pixels.rows) + cv::typeToString(pixels.type()) +
                Sha256({packed.ptr<char>(), packed.total() * packed.elemSize()}));
}

int StoredVersion(const std::string& text) {
  // Earlier releases stored their own number and a digest. Release 0.4.0 had version 1 of each.
  if (text.starts_with("0.4.0 ")) return 1;
  int version = 0;
  std::from_chars(text.data(), text.data() + text.size(), version);
  return version;
}

Json Stored(const PictureInfo& info) {
  const Origin& origin = info.origin;
  return {{"number", origin.number},
          {"page", origin.page},
          {"part", origin.part},
          {"figure", origin.figure},
          {"caption", origin.caption},
          {"place", origin.place},
          {"is_figure", origin.is_figure},
          {"is_summary", origin.is_summary},
          {"recipe", LocatorRecord(origin.locator)},
          {"is_grey", origin.locator.is_grey},
          {"is_slice", origin.is_slice},
          {"doi", origin.doi},
          {"title", origin.title},
          {"claims", origin.claims},
          {"width", info.size.width},
          {"height", info.size.height},
          {"format", info.format},
          {"panels", PanelsRecord(info.panels)},
          {"titles", info.titles}};
}

Json Stored(const std::vector<cv::Rect>& boxes) {
  Json list = Json::array();
  for (const cv::Rect& box : boxes) {
    if (!box.empty()) list.push_back(BoxRecord(box));
  }
  return list;
}

Json Stored(const Description& content) {
  return {{"panels", PanelsRecord(content.panels)},
          {"strips", StripsRecord(content.strips)},
          {"plots", PlotsRecord(content.plots)},
          {"keypoints", Binary(std::span(content.keypoints))}};
}

std::vector<cv::Rect> BoxesOf(const Json& list) {
  std::vector<cv::Rect> boxes;
  for (const Json& box : list) boxes.emplace_back(box.at(0), box.at(1), box.at(2), box.at(3));
  return boxes;
}

PictureInfo InfoOf(const Json& picture) {
  return {
      .origin = {picture.at("number"), picture.at("page"), picture.at("part"),
                 picture.value("figure", ""), picture.value("caption", ""),
                 picture.value("place", ""), picture.value("is_figure", false),
                 picture.value("is_summary", false),
                 LocatorOf(picture.value("recipe", Json::array()), picture.value("is_grey", false)),
                 picture.value("doi", ""), picture.value("title", ""),
                 picture.value("claims", std::map<std::string, std::string>()),
                 picture.value("is_slice", false)},
      .size = {picture.at("width"), picture.at("height")},
      .format = picture.at("format"),
      .panels = ReadPanels(picture.value("panels", Json::array())),
      .digest = picture.value("digest", ""),
      .titles = picture.value("titles", std::vector<Titles>())};
}

// Version 1 has keypoints alone.
Description ContentOf(const Json& picture, cv::Size size) {
  Description content{ReadPanels(picture.value("panels", Json::array())),
                      ReadKeypoints(picture.at("keypoints").get_binary(), size)};
  const auto within = [&](const cv::Rect& box) {
    if ((box & cv::Rect({}, size)) != box) throw std::runtime_error("a box in it is damaged");
    return box;
  };
  for (const Panel& panel : content.panels) within(panel.box);
  for (const Json& strip : picture.value("strips", Json::array())) {
    const std::vector<std::uint8_t>& pixels = strip.at("pixels").get_binary();
    const int rows = strip.at("rows");
    if (rows < 3 || std::ssize(pixels) < 3 * rows || pixels.size() % rows != 0)
      throw std::runtime_error("a strip in it is damaged");
    const Json& colour = strip.at("colour");
    content.strips.push_back({within(BoxOf(strip.at("box"))),
                              cv::Mat(pixels, true).reshape(1, rows),
                              strip.at("light_bands"),
                              {colour.at(0), colour.at(1), colour.at(2)}});
  }
  if (picture.contains("plots")) content.plots = PlotsOf(picture["plots"], size);
  return content;
}

}  // namespace copymove
