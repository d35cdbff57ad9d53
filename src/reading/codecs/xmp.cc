// XMP, as Adobe's specification has it. A writer chooses its own prefixes.
#include <algorithm>
#include <array>
#include <pugixml.hpp>

#include "src/reading/codecs/claims.h"

namespace copymove {
namespace {

// In bytes: how far into a file a packet is sought, from either end, and how long it may be.
constexpr std::size_t kXmpWithin = 2'000'000;
constexpr std::string_view kRdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

struct XmpProperty {
  const char* claim;
  std::string_view space;
  std::string_view prefix;  // The customary one, which careless writers do not declare.
  std::string_view name;
};

constexpr std::array kXmpProperties = std::to_array<XmpProperty>(
    {{"software", "http://ns.adobe.com/xap/1.0/", "xmp", "CreatorTool"},
     {"digitised", "http://ns.adobe.com/xap/1.0/", "xmp", "CreateDate"},
     {"modified", "http://ns.adobe.com/xap/1.0/", "xmp", "ModifyDate"},
     {"taken", "http://ns.adobe.com/exif/1.0/", "exif", "DateTimeOriginal"},
     {"taken", "http://ns.adobe.com/photoshop/1.0/", "photoshop", "DateCreated"}});

// Whether a name that stands in the element is the property's.
bool NamesProperty(std::string_view name, pugi::xml_node node, const XmpProperty& property) {
  const std::size_t colon = name.find(':');
  if (name.substr(colon + 1) != property.name) return false;
  const std::string declaration =
      colon == std::string_view::npos ? "xmlns" : "xmlns:" + std::string(name.substr(0, colon));
  while (!node.empty() && node.attribute(declaration.c_str()).empty()) node = node.parent();
  return node.empty() ? name.substr(0, colon) == property.prefix
                      : node.attribute(declaration.c_str()).value() == property.space;
}

// The two write dates otherwise, and XMP adds the zone or leaves out the time.
bool SayTheSame(const XmpProperty& property, std::string one, std::string other) {
  if (property.name == "CreatorTool") return one == other;
  constexpr std::size_t kToTheMinute = 12;
  for (std::string* text : {&one, &other})
    std::erase_if(*text, [](char c) { return c < '0' || c > '9'; });
  const std::size_t length = std::min({one.size(), other.size(), kToTheMinute});
  return length > 0 && one.compare(0, length, other, 0, length) == 0;
}

void AddXmpClaim(const XmpProperty& property, const char* text, Claims& claims) {
  Claims own;
  own.Add(property.claim, text);
  if (own.words.empty()) return;
  const std::string& value = own.words.begin()->second;
  const auto [first, is_new] = claims.words.emplace(property.claim, value);
  if (!is_new && !SayTheSame(property, first->second, value))
    claims.Add(std::string("xmp_") + property.claim, value);
}

// From its outermost element. What follows the packet is an error to the parser, which keeps what
// it had.
std::string_view PacketIn(std::string_view file) {
  for (const std::size_t from : {std::size_t{0}, file.size() - std::min(file.size(), kXmpWithin)}) {
    for (const std::string_view mark : {std::string_view("xmpmeta"), kRdf}) {
      const std::size_t at = file.substr(from, kXmpWithin).find(mark);
      if (at != std::string_view::npos)
        return file.substr(std::min(file.rfind('<', from + at), from + at), kXmpWithin);
    }
  }
  return {};
}

}  // namespace

void ReadXmp(std::string_view file, Claims& claims) {
  std::string_view packet = PacketIn(file);
  packet = packet.substr(0, packet.find("<?xpacket end"));
  pugi::xml_document xml;
  xml.load_buffer(packet.data(), packet.size(), pugi::parse_default | pugi::parse_trim_pcdata,
                  pugi::encoding_utf8);
  // Deeper ones describe other files, such as those that were placed in this one.
  for (const pugi::xpath_node& found :
       xml.select_nodes("* | */* | */*/*[local-name()='Description']")) {
    const pugi::xml_node description = found.node();
    for (const XmpProperty& property : kXmpProperties) {
      for (const pugi::xml_attribute attribute : description.attributes()) {
        if (NamesProperty(attribute.name(), description, property))
          AddXmpClaim(property, attribute.value(), claims);
      }
      for (const pugi::xml_node element : description.children()) {
        if (NamesProperty(element.name(), element, property))
          AddXmpClaim(property, element.child_value(), claims);
      }
    }
  }
}

}  // namespace copymove
