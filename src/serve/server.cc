#include "src/serve/server.h"

#include <openssl/crypto.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "src/analysis/settings.h"
#include "src/base/files.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/report/page.h"
#include "src/report/wording.h"
#include "src/serve/shelf.h"
#include "src/serve/uploads.h"

namespace copymove {
namespace {

using HttpRequest = httplib::Request;
using HttpResponse = httplib::Response;

constexpr const char* kAddress = "127.0.0.1";
constexpr const char* kHtml = "text/html; charset=utf-8";
constexpr std::size_t kTokenLength = 32;
constexpr std::size_t kMaxCommandBytes = 65'536;
// Enough that a full queue of uploads leaves some to answer.
constexpr std::size_t kConnections = 3 * JobQueue::kCapacity;

void Refuse(HttpResponse& response, int status, const std::string& message) {
  response.status = status;
  response.set_content(message + "\n", "text/plain; charset=utf-8");
}

class Site {
 public:
  explicit Site(const ServeOptions& options)
      : shelf_(options.folder), queue_(options.folder, options.threads) {}

  void Route(httplib::Server& server, int port) {
    for (const std::string name : {kAddress, "localhost"})
      hosts_.push_back(name + ":" + std::to_string(port));
    server.set_pre_routing_handler([this](const HttpRequest& http, HttpResponse& response) {
      return Admit(http, response) ? httplib::Server::HandlerResponse::Unhandled
                                   : httplib::Server::HandlerResponse::Handled;
    });
    const auto to = [this](void (Site::*method)(const HttpRequest&, HttpResponse&)) {
      return httplib::Server::Handler(std::bind_front(method, this));
    };
    server.Get(root_, [](const HttpRequest&, HttpResponse& response) {
      response.set_content(FillPage("home.html", {{"limit", std::to_string(kMaxUploadBytes)},
                                                  {"limit_text", MemoryText(kMaxUploadBytes)}}),
                           kHtml);
    });
    server.Get(root_ + "state", to(&Site::State));
    server.Get(root_ + "results/([0-9a-f]+)/(report|download)", to(&Site::Report));
    server.Post(root_ + "results/([0-9a-f]+)/again", to(&Site::Again));
    server.Post(root_ + "jobs/([0-9a-f-]+)/cancel", to(&Site::Cancel));
    server.Post(root_ + "jobs",
                [this](const HttpRequest& http, HttpResponse& response,
                       const httplib::ContentReader& read) { Upload(http, response, read); });
  }

  [[nodiscard]] std::string Link() const { return "http://" + hosts_[0] + root_; }

 private:
  // Called before any of the body is read.
  bool Admit(const HttpRequest& http, HttpResponse& response) const {
    const std::string host = http.get_header_value("Host");
    const auto length = std::strtoull(http.get_header_value("Content-Length").c_str(), nullptr, 10);
    if (std::ranges::count(hosts_, host) == 0 ||
        (http.has_header("Origin") && http.get_header_value("Origin") != "http://" + host)) {
      Refuse(response, 403, "This server answers only its own page.");
    } else if (http.path.size() < root_.size() ||
               CRYPTO_memcmp(http.path.data(), root_.data(), root_.size()) != 0) {
      Refuse(response, 403, "Open the whole link that copymove serve printed.");
    } else if (http.has_header("Transfer-Encoding") || http.has_header("Content-Encoding") ||
               (http.method == "POST" && !http.has_header("Content-Length"))) {
      Refuse(response, 411, "A request must state its length, and not be compressed.");
    } else if (length > (http.method == "POST" && http.path == root_ + "jobs" ? kMaxUploadBytes
                                                                              : kMaxCommandBytes)) {
      Refuse(response, 413,
             "That is too large. The page takes up to " + MemoryText(kMaxUploadBytes) +
                 " of files at once.");
    } else {
      return true;
    }
    return false;
  }

  void State(const HttpRequest& /*http*/, HttpResponse& response) {
    constexpr std::array kStates = {"receiving", "waiting", "running",
                                    "done",      "failed",  "cancelled"};
    Json state = {{"jobs", Json::array()}, {"results", Json::array()}};
    for (const JobStatus& job : queue_.List()) {
      state["jobs"].push_back({{"id", job.id},
                               {"name", job.name},
                               {"state", kStates[static_cast<std::size_t>(job.state)]},
                               {"progress", job.progress},
                               {"error", job.error},
                               {"result", job.report.empty() ? "" : shelf_.IdOf(job.report)}});
    }
    for (const Shelved& result : shelf_.List()) {
      const std::string found =
          result.pairs == 0 ? "No match was found"
                            : Counted(result.pairs, "matching pair") +
                                  (result.evidence ? ", " + Strength(*result.evidence) : "");
      state["results"].push_back(
          {{"id", result.id}, {"name", result.name}, {"finding", found}, {"time", result.time}});
    }
    response.set_content(JsonText(state), "application/json");
  }

  Shelved ResultOf(const HttpRequest& http) {
    const std::optional<Shelved> result = shelf_.Find(http.matches[1]);
    if (!result) throw Refusal(404, "There is no such result.");
    return *result;
  }

  void Report(const HttpRequest& http, HttpResponse& response) {
    const Shelved result = ResultOf(http);
    std::string page = ReadFile(result.report);
    if (http.matches[2] == "download") {
      response.set_header("Content-Disposition",
                          "attachment; filename*=UTF-8''" + UrlPath(result.name + ".html"));
    } else if (const std::size_t place = page.rfind("<!--served-->"); place != std::string::npos) {
      page.insert(place, FillPage("served.html", {}));
      page.insert(page.find("default-src"), "connect-src 'self'; ");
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

  // `fill` gives the job its inputs and its request.
  void Enqueue(HttpResponse& response, const std::function<void(Job&)>& fill) {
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

  void Upload(const HttpRequest& http, HttpResponse& response, const httplib::ContentReader& read) {
    if (!http.is_multipart_form_data()) throw Refusal(400, "Files are sent as a multipart form.");
    const Request request = RequestOf(
        {{"preset", http.has_param("preset") ? http.get_param_value("preset") : "standard"}});
    Enqueue(response, [&](Job& job) {
      job.request = request;
      ReceiveFiles(read, job);
    });
  }

  // The same image and settings, with the boxes in the body left out.
  void Again(const HttpRequest& http, HttpResponse& response) {
    const Shelved result = ResultOf(http);
    const Json boxes = Json::parse(http.body, nullptr, false);
    if (result.is_screening || !boxes.is_array())
      throw Refusal(400, "A list of boxes can be left out of a single image only.");
    Json record = ParseStored(ReadFile(result.record));
    record.at("settings").erase("ignore_boxes");
    Request request = RequestOf(record["settings"]);
    for (const Json& box : boxes) request.ignore_boxes.push_back(BoxOf(box));
    const fs::path image = record.at("input").at("path").get<std::string>();
    if (record["input"].at("sha256") != Sha256(ReadFile(image)))
      throw FileError(image, "has changed since it was analysed");
    Enqueue(response, [&](Job& job) {
      job.request = request;
      job.inputs = {image};
    });
  }

  void Cancel(const HttpRequest& http, HttpResponse& response) {
    if (!queue_.Cancel(http.matches[1])) throw Refusal(404, "There is no such job.");
    response.status = 204;
  }

  const std::string root_ = "/" + RandomWord(kTokenLength) + "/";
  std::vector<std::string> hosts_;
  Shelf shelf_;
  JobQueue queue_;
};

void Explain(const HttpRequest& /*http*/, HttpResponse& response,
             const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Refusal& refusal) {
    Refuse(response, refusal.status, refusal.what());
  } catch (const InvalidArgument& error) {
    Refuse(response, 400, error.what());
  } catch (const std::exception& error) {
    Refuse(response, 500, error.what());
  }
}

}  // namespace

void Serve(const ServeOptions& options, const std::function<void(const std::string&)>& ready) {
  PrepareFolder(options.folder);
  Site site({fs::canonical(options.folder), options.port, options.threads});
  httplib::Server server;
  server.new_task_queue = [] { return new httplib::ThreadPool(kConnections); };
  // The default would let another program share the port.
  server.set_socket_options([](int socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  });
  // The unread body of a refused request must not be taken for the next one.
  server.set_keep_alive_max_count(1);
  server.set_exception_handler(Explain);
  server.set_default_headers({{"Cache-Control", "no-store"},
                              {"Referrer-Policy", "same-origin"},
                              {"X-Content-Type-Options", "nosniff"},
                              {"X-Frame-Options", "DENY"}});
  const int port = options.port == 0
                       ? server.bind_to_any_port(kAddress)
                       : (server.bind_to_port(kAddress, options.port) ? options.port : -1);
  if (port < 0)
    throw FileError("port " + std::to_string(options.port),
                    "cannot listen there; it may be in use");
  site.Route(server, port);
  ready(site.Link());
  if (!server.listen_after_bind())
    throw FileError("port " + std::to_string(port), "stopped listening");
}

}  // namespace copymove
