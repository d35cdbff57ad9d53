// Every picture in a file, each with its place of origin.
#pragma once

#include <copymove/detector.h>

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "detector/figure_markup.h"
#include "src/reading/image_reader.h"
#include "src/reading/input.h"
#include "src/reading/ledger.h"

namespace copymove {

// What lets a reader make a picture again without the whole document.
struct Locator {
  struct InBundle {
    std::size_t file = 0;
    int number = 0;  // The picture's, within that file.
  };
  struct InPdf {
    cv::Rect2d box;         // In points.
    double resolution = 0;  // In pixels to the inch.
    bool is_lossy = false;
    // These are 0 unless the figure is one image, shown whole.
    int object = 0;
    int generation = 0;
    int orientation = 0;
  };

  std::vector<InBundle> bundles;  // The outermost first.
  std::optional<InPdf> pdf;
  bool is_grey = false;  // Whether it is the picture under an image's false colours.
};

// Where in its file a picture is, and what the file calls it.
struct Origin {
  int number = 0;      // From 0, in the order of reading.
  int page = 0;        // The page or slide, from 1; 0 if the file has none.
  std::string part;    // Its name within an Office document or a ZIP. It is text, never a path.
  std::string figure;  // Its number as printed, if it has a caption.
  std::string caption;
  std::string place;        // Such as "upper picture", if it has no number and shares its page.
  bool is_figure = false;   // Whether it comes from a document, where drawings are to be expected.
  bool is_summary = false;  // Whether it is a graphical abstract.
  Locator locator;
  std::string doi;  // Of its paper, as the title is, if a package gives them.
  std::string title;
  std::map<std::string, std::string> claims;  // As in Claims::words.
  bool is_slice = false;  // Whether its file shows one specimen several times, as a stack does.
  cv::Rect2d box;         // As in LedgerEntry. It is not stored.
};

struct Picture {
  Origin origin;
  cv::Mat pixels;                // As in Image.
  std::string format;            // Of the picture itself, which in a document is not the file's.
  std::vector<cv::Rect> pieces;  // Those that the file stores separately, if there are several.
  FigureMarkup markup;
  // An image file that holds just these pixels, if it has one. Valid until the next is read.
  std::string_view file;
};

// Hands over one picture at a time: the figures of a document, every page of an image, or those of
// the files in a bundle. Throws FileError if it cannot be opened.
Ledger ForEachPicture(const Input& input, const ReadOptions& options,
                      const std::function<void(Picture)>& take);

class Document;

// A file that stays open, so that its pictures can be read again. Threads take turns.
class PictureFile {
 public:
  explicit PictureFile(Input input);
  ~PictureFile();

  // Throws FileError.
  cv::Mat Read(const Origin& origin, const ReadOptions& options);

 private:
  Input input_;
  std::mutex mutex_;
  std::unique_ptr<Document> document_;
};

}  // namespace copymove
