// libFuzzer targets for our parsers; $LITEBED_FUZZ names one. Anything but a clean refusal is a finding.
// $LITEBED_FUZZ_FORMAT keeps topologies or traces to the reader of one format.

#include <nlohmann/json.hpp>

#include "agent/protocol/codec.hpp"
#include "agent/protocol/envelope.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "deploy/host_file.hpp"
#include "io/system/machine.hpp"
#include "io/text/json.hpp"
#include "jobs/inspection/trace_summary.hpp"
#include "jobs/job.hpp"
#include "jobs/topology/capacity_file.hpp"
#include "jobs/topology/formats/topology_file.hpp"
#include "jobs/workload/checked_rows.hpp"
#include "leader/cluster_node.hpp"

namespace litebed {
namespace {

void ignore_notice(const std::string& /*notice*/) {}

Path as_file(std::string_view bytes) {
  static const io::TemporaryFolder folder;
  io::File(folder.path() / "input", io::File::Mode::replace).write(bytes);
  return folder.path() / "input";
}

std::string forced_format(const std::vector<std::string>& known) {
  std::string format = io::environment("LITEBED_FUZZ_FORMAT");
  if (format.empty() || std::find(known.begin(), known.end(), format) != known.end()) return format;
  throw std::invalid_argument("there is no format " + format);
}

void fuzz_topology(std::string_view bytes) {
  jobs::read_topology(as_file(bytes), "input", {.format = forced_format(jobs::topology_formats())},
                      ignore_notice);
}

/// Whether the trace has few enough requests to be replayed quickly. A short line can stand for a million.
bool is_short(const jobs::TraceFile& file) {
  jobs::CheckedRows rows(file, jobs::open_trace(file).first);
  jobs::TraceRow row;
  for (int count = 0; count < 20'000; ++count) {
    if (!rows.next(row)) return true;
  }
  return false;
}

void fuzz_trace(std::string_view bytes) {
  jobs::TraceOptions options{.format = forced_format(jobs::trace_formats()),
                             .skip_bad_rows = bytes.size() % 2 == 1};
  if (bytes.size() % 7 == 0) options.columns = {{"object", "2+3"}, {"time", 1U}};
  if (bytes.size() % 11 == 0) options.where = {{"op", {"GET", "r"}}};
  if (bytes.size() % 13 == 0) options.ties = jobs::Ties::spread;
  const jobs::TraceFile file{as_file(bytes), "input", options, ignore_notice};
  if (is_short(file))
    summarize(jobs::Trace(file, [](ObjectId /*object*/) { return Bytes{}; }), {.capacities = {1, 10}});
}

void fuzz_capacity(std::string_view bytes) {
  io::LineReader lines(as_file(bytes), "input", ignore_notice);
  const srouter::CapacityTrace trace = jobs::read_capacity_trace(lines, {}, ignore_notice);
  if (!trace.steps.empty() &&
      !(trace.sending_time(std::chrono::milliseconds(bytes.size()), Bytes{1500}) >= 0))
    std::abort();
}

void fuzz_hosts(std::string_view bytes) {
  deploy::read_host_file(as_file(bytes), deploy::kDefaultPorts, ignore_notice);
}

void fuzz_job(std::string_view bytes) {
  Json document = io::read_json(as_file(bytes), "input", ignore_notice);
  if (!document.is_object()) return;
  // Large networks and catalogs are legal, and only slow. Plugins and files would be the machine's own.
  for (const char* key : {"plugins", "files"}) document.erase(key);
  const auto at_most = [](Json& value, int most) {
    if (value.is_number() && value > most) value = most;
  };
  if (document["topology"].is_object()) {
    document["topology"].erase("file");
    for (Json& value : document["topology"]) at_most(value, 4);
  }
  if (document.contains("content") && document["content"].contains("objects"))
    at_most(document["content"]["objects"], 100);
  jobs::Job job(as_file(io::json_text(document)), {}, ignore_notice);
  const auto experiment = job.prepare(0);
  std::array<srouter::Request, 64> batch;
  if (experiment->scenario.workload) experiment->scenario.workload->open()->read(batch);
}

/// Each line goes to every decoder, and to a ClusterNode if it is for one. The agent drops what does not
/// decode, but must survive what does.
void fuzz_wire(std::string_view bytes) {
  leader::ClusterNode node({.name = "z", .address = "", .capacity = {{1, 1, 1, 1}}, .incarnation = 1}, {}, {},
                           leader::kDefaultGrace, Time{});
  Time now{};
  for (std::size_t end = 0; end != std::string_view::npos; bytes.remove_prefix(end + 1)) {
    end = bytes.find('\n');
    std::vector<zmq::message_t> frames;
    for (const std::string_view frame :
         {agent::kProtocol, bytes.substr(0, end), std::string_view(), std::string_view()})
      frames.emplace_back(frame.data(), frame.size());
    const auto decodes = [](const auto& decode) {
      try {
        decode();
        return true;
      } catch (const std::exception&) {
        return false;
      }
    };
    decodes([&] { agent::decode<agent::WorkerRequest>(frames[1].to_string_view()); });
    decodes([&] { agent::decode<agent::WorkerEvent>(frames[1].to_string_view()); });
    agent::PeerMessage message;
    if (!decodes([&] { message = std::get<agent::PeerMessage>(agent::parse_frames(frames)); })) continue;
    const auto deliver = [&]<class Body>(const Body& body) {
      if constexpr (std::is_convertible_v<Body, decltype(leader::Message::body)>)
        node.receive({message.from.name, body}, now);
    };
    std::visit(deliver, message.body);
    node.tick(now += std::chrono::milliseconds(700));
    node.replica_duties();
    node.take_actions();
  }
}

}  // namespace
}  // namespace litebed

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace litebed;
  static const auto target =
      std::map<std::string, void (*)(std::string_view)>{
          {"topologies", fuzz_topology}, {"traces", fuzz_trace}, {"capacities", fuzz_capacity},
          {"hosts", fuzz_hosts},         {"jobs", fuzz_job},     {"wire", fuzz_wire}}
          .at(io::environment("LITEBED_FUZZ"));
  try {
    target({reinterpret_cast<const char*>(data), size});
  } catch (const InputError&) {
  }
  return 0;
}
