#include "src/analysis/settings.h"

#include <algorithm>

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

}  // namespace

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

}  // namespace copymove
