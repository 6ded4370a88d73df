#pragma once

#include "python/bridge/values.hpp"

namespace litebed::python {

/// On what terms Python has a packet.
enum class Tenure : std::uint8_t {
  owned,      ///< Python has made or copied it
  lent,       ///< for one call
  read_only,  ///< for one call
  held,       ///< by a handler, until it resumes it
  resumed,    ///< until the current call ends
  expired,
};

/// Python's `Packet`. `packet` is null once the loan has expired, and every use then raises an error.
///
/// It is written against Python's C API, since pybind11 would take longer over a field than a handler does
/// over its whole call.
struct PacketObject {
  PyObject head;
  Packet* packet;
  Tenure tenure;
  /// While it is held: the set of its handler, and its key there.
  class HeldPackets* holder;
  std::uint64_t number;

  /// Throws a TypeError for any other object.
  static PacketObject& of(py::handle object);
  static py::object owning(Packet packet);

  [[nodiscard]] const Packet& read() const;
  [[nodiscard]] Packet& write() const;
  void expire();
};

/// Lends a packet to Python. Unless it is held by then, the loan expires when this is destroyed.
class PacketLoan {
 public:
  explicit PacketLoan(Packet& packet) : PacketLoan(packet, Tenure::lent) {}
  explicit PacketLoan(const Packet& packet) : PacketLoan(const_cast<Packet&>(packet), Tenure::read_only) {}
  PacketLoan(const PacketLoan&) = delete;
  ~PacketLoan();

  [[nodiscard]] PacketObject& object() const { return *object_; }
  [[nodiscard]] py::handle handle() const { return &object_->head; }

 private:
  PacketLoan(Packet& packet, Tenure tenure);

  PacketObject* object_;
};

/// The packets that one handler holds, in the order in which it took them. All uses need a Call.
class HeldPackets {
 public:
  void add(const PacketLoan& loan);
  /// Lets all of them expire.
  void clear();
  /// Takes the packet from whichever handler holds it.
  static void release(PacketObject& packet);

  void transfer(State& state);
  [[nodiscard]] py::list list() const;

 private:
  std::map<std::uint64_t, py::object> packets_;
  std::uint64_t taken_ = 0;
};

void bind_packet(py::module_& module);

}  // namespace litebed::python
