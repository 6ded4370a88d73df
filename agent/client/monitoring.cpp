#include "agent/client/monitoring.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/protocol/job_files.hpp"

namespace litebed::agent {

using namespace std::chrono_literals;

JobDetails get_job_details(Client& client, const std::string& id) {
  // The record of a job that was just submitted may not have reached this agent yet.
  for (int tries = 1;; ++tries) {
    try {
      return client.ask(GetJob{id});
    } catch (const InputError&) {
      if (tries == 5) throw;
      client.sleep(100ms);
    }
  }
}

bool cancel_unless_ended(Client& client, const std::string& id) {
  try {
    client.ask(CancelJob{id});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::string describe_unlisted_jobs(const std::vector<NodeStatus>& nodes) {
  std::set<std::string> jobs;
  std::vector<std::string> hosts;
  for (const NodeStatus& node : nodes) {
    jobs.insert(node.unlisted_jobs.begin(), node.unlisted_jobs.end());
    if (!node.unlisted_jobs.empty()) hosts.push_back(node.name);
  }
  if (jobs.empty()) return "";
  return fmt::format(
      "no host that is up has job {} in its ledger any more. The files are still on {}, under jobs/ in the "
      "agent's folder",
      fmt::join(jobs, ", "), fmt::join(hosts, ", "));
}

JobStatus follow_job(Client& client, const std::string& id, bool follow, const Notify& notify,
                     const std::function<void(const RunStatus& run)>& visit,
                     const std::function<void(const JobStatus&)>& on_round) {
  std::set<std::uint32_t> over;
  std::uint32_t first_open = 0;
  std::string note;
  for (Time pause = 10ms;; pause = std::min<Time>(pause + pause / 8, 500ms)) {
    JobStatus job = get_job_details(client, id).status;
    if (job.runs_failed == 0 && std::exchange(note, job.note) != job.note && !note.empty()) notify(note);
    while (over.contains(first_open)) ++first_open;
    for (std::uint32_t next = first_open; visit;) {
      const std::vector<RunStatus> runs = client.ask(ListRuns{id, next}).runs;
      if (runs.empty()) break;
      for (const RunStatus& run : runs) {
        if (!over.contains(run.run)) visit(run);
        if (run.over) over.insert(run.run);
        next = run.run + 1;
      }
    }
    if (on_round) on_round(job);
    if (!follow || job.ended) return job;
    client.sleep(pause);
  }
}

void show_logs(Client& client, const std::string& id, bool follow, const Notify& notify,
               const std::function<void(std::uint32_t, const std::string&, std::string_view)>& print) {
  struct Tail {
    std::uint64_t offset = 0;
    std::string unfinished_line;
  };
  std::map<leader::InstanceId, Tail> tails;
  const auto read_new_lines = [&](const RunStatus& run, const InstanceStatus& instance) {
    Tail& tail = tails[instance.id];
    std::string& text = tail.unfinished_line;

    for (std::size_t got = kPieceSize; got == kPieceSize; tail.offset += got) {
      const std::string piece =
          instance.log.empty()
              ? client.ask(ReadFile{{id, log_file(instance.id), tail.offset}, 0, instance.host}).bytes
              : instance.log.substr(std::min<std::size_t>(tail.offset, instance.log.size()));
      got = piece.size();
      text += piece;
      if (got < kPieceSize && run.over && !text.empty() && text.back() != '\n') text += '\n';
      std::size_t start = 0;
      for (std::size_t end = 0; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
        print(run.run, instance.host, std::string_view(text).substr(start, end - start));
      }
      text.erase(0, start);
    }
  };
  follow_job(client, id, follow, notify, [&](const RunStatus& run) {
    for (const InstanceStatus& instance : run.instances) {
      try {
        read_new_lines(run, instance);
      } catch (const RequestFailed& failure) {
        // An instance that has not started has no log.
        if (run.over && !instance.files.empty()) {
          notify(fmt::format("a log of {} is missing: {}", instance.host, failure.what()));
        }
      }
    }
  });
}

}  // namespace litebed::agent
