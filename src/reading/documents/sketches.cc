#include "src/reading/documents/sketches.h"

#include <cstring>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/fitting.h"
#include "detector/geometry/regions.h"
#include "src/reading/documents/composing.h"
#include "src/reading/documents/document.h"

namespace copymove {
namespace {

// In pixels: the ramp's side.
constexpr int kRampSide = 64;
// Where an image shows at all, blue differs by this much between the two sketches.
constexpr int kShowing = 24;
// An image is whole if this share of its box shows it, and of its width and height.
constexpr double kWhole = 0.993;
constexpr double kWholeSpan = 0.975;
// In levels: a mark differs from the pixel beside it by more.
constexpr int kMark = 24;
// In pixels: a level or upright line is at least so long, and a speck is smaller than the second.
constexpr int kStraight = 10;
constexpr int kSpeck = 4;

// So many pixels of a row are compared at once.
constexpr int kBareRun = 8;

bool IsSame(const cv::Vec3b* one, const cv::Vec3b* other) {
  return std::memcmp(one->val, other->val, kBareRun * sizeof(cv::Vec3b)) == 0;
}

// Blue checks the other two, which blending or a colour profile would change.
cv::Vec3b ColourOf(int number) {
  return {static_cast<uchar>(number % 256), static_cast<uchar>(number / 256),
          static_cast<uchar>((number % 256 * 7 + number / 256 * 13) % 31)};
}

// Reads from the ramp how the image lies. `points` are those that show it, and `box` holds them.
void ReadPlacing(const std::vector<cv::Point>& points, const cv::Rect& box, const cv::Mat3b& ramp,
                 const StoredImage& image, double resolution, Piece& piece) {
  std::vector<Correspondence> sample;
  cv::Rect span;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const cv::Point within(ramp(points[i])[0], ramp(points[i])[1]);
    span |= cv::Rect(within, cv::Size(1, 1));
    if (i % (points.size() / 500 | 1) == 0) sample.push_back({points[i], within});
  }
  const std::optional<Warp> to_image = FitAffine(sample);
  if (!to_image) return;
  const Warp& m = *to_image;
  // Along the box's longer side, where a pixel more or less matters least.
  const int axis = box.width >= box.height ? 0 : 1;
  if (IsLargeEnough(image.size) || std::max(image.size.width, image.size.height) >= 100)
    piece.resolution = resolution *
                       std::hypot(m(0, axis) * image.size.width, m(1, axis) * image.size.height) /
                       256;
  const auto strays = std::ranges::count_if(sample, [&](const Correspondence& pair) {
    return cv::norm(Apply(m, pair.from) - pair.to) > 12;
  });
  const double least = 256 * (kWholeSpan - 1.0 / std::min(box.width, box.height));
  if (strays == 0 && static_cast<double>(points.size()) >= kWhole * box.area() &&
      std::min(span.width, span.height) >= least)
    piece.orientation = OrientationOf(m.inv());
}

// `numbers` has 1 more than the image's number on each pixel that shows one, or -1 if that is not
// known.
std::vector<Piece> PiecesOf(cv::Mat1i numbers, const cv::Mat3b& ramp,
                            const std::vector<StoredImage>& images, double resolution) {
  std::vector<Piece> pieces;
  const cv::Rect sheet({}, numbers.size());
  for (int at = 0; at < sheet.area(); ++at) {
    const int number = std::exchange(numbers(at), 0);
    if (number == 0) continue;
    std::vector<cv::Point> points = {{at % sheet.width, at / sheet.width}};
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (const cv::Point step : {cv::Point(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
        const cv::Point next = points[i] + step;
        if (!sheet.contains(next) || numbers(next) != number) continue;
        numbers(next) = 0;
        points.push_back(next);
      }
    }
    const cv::Rect box = cv::boundingRect(points);
    if (std::max(box.width, box.height) < 6) continue;
    // An image is drawn on every pixel that it touches.
    const double unit = 72 / resolution;
    Piece& piece = pieces.emplace_back(Piece{{(box.x + 0.4) * unit, (box.y + 0.4) * unit,
                                              (box.width - 0.8) * unit, (box.height - 0.8) * unit},
                                             std::max(number - 1, -1)});
    if (number < 0) continue;
    piece.content = images[number - 1].content;
    ReadPlacing(points, box, ramp, images[number - 1], resolution, piece);
  }
  return pieces;
}

// `unit` is the side of a pixel, in points.
std::vector<Art> ArtOf(const cv::Mat1b& marks, double unit) {
  cv::Mat1b curved = marks.clone();
  for (const cv::Size line : {cv::Size(kStraight, 1), cv::Size(1, kStraight)}) {
    cv::Mat1b straight;
    cv::morphologyEx(marks, straight, cv::MORPH_OPEN, cv::Mat1b::ones(line));
    cv::dilate(straight, straight, {});
    curved.setTo(0, straight);
  }
  cv::Mat1i labels;
  cv::Mat1i stats;
  cv::Mat centres;
  std::vector<Art> all(cv::connectedComponentsWithStats(marks, labels, stats, centres));
  // A thin line has marks on both its sides.
  for (int at = 0; at < labels.size().area(); ++at) {
    if (curved(at) != 0) all[labels(at)].curves += unit / 2;
  }
  for (int i = 1; i < stats.rows; ++i)
    all[i].box = {stats(i, 0) * unit, stats(i, 1) * unit, stats(i, 2) * unit, stats(i, 3) * unit};
  std::vector<Art> art;
  const auto is_speck = [&](const Art& one) { return LongerSide(one.box) < (kSpeck - 0.5) * unit; };
  std::ranges::remove_copy_if(all, std::back_inserter(art), is_speck);
  // The dots of a plot count toward the smallest thing around them, such as its axes.
  std::vector<Art*> around;
  for (Art& one : art) {
    if (ShorterSide(one.box) >= kLeastSide) around.push_back(&one);
  }
  std::ranges::stable_sort(around, {}, [](const Art* one) { return one->box.area(); });
  for (const Art& speck : all) {
    const auto holds = [&](const Art* one) { return one->box.contains(speck.box.tl()); };
    if (const auto holder = is_speck(speck) ? std::ranges::find_if(around, holds) : around.end();
        holder != around.end())
      (*holder)->curves += speck.curves;
  }
  return art;
}

}  // namespace

bool IsPureImage(const cv::Vec3b& numbered, const cv::Vec3b& ramp) {
  return ramp[2] == 255 && numbered == ColourOf(numbered[0] + 256 * numbered[1]);
}

cv::Mat3b NumberPicture(int number) {
  cv::Mat3b pixel(1, 1, ColourOf(number));
  return pixel;
}

cv::Mat3b RampPicture() {
  cv::Mat3b slope(kRampSide, kRampSide);
  for (int i = 0; i < kRampSide * kRampSide; ++i)
    slope(i) = cv::Vec3b(i % kRampSide * 4 + 2, i / kRampSide * 4 + 2, 255);
  return slope;
}

std::vector<PageCover> CoversOf(const Piece& whole, const cv::Matx33d& map,
                                const cv::Mat3b& numbered, const cv::Mat3b& ramp,
                                double resolution) {
  // In pixels: lettering, lines and most scale bars are thinner.
  constexpr int kSolid = 5;
  // An oval fills this much of its box, and an arrowhead less.
  constexpr double kBoxy = 0.72;
  // An image of which less shows is a backdrop.
  constexpr double kLeastShown = 0.3;
  const double unit = 72 / resolution;
  const cv::Rect box = cv::Rect(cv::Rect2d(whole.box.tl() / unit, whole.box.br() / unit)) &
                       cv::Rect({}, numbered.size());
  if (std::min(box.width, box.height) < 2 * kSolid) return {};
  cv::Mat1b hidden;
  cv::inRange(numbered(box), ColourOf(whole.image), ColourOf(whole.image), hidden);
  if (cv::countNonZero(hidden) < kLeastShown * box.area()) return {};
  cv::morphologyEx(~hidden, hidden, cv::MORPH_OPEN, cv::Mat1b::ones(kSolid, kSolid), {-1, -1}, 1,
                   cv::BORDER_CONSTANT, 0);
  std::vector<PageCover> covers;
  for (const Region& hole : ConnectedRegions(hidden, 2 * kSolid * kSolid)) {
    if (hole.area < kBoxy * hole.box.area()) continue;
    const cv::Rect2d place = hole.box + box.tl();
    const cv::Point middle = CentreOf(hole.box + box.tl());
    covers.push_back({{place.tl() * unit, place.br() * unit},
                      whole,
                      map,
                      std::abs(ramp(middle)[2] - numbered(middle)[2]) >= kShowing});
  }
  return covers;
}

void ReadSketches(const cv::Mat3b& numbered, const cv::Mat3b& ramp,
                  const std::vector<StoredImage>& images, double resolution, ShownPage& page) {
  const double unit = 72 / resolution;
  page.size = cv::Size2d(numbered.size()) * unit;
  cv::Mat1i numbers(numbered.size(), 0);
  cv::Mat1b marks(numbered.size(), 0);
  for (int y = 0; y < numbered.rows; ++y) {
    const cv::Vec3b* colours = numbered[y];
    const cv::Vec3b* above = numbered[std::max(y - 1, 0)];
    const cv::Vec3b* places = ramp[y];
    int* own = numbers[y];
    const int* own_above = numbers[std::max(y - 1, 0)];
    std::uint8_t* marked = marks[y];
    for (int x = 0, width = numbered.cols; x < width; ++x) {
      // Most of a page is bare.
      if (x > 0 && x + kBareRun <= width && IsSame(colours + x, places + x) &&
          IsSame(colours + x, colours + x - 1) && IsSame(colours + x, above + x)) {
        x += kBareRun - 1;
        continue;
      }
      const cv::Vec3b colour = colours[x];
      const int number = colour[0] + 256 * colour[1];
      if (std::abs(places[x][2] - colour[2]) >= kShowing) {
        own[x] = IsPureImage(colour, places[x]) && number < std::ssize(images) ? number + 1 : -1;
      } else if (x > 0 && y > 0 && own[x - 1] == 0 && own_above[x] == 0) {
        const auto differs = [&](const cv::Vec3b& other) {
          return std::abs(colour[0] - other[0]) + std::abs(colour[1] - other[1]) +
                     std::abs(colour[2] - other[2]) >
                 kMark;
        };
        marked[x] = differs(colours[x - 1]) || differs(above[x]) ? 255 : 0;
      }
    }
  }
  page.pieces = PiecesOf(numbers, ramp, images, resolution);
  for (const TextBlock& block : page.text) {
    for (const TextLine& line : block) {
      for (const Word& word : line.words) {
        const cv::Rect2d box = Padded(word.box, 2);
        marks(cv::Rect(cv::Rect2d(box.tl() / unit, box.br() / unit)) & cv::Rect({}, marks.size())) =
            0;
      }
    }
  }
  page.art = ArtOf(marks, unit);
}

}  // namespace copymove
