#include "src/reading/codecs/claims.h"

#include <algorithm>
#include <cmath>

#include "src/base/text.h"
#include "src/reading/codecs/decoder.h"

namespace copymove {
namespace {

// In bytes: the longest claim.
constexpr std::size_t kLongest = 200;

// The directories of a TIFF, as EXIF uses them. They are read here because libexif's licence does
// not let it be built into the browser's version. Each call throws CorruptData past the end.
class Exif {
 public:
  struct Entry {
    std::uint64_t count = 0;
    std::uint64_t at = 0;  // Of its value, or of the place of a longer one.
  };
  using Directory = std::map<std::uint64_t, Entry>;

  explicit Exif(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  [[nodiscard]] std::string_view Bytes(std::uint64_t at, std::uint64_t count) const {
    if (at > bytes_.size() || count > bytes_.size() - at)
      throw CorruptData("its EXIF is cut short");
    return TextOf(bytes_.subspan(at, count));
  }

  [[nodiscard]] std::uint64_t Number(std::uint64_t at, int size) const {
    Cursor cursor{BytesOf(Bytes(at, size))};
    return bytes_[0] == 'I' ? cursor.LittleEndian(size) : cursor.BigEndian(size);
  }

  // The one whose place stands at `link`. Tag 0 stands for the link to the next.
  [[nodiscard]] Directory Follow(std::uint64_t link) const {
    Directory directory;
    const std::uint64_t start = link == 0 ? 0 : Number(link, 4);
    if (start == 0) return directory;
    const std::uint64_t end = start + 2 + 12 * Number(start, 2);
    for (std::uint64_t at = start + 2; at < end && at + 12 <= bytes_.size(); at += 12)
      directory.emplace(Number(at, 2), Entry{Number(at + 4, 4), at + 8});
    directory[0] = {1, end};
    return directory;
  }

  [[nodiscard]] std::string_view Text(const Entry& entry) const {
    return Bytes(entry.count > 4 ? Number(entry.at, 4) : entry.at, entry.count);
  }

  // From degrees, minutes and seconds, and a side of the globe.
  [[nodiscard]] std::string Degrees(const Entry& parts, const Entry& side, char negative) const {
    double degrees = 0;
    for (int i = 0; i < 3; ++i) {
      const std::uint64_t at = Number(parts.at, 4) + 8 * i;
      if (const auto below = static_cast<double>(Number(at + 4, 4)); below > 0)
        degrees += static_cast<double>(Number(at, 4)) / below / std::pow(60, i);
    }
    return Fixed(Text(side).starts_with(negative) ? -degrees : degrees, 5);
  }

 private:
  std::span<const std::uint8_t> bytes_;
};

void ReadClaims(const Exif& exif, Exif::Directory& image, Claims& claims) {
  for (const auto& [name, tag] :
       {std::pair("make", 0x10F), {"model", 0x110}, {"software", 0x131}, {"modified", 0x132}})
    claims.Add(name, exif.Text(image[tag]));
  Exif::Directory photo = exif.Follow(image[0x8769].at);
  for (const auto& [name, tag] :
       {std::pair("taken", 0x9003), {"digitised", 0x9004}, {"lens", 0xA434}})
    claims.Add(name, exif.Text(photo[tag]));
  if (Exif::Directory place = exif.Follow(image[0x8825].at);
      place[2].count == 3 && place[4].count == 3)
    claims.location =
        exif.Degrees(place[2], place[1], 'S') + ", " + exif.Degrees(place[4], place[3], 'W');
  // A camera with no fix, or a program that strips the place, leaves zeros.
  if (claims.location.find_first_of("123456789") == std::string::npos) claims.location.clear();
  if (Exif::Directory small = exif.Follow(image[0].at);
      small.contains(0x201) && small.contains(0x202))
    claims.thumbnail = exif.Bytes(exif.Number(small[0x201].at, 4), exif.Number(small[0x202].at, 4));
}

}  // namespace

void Claims::Add(const std::string& name, std::string_view text) {
  std::string whole = Utf8OrLatin1(text.substr(0, text.find('\0')));
  std::size_t end = std::min(whole.size(), kLongest);
  while (end > 0 && (whole[end] & 0xC0) == 0x80) --end;
  whole.resize(end);
  whole.resize(whole.find_last_not_of(" \n") + 1);
  if (!whole.empty()) words.emplace(name, whole);
}

int ReadExif(std::span<const std::uint8_t> exif, Claims& claims) {
  using namespace std::string_view_literals;
  constexpr std::uint64_t kOrientation = 0x112;
  if (TextOf(exif).starts_with("Exif\0\0"sv)) exif = exif.subspan(6);
  int orientation = 1;
  if (!TextOf(exif).starts_with("II*\0"sv) && !TextOf(exif).starts_with("MM\0*"sv))
    return orientation;
  try {
    const Exif reader(exif);
    Exif::Directory image = reader.Follow(4);
    if (image.contains(kOrientation))
      orientation = static_cast<int>(reader.Number(image[kOrientation].at, 2));
    ReadClaims(reader, image, claims);
  } catch (const CorruptData&) {
    // What came before the damage stands, and no pixel depends on the rest.
  }
  return orientation;
}

}  // namespace copymove
