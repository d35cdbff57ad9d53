// The opaque boxes and ovals that an Office file draws.
#pragma once

#include <opencv2/core.hpp>
#include <optional>
#include <pugixml.hpp>

namespace copymove {

// In BGR, from a shape's spPr element. Empty unless it is a box or an oval, of one opaque colour
// and with no text. A theme's colours are taken as Office's own theme has them.
std::optional<cv::Vec3b> BlankFillOf(const pugi::xml_node& properties);

}  // namespace copymove
