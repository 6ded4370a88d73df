#include "agent/client/downloader.hpp"

#include <fmt/format.h>

#include "agent/protocol/job_files.hpp"
#include "io/system/digest.hpp"

namespace litebed::agent {

void Downloader::prefetch(std::span<const RunStatus> runs) {
  constexpr std::uint64_t kSmall = 16 << 10;
  std::vector<ReadFile> requests;
  for (const RunStatus& run : runs) {
    for (const InstanceStatus& instance : run.instances) {
      for (const auto& [file, digest] : instance.files) {
        if (instance.size <= kSmall && requests.size() < Client::kMostAtOnce)
          requests.push_back({{job_, file}});
      }
    }
  }
  prefetched_ = client_.try_to_read(requests);
}

Path Downloader::get(const std::string& file, const std::string& digest) {
  constexpr unsigned kMaxRetries = 4;
  for (unsigned retry = 0;; ++retry) {
    try {
      return get_copy(file, digest, retry);
    } catch (const RequestFailed& failure) {
      if (retry == kMaxRetries)
        throw RequestFailed(fmt::format("cannot get the file {} of job {}: {}", file, job_, failure.what()));
      client_.sleep(std::chrono::milliseconds(100 * retry));
    }
  }
}

Path Downloader::get_copy(const std::string& file, const std::string& digest, unsigned copy) {
  auto prefetched = prefetched_.extract(file);
  std::string piece =
      prefetched ? std::move(prefetched.mapped()) : client_.ask(ReadFile{{job_, file, 0}, copy}).bytes;
  const Path& path = piece.size() < kPieceSize ? small_ : large_;
  const io::File target(path, io::File::Mode::replace);
  io::Digest received;
  for (std::uint64_t offset = kPieceSize;; offset += kPieceSize) {
    target.write(piece);
    received.add(piece);
    if (piece.size() < kPieceSize) break;
    piece = client_.ask(ReadFile{{job_, file, offset}, copy}).bytes;
  }
  target.confirm();
  if (received.hex() != digest) throw RequestFailed("it is damaged: its checksum is wrong");
  return path;
}

}  // namespace litebed::agent
