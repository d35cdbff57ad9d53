// JPEG 2000, boxed or as a bare codestream, through OpenJPEG.
#include <openjpeg.h>

#include <opencv2/imgproc.hpp>

#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

using Stream = std::unique_ptr<opj_stream_t, void (*)(opj_stream_t*)>;

Stream OpenStream(Cursor& cursor) {
  Stream stream(opj_stream_default_create(OPJ_TRUE), opj_stream_destroy);
  opj_stream_set_user_data(stream.get(), &cursor, nullptr);
  opj_stream_set_user_data_length(stream.get(), cursor.bytes.size());
  opj_stream_set_read_function(stream.get(), [](void* into, OPJ_SIZE_T count, void* user) {
    const std::size_t read = static_cast<Cursor*>(user)->Read(into, count);
    return read > 0 ? read : static_cast<OPJ_SIZE_T>(-1);
  });
  opj_stream_set_skip_function(stream.get(), [](OPJ_OFF_T count, void* user) {
    static_cast<Cursor*>(user)->position += count;
    return count;
  });
  opj_stream_set_seek_function(stream.get(), [](OPJ_OFF_T position, void* user) -> OPJ_BOOL {
    static_cast<Cursor*>(user)->position = position;
    return OPJ_TRUE;
  });
  return stream;
}

cv::Mat Pixels(const opj_image_t& image, cv::Size size) {
  const int depth = image.comps[0].prec > 8 ? CV_16U : CV_8U;
  const double white = depth == CV_8U ? 255 : 65535;
  std::vector<cv::Mat> planes;
  for (const opj_image_comp_t& part : std::span(image.comps, std::min(image.numcomps, 4U))) {
    if (part.data == nullptr) throw CorruptData("a channel is missing");
    const double levels = std::exp2(part.prec);
    const double gain = white / (levels - 1);
    cv::Mat plane;
    cv::Mat(static_cast<int>(part.h), static_cast<int>(part.w), CV_32S, part.data)
        .convertTo(plane, depth, gain, part.sgnd != 0 ? gain * levels / 2 : 0);
    if (plane.size() != size) cv::resize(plane, plane, size);
    planes.push_back(plane);
  }
  const bool is_ycc = planes.size() == 3 && (image.color_space == OPJ_CLRSPC_SYCC ||
                                             image.comps[1].dx != image.comps[0].dx);
  if (is_ycc) std::swap(planes[1], planes[2]);
  cv::Mat samples;
  cv::merge(planes, samples);
  if (is_ycc) cv::cvtColor(samples, samples, cv::COLOR_YCrCb2RGB);
  if (planes.size() == 4 && image.color_space == OPJ_CLRSPC_CMYK) return FromInvertedCmyk(~samples);
  return FromRgbOrder(samples);
}

}  // namespace

Decoded DecodeJpeg2000(const DecodeRequest& request) {
  const auto codec =
      Owned(opj_create_decompress(request.bytes[0] == 0xFF ? OPJ_CODEC_J2K : OPJ_CODEC_JP2),
            opj_destroy_codec);
  std::string fault;
  opj_set_error_handler(
      codec.get(),
      [](const char* message, void* user) { *static_cast<std::string*>(user) += message; }, &fault);
  const auto check = [&](OPJ_BOOL succeeded) {
    if (succeeded == OPJ_FALSE || !fault.empty())
      throw CorruptData(fault.substr(0, fault.find('\n')));
  };
  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  check(opj_setup_decoder(codec.get(), &parameters));
  check(opj_decoder_set_strict_mode(codec.get(), OPJ_TRUE));
  Cursor cursor{request.bytes};
  const Stream stream = OpenStream(cursor);
  opj_image_t* image = nullptr;
  const OPJ_BOOL has_header = opj_read_header(stream.get(), codec.get(), &image);
  const auto owner = Owned(image, opj_image_destroy);
  check(has_header);
  request.CheckPage(1);
  request.check_size(image->x1 - image->x0, image->y1 - image->y0);
  check(opj_decode(codec.get(), stream.get(), image));
  check(opj_end_decompress(codec.get(), stream.get()));
  return {Pixels(*image, cv::Size(static_cast<int>(image->x1 - image->x0),
                                  static_cast<int>(image->y1 - image->y0)))};
}

}  // namespace copymove
