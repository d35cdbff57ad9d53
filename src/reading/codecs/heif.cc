// HEIC and AVIF, through libheif, which applies the file's own turns and mirrors.
#include <libheif/heif.h>

#include <algorithm>

#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

using Bytes = std::span<const std::uint8_t>;
using Context = std::unique_ptr<heif_context, void (*)(heif_context*)>;

void Check(const heif_error& error) {
  if (error.code == heif_error_Ok) return;
  if (error.code == heif_error_Plugin_loading_error ||
      error.subcode == heif_suberror_Unsupported_codec) {
    throw std::runtime_error(
        "libheif has no decoder for its kind of compression; install libheif-plugin-libde265 for "
        "HEIC, or libheif-plugin-dav1d for AVIF");
  }
  if (error.code == heif_error_Unsupported_feature || error.code == heif_error_Unsupported_filetype)
    throw Unsupported(error.message);
  throw CorruptData(error.message);
}

struct Box {
  std::string_view type;
  Bytes content;
};

// As many whole boxes as there are.
std::vector<Box> BoxesIn(Bytes bytes) {
  std::vector<Box> boxes;
  while (bytes.size() >= 8) {
    Cursor header{bytes};
    std::uint64_t size = header.BigEndian(4);
    const std::string_view type = TextOf(header.Take(4));
    if (size == 1 && bytes.size() >= 16) size = header.BigEndian(8);
    if (size < header.position || size > bytes.size()) break;
    boxes.push_back({type, bytes.first(size).subspan(header.position)});
    bytes = bytes.subspan(size);
  }
  return boxes;
}

// The content of the first box at the end of this path, or nothing.
Bytes Find(Bytes bytes, std::initializer_list<std::string_view> path) {
  for (const std::string_view type : path) {
    const std::vector<Box> boxes = BoxesIn(bytes);
    const auto box = std::ranges::find(boxes, type, &Box::type);
    if (box == boxes.end() || box->content.size() < 4) return {};
    bytes = box->content.subspan(type == "meta" ? 4 : 0);
  }
  return bytes;
}

// Of an animation, which libheif does not see. 0 if there is none.
int Frames(Bytes file) {
  const Bytes sizes = Find(file, {"moov", "trak", "mdia", "minf", "stbl", "stsz"});
  constexpr std::uint64_t kMostFrames = 1 << 20;
  return sizes.size() < 12 ? 0
                           : static_cast<int>(std::min(Cursor{sizes, 8}.BigEndian(4), kMostFrames));
}

// Since iOS 18, Apple ties metadata and auxiliary images to a gain map as well as to the photo, and
// libheif before 1.18 refuses the whole file for it. libheif 1.19 refuses a file with a sequence
// in it, though it holds a still image too. This hides those ties and the sequence from it.
std::vector<std::uint8_t> Mended(Bytes file) {
  std::vector<std::uint8_t> copy(file.begin(), file.end());
  const auto rename = [&](std::string_view word, std::string_view name) {
    std::ranges::copy(name, copy.begin() + (BytesOf(word).data() - file.data()));
  };
  for (Bytes brands = Find(file, {"ftyp"}); brands.size() >= 4; brands = brands.subspan(4)) {
    const std::string_view brand = TextOf(brands.first(4));
    if (brand == "avis" || brand == "msf1") rename(brand, "mif1");
  }
  for (const Box& box : BoxesIn(file)) {
    if (box.type == "moov") rename(box.type, "free");
  }
  const Bytes references = Find(file, {"meta", "iref"});
  if (references.empty()) return copy;
  const std::size_t single_size = references[0] == 0 ? 6 : 10;
  for (const Box& box : BoxesIn(references.subspan(4))) {
    if (box.type == "cdsc" ||
        ((box.type == "auxl" || box.type == "thmb") && box.content.size() > single_size)) {
      rename(box.type, "skip");
    }
  }
  return copy;
}

// The codecs have no checksum, and make up what was lost. Their data never holds many zeros in a
// row, but metadata beside it may hold some.
std::vector<std::string> LossIn(Bytes file) {
  const Bytes data = Find(file, {"mdat"});
  const std::size_t run = std::max<std::size_t>(data.size() / 10, 256);
  if (std::search_n(data.begin(), data.end(), static_cast<std::ptrdiff_t>(run), 0) == data.end())
    return {};
  return {
      "a tenth or more of its data is zeros, so part of the picture may be lost and made up by the "
      "decoder"};
}

Context Open(Bytes bytes) {
  Context context(heif_context_alloc(), heif_context_free);
  Check(heif_context_read_from_memory_without_copy(context.get(), bytes.data(), bytes.size(),
                                                   nullptr));
  return context;
}

// The primary image first.
std::vector<heif_item_id> Pages(heif_context* context) {
  std::vector<heif_item_id> pages(heif_context_get_number_of_top_level_images(context));
  heif_context_get_list_of_top_level_image_IDs(context, pages.data(),
                                               static_cast<int>(pages.size()));
  heif_item_id primary = 0;
  Check(heif_context_get_primary_image_ID(context, &primary));
  std::stable_partition(pages.begin(), pages.end(), [&](heif_item_id id) { return id == primary; });
  return pages;
}

// Scaled to fill `depth`.
cv::Mat PlaneOf(heif_image* image, heif_channel channel, int depth) {
  int stride = 0;
  std::uint8_t* data = heif_image_get_plane(image, channel, &stride);
  if (data == nullptr) throw CorruptData("a channel is missing");
  const int bits = heif_image_get_bits_per_pixel_range(image, channel);
  cv::Mat plane;
  cv::Mat(heif_image_get_height(image, channel), heif_image_get_width(image, channel),
          bits > 8 ? CV_16U : CV_8U, data, stride)
      .convertTo(plane, depth, WhiteOf(depth) / ((1 << bits) - 1));
  return plane;
}

cv::Mat Pixels(heif_image_handle* handle) {
  const int depth = heif_image_handle_get_luma_bits_per_pixel(handle) > 8 ? CV_16U : CV_8U;
  const auto options = Owned(heif_decoding_options_alloc(), heif_decoding_options_free);
  heif_image* image = nullptr;
  // As planes: libheif's way to interleaved samples loses bits of a deep grey image with alpha.
  Check(heif_decode_image(handle, &image, heif_colorspace_RGB, heif_chroma_444, options.get()));
  const auto owner = Owned(image, heif_image_release);
  std::vector<cv::Mat> planes;
  for (const heif_channel channel : {heif_channel_B, heif_channel_G, heif_channel_R})
    planes.push_back(PlaneOf(image, channel, depth));
  if (heif_image_has_channel(image, heif_channel_Alpha) != 0) {
    planes.push_back(PlaneOf(image, heif_channel_Alpha, depth));
    if (planes[3].size() != planes[0].size())
      throw Unsupported("alpha of another size than the image");
    if (heif_image_handle_is_premultiplied_alpha(handle) != 0) Unpremultiply(planes);
  }
  cv::Mat pixels;
  cv::merge(planes, pixels);
  return pixels;
}

// Its EXIF orientation only repeats what the decoder has applied.
Claims ClaimsOf(const heif_image_handle* handle) {
  Claims claims;
  heif_item_id id = 0;
  if (heif_image_handle_get_list_of_metadata_block_IDs(handle, "Exif", &id, 1) < 1) return claims;
  std::vector<std::uint8_t> block(heif_image_handle_get_metadata_size(handle, id));
  if (block.size() < 4 ||
      heif_image_handle_get_metadata(handle, id, block.data()).code != heif_error_Ok)
    return claims;
  const std::uint64_t start = 4 + Cursor{block}.BigEndian(4);
  if (start < block.size()) ReadExif(std::span(block).subspan(start), claims);
  return claims;
}

}  // namespace

Decoded DecodeHeif(const DecodeRequest& request) {
  // libheif sets itself up with its first context, which two threads must not do at once.
  // A plugin that fails to load matters only to a file that needs it.
  [[maybe_unused]] static const heif_error set_up = heif_init(nullptr);
  const int frames = Frames(request.bytes);
  if (frames > 0 && (request.page > 1 || Find(request.bytes, {"meta", "pitm"}).empty())) {
    request.CheckPage(frames);
    throw Unsupported("the frames of an image sequence");
  }
  std::vector<std::uint8_t> mended;
  Context context(nullptr, heif_context_free);
  try {
    context = Open(request.bytes);
  } catch (const CorruptData&) {
    mended = Mended(request.bytes);
    context = Open(mended);
  }
  const std::vector<heif_item_id> pages = Pages(context.get());
  request.CheckPage(static_cast<int>(pages.size()));
  heif_image_handle* handle = nullptr;
  Check(heif_context_get_image_handle(context.get(), pages[request.page - 1], &handle));
  const auto owner = Owned(handle, heif_image_handle_release);
  request.check_size(heif_image_handle_get_width(handle), heif_image_handle_get_height(handle));
  // What was hidden comes to light as images of its own, which are not pages.
  return {.pixels = Pixels(handle),
          .pages = std::max(frames, mended.empty() ? static_cast<int>(pages.size()) : 1),
          .warnings = LossIn(request.bytes),
          .claims = ClaimsOf(handle)};
}

}  // namespace copymove
