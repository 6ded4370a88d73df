#pragma once

#include <array>
#include <optional>

#include "agent/protocol/cluster_key.hpp"

namespace litebed::agent {

/// One end of a TCP connection that carries whole messages, encrypted and authenticated. No call waits, and
/// the caller's own thread does all the work.
///
/// Each end first sends a fresh X25519 key. The session keys are a hash of that exchange, keyed with the
/// cluster's secret, so only a holder of the secret can send or read a message. A message is its length and
/// its ChaCha20-Poly1305 ciphertext, with its number as the nonce, so none can be lost or replayed unnoticed.
/// Whatever fails to verify closes the stream.
class SecureStream {
 public:
  enum class Role : std::uint8_t { connects, accepts };

  /// The first message in each direction may have at most this many bytes, since its sender is unknown.
  static constexpr std::size_t kLongestFirstMessage = 256;

  /// `socket` does not block, and may still be connecting. `key` must outlive the stream.
  SecureStream(io::Descriptor socket, Role role, const ClusterKey& key);

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  /// The session keys are agreed, so send() may be called.
  [[nodiscard]] bool has_keys() const { return has_keys_; }
  /// Nothing more will arrive.
  [[nodiscard]] bool is_closed() const { return closed_; }
  [[nodiscard]] bool has_unsent() const { return !unsent_.empty(); }

  /// What the socket does not take at once is queued without a limit. False if the connection is gone.
  bool send(std::string_view message);
  /// Call it when the socket is writable. False if the connection is gone.
  bool flush();
  /// Call it when the socket is readable. Returns the messages that are complete.
  std::vector<std::string> read();

 private:
  using Key = std::array<unsigned char, 32>;

  bool agree_on_keys(std::string_view their_key);
  /// Takes the next message off the front of `input`, if it is complete and genuine.
  std::optional<std::string> decrypt_next(std::string_view& input);

  io::Descriptor socket_;
  Role role_;
  const ClusterKey& cluster_key_;
  Key public_key_{};
  Key secret_key_{};
  Key sending_key_{};
  Key receiving_key_{};
  bool has_keys_ = false;
  bool closed_ = false;
  bool broken_ = false;
  std::uint64_t sent_ = 0;
  std::uint64_t received_ = 0;
  std::string unread_;
  std::string unsent_;
  /// How much of `unsent_` the socket has taken.
  std::size_t flushed_ = 0;
};

}  // namespace litebed::agent
