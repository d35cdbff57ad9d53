// The answers to the page's requests, once they are admitted.
#pragma once

#include <httplib.h>

#include "src/screen/screening.h"
#include "src/serve/queue.h"
#include "src/serve/result_list.h"
#include "src/serve/server.h"

namespace copymove {

// Each answer may throw Refusal, InvalidArgument or FileError.
class Site {
 public:
  explicit Site(const ServeOptions& options);
  ~Site();

  // Under `root`, which starts and ends with a slash.
  void Route(httplib::Server& server, const std::string& root);

 private:
  using HttpRequest = httplib::Request;
  using HttpResponse = httplib::Response;

  void Home(const HttpRequest& http, HttpResponse& response);
  void State(const HttpRequest& http, HttpResponse& response);
  void Report(const HttpRequest& http, HttpResponse& response);
  void Upload(const HttpRequest& http, HttpResponse& response, const httplib::ContentReader& read);
  // The same image and settings, with the boxes in the body left out.
  void Again(const HttpRequest& http, HttpResponse& response);
  // The same files and settings, with the box in the body searched whatever it was taken for.
  void Search(const HttpRequest& http, HttpResponse& response);
  void Mark(const HttpRequest& http, HttpResponse& response);
  void Archive(const HttpRequest& http, HttpResponse& response);
  void Cases(const HttpRequest& http, HttpResponse& response);
  void EraseCase(const HttpRequest& http, HttpResponse& response);
  void Delete(const HttpRequest& http, HttpResponse& response);
  void Cancel(const HttpRequest& http, HttpResponse& response);

  ListedResult ResultOf(const HttpRequest& http);
  // From the body, for a change to the archive.
  [[nodiscard]] std::string CaseOf(const HttpRequest& http) const;
  // With the settings, the archive and the case that the record has.
  [[nodiscard]] ScreenJob Repetition(const Json& record, const Json& settings) const;
  // `fill` gives the job its name and its work.
  void Enqueue(HttpResponse& response, const std::function<void(Job&)>& fill);
  void PlanAnalysis(ScreenJob analysis, Job& job) const;

  ServeOptions options_;
  ResultList results_;
  JobQueue queue_;
};

}  // namespace copymove
