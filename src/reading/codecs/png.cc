// PNG, through libpng.
#include <png.h>
#include <zlib.h>

#include <bit>
#include <cstring>

#include "ann/large_buffer.h"
#include "src/reading/codecs/decoder.h"
#include "src/reading/codecs/encoders.h"
#include "src/reading/codecs/png_rows.h"

namespace copymove {
namespace {

constexpr bool kLittleEndian = std::endian::native == std::endian::little;

[[noreturn]] void Fail(png_structp /*png*/, png_const_charp message) { throw CorruptData(message); }
// libpng only warns of faults in chunks that hold no pixels.
void Ignore(png_structp /*png*/, png_const_charp /*message*/) {}

void ReadBytes(png_structp png, png_bytep into, std::size_t count) {
  if (static_cast<Cursor*>(png_get_io_ptr(png))->Read(into, count) < count) {
    throw CorruptData("the file ends too soon");
  }
}

void AppendBytes(png_structp png, png_bytep bytes, std::size_t count) {
  static_cast<std::string*>(png_get_io_ptr(png))->append(reinterpret_cast<char*>(bytes), count);
}

// libpng knows nothing of animation, but hands over the chunk that counts the frames.
int NoteFrames(png_structp png, png_unknown_chunkp chunk) {
  if (std::memcmp(chunk->name, "acTL", 4) == 0 && chunk->size >= 4) {
    *static_cast<int*>(png_get_user_chunk_ptr(png)) = std::max(1, png_get_int_32(chunk->data));
  }
  return 1;
}

void ReadMetadata(png_structp png, png_infop info, Decoded& decoded) {
  png_uint_32 size = 0;
  png_bytep exif = nullptr;
  if (png_get_eXIf_1(png, info, &size, &exif) != 0)
    decoded.orientation = ReadExif({exif, size}, decoded.claims);
  png_colorp colours = nullptr;
  if (int length = 0; png_get_PLTE(png, info, &colours, &length) != 0) {
    for (const png_color& colour : std::span(colours, length))
      decoded.palette.emplace_back(colour.blue, colour.green, colour.red);
  }
  png_textp texts = nullptr;
  const int count = png_get_text(png, info, &texts, nullptr);
  for (const png_text& text : std::span(texts, count)) {
    if (std::string_view(text.key) == "Software") decoded.claims.Add("software", text.text);
    if (std::string_view(text.key) == "Creation Time") decoded.claims.Add("digitised", text.text);
  }
  // It may be compressed, and yields to the claims above.
  for (const png_text& text : std::span(texts, count)) {
    if (std::string_view(text.key) == "XML:com.adobe.xmp") ReadXmp(text.text, decoded.claims);
  }
}

bool IsPlain(png_structp png, png_infop info) {
  const int type = png_get_color_type(png, info);
  return png_get_bit_depth(png, info) == 8 &&
         png_get_interlace_type(png, info) == PNG_INTERLACE_NONE &&
         png_get_valid(png, info, PNG_INFO_tRNS) == 0 && type != PNG_COLOR_TYPE_PALETTE &&
         type != PNG_COLOR_TYPE_GRAY_ALPHA;
}

// And the chunks after them.
cv::Mat ReadRows(png_structp png, png_infop info, cv::Size size) {
  png_set_expand(png);
  png_set_bgr(png);
  if (kLittleEndian) png_set_swap(png);
  const int passes = png_set_interlace_handling(png);
  png_read_update_info(png, info);
  cv::Mat pixels(size, CV_MAKETYPE(png_get_bit_depth(png, info) == 8 ? CV_8U : CV_16U,
                                   png_get_channels(png, info)));
  AdviseHugePages(pixels.data, pixels.total() * pixels.elemSize());
  for (int pass = 0; pass < passes; ++pass) {
    for (int y = 0; y < pixels.rows; ++y) png_read_row(png, pixels.ptr(y), nullptr);
  }
  png_read_end(png, info);
  return pixels.channels() == 2 ? FromRgbOrder(pixels) : pixels;
}

std::string Encode(const cv::Mat& pixels, int filter, std::span<const cv::Vec3b> palette) {
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, Fail, Ignore);
  png_infop info = png_create_info_struct(png);
  const auto owner = Owned(&png, [&](png_structpp p) { png_destroy_write_struct(p, &info); });
  if (info == nullptr) throw std::bad_alloc();
  std::string bytes;
  png_set_write_fn(png, &bytes, AppendBytes, [](png_structp) {});
  const int type = (pixels.channels() >= 3 ? PNG_COLOR_MASK_COLOR : 0) |
                   (pixels.channels() == 4 ? PNG_COLOR_MASK_ALPHA : 0) |
                   (palette.empty() ? 0 : PNG_COLOR_TYPE_PALETTE);
  png_set_IHDR(png, info, pixels.cols, pixels.rows, pixels.depth() == CV_8U ? 8 : 16, type,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  std::vector<png_color> colours;
  for (const cv::Vec3b& bgr : palette) colours.push_back({bgr[2], bgr[1], bgr[0]});
  if (!colours.empty()) png_set_PLTE(png, info, colours.data(), static_cast<int>(colours.size()));
  png_set_filter(png, 0, filter);
  png_set_compression_strategy(png, Z_RLE);
  png_set_compression_level(png, 1);
  png_write_info(png, info);
  png_set_bgr(png);
  if (kLittleEndian) png_set_swap(png);
  for (int y = 0; y < pixels.rows; ++y) png_write_row(png, pixels.ptr(y));
  png_write_end(png, nullptr);
  return bytes;
}

}  // namespace

Decoded DecodePng(const DecodeRequest& request) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, Fail, Ignore);
  png_infop info = png_create_info_struct(png);
  const auto owner =
      Owned(&png, [&](png_structpp p) { png_destroy_read_struct(p, &info, nullptr); });
  if (info == nullptr) throw std::bad_alloc();
  Decoded decoded;
  Cursor cursor{request.bytes};
  png_set_read_fn(png, &cursor, ReadBytes);
  png_set_read_user_chunk_fn(png, &decoded.pages, NoteFrames);
  png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  png_read_info(png, info);
  request.CheckPage(decoded.pages);
  if (request.page > 1) throw Unsupported("frames of an animation after the first");
  const png_uint_32 width = png_get_image_width(png, info);
  const png_uint_32 height = png_get_image_height(png, info);
  request.check_size(width, height);

  const cv::Size size(static_cast<int>(width), static_cast<int>(height));
  if (IsPlain(png, info))
    decoded.pixels = PlainPngPixels(request.bytes, size, png_get_channels(png, info));
  if (decoded.pixels.empty()) decoded.pixels = ReadRows(png, info, size);
  ReadMetadata(png, info, decoded);
  return decoded;
}

std::string EncodePng(const cv::Mat& pixels) { return Encode(pixels, PNG_FILTER_SUB, {}); }

std::string EncodeMaskPng(const cv::Mat1b& values, std::span<const cv::Vec3b> palette) {
  return Encode(values, PNG_FILTER_NONE, palette);
}

}  // namespace copymove
