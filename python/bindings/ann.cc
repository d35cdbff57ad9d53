#include <copymove/ann.h>

#include <sstream>

#include "python/bindings/bindings.h"
#include "src/base/files.h"

namespace copymove {
namespace {

using Index = ann::Index<float>;
using Matrix = py::array_t<float, py::array::c_style>;

ann::Vectors<float> VectorsOf(const Matrix& matrix) {
  return {{matrix.data(), matrix.data() + matrix.size()}, static_cast<int>(matrix.shape(1))};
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
  const std::vector<py::ssize_t> shape = {matrix.shape(0), k};
  return py::make_tuple(py::array(shape, found.squared_distances.data()),
                        py::array(shape, found.ids.data()));
}

void Save(const Index& index, const std::string& path) {
  std::ostringstream bytes;
  index.Save(bytes);
  WriteFile(path, std::move(bytes).str());
}

Index Load(const std::string& path) {
  return Blaming(path, [&] {
    std::istringstream bytes(ReadFile(path));
    return Index::Load(bytes);
  });
}

}  // namespace

void BindAnn(py::module_& module) {
  using Released = py::call_guard<py::gil_scoped_release>;
  py::class_<Index>(module, "Index", py::module_local())
      .def(py::init(&Build))
      .def("search", Search)
      .def("save", Save, Released())
      .def_static("load", Load, Released())
      .def("shape", [](const Index& index) {
        return std::pair(index.base().size(), index.base().dimension());
      });
}

}  // namespace copymove
