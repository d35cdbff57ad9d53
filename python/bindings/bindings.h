// The parts of copymove._core. The Python files beside it check arguments and shape results.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>
#include <stop_token>

namespace copymove {

namespace py = pybind11;

using Progress = std::function<void(double)>;

// Runs `work` on a thread of its own, without the GIL. The calling thread passes progress on to
// `callback`, and asks the work to stop if that raises or a signal does.
void RunInterruptibly(const py::object& callback,
                      const std::function<void(const std::stop_token&, const Progress&)>& work);

void BindImages(py::module_& module);
void BindAnn(py::module_& module);

}  // namespace copymove
