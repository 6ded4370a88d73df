#include "python/bridge/handles.hpp"

namespace litebed::python {

void bind_report(py::module_& module) {
  using namespace py::literals;
  using Figures = const ReportHandle&;
  using Text = std::string_view;
  bind_handle<ReportHandle>(module, "Report")
      .def(
          "add", [](Figures self, Text figure, std::int64_t amount) { self->add(Name::of(figure), amount); },
          "figure"_a, "amount"_a.noconvert())
      .def(
          "set",
          [](Figures self, Text figure, std::optional<double> value) { self->set(Name::of(figure), value); },
          "figure"_a, "value"_a)
      .def(
          "mean",
          [](Figures self, Text figure, double sum, double count) {
            self->mean(Name::of(figure), sum, count);
          },
          "figure"_a, "total"_a, "count"_a)
      .def(
          "peak", [](Figures self, Text figure, double value) { self->peak(Name::of(figure), value); },
          "figure"_a, "value"_a)
      .def(
          "set_for",
          [](Figures self, ObjectId item, Text figure, double value) {
            self->set_for(checked(item, RouterHandle()->catalog()), Name::of(figure), value);
          },
          "item"_a, "figure"_a, "value"_a)
      .def(
          "warn", [](Figures self, Text text) { self->warn(text); }, "text"_a);
}

}  // namespace litebed::python
