#include "python/bridge/instance.hpp"

namespace litebed::python {
namespace {

#define LITEBED_PYTHON_TEXT(name) #name,
constexpr std::array kHookNames{LITEBED_PYTHON_HOOKS(LITEBED_PYTHON_TEXT)};

}  // namespace

Instance::Instance(py::object object) : object_(std::move(object)) { find_hooks(); }

void Instance::find_hooks() {
  const Call call;
  for (std::size_t hook = 0; hook < overridden_.size(); ++hook)
    overridden_[hook] = overrides(object_, static_cast<Hook>(hook));
}

Instance::~Instance() {
  const Call call;
  held_.clear();
  object_ = {};
}

bool Instance::overrides(py::handle object, Hook hook) {
  const py::object method = py::getattr(object, name_of(hook), py::none());
  return !method.is_none() &&
         !py::getattr(method, "default_of", py::none()).is(py::getattr(method, "__func__", method));
}

py::handle Instance::name_of(Hook hook) {
  static const auto names = [] {
    std::array<py::handle, kHookNames.size()> interned;
    std::transform(kHookNames.begin(), kHookNames.end(), interned.begin(), PyUnicode_InternFromString);
    return interned;
  }();
  return names[static_cast<std::size_t>(hook)];
}

void Instance::refuse_result(py::handle result, Hook hook, const std::string& expected) {
  throw std::logic_error(kHookNames[static_cast<std::size_t>(hook)] + ("() has to return " + expected) +
                         ", and returned " + describe(result));
}

// A forgotten `return` must not pass for a no, nor a verdict or a probability for a yes.
bool Instance::truth_of(py::handle result, Hook hook) {
  if (result.ptr() == Py_True || result.ptr() == Py_False) return result.ptr() == Py_True;
  for (const bool answer : {false, true}) {
    if (PyFloat_Check(result.ptr()) == 0 && with_traceback([&] { return result.equal(py::bool_(answer)); }))
      return answer;
  }
  refuse_result(result, hook, "True or False");
}

std::uint64_t Instance::number_from(py::handle result, Hook hook, std::uint64_t most) {
  try {
    return whole_number(result, "", most);
  } catch (const std::exception&) {
    refuse_result(result, hook, "a whole number from 0 to " + std::to_string(most));
  }
}

Traits Instance::own_traits() const {
  if (!has(Hook::traits)) return {};
  const Call call;
  return with_traceback([this] { return traits_from_python(invoke(Hook::traits)); });
}

bool Instance::transfer_attributes(State& state) {
  const Call call({.router = router_});
  held_.transfer(state);
  py::list referents = held_.list();
  referents.append(object_);
  for (std::size_t position = 0; router_ != nullptr && position < router_->chain_length(); ++position) {
    if (const auto* other = dynamic_cast<const Instance*>(&router_->handler(position)))
      referents.append(other->object_);
  }
  std::string pickled;
  if (state.loading()) {
    state(pickled);
    with_traceback([&] { imported("litebed.state", "restore")(object_, py::bytes(pickled), referents); });
    find_hooks();
    return true;
  }
  try {
    pickled = imported("litebed.state", "save")(object_, referents).cast<std::string>();
  } catch (const py::error_already_set& error) {
    throw CannotSave(py::str(error.value()));
  }
  state(pickled);
  return true;
}

}  // namespace litebed::python
