// The archive. Each call returns JSON text: its outcome, with the failures and warnings on the way.
#include "src/archive/archive.h"
#include "src/screen/inbox.h"

#include <mutex>

#include "python/bindings/bindings.h"

namespace copymove {
namespace {

std::string Telling(const std::string& settings, const py::object& callback,
                    const std::function<Json(const Request&, const Listener&)>& work) {
  Json told = {{"errors", Json::array()}, {"warnings", Json::array()}};
  std::mutex mutex;
  const auto into = [&](const char* key) {
    return [&, key](const std::string& line) {
      const std::scoped_lock lock(mutex);
      told[key].push_back(line);
    };
  };
  RunJob(settings, callback, [&](const Request& request, const Progress& progress) {
    Listener listener = ShareDone(progress);
    listener.fail = into("errors");
    listener.warn = into("warnings");
    const Json outcome = work(request, listener);
    told.update(outcome);
  });
  return JsonText(told);
}

std::string Add(const std::string& folder, const std::vector<std::string>& inputs,
                const std::string& case_name, bool each, const std::string& settings,
                const py::object& callback) {
  return Telling(settings, callback, [&](const Request& request, const Listener& listener) {
    return AddedRecord(AddToArchive({.inputs = {inputs.begin(), inputs.end()},
                                     .output = folder,
                                     .request = request,
                                     .case_name = case_name,
                                     .each = each},
                                    listener));
  });
}

std::string ScreenInbox(const std::string& inbox, const std::string& desk,
                        const std::vector<std::string>& against, bool across_only,
                        const std::string& settings, const py::object& callback) {
  return Telling(settings, callback, [&](const Request& request, const Listener& listener) {
    return ScreenEach({{.inputs = {inbox}, .output = desk, .request = request, .each = true},
                       {across_only, {against.begin(), against.end()}}},
                      listener);
  });
}

std::string List(const std::string& folder) {
  return Telling("{}", py::none(), [&](const Request& request, const Listener& listener) {
    return CasesRecord(Catalogue(folder, request.detector.stop, listener).Cases());
  });
}

std::string Remove(const std::string& folder, const std::string& name) {
  return Telling("{}", py::none(), [&](const Request& request, const Listener& listener) {
    RemoveCase(folder, name, request.detector.stop, listener);
    return Json::object();
  });
}

template <auto kWork>
std::string Visit(const std::string& folder, const std::string& settings,
                  const py::object& callback) {
  return Telling(settings, callback, [&](const Request& request, const Listener& listener) {
    kWork(folder, request, listener);
    return Json::object();
  });
}

}  // namespace

void BindArchive(py::module_& module) {
  module.def("archive_add", Add);
  module.def("screen_each", ScreenInbox);
  module.def("archive_list", List);
  module.def("archive_remove", Remove);
  module.def("archive_check", Visit<CheckArchive>);
  module.def("archive_rebuild", Visit<RebuildIndex>);
}

}  // namespace copymove
