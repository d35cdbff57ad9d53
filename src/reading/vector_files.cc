#include "src/reading/vector_files.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <regex>

#include "src/base/files.h"
#include "src/base/text.h"

namespace copymove {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";
// NumPy's headers for plain arrays take about 120 bytes.
constexpr std::size_t kMaxNpyHeader = 1024;

template <class T>
T Load(const char* from, bool swapped = false) {
  std::array<char, sizeof(T)> bytes;
  std::memcpy(bytes.data(), from, sizeof(T));
  if (swapped) std::ranges::reverse(bytes);
  return std::bit_cast<T>(bytes);
}

float Component(const char* from, std::size_t size, bool swapped) {
  if (size == 1) return Load<std::uint8_t>(from);
  return size == 4 ? Load<float>(from, swapped) : static_cast<float>(Load<double>(from, swapped));
}

template <class T>
void Append(std::span<const T> values, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
}

// Takes the magic, the version and the header off the front of `bytes`.
std::string TakeNpyHeader(std::string_view& bytes) {
  if (bytes.size() < 12 || !bytes.starts_with(kNpyMagic))
    throw std::runtime_error("not a .npy file");
  const bool is_first_version = bytes[6] == 1;
  const std::size_t start = is_first_version ? 10 : 12;
  const std::size_t length =
      is_first_version ? Load<std::uint16_t>(&bytes[8]) : Load<std::uint32_t>(&bytes[8]);
  if (length > std::min(kMaxNpyHeader, bytes.size() - start))
    throw std::runtime_error("its header is cut short or too long");
  std::string header(bytes.substr(start, length));
  bytes.remove_prefix(start + length);
  return header;
}

}  // namespace

ann::Vectors<float> ParseVecs(std::string_view bytes, std::size_t component_size) {
  const std::int64_t dimension = bytes.size() >= 4 ? Load<std::int32_t>(&bytes.front()) : 0;
  const std::size_t row_size = 4 + dimension * component_size;
  if (dimension < 1 || bytes.size() % row_size != 0) {
    throw std::runtime_error("its " + Counted(bytes.size(), "byte") +
                             " are not a whole number of vectors of the dimension that it gives, " +
                             std::to_string(dimension));
  }
  std::vector<float> values;
  values.reserve(bytes.size() / row_size * dimension);
  for (std::size_t row = 0; row < bytes.size(); row += row_size) {
    if (Load<std::int32_t>(&bytes[row]) != dimension) {
      throw std::runtime_error("vector " + std::to_string(row / row_size) +
                               " has another dimension than the first");
    }
    for (std::size_t at = row + 4; at < row + row_size; at += component_size) {
      values.push_back(Component(&bytes[at], component_size, false));
    }
  }
  return {std::move(values), static_cast<int>(dimension)};
}

ann::Vectors<float> ParseNpy(std::string_view bytes) {
  static const std::regex type_pattern(R"('descr': *'([<>|=])(f4|f8|u1)')");
  static const std::regex shape_pattern(R"('shape': *\((\d{1,10})L?, *(\d{1,9})L?,? *\))");
  static const std::regex order_pattern(R"('fortran_order': *(True|False))");
  const std::string header = TakeNpyHeader(bytes);
  std::smatch type;
  std::smatch shape;
  std::smatch order;
  if (!std::regex_search(header, type, type_pattern))
    throw std::runtime_error("the array must be float32, float64 or uint8");
  if (!std::regex_search(header, shape, shape_pattern))
    throw std::runtime_error("the array must be 2-D, with a vector in each row");
  if (!std::regex_search(header, order, order_pattern))
    throw std::runtime_error("its header gives no order");
  const std::size_t size = type.str(2)[1] - '0';
  const std::size_t rows = std::stoull(shape.str(1));
  const std::size_t columns = std::stoull(shape.str(2));
  if (bytes.size() % size != 0 || bytes.size() / size != rows * columns) {
    throw std::runtime_error("its header promises " + shape.str(1) + "x" + shape.str(2) +
                             " values, but " + Counted(bytes.size(), "byte") + " follow");
  }
  const bool by_column = order.str(1) == "True";
  const bool swapped = type.str(1) == ">";
  std::vector<float> values(rows * columns);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[by_column ? i % rows * columns + i / rows : i] =
        Component(&bytes[i * size], size, swapped);
  }
  return {std::move(values), static_cast<int>(columns)};
}

ann::Vectors<float> ReadVectors(const fs::path& path) {
  return WithFileContext(path, [&] {
    const std::string bytes = ReadFile(path);
    const std::string extension = LowerCase(path.extension().string());
    if (bytes.starts_with(kNpyMagic) || extension == ".npy") return ParseNpy(bytes);
    if (extension != ".fvecs" && extension != ".bvecs")
      throw FileError(path, "not a .fvecs, .bvecs or .npy file");
    return ParseVecs(bytes, extension == ".fvecs" ? 4 : 1);
  });
}

std::string IvecsBytes(const std::vector<std::int32_t>& ids, int k) {
  std::string bytes;
  for (std::size_t row = 0; row < ids.size(); row += k) {
    Append<std::int32_t>({&k, 1}, bytes);
    Append(std::span(ids).subspan(row, k), bytes);
  }
  return bytes;
}

std::string NpyBytes(const std::vector<std::int32_t>& ids, int k) {
  // With the ten bytes before it, a multiple of 64.
  constexpr std::uint16_t kHeaderSize = 118;
  std::string header = "{'descr': '<i4', 'fortran_order': False, 'shape': (" +
                       std::to_string(ids.size() / k) + ", " + std::to_string(k) + "), }";
  header.resize(kHeaderSize - 1, ' ');
  std::string bytes =
      std::string(kNpyMagic) + '\1' + '\0' + static_cast<char>(kHeaderSize) + '\0' + header + '\n';
  Append<std::int32_t>(ids, bytes);
  return bytes;
}

}  // namespace copymove
