// Reference implementations of the replacement policies, which follow their definitions with no regard for
// speed.
#pragma once

#include <algorithm>
#include <cctype>
#include <functional>
#include <map>
#include <string>
#include <utility>

namespace litebed::test {

/// Lists of objects are strings, oldest first. Each function takes a request and says whether it hit.
class NaiveCache {
 public:
  NaiveCache(int capacity, bool by_size) : capacity_(capacity), by_size_(by_size) {}

  bool lru(char object) {
    return serve(
        object, [&] { renew(low_, object); }, [&] { shift(low_); });
  }
  bool fifo(char object) {
    return serve(
        object, [] {}, [&] { shift(low_); });
  }
  bool climb(char object) {
    const std::size_t place = low_.find(object);
    const auto rise = [&] { std::swap(low_[place], low_[std::min(place + 1, low_.size() - 1)]); };
    const bool hit = serve(object, rise, [&] { shift(low_); });
    if (!hit && has(low_, object)) std::rotate(low_.begin(), low_.end() - 1, low_.end());
    return hit;
  }
  bool lfu(char object) { return by_rank(object, false, 1); }
  bool lfu_da(char object) { return by_rank(object, true, 1); }
  bool gdsf(char object) { return by_rank(object, true, by_size_ ? 100 * size(object) : 1); }

  bool perfect_lfu(char object) {
    ++rank_[object];
    if (!has(low_, object) && !low_.empty() && !fits(object) && rank_[object] <= rank_[lowest()])
      return false;
    return serve(
        object, [&] { renew(low_, object); }, [&] { std::erase(low_, lowest()); });
  }

  bool sieve(char object) {
    return serve(
        object, [&] { uses_[object] = 1; },
        [&] {
          for (; std::exchange(uses_[low_[hand_]], 0) == 1;) hand_ = (hand_ + 1) % low_.size();
          low_.erase(hand_, 1);
          if (hand_ == low_.size()) hand_ = 0;
        });
  }

  bool clock(char object) {
    return serve(
        object, [&] { uses_[object] = 1; },
        [&] {
          while (std::exchange(uses_[low_[0]], 0) == 1) renew(low_, low_[0]);
          shift(low_);
        });
  }

  bool two_q(char object) {
    const double in = by_size_ ? capacity_ / 4.0 : std::max(1, capacity_ / 4);
    const double out = by_size_ ? capacity_ / 2.0 : std::max(1, capacity_ / 2);
    if (room({object}) > std::max(1.0, in)) return false;
    const bool returns = std::erase(low_ghosts_, object) > 0;
    const auto use = [&] {
      if (has(high_, object)) renew(high_, object);
    };
    const auto evict = [&] {
      if (room(low_) <= in && !high_.empty()) return void(shift(high_));
      for (low_ghosts_ += shift(low_); room(low_ghosts_) > out;) shift(low_ghosts_);
    };
    return serve(object, use, evict, returns ? &high_ : &low_);
  }

  /// With 25% for the HIR objects, and no sizes. `high_` has the LIR objects, and `window_` is the stack.
  bool lirs(char object) {
    const int most_lir = capacity_ - std::max(1, capacity_ / 4);
    const bool hit = has(low_ + high_, object);
    if (!hit && !fits(object)) low_ghosts_ += shift(low_);
    std::erase(low_, object);
    std::erase(low_ghosts_, object);
    renew(has(window_, object) || (!hit && room(high_) < most_lir) ? high_ : low_, object);
    renew(window_, object);
    if (room(high_) > most_lir) low_ += shift(high_);
    while (!window_.empty() && !has(high_, window_[0])) shift(window_);
    while (room(window_) > 2 * capacity_) std::erase(window_, shift(low_ghosts_));
    return hit;
  }

  /// For a cache that is small enough to compare all.
  bool hyperbolic(char object) {
    ++seen_;
    const auto priority = [&](char held) { return uses_[held] / (seen_ - rank_[held]); };
    const bool hit = serve(
        object, [&] { ++uses_[object]; },
        [&] {
          low_.erase(std::min_element(low_.begin(), low_.end(),
                                      [&](char a, char b) { return priority(a) < priority(b); }));
        });
    if (!hit) std::tie(uses_[object], rank_[object]) = std::pair(1, seen_);
    return hit;
  }

  bool slru(char object) {
    return serve(
        object, [&] { protect(object, capacity_ / 2); }, [&] { shift(low_.empty() ? high_ : low_); });
  }

  /// With a small queue of 25%.
  bool s3_fifo(char object) {
    const double small = by_size_ ? capacity_ / 4.0 : std::max(1, capacity_ / 4);
    if (room({object}) > std::max(1.0, small)) return false;
    const bool returns = std::erase(low_ghosts_, object) > 0;
    const auto evict = [&] {
      for (const bool from_small = room(high_) <= capacity_ - small; from_small && !low_.empty();) {
        const char oldest = shift(low_);
        if (std::exchange(uses_[oldest], 0) >= 2) {
          high_ += oldest;
          continue;
        }
        for (low_ghosts_ += oldest; room(low_ghosts_) > capacity_ - small;) shift(low_ghosts_);
        return;
      }
      for (char oldest = shift(high_); uses_[oldest] > 0; oldest = shift(high_)) {
        --uses_[oldest];
        high_ += oldest;
      }
    };
    return serve(
        object, [&] { uses_[object] = std::min(3, uses_[object] + 1); }, evict, returns ? &high_ : &low_);
  }

  /// The four cases of the paper, which knows no sizes.
  bool arc(char object) {
    if (has(low_ + high_, object)) {
      protect(object, capacity_);
      return true;
    }
    const auto replace = [&] {
      const bool from_low =
          !low_.empty() && (room(low_) > target_ || (has(high_ghosts_, object) && room(low_) == target_));
      (from_low ? low_ghosts_ : high_ghosts_) += shift(from_low ? low_ : high_);
    };
    const double low = room(low_ghosts_);
    const double high = room(high_ghosts_);
    if (has(low_ghosts_ + high_ghosts_, object)) {
      target_ += has(low_ghosts_, object) ? std::max(1.0, high / low) : -std::max(1.0, low / high);
      target_ = std::clamp<double>(target_, 0, capacity_);
      replace();
      std::erase(low_ghosts_, object);
      std::erase(high_ghosts_, object);
      high_ += object;
      return false;
    }
    const double all = room(low_ + high_) + low + high;
    if (room(low_) == capacity_) {
      shift(low_);
    } else if (all >= capacity_) {
      if (room(low_) + low == capacity_) {
        shift(low_ghosts_);
      } else if (all == 2 * capacity_) {
        shift(high_ghosts_);
      }
      replace();
    }
    low_ += object;
    return false;
  }

  /// With a window of 25%, exact counts in place of the sketch, and no sizes.
  bool w_tiny_lfu(char object) {
    const int window = std::max(1, capacity_ / 4);
    uses_[object] = std::min(15, uses_[object] + 1);
    if (++seen_ == 10 * capacity_) {
      for (auto& [other, count] : uses_) count /= 2;
      seen_ /= 2;
    }
    const bool hit = has(window_ + low_ + high_, object);
    if (has(low_ + high_, object)) {
      protect(object, std::max(1, (capacity_ - window) * 4 / 5));
      return hit;
    }
    renew(window_, object);
    if (room(window_) <= window) return hit;
    const char candidate = shift(window_);
    std::string& victims = low_.empty() ? high_ : low_;
    if (room(low_ + high_) == capacity_ - window) {
      if (victims.empty() || uses_[candidate] <= uses_[victims[0]]) return hit;
      shift(victims);
    }
    low_ += candidate;
    return hit;
  }

 private:
  static int size(char object) { return std::isupper(object) != 0 ? 3 : 1; }
  static bool has(const std::string& list, char object) { return list.find(object) != std::string::npos; }
  static void renew(std::string& list, char object) {
    std::erase(list, object);
    list += object;
  }
  static char shift(std::string& list) {
    const char first = list.at(0);
    list.erase(0, 1);
    return first;
  }
  [[nodiscard]] int room(const std::string& list) const {
    int sum = 0;
    for (const char object : list) sum += by_size_ ? size(object) : 1;
    return sum;
  }
  [[nodiscard]] bool fits(char object) const { return room(low_ + high_ + object) <= capacity_; }
  char lowest() {
    return *std::min_element(low_.begin(), low_.end(),
                             [this](char a, char b) { return rank_[a] < rank_[b]; });
  }
  void protect(char object, int most) {
    std::erase(low_, object);
    for (renew(high_, object); room(high_) > most;) low_ += shift(high_);
  }

  bool serve(char object, const std::function<void()>& use, const std::function<void()>& evict,
             std::string* into = nullptr) {
    if (has(low_ + high_, object)) {
      use();
      return true;
    }
    if (room({object}) > capacity_) return false;
    while (!fits(object)) evict();
    (into == nullptr ? low_ : *into) += object;
    return false;
  }

  bool by_rank(char object, bool ages, double cost) {
    const bool hit = serve(
        object, [&] { renew(low_, object); },
        [&] {
          if (ages) age_ = rank_[lowest()];
          std::erase(low_, lowest());
        });
    uses_[object] = hit ? uses_[object] + 1 : 1;
    rank_[object] = age_ + uses_[object] / cost;
    return hit;
  }

  int capacity_;
  bool by_size_;
  std::string low_, high_, window_, low_ghosts_, high_ghosts_;
  std::map<char, int> uses_;
  std::map<char, double> rank_;
  std::size_t hand_ = 0;
  double age_ = 0;
  double target_ = 0;
  int seen_ = 0;
};

}  // namespace litebed::test
