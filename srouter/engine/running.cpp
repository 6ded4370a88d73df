#include "srouter/engine/running.hpp"

#include <stdexcept>

namespace litebed::srouter {

void rethrow_with_blame() {
  if (running.part == nullptr) throw;
  std::string culprit;
  running.describe([&](const char* piece) { culprit += piece; });
  running = {};
  try {
    throw;
  } catch (const std::exception& error) {
    throw std::runtime_error(culprit + " failed: " + error.what());
  } catch (...) {
    throw std::runtime_error(culprit + " threw something that is no std::exception");
  }
}

}  // namespace litebed::srouter
