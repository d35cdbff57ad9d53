// What is read from the objects of a PDF that qpdf has opened.
#pragma once

#include <opencv2/core.hpp>
#include <qpdf/QPDFObjectHandle.hh>
#include <string>
#include <vector>

#include "src/reading/documents/document.h"

namespace copymove {

// A dictionary's or a stream's entry, or null.
QPDFObjectHandle EntryOf(QPDFObjectHandle object, const std::string& key);
// The numbers of an array. Empty for anything else.
std::vector<double> NumbersOf(QPDFObjectHandle array);

// The stream with its lossless filters undone. Throws OverLimit past `limit` bytes, Unsupported or
// CorruptData.
std::string Unpacked(QPDFObjectHandle stream, std::int64_t limit);

// An image XObject as it is stored, with its colours and its soft mask applied.
Picture DecodePdfImage(const QPDFObjectHandle& image, const QPDFObjectHandle& resources,
                       const ReadOptions& options);

// An image, drawn into the unit square and taken from there by `map`.
struct DrawnImage {
  QPDFObjectHandle image;
  QPDFObjectHandle resources;
  cv::Matx33d map;
};

struct PageContent {
  std::vector<DrawnImage> images;
  bool has_vector_art = false;
};

// `budget` is what a document may still unpack, in bytes. Throws OverLimit.
PageContent ReadPageContent(QPDFObjectHandle page, std::int64_t& budget);

}  // namespace copymove
