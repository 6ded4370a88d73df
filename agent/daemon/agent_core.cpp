#include "agent/daemon/agent_core.hpp"

#include "agent/protocol/overloaded.hpp"

namespace litebed::agent {

AgentCore::AgentCore(leader::ClusterNode& node, Environment environment)
    : node_(node),
      environment_(std::move(environment)),
      replicator_(node, environment_.files,
                  [this](const std::string& peer, PieceRequest request) { send(peer, std::move(request)); }),
      supervisor_(node, environment_.workers, replicator_, environment_.cores) {
  // The last agent may have ended before it had deleted them.
  for (const auto& [id, job] : node.ledger().jobs()) {
    if (job.record.stage == leader::JobRecord::Stage::removed) environment_.files.remove(id, "");
  }
}

void AgentCore::send(const std::string& peer, PeerMessage::Body body) {
  const std::string& hop = node_.next_hop(peer);
  if (hop == peer) return environment_.send(peer, {{}, std::move(body)});
  // A heartbeat tries the direct way too, which shows when that works again.
  if (std::holds_alternative<leader::Heartbeat>(body)) environment_.send(peer, {{}, body});
  environment_.send(hop, {.from = {}, .body = std::move(body), .relay_to = peer});
}

std::optional<PeerMessage> AgentCore::on_peer_message(PeerMessage message, Time now) {
  if (!message.relay_to.empty()) {
    environment_.send(message.relay_to,
                      {.from = {}, .body = std::move(message.body), .relayed_for = message.from.name});
    return std::nullopt;
  }
  const bool relayed = !message.relayed_for.empty();
  if (relayed) message.from = {message.relayed_for, ""};
  const std::string& peer = message.from.name;
  bool is_clients = false;
  const auto serve_piece = [&](PieceRequest& request) {
    environment_.files.read(request.position, [this, peer, request](ReadResult result) {
      send(peer, PieceReply{request.position, std::move(result)});
    });
  };
  std::visit(Overloaded{serve_piece, [&](PieceReply& reply) { replicator_.on_reply(std::move(reply)); },
                        [&](ForwardedRead& /*request*/) { is_clients = true; },
                        [&](ForwardedReply& /*reply*/) { is_clients = true; },
                        [&](ForwardedQuestion& /*question*/) { is_clients = true; },
                        [&](ForwardedAnswer& /*answer*/) { is_clients = true; },
                        [&](auto& for_node) {
                          node_.receive({peer, std::move(for_node), relayed}, now);
                        }},
             message.body);
  return is_clients ? std::optional(std::move(message)) : std::nullopt;
}

void AgentCore::update(leader::HostStatus host, Time now) {
  supervisor_.describe(host, now);
  for (const std::string& error : {environment_.records.error(), replicator_.disk_error()}) {
    if (error.empty()) continue;
    host.disk_full = true;
    host.fault = error;
  }
  node_.set_host_status(std::move(host));
  node_.tick(now);
  flush();
  supervisor_.reconcile(now);
  replicator_.replicate(supervisor_.missing_files(), now);
  flush();
}

void AgentCore::flush() {
  leader::Actions actions = node_.take_actions();
  for (const leader::Record& record : actions.to_store) {
    environment_.on_record(record);
    const auto* job = std::get_if<leader::JobRecord>(&record);
    if (job != nullptr && job->stage == leader::JobRecord::Stage::removed)
      environment_.files.remove(job->job, "");
  }
  for (leader::Message& message : actions.to_send) {
    const bool has_records = std::holds_alternative<leader::RecordBatch>(message.body);
    auto dispatch = [this, message = std::move(message)]() mutable {
      std::visit([&](auto& body) { send(message.peer, std::move(body)); }, message.body);
    };
    // Peers count on a record being on its sender's disk. Heartbeats go at once, so that a slow disk does
    // not make this agent look dead.
    has_records ? environment_.records.after_next_write(std::move(dispatch)) : dispatch();
  }
  environment_.records.write(std::move(actions.to_store));
  for (leader::PlanRequest& request : actions.to_plan) supervisor_.request_plan(std::move(request));
}

}  // namespace litebed::agent
