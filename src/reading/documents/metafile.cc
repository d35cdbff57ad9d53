// The records are those of Microsoft's [MS-EMF] and [MS-WMF]. Lines and lettering are not drawn.
#include "src/reading/documents/metafile.h"

#include <bit>
#include <cmath>
#include <optional>

#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/document.h"

namespace copymove {
namespace {

using Bytes = std::span<const std::uint8_t>;

constexpr std::string_view kPlaceable = "\xD7\xCD\xC6\x9A";
constexpr std::size_t kPlaceableBytes = 22;
constexpr std::size_t kBitmapHeader = 40;

enum EmfRecord {
  kWindowExtent = 9,
  kWindowOrigin = 10,
  kViewportExtent = 11,
  kViewportOrigin = 12,
  kEnd = 14,
  kMapMode = 17,
  kIntersectClip = 30,
  kSave = 33,
  kRestore = 34,
  kSetWorld = 35,
  kModifyWorld = 36,
  kSelectClip = 75,
  kBitBlt = 76,
  kStretchBlt = 77,
  kDibToDevice = 80,
  kStretchDib = 81,
  kAlphaBlend = 114
};
enum WmfRecord {
  kWmfOrigin = 0x20B,
  kWmfExtent = 0x20C,
  kWmfBitBlt = 0x940,
  kWmfStretchBlt = 0xB41,
  kWmfStretchDib = 0xF43
};

double Signed(Bytes bytes, std::size_t at, int size = 4) {
  const std::uint64_t value = Cursor{bytes, at}.LittleEndian(size);
  return size == 2 ? static_cast<std::int16_t>(value) : static_cast<std::int32_t>(value);
}

cv::Point2d PointAt(Bytes record, std::size_t at) {
  return {Signed(record, at), Signed(record, at + 4)};
}

// The part of an EMF record whose offset and length stand at `at`.
Bytes PartAt(Bytes record, std::size_t at) {
  Cursor fields{record, at};
  Cursor part{record, fields.LittleEndian(4)};
  return part.Take(fields.LittleEndian(4));
}

// From the unit square to the box that starts at a corner, and may run backward.
Warp Onto(cv::Point2d corner, cv::Point2d size) {
  return {size.x, 0, corner.x, 0, size.y, corner.y};
}

class Bitmaps {
 public:
  explicit Bitmaps(const ReadOptions& options) : most_pixels_(options.max_pixels) {}

  // `source` is the part that is shown, in pixels from the top or else from the bottom. It fills
  // the unit square that `map` takes to the frame. Empty `bits` follow the header's palette.
  void Add(Bytes header, Bytes bits, cv::Rect2d source, bool from_bottom, const Warp& map,
           const std::optional<cv::Rect2d>& clip = {}) {
    if (header.size() < kBitmapHeader) return;
    const cv::Mat pixels = Decode(header, bits);
    RequireWithin(pixels_ += pixels.size().area(), most_pixels_, "pixels in one metafile");
    if (from_bottom && Signed(header, 8) > 0) source.y = pixels.rows - source.y - source.height;
    const Warp part = Onto({source.x / pixels.cols, source.y / pixels.rows},
                           {source.width / pixels.cols, source.height / pixels.rows});
    Placed placed = Cropped({pixels, map * part.inv()}, {Apply(part, {0, 0}), Apply(part, {1, 1})});
    if (const Warp back = placed.map.inv(); clip && !placed.pixels.empty())
      placed = Cropped(placed, {Apply(back, clip->tl()), Apply(back, clip->br())});
    all.push_back(placed);
  }

  std::vector<Placed> all;

 private:
  [[nodiscard]] cv::Mat Decode(Bytes header, Bytes bits) const {
    const double depth = Signed(header, 14, 2);
    const double coding = Signed(header, 16);
    if (bits.empty()) {
      const double colours =
          Signed(header, 32) > 0 || depth > 8 ? Signed(header, 32) : std::exp2(depth);
      const double length = Signed(header, 0) + 4 * colours +
                            (coding == 3 && Signed(header, 0) == kBitmapHeader ? 12 : 0);
      if (length < 0 || length > static_cast<double>(header.size()))
        throw CorruptData("a bitmap is cut short");
      bits = header.subspan(static_cast<std::size_t>(length));
      header = header.first(static_cast<std::size_t>(length));
    }
    std::string file;
    // Codings 4 and 5 hold a whole JPEG or PNG file. Any other needs the head of a BMP file.
    if (coding != 4 && coding != 5) {
      file = "BM" + std::string(8, '\0');
      for (int shift = 0; shift < 32; shift += 8)
        file += static_cast<char>((14 + header.size()) >> shift);
      file += TextOf(header);
    }
    return DecodeImage(file.append(TextOf(bits)), "", {.max_pixels = most_pixels_}).pixels;
  }

  std::int64_t most_pixels_;
  std::int64_t pixels_ = 0;
};

struct EmfState {
  [[nodiscard]] Warp ToDevice() const {
    const cv::Point2d zoom = is_scaled ? cv::Point2d(viewport_extent.x / window_extent.x,
                                                     viewport_extent.y / window_extent.y)
                                       : cv::Point2d(1, 1);
    return Onto(viewport_origin, zoom) * Shift(-window_origin) * world;
  }

  // Follows a record that changes it.
  void Follow(int type, Bytes record) {
    if (type == kWindowExtent) window_extent = PointAt(record, 8);
    if (type == kWindowOrigin) window_origin = PointAt(record, 8);
    if (type == kViewportExtent) viewport_extent = PointAt(record, 8);
    if (type == kViewportOrigin) viewport_origin = PointAt(record, 8);
    if (type == kMapMode) is_scaled = Signed(record, 8) >= 7;
    if (type == kSelectClip) clip.reset();
    if (type == kIntersectClip) {
      const cv::Rect2d box(Apply(ToDevice(), PointAt(record, 8)),
                           Apply(ToDevice(), PointAt(record, 16)));
      clip = box & clip.value_or(box);
    }
    if (type != kSetWorld && type != kModifyWorld) return;
    const auto at = [&](std::size_t i) {
      return std::bit_cast<float>(static_cast<std::int32_t>(Signed(record, 8 + 4 * i)));
    };
    const Warp given(at(0), at(2), at(4), at(1), at(3), at(5));
    const double mode = type == kSetWorld ? 4 : Signed(record, 32);
    world =
        mode == 1 ? Warp() : Warp(mode == 2 ? world * given : given * (mode == 3 ? world : Warp()));
  }

  Warp world = Warp();
  cv::Point2d window_origin, viewport_origin;
  cv::Point2d window_extent{1, 1}, viewport_extent{1, 1};
  bool is_scaled = false;
  std::optional<cv::Rect2d> clip;  // On the device.
};

// The records of lines, polygons, curves and ellipses.
bool DrawsLines(int type, bool is_emf) {
  if (!is_emf)
    return type == 0x213 || type == 0x324 || type == 0x325 || type == 0x418 || type == 0x538;
  return (type >= 2 && type <= 8) || type == 42 || type == 54 || (type >= 85 && type <= 91);
}

// Both return how many bytes draw lines.
std::size_t ReadEmf(Bytes file, Bitmaps& bitmaps) {
  std::size_t line_bytes = 0;
  // The frame is in hundredths of a millimetre, and the device gives its size in both.
  const cv::Point2d device = PointAt(file, 72);
  const cv::Point2d millimetres = PointAt(file, 80);
  const Warp to_device = Onto({}, {device.x / millimetres.x / 100, device.y / millimetres.y / 100});
  const Warp to_frame =
      (to_device * Onto(PointAt(file, 24), PointAt(file, 32) - PointAt(file, 24))).inv();
  std::vector<EmfState> states(1);
  for (Cursor records{file}; records.position < file.size();) {
    const int type = static_cast<int>(Signed(file, records.position));
    const Bytes record =
        records.Take(std::max<std::size_t>(Cursor{file, records.position + 4}.LittleEndian(4), 8));
    if (type == kEnd) break;
    if (DrawsLines(type, true)) line_bytes += record.size();
    if (type == kSave) states.push_back(EmfState(states.back()));
    for (int back = type == kRestore ? static_cast<int>(Signed(record, 8)) : 0;
         back < 0 && states.size() > 1; ++back)
      states.pop_back();
    RequireWithin(std::ssize(states) + std::ssize(bitmaps.all), kMaxPictures,
                  "saved states and bitmaps");
    states.back().Follow(type, record);
    const bool is_dib = type == kStretchDib || type == kDibToDevice;
    if (!is_dib && type != kBitBlt && type != kStretchBlt && type != kAlphaBlend) continue;
    const cv::Point2d from = PointAt(record, is_dib ? 32 : 44);
    const cv::Point2d extent = PointAt(record, is_dib ? 40 : (type == kBitBlt ? 32 : 100));
    const cv::Point2d size = type == kDibToDevice ? extent : PointAt(record, is_dib ? 72 : 32);
    std::optional<cv::Rect2d> clip = states.back().clip;
    if (clip) clip = {Apply(to_frame, clip->tl()), Apply(to_frame, clip->br())};
    bitmaps.Add(PartAt(record, is_dib ? 48 : 84), PartAt(record, is_dib ? 56 : 92),
                {from.x, from.y, extent.x, extent.y}, is_dib,
                to_frame * states.back().ToDevice() * Onto(PointAt(record, 24), size), clip);
  }
  return line_bytes;
}

std::size_t ReadWmf(Bytes file, Bitmaps& bitmaps) {
  std::size_t line_bytes = 0;
  constexpr std::size_t kHeaderBytes = 18;
  const bool is_placeable = TextOf(file).starts_with(kPlaceable);
  // Its numbers come last first: y before x.
  const auto point = [](Bytes record, std::size_t at) {
    return cv::Point2d(Signed(record, at + 2, 2), Signed(record, at, 2));
  };
  cv::Point2d origin =
      is_placeable ? cv::Point2d(Signed(file, 6, 2), Signed(file, 8, 2)) : cv::Point2d();
  cv::Point2d extent = is_placeable ? cv::Point2d(Signed(file, 10, 2), Signed(file, 12, 2)) - origin
                                    : cv::Point2d(1000, 1000);
  for (Cursor records{file, kHeaderBytes + (is_placeable ? kPlaceableBytes : 0)};
       records.position + 6 <= file.size();) {
    const Bytes record =
        records.Take(std::max<std::size_t>(2 * Cursor{file, records.position}.LittleEndian(4), 6));
    const double type = Signed(record, 4, 2);
    if (type == 0) break;
    if (DrawsLines(static_cast<int>(type), false)) line_bytes += record.size();
    if (type == +kWmfOrigin) origin = point(record, 6);
    if (type == +kWmfExtent) extent = point(record, 6);
    const std::size_t first = type == +kWmfStretchDib ? 12 : 10;
    const bool stretches = type == +kWmfStretchDib || type == +kWmfStretchBlt;
    if ((!stretches && type != +kWmfBitBlt) || record.size() < first + 16 + kBitmapHeader) continue;
    const std::size_t at = first + (stretches ? 4 : 0);
    const cv::Point2d size = point(record, at + 4);
    const cv::Point2d shown = stretches ? point(record, first) : size;
    RequireWithin(std::ssize(bitmaps.all), kMaxPictures, "bitmaps");
    bitmaps.Add(
        record.subspan(at + 12), {}, {point(record, at).x, point(record, at).y, shown.x, shown.y},
        type == +kWmfStretchDib, Onto(origin, extent).inv() * Onto(point(record, at + 8), size));
  }
  return line_bytes;
}

bool IsEmf(std::string_view bytes) { return bytes.size() >= 88 && bytes.substr(40, 4) == " EMF"; }

}  // namespace

bool IsMetafile(std::string_view bytes) {
  using namespace std::string_view_literals;
  return IsEmf(bytes) || bytes.starts_with(kPlaceable) || bytes.starts_with("\1\0\x09\0"sv);
}

Metafile ReadMetafile(const std::string& bytes, const ReadOptions& options) {
  // Some hundreds of points.
  constexpr std::size_t kPlottedBytes = 1500;
  Bitmaps bitmaps(options);
  const std::size_t line_bytes = (IsEmf(bytes) ? ReadEmf : ReadWmf)(BytesOf(bytes), bitmaps);
  return {bitmaps.all, line_bytes >= kPlottedBytes};
}

}  // namespace copymove
