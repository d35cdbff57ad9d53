// Numbers as text, and users' text made safe for each place where it goes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace copymove {

std::string Fixed(double value, int decimals);
// As "1 clone" or "3 clones".
std::string Counted(std::size_t count, std::string_view noun);
// As "a.png" for one thing, or "a.png and 2 more" for three.
std::string AndMore(const std::string& first, std::size_t count);
// As "640x480".
std::string SizeText(std::int64_t width, std::int64_t height);
// As "1.5 GB" or "340 MB".
std::string MemoryText(std::int64_t bytes);
std::string LowerCase(std::string text);
std::string Replace(std::string_view text, char what, std::string_view with);
// As UTF-8. Text that is not already is taken for Latin-1.
std::string Utf8OrLatin1(std::string_view text);

// Control characters, and bytes that are not UTF-8, become \xNN.
std::string Printable(std::string_view text);
// For an element's content or a quoted attribute, in HTML or SVG.
std::string HtmlText(std::string_view text);
// A relative path as a relative URL.
std::string UrlPath(std::string_view path);
// Its inverse. Names are stored this way, because JSON cannot hold bytes that are not UTF-8.
std::string FromUrlPath(const std::string& text);
// Quoted where need be, and never read by a spreadsheet as a formula.
std::string CsvField(std::string_view text);
// One word of a POSIX shell's command.
std::string ShellWord(std::string_view text);

std::string DataUrl(std::string_view media_type, std::string_view bytes);

}  // namespace copymove
