// The pixels of the commonest PNG files, in half the time that libpng takes.
#pragma once

#include <cstdint>
#include <opencv2/core.hpp>
#include <span>

namespace copymove {

// `file` has a sound header, of this size, with 8 bits a channel and no interlacing. Gives grey,
// BGR or BGRA. Empty if anything but the end follows the pixels, or if they have any fault: that is
// for libpng to read or to name.
cv::Mat PlainPngPixels(std::span<const std::uint8_t> file, cv::Size size, int channels);

}  // namespace copymove
