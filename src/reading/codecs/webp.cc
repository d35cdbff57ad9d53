// WebP, still or animated, through libwebp.
#include <webp/demux.h>

#include "src/reading/codecs/decoder.h"

namespace copymove {

Decoded DecodeWebp(const DecodeRequest& request) {
  const WebPData data{request.bytes.data(), request.bytes.size()};
  const auto chunks = Owned(WebPDemux(&data), WebPDemuxDelete);
  if (!chunks) throw CorruptData("its chunks are incomplete");
  Decoded decoded;
  decoded.pages = static_cast<int>(WebPDemuxGetI(chunks.get(), WEBP_FF_FRAME_COUNT));
  request.CheckPage(decoded.pages);
  const auto width = static_cast<int>(WebPDemuxGetI(chunks.get(), WEBP_FF_CANVAS_WIDTH));
  const auto height = static_cast<int>(WebPDemuxGetI(chunks.get(), WEBP_FF_CANVAS_HEIGHT));
  request.check_size(width, height);
  if (WebPChunkIterator exif; WebPDemuxGetChunk(chunks.get(), "EXIF", 1, &exif) != 0) {
    decoded.orientation = ReadExif({exif.chunk.bytes, exif.chunk.size}, decoded.claims);
    WebPDemuxReleaseChunkIterator(&exif);
  }

  WebPAnimDecoderOptions options;
  WebPAnimDecoderOptionsInit(&options);
  options.color_mode = MODE_BGRA;
  const auto decoder = Owned(WebPAnimDecoderNew(&data, &options), WebPAnimDecoderDelete);
  std::uint8_t* canvas = nullptr;
  for (int frame = 0, timestamp = 0; frame < request.page; ++frame) {
    if (!decoder || WebPAnimDecoderGetNext(decoder.get(), &canvas, &timestamp) == 0) {
      throw CorruptData("a frame cannot be decoded");
    }
  }
  decoded.pixels = cv::Mat(height, width, CV_8UC4, canvas).clone();
  return decoded;
}

}  // namespace copymove
