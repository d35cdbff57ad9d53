#include "src/base/json.h"

#include "src/base/text.h"

namespace copymove {

std::string JsonText(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json ParseStored(const std::string& text) {
  Json json = Json::parse(text);
  if (json.at("schema") != kSchema) {
    throw std::runtime_error("it has schema " + json["schema"].dump() + ", from a later release");
  }
  return json;
}

std::string JsonForScript(const Json& json) {
  return Replace(json.dump(-1, ' ', false, Json::error_handler_t::replace), '<', "\\u003c");
}

}  // namespace copymove
