#pragma once

#include <cctype>
#include <fstream>
#include <map>
#include <sstream>

#include <arpa/inet.h>
#include <litebed/network.hpp>

namespace litebed::exec {

/// `router-` and the VID in lower case, with a hyphen for all but letters and digits.
inline std::string host_name_of(const std::string& vid) {
  std::string name = "router-";
  for (const char letter : vid.substr(0, 56)) {
    const auto byte = static_cast<unsigned char>(letter);
    name += std::isalnum(byte) != 0 ? static_cast<char>(std::tolower(byte)) : '-';
  }
  return name;
}

/// The /etc/hosts that programs see. A VID that starts with a letter is also a name without the prefix. A
/// name that would match several routers is left out, so that using it fails instead of reaching the wrong
/// one.
inline std::string hosts_file(const Network& network) {
  std::map<std::string, RouterId> owners{{"localhost", kNoRouter}};
  const auto claim = [&](const std::string& name, RouterId router) {
    if (const auto [owner, is_new] = owners.emplace(name, router); !is_new) owner->second = kNoRouter;
  };
  for (RouterId router = 0; router < network.routers(); ++router) {
    const std::string name = host_name_of(network.vid(router));
    const std::string bare = name.substr(name.find('-') + 1);
    claim(name, router);
    if (std::isalpha(static_cast<unsigned char>(bare[0])) != 0) claim(bare, router);
  }
  std::string text = "127.0.0.1 localhost\n";
  for (const auto& [name, router] : owners) {
    if (router == kNoRouter) continue;
    const in_addr address{htonl(address_of(router))};
    std::array<char, INET_ADDRSTRLEN> dotted{};
    text += std::string(::inet_ntop(AF_INET, &address, dotted.data(), dotted.size())) + " " + name + "\n";
  }
  return text;
}

/// The /etc/nsswitch.conf that programs see: the host's, but with /etc/hosts as the only source of host
/// names.
inline std::string name_services_file() {
  std::string text = "hosts: files\n";
  std::ifstream lines("/etc/nsswitch.conf");
  for (std::string line; std::getline(lines, line);) {
    std::string database;
    std::istringstream(line) >> database;
    if (!database.starts_with("hosts")) text += line + "\n";
  }
  return text;
}

}  // namespace litebed::exec
