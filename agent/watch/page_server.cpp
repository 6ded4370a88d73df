#include "agent/watch/page_server.hpp"

// Asio 1.74 needs this first.
// clang-format off
#include <utility>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
// clang-format on
#include <charconv>
#include <list>

#include <fmt/format.h>
#include <sodium.h>

#include "agent/daemon/asio.hpp"
#include "io/input_error.hpp"
#include "io/system/interruption.hpp"
#include "io/text/strings.hpp"

namespace litebed::agent {
namespace {

namespace http = boost::beast::http;
using asio::ip::tcp;
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using HttpRequest = http::request<http::string_body>;

constexpr auto kLongestRequest = 5s;
constexpr auto kLongestResponse = 30s;
constexpr std::uint32_t kMostHeaderBytes = 8 << 10;
constexpr std::uint64_t kMostBodyBytes = 16 << 10;
constexpr std::size_t kMostConnections = 128;

std::string new_token() {
  if (sodium_init() < 0) throw std::runtime_error("libsodium cannot start");
  std::array<unsigned char, 16> secret{};
  randombytes_buf(secret.data(), secret.size());
  std::array<char, 2 * secret.size() + 1> hex{};
  return sodium_bin2hex(hex.data(), hex.size(), secret.data(), secret.size());
}

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    unsigned char code = 0;
    const char* digits = text.data() + at + 1;
    const bool is_escape = text[at] == '%' && at + 2 < text.size() &&
                           std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    plain += is_escape ? static_cast<char>(code) : text[at] == '+' ? ' ' : text[at];
    at += is_escape ? 2 : 0;
  }
  return plain;
}

PageRequest parse_target(const HttpRequest& message) {
  const std::string target(message.target());
  const std::size_t mark = std::min(target.find('?'), target.size());
  PageRequest request{message.method() == http::verb::post, target.substr(0, mark), {}, message.body()};
  for (const std::string_view pair :
       io::split_at(std::string_view(target).substr(std::min(mark + 1, target.size())), '&')) {
    if (const std::size_t equals = pair.find('='); equals != std::string_view::npos)
      request.query[std::string(pair.substr(0, equals))] = percent_decoded(pair.substr(equals + 1));
  }
  return request;
}

/// Any port will do, since the user may have forwarded another to this one. A page elsewhere whose name leads
/// to loopback has that name as its Host.
bool is_loopback(std::string_view host) {
  if (const std::size_t colon = host.rfind(':');
      colon != std::string_view::npos && io::is_digits(host.substr(colon + 1)))
    host = host.substr(0, colon);
  return io::is_among(host, {"127.0.0.1", "localhost", "[::1]"});
}

PageResponse plain_response(http::status status, const char* text) {
  return {static_cast<unsigned>(status), "text/plain; charset=utf-8", std::string(text) + "\n"};
}

/// One request and its response. Closing the socket ends whatever it waits for.
struct Connection {
  explicit Connection(tcp::socket accepted) : socket(std::move(accepted)) {
    parser.header_limit(kMostHeaderBytes);
    parser.body_limit(kMostBodyBytes);
  }

  tcp::socket socket;
  Clock::time_point deadline = Clock::now() + kLongestRequest;
  boost::beast::flat_buffer buffer{kMostHeaderBytes + kMostBodyBytes};
  http::request_parser<http::string_body> parser;
  http::response<http::string_body> response;
  bool is_admitted = false;
};

}  // namespace

class PageServer::Listener {
 public:
  Listener(std::uint16_t port, std::string page, Handler handler)
      : page_(std::move(page)), handler_(std::move(handler)) {
    try {
      acceptor_ = tcp::acceptor(loop_, {asio::ip::address_v4::loopback(), port});
    } catch (const boost::system::system_error& error) {
      throw InputError(fmt::format("cannot listen on port {}: {}", port, error.code().message()));
    }
  }

  [[nodiscard]] std::string address() const {
    return fmt::format("http://127.0.0.1:{}/?token={}", acceptor_.local_endpoint().port(), token_);
  }

  void run() {
    accept();
    while (!io::interrupted()) {
      loop_.run_for(100ms);
      close_overdue();
    }
  }

 private:
  using ConnectionPointer = std::shared_ptr<Connection>;

  void accept() {
    acceptor_.async_accept([this](const AsioError& error, tcp::socket socket) {
      if (!error) read(std::make_shared<Connection>(std::move(socket)));
      accept();
    });
  }

  /// If there are too many, the oldest that has not shown the token goes too, so that such cannot keep the
  /// user out.
  void close_overdue() {
    std::size_t open = connections_.size();
    connections_.remove_if([&](const std::weak_ptr<Connection>& entry) {
      const ConnectionPointer connection = entry.lock();
      if (connection && Clock::now() < connection->deadline &&
          (connection->is_admitted || open <= kMostConnections))
        return false;
      AsioError ignored;
      if (connection) connection->socket.close(ignored);
      --open;
      return true;
    });
  }

  void read(const ConnectionPointer& connection) {
    connections_.push_back(connection);
    close_overdue();
    http::async_read(
        connection->socket, connection->buffer, connection->parser,
        [this, connection](const AsioError& error, std::size_t /*bytes*/) {
          if (!error) return dispatch(connection);
          const bool is_long = error == http::error::body_limit || error == http::error::header_limit ||
                               error == http::error::buffer_overflow;
          write(connection, is_long
                                ? plain_response(http::status::payload_too_large, "The request is too long.")
                                : plain_response(http::status::bad_request, "That is no HTTP request."));
        });
  }

  [[nodiscard]] std::optional<PageResponse> refusal_of(const HttpRequest& message,
                                                       const PageRequest& request) const {
    const std::string host(message[http::field::host]);
    if (!is_loopback(host) || message.count(http::field::host) != 1)
      return plain_response(http::status::forbidden, "This page is only for 127.0.0.1.");
    if (message.count(http::field::origin) > 0 &&
        std::string(message[http::field::origin]) != "http://" + host)
      return plain_response(http::status::forbidden, "This page serves no other page.");
    const auto token = request.query.find("token");
    if (token == request.query.end() || token->second.size() != token_.size() ||
        sodium_memcmp(token->second.data(), token_.data(), token_.size()) != 0)
      return plain_response(http::status::forbidden,
                            "Open the whole address that `litebed watch` has printed.");
    if (!request.is_post && message.method() != http::verb::get)
      return plain_response(http::status::method_not_allowed, "This page takes only GET and POST.");
    return std::nullopt;
  }

  void dispatch(const ConnectionPointer& connection) {
    PageRequest request = parse_target(connection->parser.get());
    if (auto refusal = refusal_of(connection->parser.get(), request))
      return write(connection, std::move(*refusal));
    connection->is_admitted = true;
    if (request.path == "/" && !request.is_post)
      return write(connection, {200, "text/html; charset=utf-8", page_});
    connection->deadline = Clock::time_point::max();
    // The page has given up on a request that has waited this long, and must not be steered behind its back.
    const auto stale_at = Clock::now() + kLongestRequest;
    asio::post(handler_thread_, [this, held = connection, stale_at, request = std::move(request)]() mutable {
      PageResponse response = Clock::now() < stale_at
                                  ? handler_(request)
                                  : plain_response(http::status::service_unavailable,
                                                   "litebed is waiting for the run or the cluster.");
      asio::post(loop_, [this, held = std::move(held), response = std::move(response)]() mutable {
        write(held, std::move(response));
      });
    });
  }

  static void write(const ConnectionPointer& connection, PageResponse content) {
    auto& response = connection->response;
    response.result(content.status);
    response.set(http::field::content_type, content.type);
    response.set(http::field::cache_control, "no-store");
    response.set(
        "Content-Security-Policy",
        "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    response.set("Referrer-Policy", "same-origin");
    response.set("X-Content-Type-Options", "nosniff");
    response.keep_alive(false);
    response.body() = std::move(content.body);
    response.prepare_payload();
    connection->deadline = Clock::now() + (connection->is_admitted ? kLongestResponse : kLongestRequest);
    http::async_write(connection->socket, response,
                      [connection](const AsioError& /*error*/, std::size_t /*bytes*/) {});
  }

  std::string token_ = new_token();
  std::string page_;
  Handler handler_;
  asio::io_context loop_{1};
  tcp::acceptor acceptor_{loop_};
  /// Oldest first.
  std::list<std::weak_ptr<Connection>> connections_;
  asio::thread_pool handler_thread_{1};
};

PageServer::PageServer(std::uint16_t port, std::string page, Handler handler)
    : listener_(std::make_unique<Listener>(port, std::move(page), std::move(handler))) {}

PageServer::~PageServer() = default;

std::string PageServer::address() const { return listener_->address(); }

void PageServer::run() { listener_->run(); }

}  // namespace litebed::agent
