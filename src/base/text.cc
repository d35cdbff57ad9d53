#include "src/base/text.h"

#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdio>

namespace copymove {
namespace {

std::string Hex(std::string_view prefix, char byte) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  const auto value = static_cast<unsigned char>(byte);
  return std::string(prefix) + kDigits[value / 16] + kDigits[value % 16];
}

// The length of the printable UTF-8 character at the start of `text`, or 0.
std::size_t CharacterLength(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  const std::size_t length = lead >= 0xF0 ? 4 : 2 + (lead >= 0xE0 ? 1 : 0);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  unsigned code = lead & (0x7FU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) return 0;
    code = code << 6 | (next & 0x3F);
  }
  constexpr std::array<unsigned, 3> kLeast = {0xA0, 0x800, 0x10000};
  return code >= kLeast[length - 2] && code <= 0x10FFFF && code >> 11 != 0x1B ? length : 0;
}

bool IsPlain(char c, std::string_view extra) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
         extra.find(c) != std::string_view::npos;
}

}  // namespace

std::string Replace(std::string_view text, char what, std::string_view with) {
  std::string out;
  for (const char& c : text) out += c == what ? with : std::string_view(&c, 1);
  return out;
}

std::string Utf8OrLatin1(std::string_view text) {
  std::size_t at = 0;
  for (std::size_t length = 1; at < text.size() && length > 0; at += length)
    length = (text[at] & 0x80) == 0 ? 1 : CharacterLength(text.substr(at));
  if (at == text.size()) return std::string(text);
  std::string out;
  for (const unsigned char c : text) {
    if (c >= 0x80) out += static_cast<char>(0xC0 | c >> 6);
    out += static_cast<char>(c >= 0x80 ? c & 0xBF : c);
  }
  return out;
}

std::string Fixed(double value, int decimals) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.*f", decimals, value);
  const std::string_view digits = text.data();
  const bool minus_zero =
      digits.find_first_not_of("-0.") == std::string_view::npos && text[0] == '-';
  return std::string(digits.substr(minus_zero ? 1 : 0));
}

std::string Counted(std::size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string AndMore(const std::string& first, std::size_t count) {
  return count > 1 ? first + " and " + std::to_string(count - 1) + " more" : first;
}

std::string SizeText(std::int64_t width, std::int64_t height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

std::string MemoryText(std::int64_t bytes) {
  const auto megabytes = static_cast<double>(bytes) / 1e6;
  return megabytes >= 1000 ? Fixed(megabytes / 1000, 1) + " GB" : Fixed(megabytes, 0) + " MB";
}

std::string LowerCase(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

std::string Printable(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const std::size_t length = CharacterLength(text);
    out += length > 0 ? std::string(text.substr(0, length)) : Hex("\\x", text[0]);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return out;
}

std::string HtmlText(std::string_view text) {
  std::string out = Replace(Printable(text), '&', "&amp;");
  out = Replace(Replace(out, '<', "&lt;"), '>', "&gt;");
  return Replace(Replace(out, '"', "&quot;"), '\'', "&#39;");
}

std::string UrlPath(std::string_view path) {
  std::string out;
  for (const char c : path) out += IsPlain(c, "/-_.~") ? std::string(1, c) : Hex("%", c);
  return out;
}

std::string FromUrlPath(const std::string& text) {
  std::string path;
  const auto is_digit = [&](std::size_t i) {
    return i < text.size() && std::isxdigit(static_cast<unsigned char>(text[i])) != 0;
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_escape = text[i] == '%' && is_digit(i + 1) && is_digit(i + 2);
    path += is_escape ? static_cast<char>(std::stoi(text.substr(i + 1, 2), nullptr, 16)) : text[i];
    if (is_escape) i += 2;
  }
  return path;
}

std::string CsvField(std::string_view text) {
  std::string field = Printable(text);
  const std::size_t first = field.find_first_not_of(' ');
  if (first != std::string::npos && field.find_first_of("=+-@") == first) field.insert(0, 1, '\'');
  if (field.find_first_of(",;\"") == std::string::npos) return field;
  return '"' + Replace(field, '"', "\"\"") + '"';
}

std::string ShellWord(std::string_view text) {
  if (!text.empty() && std::ranges::all_of(text, [](char c) { return IsPlain(c, "/-_.,=+:"); })) {
    return std::string(text);
  }
  if (Printable(text) == text) return '\'' + Replace(text, '\'', "'\\''") + '\'';
  return "$'" + Printable(Replace(Replace(text, '\\', "\\\\"), '\'', "\\'")) + '\'';
}

std::string DataUrl(std::string_view media_type, std::string_view bytes) {
  std::string url = "data:" + std::string(media_type) + ";base64,";
  const std::size_t start = url.size();
  url.resize(start + (bytes.size() + 2) / 3 * 4);
  EVP_EncodeBlock(reinterpret_cast<unsigned char*>(&url[start]),
                  reinterpret_cast<const unsigned char*>(bytes.data()),
                  static_cast<int>(bytes.size()));
  return url;
}

}  // namespace copymove
