// A PDF's values and streams, read within limits.
#include <qpdf/Pipeline.hh>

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

}  // namespace copymove
