#include "leader/hosts/host_descriptions.hpp"

#include <set>

#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
#include "jobs/settings/setting.hpp"

namespace litebed::leader {

std::vector<Host> read_hosts(const Path& path, const Notify& notify) {
  constexpr double kUnlimited = 1e18;
  const jobs::Setting list(io::read_json(path, path, notify), path);
  std::vector<Host> hosts;
  std::set<std::string> names;
  for (const jobs::Setting& entry : list.items()) {
    entry.allow_only({"name", "cpu", "memory", "egress", "ingress", "load"});
    Host host{entry["name"].name()};
    if (!names.insert(host.name).second) entry.fail("two hosts are called " + io::in_quotes(host.name));
    host.capacity[kCpu] = entry["cpu"].positive_number();
    host.capacity[kMemory] = static_cast<double>(entry["memory"].size().count);
    for (const Resource resource : {kEgress, kIngress}) {
      const auto rate = entry.find(kResourceNames[resource]);
      host.capacity[resource] =
          rate && rate->bitrate().limited() ? rate->bitrate().bits_per_second : kUnlimited;
    }
    if (const auto load = entry.find("load")) {
      host.load = load->number();
      if (host.load < 0) load->expected("a number from 0 up");
    }
    host.free = host.capacity;
    hosts.push_back(std::move(host));
  }
  if (hosts.empty()) list.expected("at least one host");
  return hosts;
}

}  // namespace litebed::leader
