// What draws a PDF: Poppler for the program, and pdf.js in a browser.
#pragma once

#include <functional>
#include <memory>
#include <opencv2/core.hpp>
#include <span>
#include <stop_token>

#include "src/reading/documents/page.h"

namespace copymove {

// A part of a page. Pages are numbered from 1.
struct PageView {
  int page = 0;
  double resolution = 0;  // In pixels to the inch.
  cv::Rect box;           // In those pixels.
  // It is drawn so many times as large, and then reduced, since drawing moves pixels by up to half
  // their size.
  int times = 1;
};

// Each call throws Cancelled, ProgramMissing, or std::runtime_error with the cause.
class Renderer {
 public:
  virtual ~Renderer() = default;

  // The top left `most` pixels of each page. Channels are in the order RGB.
  [[nodiscard]] virtual std::vector<cv::Mat3b> Sketch(int first, int last, double resolution,
                                                      int most) const = 0;
  // Whether those blend their colours at edges.
  [[nodiscard]] virtual bool HasSoftEdges() const { return false; }
  // In BGR.
  [[nodiscard]] virtual cv::Mat3b Render(const PageView& view) const = 0;
  // The text of each page.
  [[nodiscard]] virtual std::vector<ShownPage> Text(int first, int last) const = 0;

  // These say what will be asked for, to one that must know ahead. There is a resolution for each
  // page.
  virtual void ExpectSketches(std::span<const double> /*resolutions*/, int /*most*/,
                              bool /*with_text*/) const {}
  virtual void Expect(std::span<const PageView> /*views*/) const {}
};

// It keeps a copy of the bytes.
std::unique_ptr<Renderer> OpenRenderer(std::string_view pdf, const std::stop_token& stop);

struct PdfPages;

// Returns look(). A renderer that has a file read more than once keeps what was seen of it.
PdfPages SeenOnce(std::string_view pdf, const std::function<PdfPages()>& look);

}  // namespace copymove
