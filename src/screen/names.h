// What a picture, or a part of it, is called.
#pragma once

#include <optional>

#include "src/report/cards.h"
#include "src/screen/screening.h"

namespace copymove {

// The position of the panel that holds most of the box.
std::optional<std::size_t> PanelOf(const PictureInfo& image, const cv::Rect& box);

// As "Figure 3B, page 4", or "page 4, upper picture". Empty for a file of one picture.
std::string NameWithin(const PictureInfo& image, const cv::Rect& box = {});
// As "paper.pdf, Figure 3B, page 4", with the letter of the panel that holds the box, if it has
// one.
std::string Caption(const PictureInfo& image, const cv::Rect& box = {});
// The same, with its case and its paper if it comes from an archive.
std::string Citation(const PictureInfo& image, const cv::Rect& box = {});

// Whether it is of another case that has not been published.
bool IsConfidential(const Screening& screening, const PictureInfo& image);
// For the authors: it names no other case, and a folder only where two files have one name.
std::string PublicName(const Screening& screening, const PictureInfo& image,
                       const cv::Rect& box = {});

// Stays the same from one screening to the next.
std::string KeyOf(const PictureInfo& image, const cv::Rect& box = {});

// A finding's side, as the marks and the query know it.
Side SideOf(const Screening& screening, std::size_t image, const cv::Rect& box);

// Whether a reader expects the one first: Figure 2 before Figure 10, and both before S1 and a logo.
bool ComesBefore(const PictureInfo& one, const PictureInfo& other);

}  // namespace copymove
