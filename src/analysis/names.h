// The words for the detector's choices, on the command line and in records.
#pragma once

#include <copymove/detector.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

namespace copymove {

template <class T, std::size_t kCount>
using Names = std::array<std::pair<T, std::string_view>, kCount>;

inline constexpr Names<Preset, 3> kPresetNames = {
    {{Preset::kStandard, "standard"}, {Preset::kPaper, "paper"}, {Preset::kThorough, "thorough"}}};
inline constexpr Names<Initialization, 2> kInitializationNames = {
    {{Initialization::kAnn, "ann"}, {Initialization::kRandom, "random"}}};
inline constexpr Names<FeatureMethod, 2> kFeatureNames = {
    {{FeatureMethod::kFast, "fast"}, {FeatureMethod::kOpenCv, "opencv"}}};
inline constexpr Names<PanelKind, 4> kPanelKindNames = {{{PanelKind::kPhoto, "photo"},
                                                         {PanelKind::kBlot, "blot"},
                                                         {PanelKind::kPlot, "plot"},
                                                         {PanelKind::kDrawing, "drawing"}}};

inline constexpr Names<EditKind, 3> kEditKindNames = {
    {{EditKind::kSeam, "seam"}, {EditKind::kPatch, "patch"}, {EditKind::kOverlay, "overlay"}}};

template <class T, std::size_t kCount>
std::string_view NameOf(const Names<T, kCount>& names, T value) {
  return std::ranges::find(names, value, &std::pair<T, std::string_view>::first)->second;
}

// Throws InvalidArgument, which names the choices.
template <class T, std::size_t kCount>
T Named(const Names<T, kCount>& names, const std::string& option, const std::string& word) {
  std::string choices;
  for (const auto& [value, name] : names) {
    if (name == word) return value;
    choices += (choices.empty() ? "" : ", ") + std::string(name);
  }
  throw InvalidArgument(option + " is '" + word + "', but must be one of " + choices);
}

}  // namespace copymove
