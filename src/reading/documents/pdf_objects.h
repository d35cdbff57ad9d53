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
// A number within a billion either way.
int IntegerOf(QPDFObjectHandle object, int otherwise);

// The stream with its lossless filters undone. Throws OverLimit past `limit` bytes, Unsupported or
// CorruptData.
std::string Unpacked(QPDFObjectHandle stream, std::int64_t limit);

// Throws OverLimit if the pages' drawings would unpack to too much, or nest too deeply.
void CheckDrawings(const std::vector<QPDFObjectHandle>& pages);

// An image XObject at its own pixels. Throws Unsupported if it takes a viewer to show it rightly.
Picture DecodePdfImage(const QPDFObjectHandle& image, const ReadOptions& options);

}  // namespace copymove
