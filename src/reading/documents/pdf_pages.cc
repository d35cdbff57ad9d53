#include "src/reading/documents/pdf_pages.h"

#include <tbb/parallel_for.h>

#include <qpdf/QPDF.hh>
#include <qpdf/QPDFPageObjectHelper.hh>

#include "src/base/process.h"
#include "src/reading/documents/hard_edges.h"
#include "src/reading/documents/pdf_dressing.h"
#include "src/reading/documents/pdf_objects.h"

namespace copymove {
namespace {

// In pixels to the inch: that of the sketches, unless the page is too large for it.
constexpr double kResolution = 96;
constexpr int kMostSide = 2400;
// So many pages are drawn in one run.
constexpr int kPagesAtOnce = 12;
// A see-through image that lies over this share of another hides it in the sketches.
constexpr double kOverlaid = 0.25;

// Typesetters draw lines with stencils, which are then vector art like any other.
bool IsRule(const QPDFObjectHandle& image) {
  constexpr int kSlender = 30;
  const auto [shorter, longer] = std::minmax(
      {IntegerOf(EntryOf(image, "/Width"), 0), IntegerOf(EntryOf(image, "/Height"), 0)});
  return IsStencil(image) && (longer == 1 || longer / kSlender >= shorter);
}

// All but the `kept`. `known` counts the objects that the file itself has.
std::vector<QPDFObjectHandle> ListImages(QPDF& pdf, int known, const std::set<QPDFObjGen>& kept,
                                         std::vector<StoredImage>& stored) {
  std::vector<QPDFObjectHandle> images = pdf.getAllObjects();
  std::erase_if(images, [&](QPDFObjectHandle object) {
    return !object.isImage(false) || kept.contains(object.getObjGen()) || IsRule(object);
  });
  RequireWithin(std::ssize(images), kMaxPictures, "pictures");
  for (const QPDFObjectHandle& image : images) {
    stored.push_back(
        {image.getObjectID() <= known ? image.getObjGen() : QPDFObjGen(),
         {IntegerOf(EntryOf(image, "/Width"), 0), IntegerOf(EntryOf(image, "/Height"), 0)},
         StoredContent(image),
         EntryOf(image, "/Filter").unparseResolved().find("/JPX") != std::string::npos});
  }
  return images;
}

// An image as the page paints it.
struct Painted {
  Piece piece;
  bool is_see_through;
  Warp map;
  bool is_label = false;  // Whether it is sheer, and lies within an earlier one.
};

std::vector<std::vector<Painted>> PaintedImages(const Placings& placings,
                                                const std::vector<QPDFObjectHandle>& images,
                                                const std::vector<StoredImage>& stored) {
  std::map<QPDFObjGen, int> numbers;
  for (const QPDFObjectHandle& image : images) numbers.emplace(image.getObjGen(), numbers.size());
  std::vector<std::vector<Painted>> pages;
  for (const PagePlacings& page : placings.pages) {
    std::vector<Painted>& painted = pages.emplace_back();
    for (const Placing& placing : page.placings) {
      const auto number = numbers.find(placing.object.getObjGen());
      if (number == numbers.end() || placing.kind == Placing::Kind::kClippedAway) continue;
      const auto holds_it = [&](const Painted& under) {
        return under.piece.box.area() > placing.box.area() && Holds(under.piece.box, placing.box);
      };
      const bool is_see_through = IsSeeThrough(placing);
      painted.push_back(
          {{placing.box, number->second, stored[number->second].content, placing.resolution},
           is_see_through,
           placing.map,
           is_see_through && std::ranges::any_of(painted, holds_it) && IsSheer(placing)});
    }
  }
  return pages;
}

// The sketches show every image as opaque, and cannot number one that is blended.
void AddUnsketched(const std::vector<Painted>& painted, ShownPage& page) {
  for (auto one = painted.begin(); one != painted.end(); ++one) {
    const Piece& whole = one->piece;
    const auto shows_it = [&](const Piece& piece) {
      return piece.image == whole.image && Holds(whole.box, piece.box);
    };
    const auto is_blend = [&](const Piece& piece) {
      return piece.image < 0 && Holds(piece.box, whole.box);
    };
    const auto lies_over = [&](const Painted& other) {
      return other.is_see_through && Holds(other.piece.box, whole.box, kOverlaid);
    };
    if (LongerSide(whole.box) >= kLeastSide && (std::any_of(one + 1, painted.end(), lies_over) ||
                                                std::ranges::any_of(page.pieces, is_blend))) {
      std::erase_if(page.pieces, shows_it);
      page.pieces.push_back(whole);
      // Layers have no bounds that a panel would keep to.
      for (Piece& piece : page.pieces) {
        if (Holds(piece.box, whole.box, kOverlaid) &&
            !(piece.box == whole.box && piece.image == whole.image))
          piece.image = -1;
      }
    } else if (std::ranges::none_of(page.pieces, shows_it)) {
      page.leftovers.push_back(
          {whole.box, LongerSide(whole.box) < kLeastSide ? kTooSmall : kHidden, whole.content});
    }
  }
}

std::vector<PageCover> CoversOn(const std::vector<Painted>& painted, const cv::Mat3b& numbered,
                                const cv::Mat3b& ramp, double resolution) {
  std::vector<PageCover> covers;
  for (const Painted& one : painted)
    std::ranges::move(CoversOf(one.piece, one.map, numbered, ramp, resolution),
                      std::back_inserter(covers));
  std::erase_if(covers, [&](const PageCover& cover) {
    return std::ranges::any_of(painted, [&](const Painted& one) {
      return one.is_label && Holds(one.piece.box, cover.box, kOverlaid);
    });
  });
  return covers;
}

double ResolutionFor(const QPDFObjectHandle& page) {
  std::vector<double> box = NumbersOf(QPDFPageObjectHelper(page).getCropBox());
  box.resize(4);
  return std::clamp(
      72 * kMostSide / (std::max(std::abs(box[2] - box[0]), std::abs(box[3] - box[1])) + 1), 0.01,
      kResolution);
}

// Both files are the document with its images replaced.
void Sketch(QPDF& copy, const Renderer& numbered, const Renderer& ramps,
            const std::vector<std::vector<Painted>>& painted, PdfPages& seen) {
  const std::vector<QPDFObjectHandle> pages = copy.getAllPages();
  seen.pages.resize(pages.size());
  std::vector<double> resolutions;
  std::ranges::transform(pages, std::back_inserter(resolutions), ResolutionFor);
  numbered.ExpectSketches(resolutions, kMostSide, true);
  if (!seen.images.empty()) ramps.ExpectSketches(resolutions, kMostSide, false);
  // After a failure the pages go one by one, so that it costs only its own.
  for (int first = 1, last = 0, singly_to = 0; first <= std::ssize(pages); first = last + 1) {
    const double resolution = resolutions[first - 1];
    for (last = first; last < std::ssize(pages) && last >= singly_to &&
                       last - first + 1 < kPagesAtOnce && resolutions[last] == resolution;)
      ++last;
    try {
      std::vector<ShownPage> shown = numbered.Text(first, last);
      const std::vector<cv::Mat3b> colours = numbered.Sketch(first, last, resolution, kMostSide);
      const std::vector<cv::Mat3b> places =
          seen.images.empty() ? colours : ramps.Sketch(first, last, resolution, kMostSide);
      tbb::parallel_for(0, last - first + 1, [&](int i) {
        if (numbered.HasSoftEdges()) HardenEdges(colours[i], places[i]);
        ReadSketches(colours[i], places[i], seen.images, resolution, shown[i]);
        shown[i].covers = CoversOn(painted[first - 1 + i], colours[i], places[i], resolution);
        seen.pages[first - 1 + i] = std::move(shown[i]);
      });
    } catch (const ProgramMissing&) {
      throw;
    } catch (const Cancelled&) {
      throw;
    } catch (const std::runtime_error& error) {
      const std::string cause = "page " + std::to_string(first) + ": " + error.what();
      if (last > first) {
        singly_to = std::exchange(last, first - 1) + 1;
      } else if (!std::exchange(seen.damage, cause).empty()) {
        seen.damage += "; it is the second to fail, so no later page was screened";
        break;
      }
    }
  }
}

}  // namespace

PdfPages LookAtPages(QPDF& copy, const std::stop_token& stop) {
  PdfPages seen;
  const auto known = static_cast<int>(copy.getObjectCount());
  Placings placings = FindPlacings(copy);
  Undressed undressed = Undress(placings);
  seen.is_dressed = !undressed.objects.empty();
  undressed.objects.merge(placings.mask_images);
  const std::vector<QPDFObjectHandle> images =
      ListImages(copy, known, undressed.objects, seen.images);
  const std::vector<std::vector<Painted>> painted = PaintedImages(placings, images, seen.images);
  for (int i = 0; i < std::ssize(images); ++i) ReplaceImage(images[i], NumberPicture(i));
  const std::unique_ptr<Renderer> numbered = OpenRenderer(Written(copy), stop);
  const cv::Mat3b ramp = RampPicture();
  for (const QPDFObjectHandle& image : images) ReplaceImage(image, ramp);
  Sketch(copy, *numbered, *OpenRenderer(Written(copy), stop), painted, seen);
  for (std::size_t i = 0; i < seen.pages.size(); ++i) {
    ShownPage& page = seen.pages[i];
    page.leftovers = undressed.leftovers[i];
    if (page.size.empty()) {
      page.leftovers.push_back(
          {{{}, placings.pages[i].size}, "unreadable: the page could not be drawn"});
      continue;
    }
    AddUnsketched(painted[i], page);
    for (const Placing& placing : placings.pages[i].placings) {
      if (placing.kind == Placing::Kind::kMissing)
        page.leftovers.push_back({placing.box, kLacking});
      if (placing.kind == Placing::Kind::kClippedAway && !IsRule(placing.object))
        page.leftovers.push_back({placing.box, kHidden});
    }
  }
  return seen;
}

std::string WithoutDressing(QPDF& copy) {
  Placings placings = FindPlacings(copy);
  return Undress(placings).objects.empty() ? "" : Written(copy);
}

}  // namespace copymove
