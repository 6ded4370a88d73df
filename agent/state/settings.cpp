#include "agent/state/settings.hpp"

#include <netdb.h>

#include "agent/protocol/sorted_json.hpp"
#include "io/input_error.hpp"
#include "leader/failure_detector.hpp"

namespace litebed {

LITEBED_JSON_GROWN_FORM(agent::AgentSettings, "", (grace_seconds, enrollment), self, last_port, seeds, cores,
                        memory)
LITEBED_JSON_FORM(agent::InstallRequest, "", settings, key)

}  // namespace litebed

namespace litebed::agent {
namespace {

constexpr int kFormat = 1;

}  // namespace

Time AgentSettings::grace() const {
  return grace_seconds > 0 ? from_seconds(grace_seconds) : leader::kDefaultGrace;
}

std::string AgentSettings::listen_address() const {
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICHOST;
  addrinfo* found = nullptr;
  if (::getaddrinfo(self.address.c_str(), nullptr, &hints, &found) != 0)
    throw InputError(self.address + " is no IP address");
  const io::Descriptor trial(::socket(found->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  const bool foreign = ::bind(trial.get(), found->ai_addr, found->ai_addrlen) != 0 && errno == EADDRNOTAVAIL;
  ::freeaddrinfo(found);
  if (!foreign || self.address.starts_with("127.")) return self.address;
  return self.address.find(':') == std::string::npos ? "0.0.0.0" : "::";
}

AgentSettings AgentSettings::load(const Path& folder) {
  if (!std::filesystem::exists(folder / "agent.json")) {
    throw InputError(folder.string() + " is no agent's folder; `litebed deploy` makes those");
  }
  return load_stored<AgentSettings>(folder / "agent.json", kFormat);
}

void AgentSettings::save(const Path& folder) const { save_stored(folder / "agent.json", kFormat, *this); }

InstallRequest InstallRequest::read(std::istream& input) {
  InstallRequest request;
  SortedDecoder::decode(SortedJson::parse(input), "request", request);
  return request;
}

std::string InstallRequest::to_json() const { return SortedEncoder::encode(*this).dump(); }

}  // namespace litebed::agent
