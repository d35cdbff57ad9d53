// detect, match and screen. Options come and records go as JSON text, so they are the command's.

#include <opencv2/imgproc.hpp>

#include "detector/settings.h"
#include "python/bindings/bindings.h"
#include "src/base/files.h"
#include "src/base/text.h"
#include "src/reading/codecs/encoders.h"
#include "src/report/html_report.h"
#include "src/report/pictures.h"
#include "src/report/record.h"
#include "src/screen/screen.h"

namespace copymove {
namespace {

constexpr int kNotebookSide = 900;

// A file's name, or a copy of an array's pixels.
struct Source {
  fs::path path;
  cv::Mat pixels;
};

// `buffer` is packed, in three dimensions.
Source FromArray(const py::buffer& buffer, bool is_rgb) {
  const py::buffer_info array = buffer.request();
  const int depth = array.itemsize == 1 ? CV_8U : (array.itemsize == 2 ? CV_16U : CV_32F);
  const auto side = [&](int axis) { return static_cast<int>(array.shape.at(axis)); };
  const cv::Mat view(side(0), side(1), CV_MAKETYPE(depth, side(2)), array.ptr);
  Source source{"array"};
  const py::gil_scoped_release others_may_run;
  if (is_rgb && view.channels() > 1) {
    cv::cvtColor(view, source.pixels,
                 view.channels() == 3 ? cv::COLOR_RGB2BGR : cv::COLOR_RGBA2BGRA);
  } else {
    view.copyTo(source.pixels);
  }
  return source;
}

// Its height, its width and its bytes.
py::tuple ToArray(const cv::Mat& mask) {
  const cv::Mat packed = mask.isContinuous() ? mask : mask.clone();
  return py::make_tuple(mask.rows, mask.cols, BytesFrom<uchar>({packed.data, packed.total()}));
}

std::vector<py::tuple> RegionMasks(const std::vector<Clone>& clones,
                                   const std::vector<Clone>& look_alikes) {
  std::vector<py::tuple> masks;
  for (const auto* list : {&clones, &look_alikes}) {
    for (const Clone& clone : *list)
      masks.insert(masks.end(), {ToArray(clone.a.mask), ToArray(clone.b.mask)});
  }
  return masks;
}

Analysis Load(const Source& source, const Request& request) {
  if (source.pixels.empty()) return LoadInputs(source.path, {}, request);
  Analysis analysis{request, {source.path, source.pixels, "array"}};
  PrepareIgnored(analysis.request, source.pixels.size());
  return analysis;
}

// So that a result keeps nothing that points into a finished call.
void Detach(Options& options) { options.progress = {}; }

Analysis DetectIn(const Source& source, const std::optional<Source>& ignore,
                  const std::string& settings, const py::object& callback) {
  Analysis analysis;
  RunJob(settings, callback, [&](Request& request, const Progress& progress) {
    if (ignore) request.detector.ignore = ignore->pixels;
    analysis = Load(source, request);
    Options options = analysis.request.detector;
    options.progress = progress;
    analysis.result = Detect(analysis.image.pixels, options);
    Detach(analysis.result.settings);
  });
  return analysis;
}

cv::Mat3b PhotoOf(const cv::Mat& pixels) { return Viewable(pixels, FindLevels(pixels)); }

py::bytes Released(const std::function<std::string()>& render) {
  std::string bytes;
  {
    const py::gil_scoped_release others_may_run;
    bytes = render();
  }
  return bytes;
}

std::string NotebookPng(const cv::Mat3b& photo, const Result& result) {
  return EncodePng(OverlayPicture(Shrunk(photo, kNotebookSide), result));
}

struct TwoImages {
  std::vector<cv::Mat> pixels;
  Matches matches;
  Screening screening;
};

TwoImages MatchBoth(const Source& first, const Source& second, const std::string& settings,
                    const py::object& callback) {
  TwoImages both;
  RunJob(settings, callback, [&](Request& request, const Progress& progress) {
    Screening& screening = both.screening = {.job = {{.request = request}, {.across_only = true}}};
    Options options = request.detector;
    for (const Source* source : {&first, &second}) {
      const Image image = Load(*source, request).image;
      options.lossy_source |= HidesItsLoss(image.format);
      both.pixels.push_back(image.pixels);
      screening.job.inputs.push_back(image.path);
      screening.files.push_back({image.path, image.sha256});
      if (image.sha256.empty()) screening.job.arrays[image.path] = image.pixels;
      screening.images.push_back({image.path,
                                  image.sha256.empty() ? PixelDigest(image.pixels) : image.sha256,
                                  Origin(), image.pixels.size(), image.format});
      for (const std::string& warning : image.warnings)
        screening.warnings.push_back(image.path.string() + ": " + warning);
    }
    options.progress = progress;
    both.matches = Match(both.pixels[0], both.pixels[1], options);
    Detach(both.matches.settings);
    for (const Clone& clone : both.matches.clones)
      screening.matches.push_back(MatchOf(0, 1, clone));
    for (const Clone& clone : both.matches.look_alikes)
      screening.look_alikes.push_back(MatchOf(0, 1, clone));
    screening.warnings.insert(screening.warnings.end(), both.matches.warnings.begin(),
                              both.matches.warnings.end());
  });
  return both;
}

std::string SideBySidePng(const TwoImages& both) {
  const cv::Rect left({}, both.pixels[0].size());
  const cv::Rect right({left.width + left.width / 40, 0}, both.pixels[1].size());
  cv::Mat3b photo((left | right).size(), cv::Vec3b::all(255));
  PhotoOf(both.pixels[0]).copyTo(photo(left));
  PhotoOf(both.pixels[1]).copyTo(photo(right));
  Result result{cv::Mat::zeros(photo.size(), CV_8U), both.matches.clones};
  for (Clone& clone : result.clones) clone.b.box += right.tl();
  return NotebookPng(photo, result);
}

// Returns the record and the report.
py::tuple ScreenAll(const std::vector<Source>& sources, const std::vector<Source>& originals,
                    const std::string& output, const std::vector<std::string>& against,
                    bool across_only, const std::string& case_name, const std::string& settings,
                    const py::object& callback) {
  Screening screening;
  RunJob(settings, callback, [&](Request& request, const Progress& progress) {
    ScreenJob job{{.output = output, .request = request, .case_name = case_name},
                  {across_only, {against.begin(), against.end()}}};
    const auto add = [&](const Source& source, const std::string& kind,
                         std::vector<fs::path>& list) {
      list.push_back(source.pixels.empty() ? source.path
                                           : fs::path(kind + std::to_string(list.size())));
      if (!source.pixels.empty()) job.arrays[list.back()] = source.pixels;
    };
    for (const Source& source : sources) add(source, "array ", job.inputs);
    for (const Source& source : originals) add(source, "original ", job.originals);
    screening = Screen(job, ShareDone(progress));
  });
  return py::make_tuple(JsonText(ScreenRecord(screening)), py::bytes(screening.report));
}

}  // namespace

void BindImages(py::module_& module) {
  py::class_<Source>(module, "Source")
      .def(py::init([](const std::string& path) { return Source{path}; }))
      .def_static("from_array", FromArray);
  py::class_<Analysis>(module, "Analysis")
      .def("record", [](const Analysis& analysis) { return JsonText(Record(analysis)); })
      .def("mask", [](const Analysis& analysis) { return ToArray(analysis.result.mask); })
      .def("region_masks",
           [](const Analysis& analysis) {
             return RegionMasks(analysis.result.clones, analysis.result.look_alikes);
           })
      .def("png",
           [](const Analysis& analysis) {
             return Released(
                 [&] { return NotebookPng(PhotoOf(analysis.image.pixels), analysis.result); });
           })
      .def("html", [](const Analysis& analysis) {
        return Released([&] {
          const Levels levels = FindLevels(analysis.image.pixels);
          return HtmlReport(analysis, Record(analysis), Viewable(analysis.image.pixels, levels),
                            levels);
        });
      });
  py::class_<TwoImages>(module, "Comparison")
      .def("record", [](const TwoImages& both) { return JsonText(ScreenRecord(both.screening)); })
      .def("masks",
           [](const TwoImages& both) {
             return std::pair(ToArray(both.matches.first_mask), ToArray(both.matches.second_mask));
           })
      .def("region_masks",
           [](const TwoImages& both) {
             return RegionMasks(both.matches.clones, both.matches.look_alikes);
           })
      .def("png",
           [](const TwoImages& both) { return Released([&] { return SideBySidePng(both); }); })
      .def("html", [](const TwoImages& both) {
        return Released([&] {
          return ScreenHtml(both.screening, [&](std::size_t i) { return both.pixels[i]; });
        });
      });
  module.def("check_size", [](int width, int height) { CheckImageSize({width, height}); });
  module.def("detect", DetectIn);
  module.def("match", MatchBoth);
  module.def("screen", ScreenAll);
}

}  // namespace copymove
