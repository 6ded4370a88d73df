#include "python/bridge/handles.hpp"

namespace litebed::python {
namespace {

/// The running part's stream, or one that a part has made from a seed.
struct RandomHandle {
  RouterHandle router{};
  std::optional<Random> own{};

  Random* operator->() {
    if (own) return &*own;
    Queue* queue = Call::innermost_context().queue;
    return queue != nullptr ? &queue->random() : &router->random();
  }
};

using SavedRandom = std::tuple<std::optional<std::uint64_t>>;

SavedRandom save_random(const RandomHandle& self) {
  return self.own ? SavedRandom(std::bit_cast<std::uint64_t>(*self.own)) : SavedRandom();
}

RandomHandle load_random(SavedRandom saved) {
  const auto& [bits] = saved;
  return bits ? RandomHandle{.own = std::bit_cast<Random>(*bits)} : RandomHandle{};
}

}  // namespace

py::object random_at(const RouterHandle& router) { return handle_at<RandomHandle>(router); }

void bind_random(py::module_& module) {
  using namespace py::literals;
  py::class_<RandomHandle>(module, "Random")
      .def(py::init([](std::uint64_t seed, std::uint64_t owner, std::string_view purpose) {
             return RandomHandle{.own = Random(seed, owner, Name::of(purpose))};
           }),
           "seed"_a, "owner"_a, "purpose"_a)
      .def("bits", [](RandomHandle& self) { return self->operator()(); })
      .def("uniform", [](RandomHandle& self) { return self->uniform(); })
      .def(
          "below",
          [](RandomHandle& self, std::uint64_t bound) {
            if (bound == 0) throw py::value_error("there is no number below 0 to draw");
            return self->below(bound);
          },
          "bound"_a.noconvert())
      .def(
          "chance", [](RandomHandle& self, double probability) { return self->chance(probability); },
          "probability"_a)
      .def(
          "exponential", [](RandomHandle& self, double rate) { return self->exponential(rate); }, "rate"_a)
      .def(py::pickle(&save_random, &load_random));
}

}  // namespace litebed::python
