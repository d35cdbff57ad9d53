// The parts of copymove._core. The Python files beside it check arguments and shape results.
// Arrays cross as buffers and bytes: pybind11 before 2.12 misreads those of NumPy 2.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>
#include <span>
#include <stop_token>

namespace copymove {

namespace py = pybind11;

using Progress = std::function<void(double)>;

template <class T>
py::bytearray BytesFrom(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

// Runs `work` on a thread of its own, without the GIL. The calling thread passes progress on to
// `callback`, and asks the work to stop if that raises or a signal does.
void RunInterruptibly(const py::object& callback,
                      const std::function<void(const std::stop_token&, const Progress&)>& work);

void BindImages(py::module_& module);
void BindAnn(py::module_& module);

}  // namespace copymove
