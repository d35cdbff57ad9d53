// Close views of one place, and the card of an edit.
#pragma once

#include "src/report/cards.h"

namespace copymove {

// Lossless if it is small.
std::string PlateUrl(const cv::Mat3b& pixels);

// `outline` is SVG path data, in a picture of that size. The caption is text.
std::string PlateHtml(const std::string& url, cv::Size size, const std::string& outline,
                      const std::string& caption);
// The view of a photo, with those boxes of it outlined.
std::string PlateHtml(const cv::Mat3b& photo, const cv::Rect& view,
                      const std::vector<cv::Rect>& boxes, const std::string& caption);

// The edit as it is shown, and with the levels of its background spread over the whole range.
std::string EditPlates(const cv::Mat3b& photo, const Edit& edit, const std::vector<Panel>& panels);

// Without its pictures. `where` may be empty.
NoteCard CardOfEdit(std::size_t position, const Edit& edit, const Side& side,
                    const std::string& where);

// So many were found, and the cards are those of the first.
std::string EditsHtml(const std::vector<NoteCard>& cards, std::size_t found, Sections& sections);

inline constexpr std::size_t kMaxEditsShown = 60;

}  // namespace copymove
