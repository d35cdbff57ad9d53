// What a file says of itself. Anyone can write anything there.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

namespace copymove {

struct Claims {
  // The first to be made under a name stands. Padding is dropped, and a long one is cut.
  // Text that is not UTF-8 is taken for Latin-1.
  void Add(const std::string& name, std::string_view text);

  // By name: make, model, lens, software, taken, digitised and modified. Where XMP tells
  // another story, that stands under the same name after "xmp_".
  std::map<std::string, std::string> words;
  std::string location;   // Latitude and longitude, in degrees.
  std::string thumbnail;  // A JPEG.
};

// Reads an EXIF block, with or without its "Exif" prefix. Returns its orientation, or 1.
int ReadExif(std::span<const std::uint8_t> exif, Claims& claims);

// Reads the first XMP packet that lies in the file as text, whatever its format.
void ReadXmp(std::string_view file, Claims& claims);

}  // namespace copymove
