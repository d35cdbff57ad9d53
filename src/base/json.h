// JSON as the program writes and reads it.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>

namespace copymove {

using Json = nlohmann::ordered_json;

// Of every JSON file that the program stores.
inline constexpr int kSchema = 1;

template <class T>
Json OrNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// Indented, or on one line that is safe inside an HTML script element. Bytes that are not UTF-8
// become U+FFFD.
std::string JsonText(const Json& json);
std::string JsonForScript(const Json& json);

// Throws std::exception unless the text is JSON of a schema that this release knows.
Json ParseStored(const std::string& text);

}  // namespace copymove
