#include "agent/daemon/network_cards.hpp"

#include <algorithm>
#include <fstream>
#include <optional>
#include <sstream>

#include "io/text/strings.hpp"

namespace litebed::agent {

bool NetworkCards::has(const std::string& card, const char* entry) const {
  std::error_code hidden;
  return std::filesystem::exists(root_ / "sys/class/net" / card / entry, hidden);
}

double NetworkCards::speed() const {
  double megabits = 0;
  std::error_code none;
  for (const auto& card : std::filesystem::directory_iterator(root_ / "sys/class/net", none)) {
    const std::string name = card.path().filename();
    if (!has(name, "device") && !has(name, "bonding")) continue;
    if (double claimed = 0; std::ifstream(card.path() / "speed") >> claimed)
      megabits = std::max(megabits, claimed);
  }
  return 1e6 * (megabits > 0 ? megabits : 10'000);
}

double NetworkCards::bytes() const {
  constexpr int kReceived = 0;
  constexpr int kSent = 8;
  double of_all = 0;
  std::optional<double> of_real_cards;
  std::ifstream lines(root_ / "proc/net/dev");
  for (std::string line; std::getline(lines, line);) {
    const std::size_t colon = line.find(':');
    const std::string name(io::trimmed(std::string_view(line).substr(0, colon)));
    if (colon == std::string::npos || name == "lo") continue;
    std::istringstream numbers(line.substr(colon + 1));
    double sum = 0;
    double number = 0;
    for (int column = 0; numbers >> number; ++column)
      sum += column == kReceived || column == kSent ? number : 0;
    of_all += sum;
    if (has(name, "device")) of_real_cards = of_real_cards.value_or(0) + sum;
  }
  return of_real_cards.value_or(of_all);
}

}  // namespace litebed::agent
