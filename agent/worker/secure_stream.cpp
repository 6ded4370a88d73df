#include "agent/worker/secure_stream.hpp"

#include <cstring>

#include <sodium.h>
#include <sys/socket.h>

namespace litebed::agent {
namespace {

using MessageLength = std::uint64_t;
using Nonce = std::array<unsigned char, crypto_aead_chacha20poly1305_ietf_NPUBBYTES>;
constexpr std::size_t kTagSize = crypto_aead_chacha20poly1305_ietf_ABYTES;

Nonce nonce_of(std::uint64_t number) {
  Nonce nonce{};
  std::memcpy(nonce.data(), &number, sizeof number);
  return nonce;
}

const unsigned char* as_bytes(const char* text) { return reinterpret_cast<const unsigned char*>(text); }
unsigned char* as_bytes(char* text) { return reinterpret_cast<unsigned char*>(text); }

}  // namespace

SecureStream::SecureStream(io::Descriptor socket, Role role, const ClusterKey& key)
    : socket_(std::move(socket)), role_(role), cluster_key_(key) {
  if (sodium_init() < 0) throw std::runtime_error("libsodium cannot start");
  crypto_kx_keypair(public_key_.data(), secret_key_.data());
  unsent_.assign(public_key_.begin(), public_key_.end());
  flush();
}

bool SecureStream::agree_on_keys(std::string_view their_key) {
  const auto exchange =
      role_ == Role::connects ? crypto_kx_client_session_keys : crypto_kx_server_session_keys;
  if (exchange(receiving_key_.data(), sending_key_.data(), public_key_.data(), secret_key_.data(),
               as_bytes(their_key.data())) != 0)
    return false;
  sodium_memzero(secret_key_.data(), secret_key_.size());
  const std::string& secret = cluster_key_.secret();
  for (Key* key : {&receiving_key_, &sending_key_}) {
    const Key exchanged = *key;
    crypto_generichash(key->data(), key->size(), exchanged.data(), exchanged.size(), as_bytes(secret.data()),
                       secret.size());
  }
  return true;
}

bool SecureStream::send(std::string_view message) {
  if (closed_ || broken_ || !has_keys_) return false;
  const bool socket_is_full = has_unsent();
  const MessageLength length = message.size();
  const std::size_t start = unsent_.size();
  unsent_.resize(start + sizeof length + length + kTagSize);
  std::memcpy(&unsent_[start], &length, sizeof length);
  crypto_aead_chacha20poly1305_ietf_encrypt(as_bytes(&unsent_[start + sizeof length]), nullptr,
                                            as_bytes(message.data()), length, nullptr, 0, nullptr,
                                            nonce_of(sent_++).data(), sending_key_.data());
  return socket_is_full || flush();
}

bool SecureStream::flush() {
  while (flushed_ < unsent_.size() && !broken_) {
    const ssize_t taken = ::send(socket_.get(), &unsent_[flushed_], unsent_.size() - flushed_, MSG_NOSIGNAL);
    if (taken < 0 && errno == EAGAIN) {
      if (flushed_ > unsent_.size() / 2) unsent_.erase(0, std::exchange(flushed_, 0));
      return true;
    }
    broken_ = taken < 0 && errno != EINTR;
    if (taken > 0) flushed_ += static_cast<std::size_t>(taken);
  }
  unsent_.clear();
  flushed_ = 0;
  return !broken_;
}

std::vector<std::string> SecureStream::read() {
  std::array<char, 1 << 16> block;
  const ssize_t got = ::recv(socket_.get(), block.data(), block.size(), 0);
  if (got <= 0) {
    closed_ = closed_ || got == 0 || (errno != EAGAIN && errno != EINTR);
    return {};
  }
  unread_.append(block.data(), static_cast<std::size_t>(got));
  std::string_view input = unread_;
  if (!has_keys_ && input.size() >= public_key_.size()) {
    has_keys_ = agree_on_keys(input);
    closed_ = !has_keys_;
    input.remove_prefix(public_key_.size());
  }
  std::vector<std::string> messages;
  while (auto message = decrypt_next(input)) messages.push_back(std::move(*message));
  unread_.erase(0, unread_.size() - input.size());
  return messages;
}

std::optional<std::string> SecureStream::decrypt_next(std::string_view& input) {
  MessageLength length = 0;
  if (closed_ || !has_keys_ || input.size() < sizeof length + kTagSize) return std::nullopt;
  std::memcpy(&length, input.data(), sizeof length);
  closed_ = received_ == 0 && length > kLongestFirstMessage;
  if (closed_ || input.size() - sizeof length - kTagSize < length) return std::nullopt;
  std::string message(length, 0);
  closed_ = crypto_aead_chacha20poly1305_ietf_decrypt(
                as_bytes(message.data()), nullptr, nullptr, as_bytes(&input[sizeof length]),
                length + kTagSize, nullptr, 0, nonce_of(received_++).data(), receiving_key_.data()) != 0;
  input.remove_prefix(sizeof length + length + kTagSize);
  return closed_ ? std::nullopt : std::optional(std::move(message));
}

}  // namespace litebed::agent
