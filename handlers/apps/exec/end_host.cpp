#include "handlers/apps/exec/end_host.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include <fcntl.h>
#include <linux/if_tun.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/wait.h>

#include "handlers/apps/exec/host_names.hpp"

namespace litebed::exec {
namespace {

constexpr std::string_view kDevice = "litebed0";
/// The user namespace is first: it gives the right to enter the others.
constexpr std::array kNamespaces{"/proc/self/ns/user", "/proc/self/ns/net", "/proc/self/ns/mnt",
                                 "/proc/self/ns/uts"};

/// A temporary file with a given text, to be mounted over one of the host's. It is unlinked with this object.
class ReplacementFile {
 public:
  explicit ReplacementFile(const std::string& text) {
    const OwnedDescriptor made(checked(::mkostemp(path_.data(), O_CLOEXEC), "cannot make a temporary file"));
    std::ofstream file(path_);
    file << text;
    file.close();
    if (file) return;
    const int error = errno;
    ::unlink(path_.c_str());
    throw_system_error(error, "cannot write " + path_);
  }
  ReplacementFile(const ReplacementFile&) = delete;
  ReplacementFile& operator=(const ReplacementFile&) = delete;
  ~ReplacementFile() { ::unlink(path_.c_str()); }

  [[nodiscard]] bool mount_over(const char* target) const {
    return ::mount(path_.c_str(), target, nullptr, MS_BIND, nullptr) == 0;
  }

 private:
  std::string path_ = std::filesystem::temp_directory_path() / "litebed-etc-XXXXXX";
};

/// What the child process needs to set up an EndHost. It is prepared before the fork, since the child must
/// not allocate.
struct HostConfig {
  std::string user_map;
  std::string group_map;
  std::string host_name;
  ReplacementFile hosts;
  ReplacementFile name_services;
  std::uint32_t address;
  /// A path may be longer than the usual time to live of 64 allows.
  bool needs_longest_life;
};

/// The descriptors that the child opened, and the step that failed, if any. It lives in memory shared with
/// the child.
struct SetupResult {
  const char* failed_step = "start a process";
  int error = ECHILD;
  int device = -1;
  int statistics = -1;
  std::array<int, kNamespaces.size()> namespaces{-1, -1, -1, -1};
};

bool write_to(const char* path, std::string_view text) {
  const OwnedDescriptor file(::open(path, O_WRONLY | O_CLOEXEC));
  return file.get() >= 0 && ::write(file.get(), text.data(), text.size()) >= 0;
}

ifreq request_for(std::string_view device) {
  ifreq request{};
  device.copy(request.ifr_name, IFNAMSIZ - 1);
  return request;
}

bool set_address(int socket, unsigned long which, std::uint32_t address) {
  ifreq request = request_for(kDevice);
  const sockaddr_in value{AF_INET, 0, {htonl(address)}, {}};
  std::memcpy(&request.ifr_addr, &value, sizeof value);
  return ::ioctl(socket, which, &request) == 0;
}

/// Brings a device up and lengthens its queue. Uses netlink, since the ioctl for the queue's length needs the
/// real root.
bool bring_up(std::string_view device) {
  struct {
    nlmsghdr header;
    ifinfomsg link;
    rtattr attribute;
    std::uint32_t queue_length;
  } request{{sizeof request, RTM_SETLINK, NLM_F_REQUEST | NLM_F_ACK, 0, 0},
            {AF_UNSPEC, 0, 0, static_cast<int>(::if_nametoindex(device.data())), IFF_UP, IFF_UP},
            {RTA_LENGTH(sizeof(std::uint32_t)), IFLA_TXQLEN},
            20'000};
  struct {
    nlmsghdr header;
    nlmsgerr body;
  } answer{};
  const OwnedDescriptor socket(::socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE));
  if (socket.get() < 0 || ::send(socket.get(), &request, sizeof request, 0) < 0 ||
      ::recv(socket.get(), &answer, sizeof answer, 0) < 0)
    return false;
  errno = -answer.body.error;
  return errno == 0;
}

/// Returns the step that failed, or null.
const char* set_up_host(const HostConfig& config, SetupResult& result) {
  if (::unshare(CLONE_NEWUSER | CLONE_NEWNET | CLONE_NEWNS | CLONE_NEWUTS) != 0 ||
      !write_to("/proc/self/setgroups", "deny") || !write_to("/proc/self/uid_map", config.user_map) ||
      !write_to("/proc/self/gid_map", config.group_map)) {
    return "make user and network namespaces";
  }
  ifreq tun = request_for(kDevice);
  tun.ifr_flags = IFF_TUN | IFF_NO_PI;
  result.device = ::open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
  if (result.device < 0 || ::ioctl(result.device, TUNSETIFF, &tun) != 0)
    return "make a TUN device with /dev/net/tun";
  // The emulated network carries only IPv4. A kernel without IPv6 has no such file.
  write_to("/proc/sys/net/ipv6/conf/litebed0/disable_ipv6", "1");
  if (config.needs_longest_life) write_to("/proc/sys/net/ipv4/ip_default_ttl", "255");
  const OwnedDescriptor socket(::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  if (socket.get() < 0 || !set_address(socket.get(), SIOCSIFADDR, config.address) ||
      !set_address(socket.get(), SIOCSIFNETMASK, 0xff000000) || !bring_up(kDevice) || !bring_up("lo")) {
    return "set up the TUN device";
  }
  if (::sethostname(config.host_name.data(), config.host_name.size()) != 0 ||
      !config.hosts.mount_over("/etc/hosts")) {
    return "give the routers names in /etc/hosts";
  }
  // The host's daemons would answer ahead of that file. glibc asks nscd whatever nsswitch.conf says.
  if ((!config.name_services.mount_over("/etc/nsswitch.conf") && errno != ENOENT) ||
      (::mount("tmpfs", "/var/run/nscd", "tmpfs", MS_RDONLY, nullptr) != 0 && errno != ENOENT)) {
    return "hide the host's name services";
  }
  result.statistics = ::open("/proc/self/net/dev", O_RDONLY | O_CLOEXEC);
  for (std::size_t index = 0; index < kNamespaces.size(); ++index) {
    result.namespaces[index] = ::open(kNamespaces[index], O_RDONLY | O_CLOEXEC);
    if (result.namespaces[index] < 0) return "keep the namespaces";
  }
  return nullptr;
}

std::string advice_on_setup(int error) {
  switch (error) {
    case ENOSPC:
      return "an administrator has to raise the sysctls user.max_user_namespaces and user.max_net_namespaces";
    case ENOENT:
    case ENODEV:
      return "an administrator has to load the module tun, or pass that device into the container";
    case EPERM:
    case EACCES:
      return "this system forbids that to this user. Where AppArmor does so, as on Ubuntu 24.04, an "
             "administrator can run `sysctl kernel.apparmor_restrict_unprivileged_userns=0`. Other causes "
             "are "
             "kernel.unprivileged_userns_clone=0, the permissions of /dev/net/tun, and a container's seccomp "
             "profile";
    default:
      return "";
  }
}

/// A process with threads cannot make a user namespace, so a child does. It shares our descriptors.
SetupResult set_up_in_child(const HostConfig& config) {
  void* memory =
      ::mmap(nullptr, sizeof(SetupResult), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) checked(-1, "cannot share memory");
  auto* shared = new (memory) SetupResult;
  const pid_t child = bare_fork(CLONE_FILES);
  if (child == 0) {
    shared->failed_step = set_up_host(config, *shared);
    shared->error = errno;
    ::_exit(0);
  }
  if (child < 0) shared->error = errno;
  if (child > 0) TEMP_FAILURE_RETRY(::waitpid(child, nullptr, 0));
  const SetupResult result = *shared;
  ::munmap(memory, sizeof(SetupResult));
  return result;
}

/// By router. A partition keeps to one thread.
thread_local std::map<RouterId, std::weak_ptr<EndHost>> hosts;

}  // namespace

std::shared_ptr<EndHost> EndHost::of(const Router& router) {
  if (auto host = find(router.id())) return host;
  return find(router.id(), std::make_shared<EndHost>(router.network(), router.id()));
}

std::shared_ptr<EndHost> EndHost::find(RouterId router, const std::shared_ptr<EndHost>& offered) {
  if (auto host = hosts.contains(router) ? hosts[router].lock() : nullptr) return host;
  if (offered) hosts[router] = offered;
  return offered;
}

void EndHost::forget(RouterId router) { hosts.erase(router); }

EndHost::EndHost(const Network& network, RouterId router) {
  // Inside, the user is root, which lets programs such as ping open raw sockets.
  const SetupResult result =
      set_up_in_child({"0 " + std::to_string(::geteuid()) + " 1", "0 " + std::to_string(::getegid()) + " 1",
                       host_name_of(network.vid(router)), ReplacementFile(hosts_file(network)),
                       ReplacementFile(name_services_file()), address_of(router), network.routers() > 64});
  device_ = OwnedDescriptor(result.device);
  statistics_ = OwnedDescriptor(result.statistics);
  for (std::size_t index = 0; index < namespaces_.size(); ++index)
    namespaces_[index] = OwnedDescriptor(result.namespaces[index]);
  if (result.failed_step != nullptr)
    throw_system_error(result.error, std::string("cannot ") + result.failed_step,
                       advice_on_setup(result.error));
}

bool EndHost::enter() const {
  return std::all_of(namespaces_.begin(), namespaces_.end(),
                     [](const OwnedDescriptor& space) { return ::setns(space.get(), 0) == 0; });
}

std::int64_t EndHost::overruns() const {
  constexpr int kTransmitDropColumn = 12;
  std::string table(4096, 0);
  table.resize(static_cast<std::size_t>(checked(::pread(statistics_.get(), table.data(), table.size(), 0),
                                                "cannot read the TUN device's counters")));
  const std::size_t row = table.find(kDevice);
  std::istringstream numbers(row == std::string::npos ? "" : table.substr(row + kDevice.size() + 1));
  std::int64_t number = 0;
  for (int column = 0; column < kTransmitDropColumn; ++column) numbers >> number;
  return number;
}

}  // namespace litebed::exec
