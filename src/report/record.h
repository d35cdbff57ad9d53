// The JSON record of an analysis. docs/formats.md describes it.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "src/analysis.h"

namespace copymove {

using Json = nlohmann::ordered_json;

inline constexpr int kSchema = 1;

template <class T>
Json OrNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json Record(const Analysis& analysis);

// Everything that decides the result, under the names of the options. What follows the preset is
// null unless `used` gives it.
Json SettingsRecord(const Request& request, const Options& used);

// A command that repeats the analysis.
std::string RepeatCommand(const Analysis& analysis);

// Indented, or on one line that is safe inside an HTML script element. Bytes that are not UTF-8
// become U+FFFD.
std::string JsonText(const Json& json);
std::string JsonForScript(const Json& json);

// Throws std::exception unless the text is a record or manifest of a schema that this release
// knows.
Json ParseStored(const std::string& text);

}  // namespace copymove
