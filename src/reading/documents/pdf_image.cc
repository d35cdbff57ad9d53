// From an image object of a PDF to pixels: its filters, colour space and Decode array.
#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <qpdf/QPDF.hh>

#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/pdf_objects.h"

namespace copymove {
namespace {

struct ColourSpace {
  enum Kind { kLight, kInk } kind = kLight;
  int components = 1;
  std::string palette;  // If not empty, a sample is an index of so many components.
};

std::string NameOf(QPDFObjectHandle object) { return object.isName() ? object.getName() : ""; }

std::vector<QPDFObjectHandle> ItemsOf(QPDFObjectHandle object) {
  if (object.isArray()) return object.getArrayAsVector();
  return object.isNull() ? std::vector<QPDFObjectHandle>() : std::vector{object};
}

ColourSpace OfComponents(int count) {
  if (count != 1 && count != 3 && count != 4)
    throw Unsupported("colours of " + std::to_string(count) + " components");
  return {count == 4 ? ColourSpace::kInk : ColourSpace::kLight, count};
}

// A profile only says how many components there are: like every other format, they are used as
// they are stored.
ColourSpace ReadColourSpace(const QPDFObjectHandle& object, int depth) {
  RequireWithin(depth, kMaxNesting, "colour spaces within one another");
  std::vector<QPDFObjectHandle> items = ItemsOf(object);
  items.resize(4, QPDFObjectHandle::newNull());
  const std::string name = NameOf(items[0]);
  if (name.empty() || name == "/DeviceGray" || name == "/CalGray" || name == "/G")
    return OfComponents(1);
  if (name == "/DeviceRGB" || name == "/CalRGB" || name == "/RGB") return OfComponents(3);
  if (name == "/DeviceCMYK" || name == "/CMYK") return OfComponents(4);
  if (name == "/ICCBased") return OfComponents(IntegerOf(EntryOf(items[1], "/N"), 0));
  if (name == "/Indexed" || name == "/I") {
    ColourSpace space = ReadColourSpace(items[1], depth + 1);
    space.palette =
        items[3].isString() ? items[3].getStringValue() : Unpacked(items[3], kMaxPageBytes);
    space.palette.resize(256 * space.components);
    return space;
  }
  throw Unsupported("the colour space " + name);
}

// The JPEG or JPEG 2000 file in a stream whose last filter is that codec.
std::string CodedBytes(QPDFObjectHandle image, std::vector<QPDFObjectHandle> filters) {
  std::vector<QPDFObjectHandle> parameters = ItemsOf(EntryOf(image, "/DecodeParms"));
  filters.pop_back();
  parameters.resize(filters.size(), QPDFObjectHandle::newNull());
  QPDFObjectHandle wrapped = QPDFObjectHandle::newStream(image.getOwningQPDF());
  wrapped.replaceStreamData(image.getRawStreamData(), QPDFObjectHandle::newArray(filters),
                            QPDFObjectHandle::newArray(parameters));
  std::string bytes = Unpacked(wrapped, kMaxEmbeddedBytes);
  // The copy would otherwise last as long as the document.
  wrapped.replaceStreamData("", QPDFObjectHandle::newNull(), QPDFObjectHandle::newNull());
  if (bytes.empty()) throw CorruptData("an image has no data");
  return bytes;
}

cv::Mat PlainSamples(const QPDFObjectHandle& image, cv::Size size, int channels, int bits) {
  if (bits < 1 || bits > 16)
    throw CorruptData("an image has " + std::to_string(bits) + " bits a sample");
  const std::int64_t row_bytes = (std::int64_t{size.width} * channels * bits + 7) / 8;
  constexpr std::int64_t kSlack = 1 << 20;
  const std::string bytes = Unpacked(image, 2 * row_bytes * size.height + kSlack);
  if (std::ssize(bytes) < row_bytes * size.height) throw CorruptData("an image is truncated");
  cv::Mat samples(size, CV_16UC(channels));
  for (int y = 0; y < size.height; ++y) {
    UnpackRow(&BytesOf(bytes)[y * row_bytes], bits,
              {samples.ptr<std::uint16_t>(y), static_cast<std::size_t>(size.width) * channels});
  }
  return samples;
}

// One plane for each component, from 0 to the white of its depth.
std::vector<cv::Mat> Components(const cv::Mat& samples, int bits, const ColourSpace& space,
                                std::vector<double> decode) {
  std::vector<cv::Mat> planes;
  cv::split(samples, planes);
  const bool indexed = !space.palette.empty();
  const double most = (1 << bits) - 1;
  const int depth = bits > 8 && !indexed ? CV_16U : CV_8U;
  for (std::size_t c = 0; c < planes.size(); ++c) {
    const bool given = decode.size() >= 2 * c + 2;
    const double low = given ? decode[2 * c] : 0;
    const double high = given ? decode[2 * c + 1] : (indexed ? most : 1);
    const double unit = indexed ? 1 : WhiteOf(depth);
    planes[c].convertTo(planes[c], depth, unit * (high - low) / most, unit * low);
  }
  if (!indexed) return planes;
  const cv::Mat table(256, space.components, CV_8U, const_cast<char*>(space.palette.data()));
  std::vector<cv::Mat> looked_up(space.components);
  for (int c = 0; c < space.components; ++c) cv::LUT(planes[0], table.col(c).clone(), looked_up[c]);
  return looked_up;
}

cv::Mat Shown(const std::vector<cv::Mat>& planes, ColourSpace::Kind kind) {
  cv::Mat samples;
  cv::merge(planes, samples);
  return kind == ColourSpace::kInk ? FromInvertedCmyk(~samples) : FromRgbOrder(samples);
}

bool IsOneColour(const cv::Mat& pixels) {
  cv::Scalar mean;
  cv::Scalar spread;
  cv::meanStdDev(pixels, mean, spread);
  return cv::norm(spread) < WhiteOf(pixels.depth()) / 500;
}

}  // namespace

Picture DecodePdfSamples(const QPDFObjectHandle& image, const ReadOptions& options) {
  const std::vector<QPDFObjectHandle> filters = ItemsOf(EntryOf(image, "/Filter"));
  const std::string last = filters.empty() ? "" : NameOf(filters.back());
  if (last == "/JBIG2Decode") throw Unsupported("compressed with JBIG2");
  if (last == "/CCITTFaxDecode" || last == "/CCF")
    throw Unsupported("compressed with CCITT fax coding");
  const auto check_size = [&](std::int64_t width, std::int64_t height) {
    CheckSize(width, height, options);
  };
  if (last == "/JPXDecode") {
    const std::string bytes = CodedBytes(image, filters);
    return {.pixels = DecodeJpeg2000({BytesOf(bytes), 1, check_size}).pixels, .format = "jpeg2000"};
  }
  ColourSpace space = ReadColourSpace(EntryOf(image, "/ColorSpace"), 0);
  const int channels = space.palette.empty() ? space.components : 1;
  const bool is_jpeg = last == "/DCTDecode" || last == "/DCT";
  const int bits = is_jpeg ? 8 : IntegerOf(EntryOf(image, "/BitsPerComponent"), 1);
  cv::Mat samples;
  if (is_jpeg) {
    const std::string bytes = CodedBytes(image, filters);
    samples = JpegSamples({BytesOf(bytes), 1, check_size});
    if (samples.channels() != channels) space = OfComponents(samples.channels());
  } else {
    const cv::Size size(IntegerOf(EntryOf(image, "/Width"), 0),
                        IntegerOf(EntryOf(image, "/Height"), 0));
    check_size(size.width, size.height);
    samples = PlainSamples(image, size, channels, bits);
  }
  return {.pixels = Shown(Components(samples, bits, space, NumbersOf(EntryOf(image, "/Decode"))),
                          space.kind),
          .format = is_jpeg ? "jpeg" : "pdf"};
}

bool IsStencil(const QPDFObjectHandle& image) {
  return !EntryOf(image, "/Mask").isNull() || EntryOf(image, "/ImageMask").unparse() == "true";
}

Picture DecodePdfImage(const QPDFObjectHandle& image, const ReadOptions& options) {
  if (IsStencil(image)) throw Unsupported("a stencil");
  if (QPDFObjectHandle mask = EntryOf(image, "/SMask"); mask.isStream()) {
    const cv::Mat alpha =
        DecodePdfSamples(mask, {.max_pixels = options.max_pixels}).pixels.reshape(1);
    if (cv::countNonZero(alpha != WhiteOf(alpha.depth())) > 0) throw Unsupported("transparency");
  }
  return DecodePdfSamples(image, options);
}

std::string FaultOfImage(const QPDFObjectHandle& image, const cv::Mat& drawn, bool is_whole,
                         const ReadOptions& options) {
  // A blank picture is stored in fewer bytes.
  constexpr int kBlankBytes = 2000;
  const bool is_blank = IsOneColour(drawn);
  // JPEG 2000 is slow to decode, and is blank all over if it fails.
  if (!is_blank && EntryOf(image, "/Filter").unparseResolved().find("/JPX") != std::string::npos)
    return "";
  bool has_content = IntegerOf(EntryOf(image, "/Length"), 0) > kBlankBytes;
  try {
    has_content = !IsOneColour(DecodePdfSamples(image, {.max_pixels = options.max_pixels}).pixels);
  } catch (const CorruptData& fault) {
    return fault.what();
  } catch (const Unsupported&) {
    // Only the drawing can tell.
  }
  const bool is_opaque = !IsStencil(image) && EntryOf(image, "/SMask").isNull();
  return is_blank && has_content && is_whole && is_opaque ? "it is drawn blank" : "";
}

}  // namespace copymove
