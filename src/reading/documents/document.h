// A file that holds pictures, and the limits on what is opened. docs/screen.md states them.
#pragma once

#include <memory>
#include <stdexcept>

#include "src/reading/documents/bundle.h"
#include "src/reading/pictures.h"

namespace copymove {

inline constexpr std::int64_t kMaxPages = 5000;
inline constexpr std::int64_t kMaxPictures = 50'000;
inline constexpr std::int64_t kMaxPixels = 4'000'000'000;
inline constexpr std::int64_t kMaxNesting = 32;
// Unpacked: one page's drawing or XML, those of a whole document, and one embedded file.
inline constexpr std::int64_t kMaxPageBytes = 64'000'000;
inline constexpr std::int64_t kMaxContentBytes = 512'000'000;
inline constexpr std::int64_t kMaxEmbeddedBytes = 256'000'000;

class OverLimit : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws OverLimit.
void RequireWithin(std::int64_t count, std::int64_t limit, const std::string& what);

// Whether the detector takes a picture this small.
bool IsLargeEnough(cv::Size size);

// As " on pages 2, 5", or nothing where there are no pages.
std::string PagesText(const std::vector<int>& pages);

class Document {
 public:
  virtual ~Document() = default;

  // Fills in the three lists below. It need not come before Read.
  virtual void List(const ReadOptions& options) = 0;

  // Calls options.admit once. Throws Unsupported for a kind of picture that is not read, and
  // anything else for damage.
  virtual Picture Read(const Origin& origin, const ReadOptions& options) = 0;

  std::vector<Origin> origins;
  std::vector<std::string> warnings;
  std::string damage;  // Set if the file opened, but not whole.
};

// The bytes must outlive the document. All throw std::exception with the cause.
std::unique_ptr<Document> OpenFile(const fs::path& path, const std::string& bytes);
std::unique_ptr<Document> OpenBundle(std::unique_ptr<Bundle> files);
std::unique_ptr<Document> OpenPdf(const std::string& bytes);
std::unique_ptr<Document> OpenOffice(const std::string& bytes);

}  // namespace copymove
