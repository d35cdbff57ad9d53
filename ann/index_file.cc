// Saving and loading an index. docs/ann.md gives the format.
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <istream>
#include <ostream>
#include <string>

#include "ann/index_data.h"
#include "ann/require.h"
#include "ann/vectors.h"

namespace copymove::ann {
namespace {

static_assert(std::endian::native == std::endian::little, "the format is little-endian");

constexpr std::array<char, 8> kMagic = {'R', 'O', 'S', 'A', 'N', 'N', 'A', '\n'};
constexpr std::uint32_t kFormatVersion = 1;

struct Header {
  std::uint64_t seed;
  std::int32_t component_bytes, count, dimension;
  std::int32_t components, bases, principal_components, clusters, keep_axes;
};

class Checksum {
 public:
  template <class T>
  void Add(std::span<const T> values) {
    if (values.empty()) return;
    value_ = crc32_z(value_, reinterpret_cast<const Bytef*>(values.data()), values.size_bytes());
  }
  [[nodiscard]] std::uint32_t value() const { return static_cast<std::uint32_t>(value_); }

 private:
  uLong value_ = 0;
};

class Writer {
 public:
  explicit Writer(std::ostream& out) : out_(out) {}

  template <class T>
  void Array(std::span<const T> values) {
    out_.write(reinterpret_cast<const char*>(values.data()),
               static_cast<std::streamsize>(values.size_bytes()));
    checksum_.Add(values);
  }
  template <class T>
  void Value(const T& value) {
    Array(std::span(&value, 1));
  }
  void Seal() { Value(checksum_.value()); }

 private:
  std::ostream& out_;
  Checksum checksum_;
};

class Reader {
 public:
  explicit Reader(std::istream& in) : in_(in) {}

  // Memory grows only with what the stream really holds, whatever its header claims.
  template <class T>
  std::vector<T> Array(std::size_t count) {
    constexpr std::size_t kStep = std::size_t{1} << 18;
    std::vector<T> values;
    while (values.size() < count) {
      const std::size_t start = values.size();
      values.resize(std::min(count, start + kStep));
      if (!in_.read(reinterpret_cast<char*>(&values[start]),
                    static_cast<std::streamsize>((values.size() - start) * sizeof(T)))) {
        throw StorageError("the index is truncated");
      }
    }
    checksum_.Add(std::span<const T>(values));
    return values;
  }
  template <class T>
  T Value() {
    return Array<T>(1)[0];
  }
  std::vector<float> Floats(std::size_t count) {
    std::vector<float> values = Array<float>(count);
    if (!std::ranges::all_of(values, [](float v) { return std::isfinite(v); })) {
      throw StorageError("the index is corrupt: it holds a number that is not finite");
    }
    return values;
  }
  void CheckSeal() {
    const std::uint32_t expected = checksum_.value();
    if (Value<std::uint32_t>() != expected) {
      throw StorageError("the index is corrupt: its checksum does not match");
    }
  }

 private:
  std::istream& in_;
  Checksum checksum_;
};

Header ReadHeader(Reader& reader) {
  if (reader.Value<std::array<char, 8>>() != kMagic) throw StorageError("not a ROSANNA index");
  if (const auto version = reader.Value<std::uint32_t>(); version != kFormatVersion) {
    throw StorageError("the index has format version " + std::to_string(version) +
                       ", and this release reads version " + std::to_string(kFormatVersion));
  }
  const auto header = reader.Value<Header>();
  reader.CheckSeal();
  return header;
}

HashSpace ReadSpace(Reader& reader, int dimension, const IndexOptions& options) {
  HashSpace space;
  space.dimension = HashedDimension(dimension, options);
  const std::size_t hashed = space.dimension;
  space.length_scale = std::abs(reader.Floats(1)[0]);
  space.mean = reader.Floats(dimension);
  space.principal_axes = reader.Floats(space.dimension < dimension ? hashed * dimension : 0);
  space.centroids = reader.Floats(options.clusters > 1 ? hashed * options.clusters : 0);
  for (int basis = 0; basis < options.bases; ++basis) {
    space.rotations.push_back(reader.Floats(basis == 0 && options.keep_axes ? 0 : hashed * hashed));
  }
  return space;
}

}  // namespace

// The tables are not stored. Hashing again takes about as long as checking them would, and leaves
// their layout free to change.
template <Component T>
void Index<T>::Save(std::ostream& out) const {
  const IndexOptions& o = options();
  const HashSpace& space = data_->space;
  Writer writer(out);
  writer.Value(kMagic);
  writer.Value(kFormatVersion);
  writer.Value(Header{o.seed, sizeof(T), static_cast<std::int32_t>(base().size()),
                      base().dimension(), o.components, o.bases, o.principal_components, o.clusters,
                      o.keep_axes ? 1 : 0});
  writer.Seal();
  writer.Value(space.length_scale);
  writer.Array<float>(space.mean);
  writer.Array<float>(space.principal_axes);
  writer.Array<float>(space.centroids);
  for (const std::vector<float>& rotation : space.rotations) writer.Array<float>(rotation);
  writer.Array(base().values());
  writer.Seal();
  if (!out.flush()) throw StorageError("the index could not be written");
}

template <Component T>
Index<T> Index<T>::Load(std::istream& in) {
  Reader reader(in);
  const Header header = ReadHeader(reader);
  if (header.component_bytes != sizeof(T)) {
    throw StorageError("the index holds another type of component");
  }
  const IndexOptions options{header.components, header.bases,          header.principal_components,
                             header.clusters,   header.keep_axes != 0, header.seed};
  try {
    RequireRange("the number of vectors", header.count, 1, 1 << ConeTable::kIdBits);
    RequireRange("the dimension", header.dimension, 1, 1 << 20);
    HashSpace space = ReadSpace(reader, header.dimension, options);
    Vectors<T> base(reader.Array<T>(static_cast<std::size_t>(header.count) * header.dimension),
                    header.dimension);
    reader.CheckSeal();
    RequireFinite(base, "base");
    std::vector<ConeTable> tables = BuildTables(base, space, options.components, options.bases);
    return Index(std::make_shared<const IndexData<T>>(
        IndexData<T>{std::move(base), options, std::move(space), std::move(tables)}));
  } catch (const InvalidArgument& error) {
    throw StorageError(std::string("the index is corrupt: ") + error.what());
  }
}

template void Index<float>::Save(std::ostream&) const;
template void Index<std::int16_t>::Save(std::ostream&) const;
template Index<float> Index<float>::Load(std::istream&);
template Index<std::int16_t> Index<std::int16_t>::Load(std::istream&);

}  // namespace copymove::ann
