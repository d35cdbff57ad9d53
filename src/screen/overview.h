// The part of a screening's report that shows what was checked.
#pragma once

#include "src/screen/screening.h"

namespace copymove {

// `photo` is the image as Viewable() gives it. The titles of the panel that holds the box, as text
// if the document has them so, and else cut out.
std::string TitlesHtml(const PictureInfo& image, const cv::Mat3b& photo, const cv::Rect& box);

std::string PreviewSvg(const Screening& screening, std::size_t number, const std::string& url);

// `marks` is SVG to lay on it. Its preview is the image "picture-NUMBER".
std::string FigureHtml(const PictureInfo& image, std::size_t number, const std::string& marks);

// The same picture with one region outlined, and a caption that is HTML.
std::string SourceHtml(const PictureInfo& image, std::size_t number, const std::string& outline,
                       const std::string& caption);

std::string FilesHtml(const Screening& screening);
std::string SetAsideHtml(const Screening& screening);
std::string NoticesHtml(const Screening& screening);

}  // namespace copymove
