#include "srouter/engine/active_part.hpp"

#include <stdexcept>

namespace litebed::srouter {

void refuse_migration(const std::string& reason) {
  const std::string description = active_part.description();
  active_part.leave();
  throw Pinned(description + " " + reason);
}

void transfer_part(State& state, Part& part) {
  active_part.count_step();
  // Each part has a buffer of its own, so that one that loads more or less than it saved gets the error
  // itself.
  std::string bytes;
  if (state.loading()) state(bytes);
  State own = state.nested(bytes);
  try {
    if (!part.transfer(own)) refuse_migration("cannot save its state");
  } catch (const CannotSave& reason) {
    refuse_migration(std::string("cannot save its state: ") + reason.what());
  }
  if (!own.exhausted()) throw std::logic_error("it loaded less than it had saved");
  active_part.leave();
  if (!state.loading()) state(bytes);
}

void rethrow_with_blame() {
  if (active_part.part() == nullptr) throw;
  const std::string description = active_part.description();
  active_part.reset();
  try {
    throw;
  } catch (const std::exception& error) {
    throw std::runtime_error(description + " failed: " + error.what());
  } catch (...) {
    throw std::runtime_error(description + " threw something that is no std::exception");
  }
}

}  // namespace litebed::srouter
