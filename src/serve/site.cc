#include "src/serve/site.h"

#include <tbb/task_arena.h>

#include <array>

#include "src/analysis/records.h"
#include "src/archive/archive.h"
#include "src/base/files.h"
#include "src/base/text.h"
#include "src/report/marks.h"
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

// `side` has the position of a picture among the record's, and a box.
WantedPanel WantedIn(const Json& record, const Json& side) {
  constexpr int kLeastSide = 8;
  try {
    const Json image =
        record.contains("input") && side.at("picture") == 0
            ? record["input"]
            : ScreeningIn(record).at("images").at(side.at("picture").get<std::size_t>());
    const cv::Rect box = BoxOf(side.at("box"));
    const cv::Rect whole(0, 0, image.at("width"), image.at("height"));
    if (image.contains("archive"))
      throw Refusal(400, "That picture is another case's, and is not searched again.");
    if (whole.contains(box.tl()) && box.width <= whole.width - box.x &&
        box.height <= whole.height - box.y && std::min(box.width, box.height) >= kLeastSide)
      return {image.at("sha256"), image.value("picture", image.value("page", 1)) - 1, box};
  } catch (const Json::exception&) {
    // It is refused below.
  }
  throw Refusal(400, "The box must lie in a picture, and have 8 pixels or more each way.");
}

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
  server.Get(root + "cases", to(&Site::Cases));
  server.Post(root + "cases/remove", to(&Site::EraseCase));
  server.Post(result + "search", to(&Site::Search));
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
  response.set_content(PageHtml({"copymove",
                                 {"home.css"},
                                 body,
                                 {"asking.js", "cases.js", "home.js", "home_served.js"},
                                 kMayAsk}),
                       kHtml);
}

void Site::State(const HttpRequest& /*http*/, HttpResponse& response) {
  constexpr std::array kStates = {"receiving", "waiting", "running", "done", "failed", "cancelled"};
  Json state = {{"jobs", Json::array()},
                {"results", Json::array()},
                {"has_archive", !options_.archive.empty()},
                {"is_full", queue_.IsFull()}};
  // It changes whenever the cases do.
  if (std::error_code absent; !options_.archive.empty())
    state["archive"] = std::to_string(static_cast<std::int64_t>(
        fs::last_write_time(options_.archive / kCatalogueName, absent).time_since_epoch().count()));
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
                                {"case", result.case_name},
                                {"time", result.time}});
    state["results"].back().update(result.tally.Record());
  }
  response.set_content(JsonText(state), "application/json");
}

ListedResult Site::ResultOf(const HttpRequest& http) {
  const std::optional<ListedResult> result = results_.Find(http.matches[1]);
  if (!result) throw Refusal(404, "There is no such result.");
  return *result;
}

void Site::Report(const HttpRequest& http, HttpResponse& response) {
  if (!results_.Find(http.matches[1])) {
    response.status = 404;
    return response.set_content(PageHtml({"No such result", {}, FillPage("gone.html", {})}), kHtml);
  }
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
    ReceiveFiles(read, job.folder, analysis);
    PlanAnalysis(analysis, job);
  });
}

void Site::Again(const HttpRequest& http, HttpResponse& response) {
  const ListedResult result = ResultOf(http);
  const Json boxes = BodyOf(http);
  if (result.is_screening || !boxes.is_array())
    throw Refusal(400, "A list of boxes can be left out of a single image only.");
  const Json record = ParseStored(ReadFile(result.record));
  Json settings = record.at("settings");
  settings["ignore_boxes"] = boxes;
  ScreenJob analysis = Repetition(record, settings);
  const std::vector<fs::path> inputs = InputsOf(result);
  Enqueue(response, [&](Job& job) {
    analysis.inputs = CopyInputs(inputs, job.folder);
    PlanAnalysis(analysis, job);
  });
}

ScreenJob Site::Repetition(const Json& record, const Json& settings) const {
  const Json& before = ScreeningIn(record).at("settings");
  ScreenJob job{{.request = RequestOf(settings), .case_name = before.value("case", "")}};
  if (!options_.archive.empty() && !before.value("against", Json::array()).empty())
    job.against = {options_.archive};
  for (const Json& one : before.value("wanted", Json::array()))
    job.wanted.push_back(
        {one.at("sha256"), one.at("picture").get<int>() - 1, BoxOf(one.at("box"))});
  return job;
}

void Site::Search(const HttpRequest& http, HttpResponse& response) {
  const ListedResult result = ResultOf(http);
  const Json record = ParseStored(ReadFile(result.record));
  Json settings = record.at("settings");
  for (const char* key : {"ignore", "ignore_boxes", "page", "location"}) settings.erase(key);
  ScreenJob analysis = Repetition(record, settings);
  analysis.wanted.push_back(WantedIn(record, BodyOf(http)));
  const std::vector<fs::path> inputs = InputsOf(result);
  Enqueue(response, [&](Job& job) {
    const std::vector<fs::path> copies = CopyInputs(inputs, job.folder);
    auto copy = copies.begin();
    for (const Json& file : FilesIn(record)) {
      if (file.at("sha256") != "")
        (file.value("is_original", false) ? analysis.originals : analysis.inputs)
            .push_back(*copy++);
    }
    PlanAnalysis(analysis, job);
    job.work = [work = job.work, result](const std::stop_token& stop, const Progress& progress) {
      fs::path report = work(stop, progress);
      if (std::error_code absent; fs::exists(result.report, absent))
        CarryMarks(result.report.parent_path(), ReadFile(result.report), report.parent_path(),
                   ReadFile(report));
      return report;
    };
  });
}

void Site::Mark(const HttpRequest& http, HttpResponse& response) {
  const Json change = BodyOf(http);
  if (!change.is_object()) throw Refusal(400, "Marks are sent as a JSON object.");
  ChangeMarks(ResultOf(http), change);
  response.status = 204;
}

std::string Site::CaseOf(const HttpRequest& http) const {
  const Json name = BodyOf(http);
  if (options_.archive.empty()) throw Refusal(400, "This page was started without an archive.");
  if (!name.is_string() || name == "") throw Refusal(400, "The case needs a name.");
  return name;
}

void Site::Cases(const HttpRequest& /*http*/, HttpResponse& response) {
  if (options_.archive.empty()) throw Refusal(400, "This page was started without an archive.");
  const Catalogue catalogue(options_.archive, {}, {});
  std::multimap<std::string, std::string> cases_of;
  for (const ArchivedFile& file : catalogue.Files()) cases_of.emplace(file.sha256, file.case_name);
  Json cases = CasesRecord(catalogue.Cases());
  cases["added"] = Json::object();
  for (const ListedResult& result : results_.List()) {
    std::map<std::string, std::set<std::string>> held;
    for (const std::string& digest : result.digests) {
      for (auto [one, end] = cases_of.equal_range(digest); one != end; ++one)
        held[one->second].insert(digest);
    }
    const std::set<std::string> all(result.digests.begin(), result.digests.end());
    for (const auto& [name, digests] : held)
      cases["added"][result.id].push_back({{"name", name}, {"is_whole", digests == all}});
  }
  response.set_content(JsonText(cases), "application/json");
}

void Site::EraseCase(const HttpRequest& http, HttpResponse& response) {
  const std::string name = CaseOf(http);
  Enqueue(response, [&](Job& job) {
    job.name = "Erasing " + name + " from the archive";
    job.work = [archive = options_.archive, name](const std::stop_token& stop, const Progress&) {
      RemoveCase(archive, name, stop, {});
      return fs::path();
    };
  });
}

void Site::Archive(const HttpRequest& http, HttpResponse& response) {
  const std::string name = CaseOf(http);
  const ListedResult result = ResultOf(http);
  Intake add{.inputs = InputsOf(result),
             .output = options_.archive,
             .request = {.threads = options_.threads},
             .case_name = name};
  Enqueue(response, [&](Job& job) {
    job.name = "Adding " + add.case_name + " to the archive";
    job.work = [add, left_out = LeftOutOf(result)](const std::stop_token& stop,
                                                   const Progress& progress) mutable {
      add.request.detector.stop = stop;
      Listener listener = ShareDone(progress);
      listener.fail = [&](const std::string& failure) {
        const auto is_same = [&](const std::string& line) {
          return failure.find(line) != std::string::npos;
        };
        if (std::ranges::none_of(left_out, is_same)) left_out.push_back(failure);
      };
      AddToArchive(add, listener);
      std::string lines;
      for (const std::string& line : left_out) lines += "\n" + line;
      if (!lines.empty())
        throw FileError("The archive",
                        add.case_name + " was added only in part. Left out:" + lines);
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
