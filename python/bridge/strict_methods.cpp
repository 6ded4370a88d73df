#include "python/bridge/strict_methods.hpp"

namespace litebed::python {
namespace {

/// A method in its class. Python calls it without binding it first, as it does its own methods. So it is
/// bound only if it is not called at once, and then gives an UncalledMethod. Like the class, it is never
/// destroyed.
struct StrictMethod {
  PyObject head;
  PyObject* function;
};

PyObject* call_method(PyObject* self, PyObject* arguments, PyObject* keywords) {
  return PyObject_Call(reinterpret_cast<StrictMethod*>(self)->function, arguments, keywords);
}

py::handle uncalled_method;

PyObject* bind_method(PyObject* self, PyObject* object, PyObject* /*type*/) {
  PyObject* function = reinterpret_cast<StrictMethod*>(self)->function;
  if (object == nullptr) return py::handle(function).inc_ref().ptr();
  return PyObject_CallFunctionObjArgs(uncalled_method.ptr(), function, object, nullptr);
}

PyTypeObject* new_method_type() {
  uncalled_method = imported("litebed.errors", "UncalledMethod").release();
  std::array slots{PyType_Slot{Py_tp_call, reinterpret_cast<void*>(call_method)},
                   PyType_Slot{Py_tp_descr_get, reinterpret_cast<void*>(bind_method)}, PyType_Slot{}};
  PyType_Spec spec{"litebed._sdk.StrictMethod", sizeof(StrictMethod), 0,
                   Py_TPFLAGS_DEFAULT | Py_TPFLAGS_METHOD_DESCRIPTOR | Py_TPFLAGS_DISALLOW_INSTANTIATION,
                   slots.data()};
  PyObject* type = PyType_FromSpec(&spec);
  if (type == nullptr) throw py::error_already_set();
  return reinterpret_cast<PyTypeObject*>(type);
}

}  // namespace

void make_methods_strict(py::handle type) {
  static PyTypeObject* const method_type = new_method_type();
  for (const auto& [name, member] : py::dict(type.attr("__dict__"))) {
    if (name.cast<std::string>().starts_with('_') || !PyInstanceMethod_Check(member.ptr())) continue;
    const auto method = py::reinterpret_steal<py::object>(PyType_GenericAlloc(method_type, 0));
    if (!method) throw py::error_already_set();
    reinterpret_cast<StrictMethod*>(method.ptr())->function =
        py::object(member.attr("__func__")).release().ptr();
    py::setattr(type, name, method);
  }
}

}  // namespace litebed::python
