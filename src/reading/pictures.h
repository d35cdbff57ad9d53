// Every picture in a file, each with its place of origin.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "src/reading/image_reader.h"

namespace copymove {

// Where in its file a picture is.
struct Origin {
  int number = 0;    // From 0, in the order of reading.
  int page = 0;      // The page or slide, from 1; 0 if the file has none.
  std::string part;  // Its name within an Office document. It is text, and never used as a path.
};

struct Picture {
  Origin origin;
  cv::Mat pixels;      // As in Image.
  std::string format;  // Of the picture itself, which in a document is not the file's.
};

// What a file held besides the pictures that could be read.
struct Remainder {
  std::vector<std::string> warnings;
  std::string error;  // The cause, if part of it is damaged or too large.
};

// Hands over one picture at a time: those embedded in a PDF, DOCX or PPTX, every page of a TIFF, or
// the one of any other image. `bytes` is the whole file. Throws FileError if it cannot be opened.
Remainder ForEachPicture(const fs::path& path, const std::string& bytes, const ReadOptions& options,
                         const std::function<void(Picture)>& take);

// One of them again. Throws FileError.
Picture ReadPicture(const fs::path& path, const std::string& bytes, const Origin& origin,
                    const ReadOptions& options);

}  // namespace copymove
