// Camera raw files, through LibRaw. They are developed in one fixed way, and never read from their
// previews.
#include <libraw/libraw.h>

#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

constexpr int kAhd = 3;
constexpr const char* kDevelopment =
    ": the camera's white balance, AHD demosaicing, sRGB primaries, the BT.709 curve, 16 bits, no "
    "brightening, no denoising";

void Check(int status) {
  if (status == LIBRAW_SUCCESS) return;
  if (status == LIBRAW_UNSUFFICIENT_MEMORY) throw std::bad_alloc();
  if (status == LIBRAW_FILE_UNSUPPORTED || status == LIBRAW_NOT_IMPLEMENTED ||
      status == LIBRAW_TOO_BIG) {
    throw Unsupported("camera raw data that LibRaw " + std::string(LibRaw::version()) +
                      " does not know");
  }
  throw CorruptData(libraw_strerror(status));
}

int Open(LibRaw& raw, std::span<const std::uint8_t> bytes) {
  // Faults are counted, not printed.
  raw.set_dataerror_handler(nullptr, nullptr);
  return raw.open_buffer(const_cast<std::uint8_t*>(bytes.data()), bytes.size());
}

}  // namespace

std::int64_t MosaicPixels(std::span<const std::uint8_t> bytes) {
  const auto raw = std::make_unique<LibRaw>();
  if (Open(*raw, bytes) != LIBRAW_SUCCESS || raw->imgdata.idata.filters == 0) return 0;
  return std::int64_t{raw->imgdata.sizes.width} * raw->imgdata.sizes.height;
}

Decoded DecodeRaw(const DecodeRequest& request) {
  request.CheckPage(1);
  const auto raw = std::make_unique<LibRaw>();
  libraw_output_params_t& settings = raw->imgdata.params;
  settings.use_camera_wb = 1;
  settings.user_qual = kAhd;
  settings.output_bps = 16;
  settings.no_auto_bright = 1;
  Check(Open(*raw, request.bytes));
  request.check_size(raw->imgdata.sizes.width, raw->imgdata.sizes.height);
  Check(raw->unpack());
  if (raw->error_count() > 0) throw CorruptData("the sensor's data is damaged or cut short");
  Check(raw->dcraw_process());
  cv::Size size;
  int colours = 0;
  int bits = 0;
  raw->get_mem_image_format(&size.width, &size.height, &colours, &bits);
  if (colours != 1 && colours != 3)
    throw Unsupported("a sensor with " + std::to_string(colours) + " colours");
  cv::Mat pixels(size, CV_16UC(colours));
  Check(raw->copy_mem_image(pixels.data, static_cast<int>(pixels.step), 1));
  Claims claims;
  // Most raw files start as EXIF does.
  ReadExif(request.bytes, claims);
  claims.Add("make", raw->imgdata.idata.make);
  claims.Add("model", raw->imgdata.idata.model);
  return {.pixels = pixels,
          .development = "LibRaw " + std::string(LibRaw::version()) + kDevelopment,
          .claims = claims};
}

}  // namespace copymove
