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
// ZIP and TAR files within one another. The attachments of a PDF may lie one deeper.
inline constexpr int kMaxBundles = 2;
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

  // Fills in the members below. It need not come before Read.
  virtual void List(const ReadOptions& options) = 0;

  // Calls options.admit once. Throws Unsupported for a kind of picture that is not read, and
  // anything else for damage.
  virtual Picture Read(const Origin& origin, const ReadOptions& options) = 0;

  std::vector<Origin> origins;
  Ledger ledger;  // Read may add to it.
  std::int64_t unpacked_bytes = 0;
};

struct Format;

// The bytes must outlive the document. `depth` counts the bundles that it lies within. All throw
// std::exception with the cause.
std::unique_ptr<Document> OpenFile(const fs::path& path, const std::string& bytes, int depth);
std::unique_ptr<Document> OpenImage(const fs::path& path, const std::string& bytes);
std::unique_ptr<Document> OpenBundle(std::unique_ptr<Bundle> files, int depth);
// Of a drawing, each page is one figure.
std::unique_ptr<Document> OpenPdf(const std::string& bytes, int depth, bool is_drawing);
std::unique_ptr<Document> OpenOffice(const std::string& bytes);
std::unique_ptr<Document> OpenConverted(const Format& format, const std::string& bytes);

}  // namespace copymove
