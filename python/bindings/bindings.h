// The parts of copymove._core. The Python files beside it check arguments and shape results.
// Arrays cross as buffers and bytes: pybind11 before 2.12 misreads those of NumPy 2.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>
#include <span>

#include "src/analysis/analysis.h"

namespace copymove {

namespace py = pybind11;

using Progress = std::function<void(double)>;

template <class T>
py::bytearray BytesFrom(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

// Runs `work` with these settings, as JSON, and without the GIL. The calling thread passes progress
// on to `callback`, and asks the work to stop if that raises or a signal does.
void RunJob(const std::string& settings, const py::object& callback,
            const std::function<void(Request&, const Progress&)>& work);

void BindArchive(py::module_& module);
void BindImages(py::module_& module);
void BindAnn(py::module_& module);

}  // namespace copymove
