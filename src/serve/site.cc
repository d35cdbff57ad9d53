#include "src/serve/site.h"

#include <tbb/task_arena.h>

#include <array>

#include "src/analysis/records.h"
#include "src/archive/archive.h"
#include "src/base/files.h"
#include "src/base/text.h"
#include "src/report/page.h"
#include "src/screen/dropped.h"
#include "src/serve/results.h"
#include "src/serve/uploads.h"

namespace copymove {
namespace {

constexpr const char* kHtml = "text/html; charset=utf-8";
constexpr const char* kMayAsk = "connect-src 'self'; ";

using Progress = std::function<void(double)>;

Json BodyOf(const httplib::Request& http) { return Json::parse(http.body, nullptr, false); }

}  // namespace

Site::Site(const ServeOptions& options)
    : options_(options), results_(options.folder), queue_(options.folder) {
  SetLastWork([this] { queue_.DiscardOpen(); });
}

Site::~Site() { SetLastWork({}); }

void Site::Route(httplib::Server& server, const std::string& root) {
  const auto to = [this](void (Site::*method)(const HttpRequest&, HttpResponse&)) {
    return httplib::Server::Handler(std::bind_front(method, this));
  };
  const std::string result = root + "results/([0-9a-f]+)/";
  server.Get(root, to(&Site::Home));
  server.Get(root + "state", to(&Site::State));
  server.Get(result + "(report|download)", to(&Site::Report));
  server.Post(result + "again", to(&Site::Again));
  server.Post(result + "marks", to(&Site::Mark));
  server.Post(result + "archive", to(&Site::Archive));
  server.Post(result + "delete", to(&Site::Delete));
  server.Post(root + "jobs/([0-9a-f-]+)/cancel", to(&Site::Cancel));
  server.Post(root + "jobs",
              [this](const HttpRequest& http, HttpResponse& response,
                     const httplib::ContentReader& read) { Upload(http, response, read); });
}

void Site::Home(const HttpRequest& /*http*/, HttpResponse& response) {
  const std::string body = FillPage(
      "home.html", {{"takes", "Images, PDF, Word, PowerPoint, Excel and ZIP, up to " +
                                  MemoryText(kMaxUploadBytes) + " at once."},
                    {"limit", std::to_string(kMaxUploadBytes)},
                    {"limit_text", MemoryText(kMaxUploadBytes)},
                    {"more", options_.archive.empty() ? "" : FillPage("home_archive.html", {})}});
  response.set_content(
      PageHtml(
          {"copymove", {"home.css"}, body, {"asking.js", "home.js", "home_served.js"}, kMayAsk}),
      kHtml);
}

void Site::State(const HttpRequest& /*http*/, HttpResponse& response) {
  constexpr std::array kStates = {"receiving", "waiting", "running", "done", "failed", "cancelled"};
  Json state = {{"jobs", Json::array()},
                {"results", Json::array()},
                {"has_archive", !options_.archive.empty()}};
  for (const JobStatus& job : queue_.List()) {
    state["jobs"].push_back({{"id", job.id},
                             {"name", job.name},
                             {"state", kStates[static_cast<std::size_t>(job.state)]},
                             {"progress", job.progress},
                             {"error", job.error},
                             {"result", job.report.empty() ? "" : results_.IdOf(job.report)}});
  }
  for (const ListedResult& result : results_.List()) {
    state["results"].push_back({{"id", result.id},
                                {"name", result.name},
                                {"finding", result.finding},
                                {"case", result.case_name},
                                {"time", result.time}});
  }
  response.set_content(JsonText(state), "application/json");
}

ListedResult Site::ResultOf(const HttpRequest& http) {
  const std::optional<ListedResult> result = results_.Find(http.matches[1]);
  if (!result) throw Refusal(404, "There is no such result.");
  return *result;
}

void Site::Report(const HttpRequest& http, HttpResponse& response) {
  const ListedResult result = ResultOf(http);
  std::string page = MarkedReport(result);
  if (http.matches[2] == "download") {
    response.set_header("Content-Disposition",
                        "attachment; filename*=UTF-8''" + UrlPath(result.name + ".html"));
  } else if (const std::size_t place = page.rfind("<!--served-->"); place != std::string::npos) {
    page.insert(place, FillPage("served.html", {}));
    page.insert(page.find("default-src"), kMayAsk);
  }
  // As plain bytes, since the library would compress text slowly for no gain on one machine.
  const auto shared = std::make_shared<std::string>(std::move(page));
  response.set_content_provider(
      shared->size(), kHtml,
      [shared](std::size_t from, std::size_t count, httplib::DataSink& sink) {
        return from <= shared->size() && count <= shared->size() - from &&
               sink.write(shared->data() + from, count);
      });
}

void Site::Enqueue(HttpResponse& response, const std::function<void(Job&)>& fill) {
  std::optional<Job> job = queue_.Reserve();
  if (!job)
    throw Refusal(503, "The queue is full, with " + Counted(JobQueue::kCapacity, "job") +
                           ". Wait for one to end, or cancel one.");
  try {
    fill(*job);
  } catch (...) {
    queue_.Abandon(*job);
    throw;
  }
  queue_.Submit(*job);
  response.status = 202;
  response.set_content(JsonText({{"id", job->id}}), "application/json");
}

void Site::PlanAnalysis(ScreenJob analysis, Job& job) const {
  analysis.output = job.folder;
  analysis.request.threads = options_.threads;
  job.name = AndMore(analysis.inputs.at(0).filename(), analysis.inputs.size());
  job.work = [analysis](const std::stop_token& stop, const Progress& progress) mutable {
    analysis.request.detector.stop = stop;
    return tbb::task_arena(analysis.request.threads).execute([&] {
      return AnalyseDropped(analysis, progress);
    });
  };
}

void Site::Upload(const HttpRequest& http, HttpResponse& response,
                  const httplib::ContentReader& read) {
  if (!http.is_multipart_form_data()) throw Refusal(400, "Files are sent as a multipart form.");
  ScreenJob analysis{
      {.request = RequestOf(
           {{"preset", http.has_param("preset") ? http.get_param_value("preset") : "standard"}})}};
  if (!options_.archive.empty() && http.get_param_value("archive") != "no") {
    analysis.against = {options_.archive};
    analysis.case_name = http.get_param_value("case");
  }
  Enqueue(response, [&](Job& job) {
    analysis.inputs = ReceiveFiles(read, job.folder);
    PlanAnalysis(analysis, job);
  });
}

void Site::Again(const HttpRequest& http, HttpResponse& response) {
  const ListedResult result = ResultOf(http);
  const Json boxes = BodyOf(http);
  if (result.is_screening || !boxes.is_array())
    throw Refusal(400, "A list of boxes can be left out of a single image only.");
  Json settings = ParseStored(ReadFile(result.record)).at("settings");
  settings["ignore_boxes"] = boxes;
  ScreenJob analysis{{.request = RequestOf(settings)}};
  const fs::path image = InputsOf(result).at(0);
  Enqueue(response, [&](Job& job) {
    // A copy of its own, so that either result can be deleted.
    analysis.inputs = {job.folder / "files" / image.filename()};
    PrepareFolder(job.folder / "files");
    WriteFile(analysis.inputs[0], ReadFile(image));
    PlanAnalysis(analysis, job);
  });
}

void Site::Mark(const HttpRequest& http, HttpResponse& response) {
  const Json change = BodyOf(http);
  if (!change.is_object()) throw Refusal(400, "Marks are sent as a JSON object.");
  ChangeMarks(ResultOf(http), change);
  response.status = 204;
}

void Site::Archive(const HttpRequest& http, HttpResponse& response) {
  const Json name = BodyOf(http);
  if (options_.archive.empty()) throw Refusal(400, "This page was started without an archive.");
  if (!name.is_string() || name == "") throw Refusal(400, "The case needs a name.");
  Intake add{.inputs = InputsOf(ResultOf(http)),
             .output = options_.archive,
             .request = {.threads = options_.threads},
             .case_name = name};
  Enqueue(response, [&](Job& job) {
    job.name = "Adding " + add.case_name + " to the archive";
    job.work = [add](const std::stop_token& stop, const Progress& progress) mutable {
      add.request.detector.stop = stop;
      std::vector<std::string> failures;
      Listener listener = ShareDone(progress);
      listener.fail = [&](const std::string& failure) { failures.push_back(failure); };
      AddToArchive(add, listener);
      if (!failures.empty())
        throw FileError(add.case_name, "was added only in part: " + failures[0]);
      return fs::path();
    };
  });
}

void Site::Delete(const HttpRequest& http, HttpResponse& response) {
  DeleteResult(ResultOf(http), options_.folder);
  response.status = 204;
}

void Site::Cancel(const HttpRequest& http, HttpResponse& response) {
  if (!queue_.Cancel(http.matches[1])) throw Refusal(404, "There is no such job.");
  response.status = 204;
}

}  // namespace copymove
