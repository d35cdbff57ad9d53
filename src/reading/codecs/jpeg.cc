// JPEG, through libjpeg-turbo.
#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>

#include <jpeglib.h>

#include <jerror.h>

#include "src/reading/codecs/decoder.h"
#include "src/reading/codecs/encoders.h"

namespace copymove {
namespace {

// Some cameras pad a scan by a few bytes. More than that is data which the decoder lost step with.
constexpr int kMaxPadding = 8;

[[noreturn]] void Fail(j_common_ptr info) {
  std::array<char, JMSG_LENGTH_MAX> message{};
  info->err->format_message(info, message.data());
  if (info->err->msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
  const int code = info->err->msg_code;
  if (code == JERR_BAD_PRECISION)
    throw Unsupported(std::to_string(info->err->msg_parm.i[0]) + "-bit samples");
  if (code == JERR_SOF_UNSUPPORTED) throw Unsupported("lossless, hierarchical or JPEG-LS coding");
  if (code == JERR_FRACT_SAMPLE_NOTIMPL) throw Unsupported("fractional subsampling");
  if (code == JERR_EMPTY_IMAGE && reinterpret_cast<j_decompress_ptr>(info)->image_width > 0) {
    throw Unsupported("a height that is given after the pixels (DNL)");
  }
  throw CorruptData(message.data());
}

bool IsHarmlessGap(const jpeg_decompress_struct& info) {
  const int count = info.err->msg_parm.i[0];
  if (info.input_scan_number == 0 || count <= kMaxPadding) return true;
  const JOCTET* marker = info.src->next_input_byte - 2;
  return std::all_of(marker - count + kMaxPadding, marker, [](JOCTET byte) { return byte == 0; });
}

// Scanners leave stray bytes between the last row and the end marker. They cost no pixel, but
// damage can leave some too.
bool IsStrayEnd(j_common_ptr info) {
  constexpr int kMaxStray = 512;
  return info->err->msg_code == JWRN_EXTRANEOUS_DATA && info->err->msg_parm.i[1] == JPEG_EOI &&
         info->err->msg_parm.i[0] <= kMaxStray;
}

// After most of its warnings, libjpeg goes on with rows that it makes up.
void Warn(j_common_ptr info, int level) {
  const int code = info->err->msg_code;
  const bool harmless =
      level >= 0 || code == JWRN_ADOBE_XFORM || code == JWRN_JFIF_MAJOR ||
      code == JWRN_NOT_SEQUENTIAL ||
      (code == JWRN_EXTRANEOUS_DATA && IsHarmlessGap(*reinterpret_cast<j_decompress_ptr>(info)));
  if (harmless) return;
  if (!IsStrayEnd(info)) Fail(info);
  info->err->num_warnings = info->err->msg_parm.i[0];
}

jpeg_error_mgr ThrowingErrors() {
  jpeg_error_mgr errors{};
  jpeg_std_error(&errors);
  errors.error_exit = Fail;
  errors.emit_message = Warn;
  return errors;
}

// Returns the orientation.
int ReadMetadata(const jpeg_decompress_struct& info, Claims& claims) {
  for (jpeg_saved_marker_ptr marker = info.marker_list; marker != nullptr; marker = marker->next) {
    if (marker->data_length > 4 && std::memcmp(marker->data, "Exif", 4) == 0) {
      return ReadExif({marker->data, marker->data_length}, claims);
    }
  }
  return 1;
}

// `as_shown` gives what Decoded holds, and otherwise the samples are left as they are stored.
Decoded Decode(const DecodeRequest& request, bool as_shown) {
  jpeg_error_mgr errors = ThrowingErrors();
  jpeg_decompress_struct info{};
  info.err = &errors;
  jpeg_create_decompress(&info);
  const auto owner = Owned(&info, jpeg_destroy_decompress);
  jpeg_mem_src(&info, request.bytes.data(), request.bytes.size());
  jpeg_save_markers(&info, JPEG_APP0 + 1, 0xFFFF);
  jpeg_read_header(&info, TRUE);
  request.CheckPage(1);
  request.check_size(info.image_width, info.image_height);

  if (info.num_components == 2 || info.num_components > 4)
    throw Unsupported(std::to_string(info.num_components) + " channels");
  if (as_shown && info.num_components == 3) info.out_color_space = JCS_EXT_BGR;
  jpeg_start_decompress(&info);
  Decoded decoded{cv::Mat(static_cast<int>(info.output_height), static_cast<int>(info.output_width),
                          CV_8UC(info.output_components))};
  decoded.orientation = ReadMetadata(info, decoded.claims);
  while (info.output_scanline < info.output_height) {
    JSAMPROW row = decoded.pixels.ptr(static_cast<int>(info.output_scanline));
    jpeg_read_scanlines(&info, &row, 1);
  }
  if (as_shown && info.out_color_space == JCS_CMYK) {
    // Adobe's programs store the inks inverted.
    decoded.pixels =
        FromInvertedCmyk(info.saw_Adobe_marker != 0 ? decoded.pixels : ~decoded.pixels);
  }
  jpeg_finish_decompress(&info);
  if (errors.num_warnings > 0)
    decoded.warnings.push_back(std::to_string(errors.num_warnings) +
                               " stray bytes lie before its end marker; every row was read, but "
                               "look whether it is damaged");
  return decoded;
}

}  // namespace

Decoded DecodeJpeg(const DecodeRequest& request) { return Decode(request, true); }

cv::Mat JpegSamples(const DecodeRequest& request) { return Decode(request, false).pixels; }

std::string EncodeJpeg(const cv::Mat3b& pixels, int quality) {
  jpeg_error_mgr errors = ThrowingErrors();
  jpeg_compress_struct info{};
  info.err = &errors;
  jpeg_create_compress(&info);
  const auto owner = Owned(&info, jpeg_destroy_compress);
  unsigned char* buffer = nullptr;
  unsigned long size = 0;  // The library's own type.
  jpeg_mem_dest(&info, &buffer, &size);
  info.image_width = pixels.cols;
  info.image_height = pixels.rows;
  info.input_components = 3;
  info.in_color_space = JCS_EXT_BGR;
  jpeg_set_defaults(&info);
  jpeg_set_quality(&info, quality, TRUE);
  jpeg_start_compress(&info, TRUE);
  for (int y = 0; y < pixels.rows; ++y) {
    auto* row = const_cast<JSAMPROW>(pixels.ptr(y));
    jpeg_write_scanlines(&info, &row, 1);
  }
  jpeg_finish_compress(&info);
  const auto bytes = Owned(buffer, [](unsigned char* memory) { std::free(memory); });
  return {reinterpret_cast<const char*>(bytes.get()), size};
}

}  // namespace copymove
