#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

#include "src/cli/arguments.h"
#include "src/cli/console.h"
#include "src/serve/server.h"

namespace copymove {
namespace {

void OpenInBrowser(std::string link) {
  std::string program = "xdg-open";
  std::array<char*, 3> words = {program.data(), link.data(), nullptr};
  // The browser must not inherit this program's blocked signals, its socket or its standard output.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSID);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  pid_t child = 0;
  int status = posix_spawnp(&child, program.c_str(), &actions, &attributes, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  if (status == 0) waitpid(child, &status, 0);
  if (status != 0) Warn("no browser could be started; open the link yourself");
}

}  // namespace

int ServeCommand(const Arguments& arguments) {
  ServeOptions options;
  std::string folder = "copymove-out";
  std::string archive;
  bool no_browser = false;
  CommandLine line(
      "Usage: copymove serve [options]\n\n"
      "Opens a page on which to drop images and papers, and prints its link. Only this machine "
      "can\n"
      "reach it, and only by that link. Ctrl-C ends it.\n",
      "  copymove serve\n"
      "  copymove serve -o case-17 --port 8080 --no-browser\n");
  line.Add()("output,o", Bound(folder, "DIR"), "where uploads and results are kept");
  line.Add()("archive", po::value(&archive)->value_name("ARCHIVE"),
             "screen against this archive, and add finished cases to it");
  line.Add()("port", po::value(&options.port)->value_name("N")->default_value(0, "any"),
             "the port on 127.0.0.1");
  line.Add()("no-browser", po::bool_switch(&no_browser), "only print the link");
  line.AddThreads(options.threads);
  line.Parse(arguments, {});
  if (options.port < 0 || options.port > 65535)
    throw UsageError("--port is " + std::to_string(options.port) + ", but must be from 0 to 65535");
  options.folder = folder;
  options.archive = archive;
  Serve(options, [&](const std::string& link) {
    Print(link + "\n");
    if (!no_browser) std::thread(OpenInBrowser, link).detach();
  });
  return 0;
}

}  // namespace copymove
