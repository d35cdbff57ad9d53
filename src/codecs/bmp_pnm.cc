// BMP and PNM, through OpenCV's imgcodecs. That library brings in some 140 others, which would add
// a tenth of a second to every start, so it is loaded only when one of these files turns up.
#include <dlfcn.h>

#include <cstring>
#include <iostream>
#include <limits>
#include <mutex>
#include <sstream>

#include "src/codecs/decoder.h"

namespace copymove {
namespace {

cv::Mat Imdecode(std::span<const std::uint8_t> bytes) {
  // cv::imdecode(cv::InputArray, int), by its name in the C++ ABI.
  using Function = cv::Mat (*)(cv::InputArray, int);
  static const auto imdecode = [] {
    void* library = dlopen(COPYMOVE_IMGCODECS_SONAME, RTLD_LAZY);
    void* symbol =
        library != nullptr ? dlsym(library, "_ZN2cv8imdecodeERKNS_11_InputArrayEi") : nullptr;
    return reinterpret_cast<Function>(symbol);
  }();
  if (imdecode == nullptr) {
    throw std::runtime_error("reading it needs " COPYMOVE_IMGCODECS_SONAME
                             ", which is not installed");
  }
  // It prints its failures to std::cerr, which this program otherwise leaves alone.
  static std::once_flag silenced;
  std::call_once(silenced, [] { std::cerr.setstate(std::ios::failbit); });
  constexpr int kUnchanged = -1;
  cv::Mat pixels = imdecode({bytes.data(), static_cast<int>(bytes.size())}, kUnchanged);
  if (pixels.empty()) throw CorruptData("its pixels cannot be decoded");
  return pixels;
}

template <class T>
std::int64_t NumberAt(std::span<const std::uint8_t> bytes, std::size_t offset) {
  T value = 0;
  if (Cursor{bytes, offset}.Read(&value, sizeof(T)) < sizeof(T)) {
    throw CorruptData("the file ends too soon");
  }
  return value;
}

}  // namespace

Decoded DecodeBmp(const DecodeRequest& request) {
  request.CheckPage(1);
  constexpr int kOldestHeaderSize = 12;
  const auto bytes = request.bytes;
  if (NumberAt<std::int32_t>(bytes, 14) == kOldestHeaderSize) {
    request.check_size(NumberAt<std::uint16_t>(bytes, 18), NumberAt<std::uint16_t>(bytes, 20));
  } else {
    request.check_size(NumberAt<std::int32_t>(bytes, 18),
                       std::abs(NumberAt<std::int32_t>(bytes, 22)));
  }
  cv::Mat pixels = Imdecode(bytes);
  // Many writers leave the fourth byte at zero and mean nothing by it.
  if (pixels.channels() == 4 && cv::sum(pixels)[3] == 0) pixels += cv::Scalar(0, 0, 0, 255);
  return {pixels};
}

Decoded DecodePnm(const DecodeRequest& request) {
  request.CheckPage(1);
  const auto start =
      request.bytes.subspan(2, std::min<std::size_t>(request.bytes.size() - 2, 1 << 16));
  std::istringstream header(std::string(start.begin(), start.end()));
  const auto next_number = [&] {
    while ((header >> std::ws).peek() == '#') {
      header.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
    }
    std::int32_t value = 0;
    if (!(header >> value)) throw CorruptData("its header gives no size");
    return value;
  };
  const std::int32_t width = next_number();
  request.check_size(width, next_number());
  return {Imdecode(request.bytes)};
}

}  // namespace copymove
