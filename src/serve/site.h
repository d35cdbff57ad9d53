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
  void Mark(const HttpRequest& http, HttpResponse& response);
  void Archive(const HttpRequest& http, HttpResponse& response);
  void Delete(const HttpRequest& http, HttpResponse& response);
  void Cancel(const HttpRequest& http, HttpResponse& response);

  ListedResult ResultOf(const HttpRequest& http);
  // `fill` gives the job its name and its work.
  void Enqueue(HttpResponse& response, const std::function<void(Job&)>& fill);
  void PlanAnalysis(ScreenJob analysis, Job& job) const;

  ServeOptions options_;
  ResultList results_;
  JobQueue queue_;
};

}  // namespace copymove
