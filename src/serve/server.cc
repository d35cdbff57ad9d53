#include "src/serve/server.h"

#include <openssl/crypto.h>

#include <algorithm>
#include <cstdlib>

#include "src/archive/archive.h"
#include "src/base/files.h"
#include "src/base/text.h"
#include "src/screen/dropped.h"
#include "src/serve/site.h"
#include "src/serve/uploads.h"

namespace copymove {
namespace {

using HttpRequest = httplib::Request;
using HttpResponse = httplib::Response;

constexpr const char* kAddress = "127.0.0.1";
constexpr std::size_t kTokenLength = 32;
constexpr std::size_t kMaxCommandBytes = 1'000'000;
// In seconds: how long an upload or a download may stand still, as while a laptop sleeps.
constexpr int kPatience = 900;
// Enough that a full queue of uploads leaves some to answer.
constexpr std::size_t kConnections = 3 * JobQueue::kCapacity;

void Refuse(HttpResponse& response, int status, const std::string& message) {
  response.status = status;
  response.set_content(message + "\n", "text/plain; charset=utf-8");
}

// Admits only the page's own requests.
class Gate {
 public:
  explicit Gate(int port) {
    for (const std::string name : {kAddress, "localhost"})
      hosts_.push_back(name + ":" + std::to_string(port));
  }

  [[nodiscard]] const std::string& root() const { return root_; }
  [[nodiscard]] std::string Link() const { return "http://" + hosts_[0] + root_; }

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

 private:
  const std::string root_ = "/" + RandomWord(kTokenLength) + "/";
  std::vector<std::string> hosts_;
};

void Explain(const HttpRequest& /*http*/, HttpResponse& response,
             const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Refusal& refusal) {
    Refuse(response, refusal.status, refusal.what());
  } catch (const InvalidArgument& error) {
    Refuse(response, 400, error.what());
  } catch (const FileError& error) {
    Refuse(response, 409, PlainMessage(error));
  } catch (const std::exception& error) {
    Refuse(response, 500, error.what());
  }
}

}  // namespace

void Serve(const ServeOptions& options, const std::function<void(const std::string&)>& ready) {
  PrepareFolder(options.folder);
  if (!options.archive.empty()) PrepareArchive(options.archive, {}, {});
  Site site({fs::canonical(options.folder), options.port, options.threads, options.archive});
  httplib::Server server;
  server.new_task_queue = [] { return new httplib::ThreadPool(kConnections); };
  // The default would let another program share the port.
  server.set_socket_options([](int socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  });
  // The unread body of a refused request must not be taken for the next one.
  server.set_keep_alive_max_count(1);
  // From cpp-httplib 0.31 its own limit is 100 MB.
  server.set_payload_max_length(kMaxUploadBytes);
  server.set_read_timeout(kPatience);
  server.set_write_timeout(kPatience);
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
  const Gate gate(port);
  server.set_pre_routing_handler([&](const HttpRequest& http, HttpResponse& response) {
    return gate.Admit(http, response) ? httplib::Server::HandlerResponse::Unhandled
                                      : httplib::Server::HandlerResponse::Handled;
  });
  site.Route(server, gate.root());
  ready(gate.Link());
  if (!server.listen_after_bind())
    throw FileError("port " + std::to_string(port), "stopped listening");
}

}  // namespace copymove
