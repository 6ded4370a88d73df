#include "agent/client/submission.hpp"

#include <random>

#include <fmt/format.h>

#include "agent/protocol/codec.hpp"
#include "io/system/digest.hpp"
#include "jobs/spec/sweep.hpp"
#include "leader/mapping/mapping.hpp"

namespace litebed::agent {
namespace {

std::vector<leader::Host> all_hosts(Client& client) {
  std::vector<leader::Host> hosts;
  const Fields answer = client.ask(Fields{{"ask", "nodes"}});
  for (const Fields& node : answer.at("nodes")) {
    const leader::Resources capacity{
        {node.at("cpu"), node.at("memory_bytes"), node.at("egress_bps"), node.at("ingress_bps")}};
    hosts.push_back({node.at("name"), capacity, capacity});
  }
  return hosts;
}

/// Made here, so that sending the job again cannot make a second one.
std::string fresh_id() {
  std::random_device entropy;
  return fmt::format("j{:05x}{:06x}", entropy() & 0xfffffU, entropy() & 0xffffffU);
}

void upload(Client& client, const leader::JobRecord& record, const Path& archive) {
  io::Digest digest;
  std::uint64_t offset = 0;
  const auto put = [&](std::string_view piece) {
    digest.add(piece);
    client.ask(Envelope{{{"ask", "put"}, {"job", record.job}, {"offset", offset}}, std::string(piece)});
    offset += piece.size();
  };
  io::File(archive, io::File::Mode::read).for_each_block(put, kPieceSize);
  const Fields commit{
      {"ask", "submit"}, {"record", to_fields(record)}, {"size", offset}, {"digest", digest.hex()}};
  while (!client.ask(commit).at("safe")) client.rest(std::chrono::milliseconds(10));
}

}  // namespace

std::string submit(Client& client, jobs::Job& job, const SubmitOptions& options) {
  const std::vector<leader::Host> hosts = all_hosts(client);
  job.check([&](std::size_t /*run*/, const jobs::Experiment& experiment) {
    leader::map_routers(experiment, hosts, options.spread);
  });
  // The job's copy has the values that won, so the results could not tell of the others.
  std::vector<std::string> notices = job.notices();
  notices.insert(notices.end(), job.warnings().begin(), job.warnings().end());
  const io::TemporaryFolder staging;
  job.pack(staging.path() / leader::kArchiveFile);
  const leader::JobRecord record{.job = fresh_id(),
                                 .name = job.name(),
                                 .submitted = to_seconds(std::chrono::system_clock::now().time_since_epoch()),
                                 .runs = static_cast<std::uint32_t>(job.sweep().runs()),
                                 .skipped = options.skipped,
                                 .spread = options.spread,
                                 .stage = leader::JobRecord::Stage::submitted,
                                 .notices = notices};
  for (std::size_t tries = 1;; ++tries) {
    const std::size_t turns = client.turns();
    try {
      upload(client, record, staging.path() / leader::kArchiveFile);
      return record.job;
    } catch (const RequestFailed& refusal) {
      // An agent that the client has turned to halfway has missed the start, and is not to blame.
      if (tries > hosts.size() + 2 || (client.turns() == turns && !client.shun_agent())) {
        throw RequestFailed(std::string("the job was not taken: ") + refusal.what());
      }
    }
  }
}

}  // namespace litebed::agent
