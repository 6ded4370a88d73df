#include "jobs/workload/first_requests.hpp"

namespace litebed::jobs {
namespace {

/// Passes on another stream's requests until a given number is reached.
class FirstRequests final : public srouter::RequestStream {
 public:
  FirstRequests(std::uint64_t count, std::unique_ptr<srouter::RequestStream> stream)
      : left_(count), stream_(std::move(stream)) {}

  std::size_t read(std::span<srouter::Request> batch) override {
    const std::size_t count = left_ == 0 ? 0 : stream_->read(batch.first(std::min(batch.size(), left_)));
    left_ -= count;
    return count;
  }

  void transfer(State& state) override {
    state(left_);
    if (stream_) state(*stream_);
  }

 private:
  std::uint64_t left_;
  std::unique_ptr<srouter::RequestStream> stream_;
};

}  // namespace

std::unique_ptr<srouter::RequestStream> first_requests(std::uint64_t count,
                                                       std::unique_ptr<srouter::RequestStream> stream) {
  return std::make_unique<FirstRequests>(count, std::move(stream));
}

}  // namespace litebed::jobs
