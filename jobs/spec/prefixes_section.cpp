// Reads `content.prefixes`, which gives objects their origins by name.
#include "io/text/strings.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

/// The origins that `content.prefixes` gives to objects by their names. A prefix matches in whole components,
/// so
/// "/video" and "/video/" match "/video" and "/video/a", and not "/videos".
class PrefixTable {
 public:
  PrefixTable(const Setting& prefixes, std::size_t replicas, const Scope& scope) {
    for (const std::string& written : prefixes.keys()) {
      const Setting setting = prefixes[written];
      std::vector<RouterId> origins = scope.select(setting);
      if (origins.size() != 1 && origins.size() != replicas)
        setting.expected(replicas == 1 ? "one router" : "one router, or as many as content.replicas");
      origins.resize(replicas, RouterId{origins.front()});
      if (written.empty())
        prefixes.fail("a prefix is empty; content.origins has the objects without a prefix");
      if (!entries_.emplace(written.substr(0, written.find_last_not_of('/') + 1), Entry{setting, origins})
               .second)
        setting.fail("this prefix is given twice, but for a final /");
    }
  }

  /// Those of the longest prefix that matches; null if none does.
  const std::vector<RouterId>* origins_of(std::string_view name) {
    for (;; name = name.substr(0, name.rfind('/'))) {
      if (const auto found = entries_.find(name); found != entries_.end()) {
        found->second.is_used = true;
        return &found->second.origins;
      }
      if (name.find('/') == std::string_view::npos) return nullptr;
    }
  }

  void warn_of_unused(const std::string& example, std::vector<std::string>& warnings) const {
    for (const auto& [prefix, entry] : entries_) {
      if (!entry.is_used)
        warnings.push_back(entry.setting.place() +
                           " gives no object its origin; the objects have names such as " +
                           io::in_quotes(example));
    }
  }

 private:
  struct Entry {
    Setting setting;
    std::vector<RouterId> origins;
    bool is_used = false;
  };

  /// By the prefix without its final slashes.
  std::map<std::string, Entry, std::less<>> entries_;
};

}  // namespace

srouter::Objects with_prefixes(const Setting& prefixes, const srouter::Objects& dealt,
                               const SpecContext& context) {
  const std::size_t replicas = dealt.origins_of(0).size();
  PrefixTable table(prefixes, replicas, *context.scope);
  std::vector<RouterId> origins = dealt.origins();
  std::vector<bool> is_origin(context.scope->graph().routers());
  for (const RouterId origin : origins) is_origin[origin] = true;
  std::vector<RouterId> object_origins;
  object_origins.reserve(dealt.objects() * replicas);
  for (ObjectId object = 0; object < dealt.objects(); ++object) {
    const std::vector<RouterId>* own = table.origins_of(dealt.name(object));
    for (const RouterId origin :
         own != nullptr ? std::span<const RouterId>(*own) : dealt.origins_of(object)) {
      object_origins.push_back(origin);
      if (!is_origin[origin]) origins.push_back(origin);
      is_origin[origin] = true;
    }
  }
  table.warn_of_unused(dealt.name(0), context.experiment.warnings);
  return dealt.with_origins(std::move(origins), std::move(object_origins));
}

}  // namespace litebed::jobs
