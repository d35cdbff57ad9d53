// HEIC and AVIF, through libheif, which applies the file's own turns and mirrors.
#include <libheif/heif.h>

#include <algorithm>

#include "src/codecs/decoder.h"

namespace copymove {
namespace {

void Check(const heif_error& error) {
  if (error.code == heif_error_Ok) return;
  if (error.code == heif_error_Unsupported_feature) throw std::runtime_error(error.message);
  throw CorruptData(error.message);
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

}  // namespace

Decoded DecodeHeif(const DecodeRequest& request) {
  // libheif sets itself up with its first context, which two threads must not do at once.
  static const heif_error set_up = heif_init(nullptr);
  Check(set_up);
  const auto context = Owned(heif_context_alloc(), heif_context_free);
  Check(heif_context_read_from_memory_without_copy(context.get(), request.bytes.data(),
                                                   request.bytes.size(), nullptr));
  const std::vector<heif_item_id> pages = Pages(context.get());
  request.CheckPage(static_cast<int>(pages.size()));
  heif_image_handle* handle = nullptr;
  Check(heif_context_get_image_handle(context.get(), pages[request.page - 1], &handle));
  const auto handle_owner = Owned(handle, heif_image_handle_release);
  request.check_size(heif_image_handle_get_width(handle), heif_image_handle_get_height(handle));

  const bool alpha = heif_image_handle_has_alpha_channel(handle) != 0;
  const bool deep = heif_image_handle_get_luma_bits_per_pixel(handle) > 8;
  const heif_chroma shallow_layout =
      alpha ? heif_chroma_interleaved_RGBA : heif_chroma_interleaved_RGB;
  const heif_chroma deep_layout =
      alpha ? heif_chroma_interleaved_RRGGBBAA_LE : heif_chroma_interleaved_RRGGBB_LE;
  const auto options = Owned(heif_decoding_options_alloc(), heif_decoding_options_free);
  heif_image* image = nullptr;
  Check(heif_decode_image(handle, &image, heif_colorspace_RGB, deep ? deep_layout : shallow_layout,
                          options.get()));
  const auto image_owner = Owned(image, heif_image_release);
  int stride = 0;
  std::uint8_t* samples = heif_image_get_plane(image, heif_channel_interleaved, &stride);
  const cv::Mat view(heif_image_get_height(image, heif_channel_interleaved),
                     heif_image_get_width(image, heif_channel_interleaved),
                     CV_MAKETYPE(deep ? CV_16U : CV_8U, alpha ? 4 : 3), samples, stride);
  return {.pixels = FromRgbOrder(view), .pages = static_cast<int>(pages.size())};
}

}  // namespace copymove
