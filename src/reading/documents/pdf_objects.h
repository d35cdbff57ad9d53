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
// The same, whatever masks it has.
Picture DecodePdfSamples(const QPDFObjectHandle& image, const ReadOptions& options);
// Why a viewer's drawing of the image does not show what is stored. Empty if it does. `is_whole`
// says whether the drawing is meant to show all of it.
std::string FaultOfImage(const QPDFObjectHandle& image, const cv::Mat& drawn, bool is_whole,
                         const ReadOptions& options);
// Whether it paints only some of its pixels, and those in full.
bool IsStencil(const QPDFObjectHandle& image);

// Equal for streams that are stored alike. 0 for anything else.
std::size_t StoredContent(QPDFObjectHandle stream);

// These keep it in its layer. `entries` are those of its dictionary, and pixels are RGB.
void ReplaceImage(QPDFObjectHandle image, const std::string& entries, const std::string& data);
void ReplaceImage(const QPDFObjectHandle& image, const cv::Mat3b& pixels);

// As a file, without encryption.
std::string Written(QPDF& pdf);

std::unique_ptr<Bundle> AttachmentsOf(QPDF& pdf);

}  // namespace copymove
