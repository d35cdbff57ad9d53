#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <future>

#include "python/bindings/bindings.h"
#include "src/analysis/records.h"
#include "src/base/files.h"
#include "src/base/text.h"

namespace copymove {
namespace {

// A file's name need not be UTF-8.
void Raise(PyObject* type, const char* message) {
  PyErr_SetObject(type,
                  py::reinterpret_steal<py::object>(PyUnicode_DecodeFSDefault(message)).ptr());
}

void Translate(std::exception_ptr failure) {
  try {
    std::rethrow_exception(std::move(failure));
  } catch (const MissingFile& error) {
    Raise(PyExc_FileNotFoundError, error.what());
  } catch (const FileError& error) {
    Raise(PyExc_OSError, error.what());
  } catch (const InvalidArgument& error) {
    Raise(PyExc_ValueError, error.what());
  }
}

// Runs `work` on a thread of its own, without the GIL.
void RunInterruptibly(const py::object& callback,
                      const std::function<void(const std::stop_token&, const Progress&)>& work) {
  using namespace std::chrono_literals;
  std::stop_source stop;
  std::atomic<double> done = 0;
  std::future<void> outcome = std::async(
      std::launch::async, [&] { work(stop.get_token(), [&](double share) { done = share; }); });
  double told = 0;
  try {
    for (bool ended = false; !ended;) {
      {
        const py::gil_scoped_release others_may_run;
        ended = outcome.wait_for(25ms) == std::future_status::ready;
      }
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (const double share = done; !callback.is_none() && share > told && share < 1)
        callback(told = share);
    }
  } catch (const py::error_already_set&) {
    stop.request_stop();
    {
      const py::gil_scoped_release others_may_run;
      outcome.wait();
    }
    throw;
  }
  outcome.get();
  if (!callback.is_none()) callback(1.0);
}

}  // namespace

void RunJob(const std::string& settings, const py::object& callback,
            const std::function<void(Request&, const Progress&)>& work) {
  const Json json = Json::parse(settings);
  Request request = RequestOf(json);
  if (json.contains("ignore_path")) request.ignore = FromUrlPath(json["ignore_path"]);
  request.threads = std::min(json.value("threads", tbb::info::default_concurrency()),
                             tbb::info::default_concurrency());
  RunInterruptibly(callback, [&](const std::stop_token& stop, const Progress& progress) {
    request.detector.stop = stop;
    tbb::task_arena(request.threads).execute([&] { work(request, progress); });
  });
}

}  // namespace copymove

PYBIND11_MODULE(_core, module) {
  pybind11::register_local_exception_translator(copymove::Translate);
  module.attr("version") = COPYMOVE_VERSION;
  module.attr("max_pixels") = copymove::ReadOptions().max_pixels;
  module.def("write_file", [](const std::string& path, std::string bytes) {
    copymove::WriteFile(path, std::move(bytes));
  });
  copymove::BindImages(module);
  copymove::BindArchive(module);
  copymove::BindAnn(module);
}
