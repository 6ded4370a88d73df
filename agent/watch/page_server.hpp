#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>

namespace litebed::agent {

struct PageRequest {
  bool is_post = false;
  std::string path;
  /// Decoded.
  std::map<std::string, std::string> query{};
  std::string body{};
};

struct PageResponse {
  unsigned status = 200;
  std::string type;
  std::string body;
};

/// An HTTP server on loopback, for one user's browser. It lets a request through only if it has the token in
/// its query, names a loopback Host, and comes from no other Origin. A request that is too long or takes over
/// 5 s is cut off.
class PageServer {
 public:
  /// Runs on a thread of its own, for one request at a time, so it may take long. It must not throw.
  using Handler = std::function<PageResponse(const PageRequest&)>;

  /// `page` is served at /. Port 0 lets the system choose. Throws an InputError if the port cannot be had.
  PageServer(std::uint16_t port, std::string page, Handler handler);
  ~PageServer();

  /// With the token.
  [[nodiscard]] std::string address() const;
  /// Returns when io::interrupted().
  void run();

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace litebed::agent
