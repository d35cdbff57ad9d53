// GIF, through giflib. A page is the picture as a viewer shows it after that frame.
#include <gif_lib.h>

#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

constexpr GraphicsControlBlock kNoControl{DISPOSAL_UNSPECIFIED, false, 0, NO_TRANSPARENT_COLOR};

[[noreturn]] void Fail(int error) {
  const char* message = GifErrorString(error);
  throw CorruptData(message != nullptr ? message : "it cannot be read");
}

void Check(const GifFileType* gif, int status) {
  if (status == GIF_ERROR) Fail(gif->Error);
}

int ReadBytes(GifFileType* gif, GifByteType* into, int count) {
  return static_cast<int>(static_cast<Cursor*>(gif->UserData)->Read(into, count));
}

void ReadExtension(GifFileType* gif, GraphicsControlBlock& control) {
  int code = 0;
  GifByteType* block = nullptr;
  Check(gif, DGifGetExtension(gif, &code, &block));
  if (code == GRAPHICS_EXT_FUNC_CODE && block != nullptr) {
    DGifExtensionToGCB(block[0], block + 1, &control);
  }
  while (block != nullptr) Check(gif, DGifGetExtensionNext(gif, &block));
}

void SkipFrame(GifFileType* gif) {
  int size = 0;
  GifByteType* block = nullptr;
  Check(gif, DGifGetCode(gif, &size, &block));
  while (block != nullptr) Check(gif, DGifGetCodeNext(gif, &block));
}

void DrawFrame(GifFileType* gif, int transparent, cv::Mat4b& canvas) {
  const GifImageDesc& frame = gif->Image;
  const ColorMapObject* map = frame.ColorMap != nullptr ? frame.ColorMap : gif->SColorMap;
  if (map == nullptr) throw CorruptData("a frame has no colours");
  std::vector<GifPixelType> line(frame.Width);
  const auto draw_rows = [&](int first, int step) {
    for (int y = frame.Top + first; y < frame.Top + frame.Height; y += step) {
      Check(gif, DGifGetLine(gif, line.data(), frame.Width));
      for (int i = 0; y < canvas.rows && i < std::min(frame.Width, canvas.cols - frame.Left); ++i) {
        if (line[i] == transparent) continue;
        if (line[i] >= map->ColorCount) throw CorruptData("a pixel has no colour");
        const GifColorType colour = map->Colors[line[i]];
        canvas(y, frame.Left + i) = {colour.Blue, colour.Green, colour.Red, 255};
      }
    }
  };
  draw_rows(0, frame.Interlace ? 8 : 1);
  for (int step = 8; frame.Interlace && step > 1; step /= 2) draw_rows(step / 2, step);
}

}  // namespace

Decoded DecodeGif(const DecodeRequest& request) {
  Cursor cursor{request.bytes};
  int error = 0;
  const auto file = Owned(DGifOpen(&cursor, ReadBytes, &error),
                          [](GifFileType* f) { DGifCloseFile(f, nullptr); });
  GifFileType* gif = file.get();
  if (gif == nullptr) Fail(error);
  request.check_size(gif->SWidth, gif->SHeight);
  cv::Mat4b canvas = cv::Mat4b::zeros(gif->SHeight, gif->SWidth);
  GraphicsControlBlock control = kNoControl;
  int frames = 0;
  for (GifRecordType record = UNDEFINED_RECORD_TYPE; record != TERMINATE_RECORD_TYPE;) {
    Check(gif, DGifGetRecordType(gif, &record));
    if (record == EXTENSION_RECORD_TYPE) ReadExtension(gif, control);
    if (record != IMAGE_DESC_RECORD_TYPE) continue;
    Check(gif, DGifGetImageHeader(gif));
    const bool earlier = ++frames < request.page;
    if (frames > request.page || (earlier && control.DisposalMode == DISPOSE_PREVIOUS)) {
      SkipFrame(gif);
    } else {
      DrawFrame(gif, control.TransparentColor, canvas);
    }
    if (earlier && control.DisposalMode == DISPOSE_BACKGROUND) {
      const cv::Rect frame(gif->Image.Left, gif->Image.Top, gif->Image.Width, gif->Image.Height);
      canvas(frame & cv::Rect({}, canvas.size())).setTo(0);
    }
    control = kNoControl;
  }
  request.CheckPage(frames);
  Decoded decoded{.pixels = canvas, .pages = frames};
  if (const ColorMapObject* map = gif->SColorMap; map != nullptr) {
    for (const GifColorType& colour : std::span(map->Colors, map->ColorCount))
      decoded.palette.emplace_back(colour.Blue, colour.Green, colour.Red);
  }
  return decoded;
}

}  // namespace copymove
