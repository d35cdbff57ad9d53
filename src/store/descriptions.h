// What is known of a picture, and how a screening's folder and an archive store it.
#pragma once

#include "detector/retrieval/retrieval.h"
#include "detector/versions.h"
#include "src/base/json.h"
#include "src/reading/letters/titles.h"
#include "src/reading/pictures.h"

namespace copymove {

// One use of a picture.
struct PictureInfo {
  fs::path path;
  std::string sha256;  // Of the file.
  Origin origin;
  cv::Size size;
  std::string format;
  fs::path archive;  // The archive or earlier screening that it comes from, if it does.
  std::vector<Panel> panels;
  std::string digest;          // Of its pixels.
  std::string case_name;       // In the archive.
  std::vector<Titles> titles;  // For each panel, or for none.
  bool is_original =
      false;  // Whether the screening holds its figures against it. It is not stored.
};

std::string PixelDigest(const cv::Mat& pixels);

// The version of a stage, from the text that it was stored under. 0 if that is not known.
int StoredVersion(const std::string& text);

// What its file says of it, its size, its format and its panels.
Json Stored(const PictureInfo& info);
Json Stored(const std::vector<cv::Rect>& boxes);
// It holds binary values, and so is for CBOR.
Json Stored(const Description& content);

// Their inverses, which throw std::exception for what is damaged.
PictureInfo InfoOf(const Json& picture);
std::vector<cv::Rect> BoxesOf(const Json& list);
Description ContentOf(const Json& picture, cv::Size size);

}  // namespace copymove
