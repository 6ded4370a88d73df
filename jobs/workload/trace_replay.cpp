#include "jobs/workload/trace_replay.hpp"

#include <algorithm>

namespace litebed::jobs {

using srouter::Request;

Time offset_in_tie(std::uint64_t position, std::uint64_t count, Time spread) {
  __extension__ using Wide = unsigned __int128;
  // A division of 128 bits takes several times as long.
  if (Time::rep product = 0; !__builtin_mul_overflow(position, spread.count(), &product))
    return Time(static_cast<std::uint64_t>(product) / count);
  return Time(static_cast<Time::rep>(Wide{position} * static_cast<std::uint64_t>(spread.count()) / count));
}

std::size_t TraceReplay::read(std::span<Request> batch) {
  batch = batch.first(std::min<std::uint64_t>(batch.size(), total_ - next_));
  load(next_, batch);
  if (stored_.spread > Time::zero()) spread_ties(batch);
  const auto places = static_cast<std::uint32_t>(routers_.size());
  std::uint64_t turn = next_ % places;
  for (Request& request : batch) {
    request.client = routers_[stored_.has_clients ? request.client % places : turn];
    turn = turn + 1 == places ? 0 : turn + 1;
    if (rate_ > 0) request.time = from_seconds(static_cast<double>(next_) / rate_);
    ++next_;
  }
  return batch.size();
}

void TraceReplay::load(std::uint64_t first, std::span<Request> batch) const {
  if (stored_.file->read_at(first * sizeof(Request), {reinterpret_cast<char*>(batch.data()),
                                                      batch.size_bytes()}) != batch.size_bytes())
    throw std::runtime_error("the temporary copy of the trace was cut short");
}

std::uint64_t TraceReplay::search(std::uint64_t first, Time time) const {
  const auto is_earlier = [&](std::uint64_t index) {
    Request request;
    load(index, {&request, 1});
    return request.time < time;
  };
  // Most ties are short, so the range first doubles from `first`, and is then halved.
  std::uint64_t end = first;
  for (std::uint64_t step = 1; end < stored_.count && is_earlier(end); step *= 2) {
    first = end + 1;
    end = std::min(end + step, stored_.count);
  }
  while (first < end) {
    const std::uint64_t middle = first + (end - first) / 2;
    is_earlier(middle) ? first = middle + 1 : end = middle;
  }
  return first;
}

void TraceReplay::spread_ties(std::span<Request> batch) {
  for (std::size_t at = 0; at < batch.size(); ++at) {
    const std::uint64_t index = next_ + at;
    const Time time = batch[at].time;
    if (index < tie_begin_ || index >= tie_end_) {
      // After a migration, the replay may start inside a tie.
      tie_begin_ = index == tie_end_ ? index : search(0, time);
      std::size_t end = at + 1;
      while (end < batch.size() && batch[end].time == time) ++end;
      tie_end_ = end < batch.size() ? next_ + end : search(next_ + end, time + Time(1));
    }
    batch[at].time += offset_in_tie(index - tie_begin_, tie_end_ - tie_begin_, stored_.spread);
  }
}

}  // namespace litebed::jobs
