// Vectors and neighbour lists in the formats of the TEXMEX corpus and of NumPy.
#pragma once

#include <copymove/ann.h>

#include <string>
#include <string_view>

#include "src/base/errors.h"

namespace copymove {

// .npy by its content, and .fvecs or .bvecs by its name. Throws FileError.
ann::Vectors<float> ReadVectors(const fs::path& path);

// These check every length against the bytes before they allocate, and throw std::runtime_error.
// `component_size` is 4 for floats and 1 for bytes.
ann::Vectors<float> ParseVecs(std::string_view bytes, std::size_t component_size);
ann::Vectors<float> ParseNpy(std::string_view bytes);

// Rows of k 32-bit integers.
std::string IvecsBytes(const std::vector<std::int32_t>& ids, int k);
std::string NpyBytes(const std::vector<std::int32_t>& ids, int k);

}  // namespace copymove
