#include "support/sandbox.hpp"

#include <csignal>
#include <fstream>
#include <thread>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "jobs/settings/job_folder.hpp"

namespace litebed::test {
namespace {

namespace fs = std::filesystem;

Words with_error_file(Words command, const Path& file) {
  command.insert(command.begin(), {"sh", "-c", R"(exec "$@" 2>"$0")", file});
  return command;
}

/// Empty if the process has gone.
std::string fact_of(const Path& process, const char* file) {
  std::string text;
  std::getline(std::ifstream(process / file), text, '\1');
  std::replace(text.begin(), text.end(), '\0', ' ');
  return text;
}

}  // namespace

bool eventually(const std::function<bool()>& condition, Time patience) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  for (; !condition(); std::this_thread::sleep_for(std::chrono::milliseconds(30))) {
    if (std::chrono::steady_clock::now() > deadline) return false;
  }
  return true;
}

Sandbox::Sandbox() { fs::create_directory(path("tmp")); }

Sandbox::~Sandbox() { static_cast<void>(kill_processes(std::chrono::seconds(5))); }

bool Sandbox::kill_processes(Time patience) const {
  for (const pid_t pid : processes()) ::kill(pid, SIGKILL);
  return eventually([this] { return processes().empty(); }, patience);
}

Sandbox::Running::Running(const Words& command, const Path& folder, const Path& files)
    : files_(files),
      process_(io::ChildProcess::start(with_error_file(command, files.string() + ".err"),
                                       {.output = files.string() + ".out", .folder = folder})) {}

std::string Sandbox::Running::out() const { return io::read_file(files_.string() + ".out"); }

Call Sandbox::Running::finish() {
  for (int waits = 0; !process_.poll(); ++waits) {
    if (waits == 60'000)
      throw std::runtime_error("a command does not end: " + io::read_file(files_.string() + ".err"));
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  const io::Exit exit = process_.wait();
  return {exit.signal == 0 ? exit.code : -exit.signal, out(), io::read_file(files_.string() + ".err")};
}

Sandbox::Running Sandbox::start(const Words& command) {
  Words whole{"env", "LITEBED_HOME=" + path("home").string(), "TMPDIR=" + path("tmp").string()};
  whole.insert(whole.end(), command.begin(), command.end());
  return {whole, path(), path(fmt::format("call{}", ++files_))};
}

std::string Sandbox::shell(const Words& command) {
  const Call call = start(command).finish();
  if (call.status != 0)
    throw std::runtime_error(
        fmt::format("{} exited with {}: {}{}", fmt::join(command, " "), call.status, call.out, call.err));
  return call.out;
}

Sandbox::Running Sandbox::start_litebed(Words words) {
  words.insert(words.begin(), LITEBED_PROGRAM);
  return start(words);
}

Json Sandbox::ask(Words words) {
  words.insert(words.begin(), LITEBED_PROGRAM);
  words.emplace_back("--json");
  return Json::parse(shell(words));
}

std::string Sandbox::job(const Json& document, const Files& files) {
  const Path folder = path(fmt::format("job{}", ++files_));
  write_job(folder, document, files);
  return folder;
}

std::string Sandbox::logs_in(const std::string& results) const {
  std::string text;
  for (const Path& file : jobs::visible_files(path(results)))
    text += file.extension() == ".log" ? io::read_file(path(results) / file) : "";
  return text;
}

std::vector<pid_t> Sandbox::processes(std::string_view words) const {
  std::vector<pid_t> pids;
  for (const auto& entry : fs::directory_iterator("/proc")) {
    const pid_t pid = std::atoi(entry.path().filename().c_str());
    if (pid > 0 &&
        fact_of(entry, "environ").find("LITEBED_HOME=" + path("home").string()) != std::string::npos &&
        fact_of(entry, "cmdline").find(words) != std::string::npos) {
      pids.push_back(pid);
    }
  }
  return pids;
}

Json Sandbox::listed(const std::string& id) {
  for (const Json& entry : ask({"jobs"})) {
    if (entry["id"] == id) return entry;
  }
  return Json::object();
}

Json Sandbox::node(const std::string& name) {
  for (const Json& entry : ask({"nodes"})) {
    if (entry["name"] == name) return entry;
  }
  throw std::runtime_error("there is no node " + name);
}

std::string Sandbox::leader() {
  for (const Json& entry : ask({"nodes"})) {
    if (entry["leader"] && entry["state"] != "down") return entry["name"];
  }
  return "";
}

Words Sandbox::hosts_of(const std::string& id) {
  Words hosts;
  const bool runs = eventually([&] {
    hosts = listed(id).value("hosts", Words{});
    const std::string logs = litebed({"logs", id}).out;
    return !hosts.empty() && std::all_of(hosts.begin(), hosts.end(), [&](const std::string& host) {
      return logs.find(host + ": litebed") != std::string::npos;
    });
  });
  if (!runs) throw std::runtime_error("the job does not run: " + listed(id).dump());
  return hosts;
}

Json Sandbox::finish(const std::string& id) {
  ask({"wait", id});
  return ask({"fetch", id, "-o", id})["runs"][0];
}

Json steady_flow(double seconds, int hosts) {
  Json job = line_job(
      6,
      R"({"clock": "real", "links": {"delay": "5ms"}, "apps": [{"use": "flow", "at": 0, "to": 5, "rate": "160kbps", "size": "100B"}]})");
  job["apps"][0]["count"] = static_cast<int>(200 * seconds);
  job["placement"] = {{"hosts", hosts}};
  return job;
}

std::string plugin_with(const std::string& body) {
  return R"(#include <cstdlib>
#include <litebed/handler.hpp>
class Plugin final : public litebed::Handler {
  litebed::Verdict on_packet(litebed::Packet& packet, litebed::Router& router) override {
    ++seen;
    )" + body +
         R"(
    return litebed::Verdict::pass;
  }
  int seen = 0;
};
LITEBED_HANDLER(Plugin, "plugin")
)";
}

Json plugin_job(std::string_view patch) {
  return patched(
      line_job(
          3,
          R"({"links": {"delay": "2ms"}, "plugins": "plugins", "routers": [{"select": [1], "chain": [{"use": "plugin"}]}],
    "apps": [{"use": "flow", "at": 0, "to": 2, "count": 1000, "rate": "1Mbps"}]})"),
      patch);
}

}  // namespace litebed::test
