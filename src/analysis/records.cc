#include "src/analysis/records.h"

#include <algorithm>
#include <cmath>

#include "detector/settings.h"
#include "src/analysis/names.h"

namespace copymove {
namespace {

template <class T>
void Take(const Json& settings, const char* key, T& target) {
  if (!settings.value(key, Json()).is_null()) target = settings[key].get<T>();
}

template <class T>
void Take(const Json& settings, const char* key, std::optional<T>& target) {
  if (!settings.value(key, Json()).is_null()) target = settings[key].get<T>();
}

Json RegionRecord(const Region& region) {
  return {{"box", BoxRecord(region.box)}, {"area", region.area}};
}

}  // namespace

double Rounded(double value, int decimals) {
  const double unit = std::pow(10, decimals);
  return std::round(value * unit) / unit + 0.0;  // The sum turns -0 into 0.
}

Json BoxRecord(const cv::Rect& box) { return {box.x, box.y, box.width, box.height}; }

cv::Rect BoxOf(const Json& numbers) {
  const auto fits = [](const Json& number) {
    return number.is_number_integer() && number >= 0 && number <= 1'000'000;
  };
  if (!numbers.is_array() || numbers.size() != 4 ||
      !std::all_of(numbers.begin(), numbers.end(), fits) || numbers[2] == 0 || numbers[3] == 0) {
    throw InvalidArgument(
        "a box must be X,Y,W,H: four whole numbers up to a million, with W and H above 0");
  }
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

Json SettingsRecord(const Request& request, const Options& used) {
  Json boxes = Json::array();
  for (const cv::Rect& box : request.ignore_boxes) boxes.push_back(BoxRecord(box));
  Json settings = {{"preset", NameOf(kPresetNames, used.preset)},
                   {"init", NameOf(kInitializationNames, used.initialization)},
                   {"features", NameOf(kFeatureNames, used.features)},
                   {"G", used.components},
                   {"R", used.bases},
                   {"C", used.cones},
                   {"subsample", used.subsample},
                   {"iterations", OrNull(used.iterations)},
                   {"min_area", OrNull(used.min_area)},
                   {"min_distance", OrNull(used.min_distance)},
                   {"min_evidence", OrNull(used.min_evidence)},
                   {"ignore", OrNull(request.ignore)},
                   {"ignore_boxes", boxes},
                   {"max_pixels", request.read.max_pixels},
                   {"page", request.read.page},
                   {"seed", used.seed}};
  if (request.read.location) settings["location"] = true;
  return settings;
}

Request RequestOf(const Json& settings) {
  Request request;
  Options& o = request.detector;
  const auto choose = [&](const auto& names, const char* key, auto& target) {
    target = Named(names, key, settings.value(key, std::string(NameOf(names, target))));
  };
  choose(kPresetNames, "preset", o.preset);
  choose(kInitializationNames, "init", o.initialization);
  choose(kFeatureNames, "features", o.features);
  Take(settings, "G", o.components);
  Take(settings, "R", o.bases);
  Take(settings, "C", o.cones);
  Take(settings, "subsample", o.subsample);
  Take(settings, "iterations", o.iterations);
  Take(settings, "min_area", o.min_area);
  Take(settings, "min_distance", o.min_distance);
  Take(settings, "min_evidence", o.min_evidence);
  Take(settings, "ignore", request.ignore);
  for (const Json& box : settings.value("ignore_boxes", Json::array()))
    request.ignore_boxes.push_back(BoxOf(box));
  Take(settings, "max_pixels", request.read.max_pixels);
  Take(settings, "page", request.read.page);
  Take(settings, "location", request.read.location);
  Take(settings, "seed", o.seed);
  CheckOptions(o);
  if (request.read.page < 1 || request.read.max_pixels < 1)
    throw InvalidArgument("page and max_pixels must be at least 1");
  return request;
}

Json PairRecord(const Clone& clone) {
  const auto row = [&](int r) {
    return Json{Rounded(clone.affine(r, 0), 8), Rounded(clone.affine(r, 1), 8),
                Rounded(clone.affine(r, 2), 4)};
  };
  Json pair = {{"group", clone.group},
               {"a", RegionRecord(clone.a)},
               {"b", RegionRecord(clone.b)},
               {"affine", {row(0), row(1)}},
               {"rotation_degrees", Rounded(clone.rotation_degrees, 2)},
               {"scale", Rounded(clone.scale, 4)},
               {"scale_x", Rounded(clone.scale_x, 4)},
               {"scale_y", Rounded(clone.scale_y, 4)},
               {"mirrored", clone.mirrored},
               {"inverted", clone.inverted},
               {"similarity", Rounded(clone.similarity, 4)}};
  if (clone.evidence) {
    // Rounded down, so that a look-alike never reads as reaching the threshold.
    pair["evidence"] = Rounded(std::floor(*clone.evidence * 100 + 1e-6) / 100, 2);
    pair["reasons"] = clone.reasons;
  }
  if (!clone.expected.empty()) pair["expected"] = clone.expected;
  return pair;
}

Clone PairOf(const Json& pair) {
  const auto region = [](const Json& side) {
    return Region{BoxOf(side.at("box")), side.at("area")};
  };
  Clone clone{
      pair.at("group"), region(pair.at("a")), region(pair.at("b")), {}, pair.at("rotation_degrees"),
      pair.at("scale"), pair.at("mirrored"),  pair.at("similarity")};
  for (int i = 0; i < 6; ++i) clone.affine.val[i] = pair.at("affine").at(i / 3).at(i % 3);
  if (pair.contains("evidence")) clone.evidence = pair["evidence"].get<double>();
  clone.reasons = pair.value("reasons", std::vector<std::string>());
  clone.scale_x = pair.value("scale_x", clone.scale);
  clone.scale_y = pair.value("scale_y", clone.scale);
  clone.inverted = pair.value("inverted", false);
  clone.expected = pair.value("expected", "");
  return clone;
}

Json EditRecord(const Edit& edit) {
  return {{"kind", NameOf(kEditKindNames, edit.kind)},
          {"box", BoxRecord(edit.box)},
          {"evidence", Rounded(edit.evidence, 2)},
          {"reasons", edit.reasons}};
}

Edit EditOf(const Json& edit) {
  return {Named(kEditKindNames, "kind", edit.at("kind")), BoxOf(edit.at("box")),
          edit.at("evidence"), edit.at("reasons")};
}

Json PanelsRecord(const std::vector<Panel>& panels) {
  Json list = Json::array();
  for (const Panel& panel : panels) {
    list.push_back({{"box", BoxRecord(panel.box)}, {"kind", NameOf(kPanelKindNames, panel.kind)}});
    if (!panel.label.empty()) list.back()["label"] = panel.label;
  }
  return list;
}

std::vector<Panel> ReadPanels(const Json& list) {
  std::vector<Panel> panels;
  for (const Json& panel : list)
    panels.push_back({BoxOf(panel.at("box")),
                      Named(kPanelKindNames, "a panel's kind", panel.at("kind")),
                      panel.value("label", "")});
  return panels;
}

}  // namespace copymove
