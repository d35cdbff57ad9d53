#include "src/reading/documents/pdf_placings.h"

#include <charconv>
#include <cmath>
#include <qpdf/BufferInputSource.hh>
#include <qpdf/QPDF.hh>
#include <qpdf/QPDFPageObjectHelper.hh>
#include <qpdf/QPDFTokenizer.hh>

#include "detector/geometry/warp.h"
#include "src/reading/documents/composing.h"
#include "src/reading/documents/pdf_objects.h"

namespace copymove {
namespace {

constexpr std::int64_t kMaxPlacings = 1'000'000;
// In square points: a smaller form is a symbol or a plot's marker.
constexpr double kLeastDrawing = 10'000;
// Annotations with this flag are not shown.
constexpr int kHiddenFlag = 2;

Warp MatrixOf(const std::vector<double>& m) {
  return m.size() == 6 ? Warp(m[0], m[2], m[4], m[1], m[3], m[5]) : Warp();
}

cv::Rect2d RectangleOf(const QPDFObjectHandle& array) {
  std::vector<double> corners = NumbersOf(array);
  corners.resize(4);
  return {cv::Point2d(corners[0], corners[1]), cv::Point2d(corners[2], corners[3])};
}

// From the unit square.
Warp OntoBox(const cv::Rect2d& box) { return {box.width, 0, box.x, 0, box.height, box.y}; }

std::map<std::string, QPDFObjectHandle> EntriesOf(QPDFObjectHandle dictionary) {
  return dictionary.isDictionary() ? dictionary.getDictAsMap()
                                   : std::map<std::string, QPDFObjectHandle>();
}

// Whether a drawing with these resources can paint an image, or through a mask.
bool MayPlace(const QPDFObjectHandle& resources) {
  return !EntriesOf(EntryOf(resources, "/XObject")).empty() ||
         std::ranges::any_of(EntriesOf(EntryOf(resources, "/ExtGState")), [](const auto& state) {
           return EntryOf(state.second, "/SMask").isDictionary();
         });
}

struct Paint {
  Warp map;
  cv::Rect2d clip;
  double opacity = 1;
  double group_opacity = 1;  // Of the transparency groups around it.
  bool has_blend = false;
  bool has_mask = false;
};

class PageWalker {
 public:
  explicit PageWalker(Placings& all) : all_(all) {}

  void Walk(const QPDFObjectHandle& object) {
    QPDFPageObjectHelper page(object);
    page.externalizeInlineImages();
    cv::Rect2d box = RectangleOf(page.getCropBox()) & RectangleOf(page.getMediaBox());
    if (box.empty()) box = RectangleOf(page.getMediaBox());
    Paint paint{Warp(1, 0, -box.x, 0, -1, box.br().y), {{}, box.size()}};
    for (int turn = (IntegerOf(page.getAttribute("/Rotate", false), 0) / 90 % 4 + 4) % 4; turn > 0;
         --turn) {
      paint.map = Warp(0, -1, paint.clip.height, 1, 0, 0) * paint.map;
      std::swap(paint.clip.width, paint.clip.height);
    }
    all_.pages.push_back({paint.clip.size()});
    if (const QPDFObjectHandle resources = page.getAttribute("/Resources", false);
        MayPlace(resources)) {
      std::string content;
      for (const QPDFObjectHandle& stream : page.getPageContents())
        content += Unpacked(stream, kMaxPageBytes) + '\n';
      Follow(content, resources, paint);
    }
    QPDFObjectHandle notes = EntryOf(object, "/Annots");
    for (int i = 0; notes.isArray() && i < notes.getArrayNItems(); ++i)
      PaintNote(notes.getArrayItem(i), paint);
  }

 private:
  struct Drawing {
    QPDFObjectHandle resources;
    std::vector<Paint> paints;
    std::vector<double> numbers;
    std::string name;
    cv::Rect2d path;
  };

  void Follow(const std::string& content, const QPDFObjectHandle& resources, const Paint& paint) {
    RequireWithin(bytes_ += std::ssize(content), kMaxContentBytes, "unpacked bytes of drawing");
    const auto source = std::make_shared<BufferInputSource>("", content);
    QPDFTokenizer tokenizer;
    tokenizer.allowEOF();
    Drawing drawing{resources, {paint}};
    for (;;) {
      const QPDFTokenizer::Token token = tokenizer.readToken(source, "", true);
      const std::string& text = token.getValue();
      const QPDFTokenizer::token_type_e type = token.getType();
      if (type == QPDFTokenizer::tt_eof) return;
      if (type == QPDFTokenizer::tt_name) drawing.name = text;
      if (type == QPDFTokenizer::tt_integer || type == QPDFTokenizer::tt_real)
        std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), text.data() + text.size(),
                        drawing.numbers.emplace_back());
      if (type != QPDFTokenizer::tt_word) continue;
      if (text == "ID") tokenizer.expectInlineImage(source);
      Operate(text, drawing);
      drawing.numbers.clear();
    }
  }

  void Operate(const std::string& word, Drawing& drawing) {
    Paint& paint = drawing.paints.back();
    const std::vector<double>& n = drawing.numbers;
    if (word == "m" || word == "l" || word == "c" || word == "v" || word == "y") {
      for (std::size_t i = 0; i + 1 < n.size(); i += 2)
        drawing.path |= cv::Rect2d(Apply(paint.map, {n[i], n[i + 1]}), cv::Size2d(0.01, 0.01));
    } else if (word == "re" && n.size() == 4) {
      drawing.path |= BoundsOf(paint.map * Warp(n[2], 0, n[0], 0, n[3], n[1]));
    } else if (word == "W" || word == "W*") {
      paint.clip &= drawing.path;
    } else if (word == "cm") {
      paint.map = paint.map * MatrixOf(n);
    } else if (word == "q") {
      RequireWithin(std::ssize(drawing.paints), kMaxPlacings, "saved states");
      drawing.paints.push_back(Paint(paint));
    } else if (word == "Q" && drawing.paints.size() > 1) {
      drawing.paints.pop_back();
    } else if (word == "gs") {
      SetState(EntryOf(EntryOf(drawing.resources, "/ExtGState"), drawing.name), paint);
    } else if (word == "Do") {
      PaintObject(EntryOf(EntryOf(drawing.resources, "/XObject"), drawing.name), drawing.resources,
                  paint);
    } else if (word.size() <= 2 && std::string_view("nSsfFBb").find(word[0]) != std::string::npos) {
      drawing.path = {};
    }
  }

  void SetState(const QPDFObjectHandle& state, Paint& paint) {
    if (QPDFObjectHandle alpha = EntryOf(state, "/ca"); alpha.isNumber())
      paint.opacity = alpha.getNumericValue();
    if (QPDFObjectHandle mode = EntryOf(state, "/BM"); mode.isName())
      paint.has_blend = mode.getName() != "/Normal" && mode.getName() != "/Compatible";
    QPDFObjectHandle mask = EntryOf(state, "/SMask");
    if (!mask.isNull()) paint.has_mask = mask.isDictionary();
    QPDFObjectHandle group = EntryOf(mask, "/G");
    if (!group.isStream() || mask_) return;
    mask_ = Placing{Placing::Kind::kMask, group};
    PaintForm(group, QPDFObjectHandle::newNull(), {paint.map, paint.clip});
    Placing placing = *std::exchange(mask_, std::nullopt);
    Add(std::move(placing));
  }

  void PaintObject(QPDFObjectHandle object, const QPDFObjectHandle& resources, const Paint& paint) {
    if (object.isFormXObject()) return PaintForm(object, resources, paint);
    const cv::Rect2d box = BoundsOf(paint.map) & paint.clip;
    if (!object.isStream()) return Add({Placing::Kind::kMissing, object, box});
    if (!object.isImage(false)) return;
    if (mask_) {
      all_.mask_images.insert(object.getObjGen());
      mask_->mask_image = object;
      mask_->box |= box;
      return;
    }
    if (box.empty()) return Add({Placing::Kind::kClippedAway, object, BoundsOf(paint.map)});
    const double pixels =
        1.0 * IntegerOf(EntryOf(object, "/Width"), 0) * IntegerOf(EntryOf(object, "/Height"), 0);
    const double area = std::abs(cv::determinant(paint.map.get_minor<2, 2>(0, 0)));
    if (area > 0 && pixels > 0)
      Add({Placing::Kind::kImage,
           object,
           box,
           72 * std::sqrt(pixels / area),
           paint.group_opacity * paint.opacity,
           paint.has_blend || paint.has_mask,
           {},
           paint.map * Warp(1, 0, 0, 0, -1, 1)});
  }

  void PaintForm(const QPDFObjectHandle& form, QPDFObjectHandle resources, Paint paint) {
    RequireWithin(++depth_, 2 * kMaxNesting, "forms within one another");
    paint.map = paint.map * MatrixOf(NumbersOf(EntryOf(form, "/Matrix")));
    paint.clip &= BoundsOf(paint.map * OntoBox(RectangleOf(EntryOf(form, "/BBox"))));
    if (!EntryOf(form, "/Group").isNull()) paint.group_opacity *= std::exchange(paint.opacity, 1);
    if (EntryOf(form, "/Resources").isDictionary()) resources = EntryOf(form, "/Resources");
    const std::string content = MayPlace(resources) ? Unpacked(form, kMaxPageBytes) : "";
    const std::size_t before = all_.pages.back().placings.size();
    // A form that holds itself is drawn once.
    if (!content.empty() && open_.insert(form.getObjGen()).second) {
      Follow(content, resources, paint);
      open_.erase(form.getObjGen());
    }
    --depth_;
    if (mask_ || all_.pages.back().placings.size() > before || paint.clip.area() < kLeastDrawing)
      return;
    // A stamp often sets its own opacity.
    const auto states = EntriesOf(EntryOf(EntryOf(form, "/Resources"), "/ExtGState"));
    if (states.size() == 1) SetState(states.begin()->second, paint);
    Add({Placing::Kind::kDrawing, form, paint.clip, 0, paint.group_opacity * paint.opacity});
  }

  void PaintNote(const QPDFObjectHandle& note, Paint paint) {
    QPDFObjectHandle form = EntryOf(EntryOf(note, "/AP"), "/N");
    if (!form.isStream() || (IntegerOf(EntryOf(note, "/F"), 0) & kHiddenFlag) != 0) return;
    const cv::Rect2d drawn = BoundsOf(MatrixOf(NumbersOf(EntryOf(form, "/Matrix"))) *
                                      OntoBox(RectangleOf(EntryOf(form, "/BBox"))));
    if (drawn.empty()) return;
    paint.map = paint.map * OntoBox(RectangleOf(EntryOf(note, "/Rect"))) * OntoBox(drawn).inv();
    if (QPDFObjectHandle alpha = EntryOf(note, "/CA"); alpha.isNumber())
      paint.group_opacity = alpha.getNumericValue();
    PaintForm(form, QPDFObjectHandle::newNull(), paint);
  }

  void Add(Placing placing) {
    RequireWithin(++count_, kMaxPlacings, "placings of pictures");
    if (!placing.box.empty() && std::isfinite(placing.box.area()))
      all_.pages.back().placings.push_back(std::move(placing));
  }

  Placings& all_;
  std::optional<Placing> mask_;  // The soft mask that is being walked, if one is.
  std::set<QPDFObjGen> open_;
  std::int64_t bytes_ = 0;
  std::int64_t count_ = 0;
  int depth_ = 0;
};

}  // namespace

Placings FindPlacings(QPDF& pdf) {
  Placings all;
  PageWalker walker(all);
  for (const QPDFObjectHandle& page : pdf.getAllPages()) walker.Walk(page);
  return all;
}

}  // namespace copymove
