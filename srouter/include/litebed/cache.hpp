// The two policies of the `cache` handler.
#pragma once

#include <litebed/handler.hpp>

namespace litebed {

/// Where a cache keeps an object. Slots count from 0 and are reused, so a policy can index a vector.
using Slot = std::uint32_t;

/// Decides which object leaves a full cache.
class ReplacementPolicy : public Part {
 public:
  static constexpr const char* kKind = "replacement policy";

  virtual void on_insert(Slot slot, ObjectId object, Router& router) = 0;
  /// The object was requested, or stored again.
  virtual void on_use(Slot /*slot*/, Router& /*router*/) {}
  /// Picks an occupied slot and forgets it.
  virtual Slot evict(Router& router) = 0;
};

/// Decides whether a cache keeps a passing response.
class AdmissionPolicy : public Part {
 public:
  static constexpr const char* kKind = "admission policy";

  virtual bool admit(Packet& response, Router& router) = 0;
};

}  // namespace litebed

#define LITEBED_REPLACEMENT_POLICY(Class, name) LITEBED_PART(::litebed::ReplacementPolicy, Class, name)
#define LITEBED_ADMISSION_POLICY(Class, name) LITEBED_PART(::litebed::AdmissionPolicy, Class, name)
