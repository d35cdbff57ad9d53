// A PDF's values and streams: reading them within limits, and replacing them.
#include <algorithm>
#include <qpdf/Pipeline.hh>
#include <qpdf/QPDFPageObjectHelper.hh>
#include <qpdf/QPDFWriter.hh>
#include <set>

#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/pdf_objects.h"

namespace copymove {
namespace {

class BoundedText final : public Pipeline {
 public:
  explicit BoundedText(std::int64_t limit) : Pipeline("text", nullptr), limit_(limit) {}

  void write(const unsigned char* data, std::size_t size) override {
    met += static_cast<std::int64_t>(size);
    // qpdf takes this for damage, and stops.
    if (met > limit_) throw std::runtime_error("too long");
    text.append(TextOf({data, size}));
  }
  void finish() override {}

  std::string text;
  std::int64_t met = 0;

 private:
  std::int64_t limit_;
};

}  // namespace

QPDFObjectHandle EntryOf(QPDFObjectHandle object, const std::string& key) {
  if (object.isStream()) object = object.getDict();
  return object.isDictionary() ? object.getKey(key) : QPDFObjectHandle::newNull();
}

std::vector<double> NumbersOf(QPDFObjectHandle array) {
  std::vector<double> numbers;
  if (!array.isArray()) return numbers;
  for (QPDFObjectHandle item : array.getArrayAsVector())
    numbers.push_back(item.isNumber() ? item.getNumericValue() : 0);
  return numbers;
}

int IntegerOf(QPDFObjectHandle object, int otherwise) {
  return object.isNumber() ? static_cast<int>(std::clamp(object.getNumericValue(), -1e9, 1e9))
                           : otherwise;
}

std::string Unpacked(QPDFObjectHandle stream, std::int64_t limit) {
  if (!stream.isStream()) throw CorruptData("a stream is missing");
  if (!stream.pipeStreamData(nullptr, 0, qpdf_dl_specialized, true))
    throw Unsupported("stored with " + EntryOf(stream, "/Filter").unparseResolved());
  BoundedText sink(limit);
  bool filtered = false;
  const bool whole = stream.pipeStreamData(&sink, &filtered, 0, qpdf_dl_specialized, true);
  RequireWithin(sink.met, limit, "unpacked bytes in one stream");
  if (!whole) throw CorruptData("a stream is truncated or corrupt");
  return std::move(sink.text);
}

std::size_t StoredContent(QPDFObjectHandle stream) {
  if (!stream.isStream()) return 0;
  const std::shared_ptr<Buffer> data = stream.getRawStreamData();
  return std::hash<std::string_view>()(TextOf({data->getBuffer(), data->getSize()}));
}

void ReplaceImage(QPDFObjectHandle image, const std::string& entries, const std::string& data) {
  QPDFObjectHandle dictionary = QPDFObjectHandle::parse("<</Subtype/Image" + entries + ">>");
  dictionary.replaceKey("/OC", EntryOf(image, "/OC"));
  image.replaceDict(dictionary);
  image.replaceStreamData(data, QPDFObjectHandle::newNull(), QPDFObjectHandle::newNull());
}

void ReplaceImage(const QPDFObjectHandle& image, const cv::Mat3b& pixels) {
  ReplaceImage(image,
               "/ColorSpace/DeviceRGB/BitsPerComponent 8/Width " + std::to_string(pixels.cols) +
                   "/Height " + std::to_string(pixels.rows),
               {pixels.ptr<char>(), 3 * pixels.total()});
}

std::string Written(QPDF& pdf) {
  QPDFWriter writer(pdf);
  writer.setOutputMemory();
  // So that one document always gives the same bytes.
  writer.setStaticID(true);
  writer.setPreserveEncryption(false);
  writer.setStreamDataMode(qpdf_s_preserve);
  writer.setObjectStreamMode(qpdf_o_disable);
  writer.write();
  const std::unique_ptr<Buffer> bytes(writer.getBuffer());
  return std::string(TextOf({bytes->getBuffer(), bytes->getSize()}));
}

void CheckDrawings(const std::vector<QPDFObjectHandle>& pages) {
  std::set<QPDFObjGen> seen;
  std::int64_t in_all = 0;
  for (QPDFObjectHandle page : pages) {
    std::int64_t on_page = 0;
    std::vector<QPDFObjectHandle> streams = page.getPageContents();
    std::vector<QPDFObjectHandle> resources = {
        QPDFPageObjectHelper(page).getAttribute("/Resources", false)};
    for (int depth = 0; !streams.empty(); ++depth) {
      RequireWithin(depth, kMaxNesting, "forms within one another");
      for (const QPDFObjectHandle& stream : std::exchange(streams, {})) {
        const auto bytes = std::ssize(Unpacked(stream, kMaxPageBytes));
        RequireWithin(on_page += bytes, kMaxPageBytes, "unpacked bytes on one page");
        RequireWithin(in_all += bytes, kMaxContentBytes, "unpacked bytes of drawing");
        resources.push_back(EntryOf(stream, "/Resources"));
      }
      for (const QPDFObjectHandle& own : std::exchange(resources, {})) {
        QPDFObjectHandle objects = EntryOf(own, "/XObject");
        if (!objects.isDictionary()) continue;
        for (auto& [name, object] : objects.getDictAsMap()) {
          if (object.isFormXObject() && seen.insert(object.getObjGen()).second)
            streams.push_back(object);
        }
      }
    }
  }
}

}  // namespace copymove
