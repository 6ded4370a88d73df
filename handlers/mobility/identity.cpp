#include "handlers/mobility/identity.hpp"

#include <sodium.h>

namespace litebed::handlers::mobility {
namespace {

using PublicKey = std::array<unsigned char, crypto_sign_PUBLICKEYBYTES>;

/// The payload of a kAttach.
struct Proof {
  PublicKey key;
  std::array<unsigned char, crypto_sign_BYTES> signature;
};

EndPointName name_of(const PublicKey& key) {
  EndPointName name = 0;
  std::memcpy(&name, key.data(), sizeof name);
  return name;
}

auto claim_of(const Packet& attach, RouterId router) {
  const std::array<std::int64_t, 3> words{attach.field(kName), attach.field(kVersion), router};
  std::array<unsigned char, sizeof words> bytes{};
  std::memcpy(bytes.data(), words.data(), sizeof words);
  return bytes;
}

}  // namespace

Identity::Identity(std::uint64_t key_seed) {
  if (sodium_init() < 0) throw std::runtime_error("libsodium does not start");
  std::array<unsigned char, crypto_sign_SEEDBYTES> seed{};
  std::memcpy(seed.data(), &key_seed, sizeof key_seed);
  crypto_sign_seed_keypair(public_key_.data(), secret_key_.data(), seed.data());
}

EndPointName Identity::name() const { return name_of(public_key_); }

void Identity::sign(Packet& attach, RouterId router) const {
  const auto claim = claim_of(attach, router);
  Proof proof{public_key_, {}};
  crypto_sign_detached(proof.signature.data(), nullptr, claim.data(), claim.size(), secret_key_.data());
  attach.payload.resize(sizeof proof);
  std::memcpy(attach.payload.data(), &proof, sizeof proof);
  attach.size.count += sizeof proof;
}

bool Identity::verify(const Packet& attach, RouterId router) {
  Proof proof{};
  if (attach.payload.size() != sizeof proof) return false;
  std::memcpy(&proof, attach.payload.data(), sizeof proof);
  const auto claim = claim_of(attach, router);
  return name_of(proof.key) == attach.field(kName) &&
         crypto_sign_verify_detached(proof.signature.data(), claim.data(), claim.size(), proof.key.data()) ==
             0;
}

}  // namespace litebed::handlers::mobility
