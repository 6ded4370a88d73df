#include "agent/protocol/cluster_key.hpp"

#include <array>

#include <zmq.h>

#include "io/input_error.hpp"

namespace litebed::agent {
namespace {

constexpr std::size_t kKeyLength = 40;
constexpr std::string_view kHeading = "litebed key 1\n";
using KeyText = std::array<char, kKeyLength + 1>;

}  // namespace

ClusterKey ClusterKey::generate() {
  KeyText public_part{};
  KeyText secret{};
  if (zmq_curve_keypair(public_part.data(), secret.data()) != 0)
    io::throw_errno("this ZeroMQ cannot make CURVE keys");
  return ClusterKey(secret.data());
}

ClusterKey::ClusterKey(std::string secret) : secret_(std::move(secret)) {
  KeyText public_part{};
  if (secret_.size() != kKeyLength || zmq_curve_public(public_part.data(), secret_.c_str()) != 0) {
    throw InputError("the cluster's key is damaged");
  }
  public_ = public_part.data();
}

ClusterKey ClusterKey::load(const Path& file) {
  using std::filesystem::perms;
  const std::string text = io::read_file(file);
  if ((std::filesystem::status(file).permissions() & (perms::group_all | perms::others_all)) != perms::none) {
    throw InputError("others can read the cluster's key; run chmod 600 on " + file.string());
  }
  if (!text.starts_with(kHeading)) throw InputError(file.string() + " is no key that this litebed can read");
  return ClusterKey(text.substr(kHeading.size(), kKeyLength));
}

void ClusterKey::save(const Path& file) const {
  io::write_file_durably(file, std::string(kHeading) + secret_ + "\n", io::File::Mode::secret);
}

}  // namespace litebed::agent
