// Follows a page's drawing commands, and those of the forms in it, for the images that they show.
#include <algorithm>
#include <qpdf/QPDF.hh>
#include <qpdf/QPDFPageObjectHelper.hh>

#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/pdf_objects.h"

namespace copymove {
namespace {

// Rules and boxes round text take fewer path segments than this.
constexpr int kArtSegments = 40;
// Each use of a form costs this much of the budget besides its length, so that forms which call
// one another many times over run out of it soon.
constexpr std::int64_t kBytesPerUse = 2000;

cv::Matx33d MatrixOf(const std::vector<double>& m) {
  return m.size() == 6 ? cv::Matx33d(m[0], m[2], m[4], m[1], m[3], m[5], 0, 0, 1)
                       : cv::Matx33d::eye();
}

struct Walk {
  std::int64_t& budget;
  std::vector<QPDFObjGen> open_forms;
  std::vector<DrawnImage> images;
  int segments = 0;
  bool has_text = false;
};

void Follow(std::vector<QPDFObjectHandle> streams, const QPDFObjectHandle& resources,
            const cv::Matx33d& map, Walk& walk);

class Interpreter final : public QPDFObjectHandle::ParserCallbacks {
 public:
  Interpreter(QPDF& pdf, const QPDFObjectHandle& resources, const cv::Matx33d& map, Walk& walk)
      : pdf_(pdf), resources_(resources), maps_{map}, walk_(walk) {}

  void handleObject(QPDFObjectHandle object) override {
    constexpr std::size_t kMostOperands = 64;
    if (object.isInlineImage()) return AddInlineImage(object.getInlineImageValue());
    if (!object.isOperator()) {
      if (operands_.size() < kMostOperands) operands_.push_back(object);
      return;
    }
    const std::string name = object.getOperatorValue();
    if (name == "q") {
      RequireWithin(std::ssize(maps_), kMaxPictures, "saved states");
      maps_.push_back(cv::Matx33d(maps_.back()));
    } else if (name == "Q" && maps_.size() > 1) {
      maps_.pop_back();
    } else if (name == "cm") {
      maps_.back() = maps_.back() * MatrixOf(NumbersOf(QPDFObjectHandle::newArray(operands_)));
    } else if (name == "Do" && !operands_.empty() && operands_[0].isName()) {
      Draw(EntryOf(EntryOf(resources_, "/XObject"), operands_[0].getName()));
    } else if (name == "l" || name == "c" || name == "v" || name == "y" || name == "re") {
      ++path_;
    } else if (name.find_first_not_of("SsfFBbn*") == std::string::npos) {
      // A path that only clips is not painted.
      walk_.segments += name == "n" ? 0 : path_;
      path_ = 0;
    }
    walk_.has_text |= name == "Tj" || name == "TJ";
    // The operands of ID describe the image that follows it.
    if (name != "ID") operands_.clear();
  }
  void handleEOF() override {}

 private:
  void AddInlineImage(const std::string& data) {
    static const std::map<std::string, std::string> keys = {
        {"/W", "/Width"},  {"/H", "/Height"}, {"/BPC", "/BitsPerComponent"}, {"/CS", "/ColorSpace"},
        {"/D", "/Decode"}, {"/F", "/Filter"}, {"/DP", "/DecodeParms"},       {"/IM", "/ImageMask"}};
    QPDFObjectHandle image = QPDFObjectHandle::newStream(&pdf_, data);
    for (std::size_t i = 0; i + 1 < operands_.size() && operands_[i].isName(); i += 2) {
      const auto key = keys.find(operands_[i].getName());
      image.getDict().replaceKey(key != keys.end() ? key->second : operands_[i].getName(),
                                 operands_[i + 1]);
    }
    AddImage(image);
  }

  void AddImage(const QPDFObjectHandle& image) {
    RequireWithin(std::ssize(walk_.images) + 1, kMaxPictures, "pictures");
    walk_.images.push_back({image, resources_, maps_.back()});
  }

  void Draw(QPDFObjectHandle object) {
    if (object.isImage(false)) return AddImage(object);
    if (!object.isFormXObject() || std::ranges::count(walk_.open_forms, object.getObjGen()) > 0)
      return;
    walk_.open_forms.push_back(object.getObjGen());
    RequireWithin(std::ssize(walk_.open_forms), kMaxNesting, "forms within one another");
    QPDFObjectHandle own = EntryOf(object, "/Resources");
    Follow({object}, own.isDictionary() ? own : resources_,
           maps_.back() * MatrixOf(NumbersOf(EntryOf(object, "/Matrix"))), walk_);
    walk_.open_forms.pop_back();
  }

  QPDF& pdf_;
  QPDFObjectHandle resources_;
  std::vector<cv::Matx33d> maps_;
  std::vector<QPDFObjectHandle> operands_;
  int path_ = 0;
  Walk& walk_;
};

void Follow(std::vector<QPDFObjectHandle> streams, const QPDFObjectHandle& resources,
            const cv::Matx33d& map, Walk& walk) {
  if (streams.empty()) return;
  // qpdf would unpack any amount, so the streams are measured first.
  std::int64_t bytes = kBytesPerUse;
  for (const QPDFObjectHandle& stream : streams) {
    bytes += std::ssize(Unpacked(stream, kMaxPageBytes));
    RequireWithin(bytes, kMaxPageBytes, "unpacked bytes on one page");
  }
  walk.budget -= bytes;
  RequireWithin(kMaxContentBytes - walk.budget, kMaxContentBytes, "unpacked bytes of drawing");
  Interpreter interpreter(*streams[0].getOwningQPDF(), resources, map, walk);
  QPDFObjectHandle::parseContentStream(QPDFObjectHandle::newArray(streams), &interpreter);
}

}  // namespace

PageContent ReadPageContent(QPDFObjectHandle page, std::int64_t& budget) {
  Walk walk{budget};
  Follow(page.getPageContents(), QPDFPageObjectHelper(page).getAttribute("/Resources", false),
         cv::Matx33d::eye(), walk);
  const bool bare = !walk.has_text && walk.images.empty();
  return {std::move(walk.images), walk.segments >= (bare ? 1 : kArtSegments)};
}

}  // namespace copymove
