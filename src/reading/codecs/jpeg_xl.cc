// JPEG XL, still or animated, through libjxl, which applies the file's own orientation.
#include <jxl/decode.h>

#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

void Check(JxlDecoderStatus status) {
  if (status == JXL_DEC_NEED_MORE_INPUT) throw CorruptData("the file ends too soon");
  if (status == JXL_DEC_ERROR) throw CorruptData("it cannot be decoded");
}

// Calls `on` with each of the events, until that returns false or the file ends.
void Run(const DecodeRequest& request, int events,
         const std::function<bool(JxlDecoder*, JxlDecoderStatus)>& on) {
  const auto decoder = Owned(JxlDecoderCreate(nullptr), JxlDecoderDestroy);
  if (!decoder) throw std::bad_alloc();
  Check(JxlDecoderSubscribeEvents(decoder.get(), events));
  Check(JxlDecoderSetUnpremultiplyAlpha(decoder.get(), JXL_TRUE));
  Check(JxlDecoderSetInput(decoder.get(), request.bytes.data(), request.bytes.size()));
  JxlDecoderStatus status = JXL_DEC_SUCCESS;
  do {
    status = JxlDecoderProcessInput(decoder.get());
    Check(status);
  } while (status != JXL_DEC_SUCCESS && on(decoder.get(), status));
}

// A lossy file with a colour profile would otherwise come out in linear light, which looks dark.
void AskForSrgb(JxlDecoder* decoder, const JxlBasicInfo& info) {
  const JxlColorEncoding srgb{
      .color_space = info.num_color_channels == 1 ? JXL_COLOR_SPACE_GRAY : JXL_COLOR_SPACE_RGB,
      .white_point = JXL_WHITE_POINT_D65,
      .primaries = JXL_PRIMARIES_SRGB,
      .transfer_function = JXL_TRANSFER_FUNCTION_SRGB,
      .rendering_intent = JXL_RENDERING_INTENT_RELATIVE};
  Check(JxlDecoderSetPreferredColorProfile(decoder, &srgb));
}

}  // namespace

Decoded DecodeJpegXl(const DecodeRequest& request) {
  JxlBasicInfo info{};
  int frames = 0;
  Run(request, JXL_DEC_BASIC_INFO | JXL_DEC_FRAME,
      [&](JxlDecoder* decoder, JxlDecoderStatus event) {
        if (event == JXL_DEC_FRAME) {
          ++frames;
        } else {
          Check(JxlDecoderGetBasicInfo(decoder, &info));
          request.check_size(info.xsize, info.ysize);
        }
        return true;
      });
  request.CheckPage(frames);

  const bool floats = info.exponent_bits_per_sample > 0;
  const int depth = floats ? CV_32F : (info.bits_per_sample > 8 ? CV_16U : CV_8U);
  const JxlPixelFormat format{
      info.num_color_channels + (info.alpha_bits > 0 ? 1 : 0),
      floats ? JXL_TYPE_FLOAT : (depth == CV_8U ? JXL_TYPE_UINT8 : JXL_TYPE_UINT16),
      JXL_NATIVE_ENDIAN, 0};
  cv::Mat samples(static_cast<int>(info.ysize), static_cast<int>(info.xsize),
                  CV_MAKETYPE(depth, static_cast<int>(format.num_channels)));
  int decoded = 0;
  Run(request, JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE,
      [&](JxlDecoder* decoder, JxlDecoderStatus event) {
        if (event == JXL_DEC_COLOR_ENCODING) {
          if (info.uses_original_profile == JXL_FALSE && !floats) AskForSrgb(decoder, info);
          return true;
        }
        if (event == JXL_DEC_FULL_IMAGE) return ++decoded < request.page;
        Check(JxlDecoderSetImageOutBuffer(decoder, &format, samples.data,
                                          samples.total() * samples.elemSize()));
        return true;
      });
  if (decoded < request.page) throw CorruptData("a frame is missing");
  return {.pixels = FromRgbOrder(samples), .pages = frames};
}

}  // namespace copymove
