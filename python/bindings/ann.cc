#include <copymove/ann.h>

#include <sstream>

#include "python/bindings/bindings.h"
#include "src/base/files.h"

namespace copymove {
namespace {

using Index = ann::Index<float>;
// Of packed floats, in two dimensions.
using Matrix = py::buffer;

ann::Vectors<float> VectorsOf(const Matrix& matrix) {
  const py::buffer_info view = matrix.request();
  const auto* first = static_cast<const float*>(view.ptr);
  return {{first, first + view.size}, static_cast<int>(view.shape.at(1))};
}

Index Build(const Matrix& matrix, int components, int bases, std::uint64_t seed) {
  const ann::Vectors<float> vectors = VectorsOf(matrix);
  const py::gil_scoped_release others_may_run;
  return Index(vectors, {.components = components, .bases = bases, .seed = seed});
}

py::tuple Search(const Index& index, const Matrix& matrix, int k, int cones) {
  const ann::Vectors<float> queries = VectorsOf(matrix);
  ann::Neighbours found;
  {
    const py::gil_scoped_release others_may_run;
    found = index.Search(queries, {.k = k, .cones = cones});
  }
  return py::make_tuple(BytesFrom<float>(found.squared_distances),
                        BytesFrom<std::int32_t>(found.ids));
}

std::string Stored(const Index& index) {
  std::ostringstream bytes;
  index.Save(bytes);
  return std::move(bytes).str();
}

Index Restored(const std::string& stored) {
  std::istringstream bytes(stored);
  return Index::Load(bytes);
}

void Save(const Index& index, const std::string& path) { WriteFile(path, Stored(index)); }

Index Load(const std::string& path) {
  return WithFileContext(path, [&] { return Restored(ReadFile(path)); });
}

}  // namespace

void BindAnn(py::module_& module) {
  using Released = py::call_guard<py::gil_scoped_release>;
  py::class_<Index>(module, "Index", py::module_local())
      .def(py::init(&Build))
      .def(py::pickle([](const Index& index) { return py::bytes(Stored(index)); },
                      [](const py::bytes& stored) { return Restored(stored); }))
      .def("search", Search)
      .def("save", Save, Released())
      .def_static("load", Load, Released())
      .def("shape", [](const Index& index) {
        return std::pair(index.base().size(), index.base().dimension());
      });
}

}  // namespace copymove
