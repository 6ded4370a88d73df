#include "deploy/host_file.hpp"

#include <charconv>
#include <set>

#include <arpa/inet.h>
#include <fmt/format.h>

#include "io/text/line_reader.hpp"
#include "io/text/strings.hpp"
#include "jobs/settings/quantities.hpp"

namespace litebed::deploy {
namespace {

using io::in_quotes;

constexpr std::size_t kMaxHosts = 1000;

unsigned whole_number(std::string_view text, unsigned least, unsigned most, std::string_view what) {
  unsigned number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || number < least || number > most) {
    throw InputError(
        fmt::format("expected {} from {} to {}, but got {}", what, least, most, in_quotes(text)));
  }
  return number;
}

bool is_address(int family, const std::string& text) {
  in6_addr parsed{};
  return ::inet_pton(family, text.c_str(), &parsed) == 1;
}

void check_name(std::string_view name, std::string_view what) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '.' || letter == '-' || letter == '_' || letter == '@';
  };
  if (name.empty() || name.size() > 200 || name[0] == '-' || name[0] == '.' ||
      !std::all_of(name.begin(), name.end(), plain)) {
    throw InputError(fmt::format("{} is no {}: that has letters, digits, dots, hyphens and underscores",
                                 in_quotes(name), what));
  }
}

void expand(const std::string& pattern, std::vector<std::string>& hosts) {
  const std::size_t open = pattern.find('[');
  const std::size_t close = pattern.find(']', open);
  if (close == std::string::npos) {
    check_name(pattern, "host name");
    if (hosts.size() == kMaxHosts) throw InputError(fmt::format("it names more than {} hosts", kMaxHosts));
    return hosts.push_back(pattern);
  }
  for (std::size_t start = open + 1, end = 0; start <= close; start = end + 1) {
    end = pattern.find_first_of(",]", start);
    const std::string range = pattern.substr(start, end - start);
    const std::string low = range.substr(0, range.find('-'));
    const unsigned first = whole_number(low, 0, 999'999, "a range to start with a number");
    const unsigned last =
        whole_number(range.substr(range.find('-') + 1), first, 999'999, "a range to end with a number");
    for (unsigned number = first; number <= last; ++number) {
      expand(
          fmt::format("{}{:0{}}{}", pattern.substr(0, open), number, low.size(), pattern.substr(close + 1)),
          hosts);
    }
  }
}

void read_option(std::string_view option, HostEntry& entry) {
  const std::string_view key = option.substr(0, option.find('=') + 1);
  const std::string value(option.substr(key.size()));
  if (key == "ports=") {
    entry.ports = parse_ports(value);
  } else if (key == "address=") {
    if (!is_address(AF_INET, value) && !is_address(AF_INET6, value))
      throw InputError("address= takes an IP address, but got " + in_quotes(value));
    entry.address = value;
  } else if (key == "cpu=") {
    entry.cores = io::parse_number(value).value_or(0);
    if (entry.cores <= 0)
      throw InputError("cpu= takes a number of cores above 0, but got " + in_quotes(value));
  } else if (key == "memory=") {
    entry.memory = jobs::parse_size(value).value_or(Bytes{}).count;
    if (entry.memory == 0) throw InputError("memory= takes a size such as 8GB, but got " + in_quotes(value));
  } else {
    throw InputError(in_quotes(option) +
                     " is none of address=, ports=, cpu= and memory=; each host needs a line of its own");
  }
}

std::vector<HostEntry> read_line(std::span<const std::string_view> words, agent::PortRange ports) {
  HostEntry shared{.name = "", .login = {}, .ports = ports};
  for (const std::string_view option : words.subspan(1)) read_option(option, shared);
  std::string host(words[0]);
  const std::string user = host.substr(0, host.rfind('@') + 1);
  host.erase(0, user.size());
  if (!user.empty()) check_name(user.substr(0, user.size() - 1), "user name");
  if (const std::size_t colon = host.rfind(':');
      colon != std::string::npos && !host.ends_with(']') && !is_address(AF_INET6, host)) {
    shared.login.port = static_cast<std::uint16_t>(whole_number(host.substr(colon + 1), 1, 65'535, "a port"));
    host.erase(colon);
  }
  if (host.size() > 2 && is_address(AF_INET6, host.substr(1, host.size() - 2)) && host[0] == '[')
    host = host.substr(1, host.size() - 2);
  std::vector<std::string> hosts;
  is_address(AF_INET6, host) ? hosts.push_back(host) : expand(host, hosts);
  if (hosts.size() > 1 && !shared.address.empty()) throw InputError("several hosts cannot have one address=");
  std::vector<HostEntry> entries(hosts.size(), shared);
  for (std::size_t index = 0; index < hosts.size(); ++index) {
    entries[index].name =
        shared.login.port == 0 ? hosts[index] : fmt::format("{}:{}", hosts[index], shared.login.port);
    entries[index].login.target = user + hosts[index];
  }
  return entries;
}

}  // namespace

agent::PortRange parse_ports(std::string_view text) {
  const std::size_t dash = text.find('-');
  if (dash == std::string_view::npos)
    throw InputError("expected a range of ports such as 7470-7501, but got " + in_quotes(text));
  const unsigned first = whole_number(text.substr(0, dash), 1024, 65'534, "the first port to be");
  const unsigned last = whole_number(text.substr(dash + 1), first + 1, 65'535, "the last port to be");
  return {static_cast<std::uint16_t>(first), static_cast<std::uint16_t>(last)};
}

std::vector<HostEntry> read_host_file(const Path& path, agent::PortRange ports, const Notify& notify) {
  io::LineReader lines(path, path.string(), notify);
  std::vector<HostEntry> entries;
  std::set<std::string> names;
  while (const auto line = lines.next()) {
    const auto words = io::split_at_blanks(io::trimmed(line->substr(0, line->find('#'))));
    if (words.empty()) continue;
    try {
      for (HostEntry& entry : read_line(words, ports)) {
        if (!names.insert(entry.name).second) throw InputError(entry.name + " is named twice");
        entries.push_back(std::move(entry));
      }
      if (entries.size() > kMaxHosts)
        throw InputError(fmt::format("there are more than {} hosts", kMaxHosts));
    } catch (const InputError& error) {
      lines.fail(error.what());
    }
  }
  if (entries.empty()) throw InputError(path.string() + " names no host");
  return entries;
}

}  // namespace litebed::deploy
