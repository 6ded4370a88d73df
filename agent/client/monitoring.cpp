#include "agent/client/monitoring.hpp"

#include <fmt/format.h>

#include "agent/protocol/codec.hpp"

namespace litebed::agent {

using namespace std::chrono_literals;

Fields ask_about_job(Client& client, const std::string& id) {
  // News of a job that has just come in may still be on its way to this agent.
  for (int tries = 1;; ++tries) {
    try {
      return client.ask(Fields{{"ask", "job"}, {"job", id}});
    } catch (const InputError&) {
      if (tries == 5) throw;
      client.rest(100ms);
    }
  }
}

bool cancel_unless_ended(Client& client, const std::string& id) {
  try {
    client.ask(Fields{{"ask", "cancel"}, {"job", id}});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

Fields follow_job(Client& client, const std::string& id, bool follow, const Notify& notify,
                  const std::function<void(const Fields& run)>& visit) {
  std::set<std::uint32_t> over;
  std::uint32_t first_open = 0;
  std::string note;
  for (Time pause = 10ms;; pause = std::min<Time>(pause + pause / 8, 500ms)) {
    Fields job = ask_about_job(client, id).at("job");
    if (job["runs_failed"] == 0 && std::exchange(note, job["note"]) != job["note"] && !note.empty())
      notify(note);
    while (over.contains(first_open)) ++first_open;
    for (std::uint32_t next = first_open; visit;) {
      const Fields runs = client.ask(Fields{{"ask", "runs"}, {"job", id}, {"first", next}}).at("runs");
      if (runs.empty()) break;
      for (const Fields& run : runs) {
        const std::uint32_t index = run.at("run");
        if (!over.contains(index)) visit(run);
        if (run.at("over")) over.insert(index);
        next = index + 1;
      }
    }
    if (!follow || job.at("ended")) return job;
    client.rest(pause);
  }
}

void show_logs(Client& client, const std::string& id, bool follow, const Notify& notify,
               const std::function<void(std::uint32_t, const std::string&, std::string_view)>& print) {
  struct Tail {
    std::uint64_t offset = 0;
    std::string unfinished_line;
  };
  std::map<leader::RandomId, Tail> tails;
  const auto read_on = [&](const Fields& run, const Fields& seat) {
    Tail& tail = tails[seat.at("seat")];
    std::string& text = tail.unfinished_line;
    Fields request{{"ask", "read"}, {"job", id}, {"file", log_file(seat["seat"])}, {"host", seat.at("host")}};
    for (std::size_t got = kPieceSize; got == kPieceSize; tail.offset += got) {
      request["offset"] = tail.offset;
      const std::string piece = client.ask(Envelope{request}).bytes;
      got = piece.size();
      text += piece;
      if (got < kPieceSize && run["over"] && !text.empty() && text.back() != '\n') text += '\n';
      std::size_t start = 0;
      for (std::size_t end = 0; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
        print(run["run"], seat["host"], std::string_view(text).substr(start, end - start));
      }
      text.erase(0, start);
    }
  };
  follow_job(client, id, follow, notify, [&](const Fields& run) {
    for (const Fields& seat : run.at("seats")) {
      try {
        read_on(run, seat);
      } catch (const RequestFailed& refusal) {
        // A seat that has not started has no log.
        if (run["over"] && !seat.at("files").empty()) {
          notify(fmt::format("a log of {} is missing: {}", seat["host"].get<std::string>(), refusal.what()));
        }
      }
    }
  });
}

}  // namespace litebed::agent
