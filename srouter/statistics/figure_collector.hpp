#pragma once

#include <cmath>

#include <litebed/report.hpp>

#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {

/// Implements the SDK's `Report` for one part at one router: each call appends a Figure. Figures are combined
/// only when the results are written, in the order of the routers, so that the placement cannot change a sum.
class FigureCollector final : public Report {
 public:
  FigureCollector(std::vector<Figure>& figures, std::uint32_t application, RouterId router)
      : figures_(figures), application_(application), router_(router) {}

  void add(Name figure, std::int64_t amount) override { append(figure, Figure::Kind::count).count = amount; }
  void mean(Name figure, double sum, double count) override {
    if (count == 0 && sum != 0 && std::isfinite(sum)) {
      append(figure, Figure::Kind::addend).measurement = sum;
      return;
    }
    const bool defined = count > 0 && std::isfinite(sum / count);
    Figure& added = append(figure, defined ? Figure::Kind::measurement : Figure::Kind::undefined);
    added.measurement = defined ? sum / count : 0;
    added.weight = count;
  }
  void peak(Name figure, double value) override {
    append(figure, std::isfinite(value) ? Figure::Kind::peak : Figure::Kind::undefined).measurement = value;
  }

  void set_for(ObjectId object, Name figure, double value) override {
    Figure& added = append(figure, Figure::Kind::for_object);
    added.count = object;
    added.measurement = value;
  }
  void warn(std::string_view text) override { append(Name::of(text), Figure::Kind::warning); }

 private:
  Figure& append(Name figure, Figure::Kind kind) {
    return figures_.emplace_back(Figure{application_, router_, std::string(figure.text()), kind});
  }

  std::vector<Figure>& figures_;
  std::uint32_t application_;
  RouterId router_;
};

}  // namespace litebed::srouter
