// litebed._sdk: the plugin SDK's classes. python/litebed/_sdk.pyi describes them.
#include "python/bridge/handles.hpp"
#include "python/bridge/packet.hpp"
#include "python/bridge/params.hpp"
#include "python/bridge/strict_methods.hpp"

PYBIND11_MODULE(_sdk, module) {
  using namespace litebed::python;
  module.attr("version") = LITEBED_VERSION;
  bind_packet(module);
  bind_params(module);
  bind_random(module);
  bind_queue(module);
  bind_report(module);
  auto router = bind_handle<RouterHandle>(module, "Router");
  bind_network(module, router);
  bind_stores(module, router);
  bind_router(router);
  bind_test_doubles(module);
  for (const char* name :
       {"Packet", "Params", "Random", "Queue", "Router", "Network", "Catalog", "ContentStore", "StoreView"})
    make_methods_strict(module.attr(name));

  // A thread that made these later could lose the interpreter's lock to another that then waits for them.
  packet_kinds();
  verdicts();
}
