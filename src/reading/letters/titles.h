// What is written over a panel's column, and beside its row.
#pragma once

#include <copymove/detector.h>

#include <array>
#include <span>

#include "detector/figure_markup.h"

namespace copymove {

// Of the column, and of the row.
using Titles = std::array<std::string, 2>;

// For each panel, from a document's text. Empty if no panel has any.
std::vector<Titles> TitlesAmong(std::span<const FigureWord> text, std::span<const Panel> panels,
                                cv::Size size);

// Where one panel's stand in the pixels. A box is empty if nothing does.
std::array<cv::Rect, 2> TitleBoxes(const cv::Mat3b& photo, std::span<const Panel> panels,
                                   std::size_t panel);

}  // namespace copymove
