#include "agent/state/settings.hpp"

#include <fmt/format.h>
#include <netdb.h>

#include "io/input_error.hpp"

namespace litebed::agent {
namespace {

constexpr int kFormat = 1;

}  // namespace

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

Fields load_stored(const Path& file, int format) {
  Fields fields = Fields::parse(io::read_file(file), nullptr, false);
  if (!fields.is_object() || !fields.contains("format")) throw InputError(file.string() + " is damaged");
  if (fields["format"] != format) {
    throw InputError(fmt::format("{} has format {}, and this litebed reads format {}", file.string(),
                                 encode(fields["format"]), format));
  }
  return fields;
}

AgentSettings AgentSettings::load(const Path& folder) {
  if (!std::filesystem::exists(folder / "agent.json")) {
    throw InputError(folder.string() + " is no agent's folder; `litebed deploy` makes those");
  }
  return load_stored(folder / "agent.json", kFormat).get<AgentSettings>();
}

void AgentSettings::save(const Path& folder) const {
  Fields fields = *this;
  fields["format"] = kFormat;
  io::write_file(folder / "agent.json", fields.dump(2) + "\n");
}

}  // namespace litebed::agent
