// How routers are built, go down and up, and hand in their counts.
#include <algorithm>
#include <cmath>

#include "srouter/engine/forwarder.hpp"

namespace litebed::srouter {
namespace {

class FigureList final : public Report {
 public:
  FigureList(std::vector<Figure>& figures, std::uint32_t application, RouterId router)
      : figures_(figures), application_(application), router_(router) {}

  void add(Name figure, std::int64_t amount) override { append(figure, Figure::Kind::count).count = amount; }
  void mean(Name figure, double sum, double count) override {
    if (count == 0 && sum != 0 && std::isfinite(sum)) {
      append(figure, Figure::Kind::addend).measurement = sum;
      return;
    }
    const bool defined = count > 0 && std::isfinite(sum / count);
    Figure& added = append(figure, defined ? Figure::Kind::measurement : Figure::Kind::undefined);
    added.measurement = defined ? sum / count : 0;
    added.weight = count;
  }
  void peak(Name figure, double value) override {
    append(figure, std::isfinite(value) ? Figure::Kind::peak : Figure::Kind::undefined).measurement = value;
  }

  void set_for(ObjectId object, Name figure, double value) override {
    Figure& added = append(figure, Figure::Kind::for_object);
    added.count = object;
    added.measurement = value;
  }
  void warn(std::string_view text) override { append(Name::of(text), Figure::Kind::warning); }

 private:
  Figure& append(Name figure, Figure::Kind kind) {
    return figures_.emplace_back(Figure{application_, router_, std::string(figure.text()), kind});
  }

  std::vector<Figure>& figures_;
  std::uint32_t application_;
  RouterId router_;
};

/// Streams are keyed by the part's name, so that adding one handler leaves the others' numbers alone.
Random stream_for(const Scenario& scenario, RouterId router, const std::string& name, std::size_t namesakes) {
  return {scenario.seed, std::uint64_t{namesakes + 1} << 32 | router, Name::of(name)};
}

}  // namespace

Routers::Routers(const Surroundings& surroundings)
    : scenario_(surroundings.scenario),
      graph_(*scenario_.graph),
      scheduler_(surroundings.scheduler),
      boundary_(surroundings.boundary),
      links_(surroundings.links),
      routes_(surroundings.routes),
      observer_(surroundings.observer),
      clients_(surroundings.clients),
      network_(scenario_),
      nodes_(graph_.routers()) {
  for (RouterId router = 0; router < graph_.routers(); ++router) {
    if (!boundary_.is_local(router)) continue;
    enter(router);
    build_router();
  }
  build_applications();
  for (std::size_t index = 0; index < scenario_.router_changes.size(); ++index) {
    const RouterChange& change = scenario_.router_changes[index];
    if (!boundary_.is_local(change.router)) continue;
    const std::uint64_t order = order_of(Tier::change, scenario_.link_changes.size() + index);
    scheduler_.schedule_fixed(EventType::router_change, change.time, order, index);
  }
}

Routers::~Routers() { active_part.reset(); }

void Routers::build_router() {
  active_part.count_step();
  const RouterSettings& settings = scenario_.routers[id_];
  node_->next_order = first_order_of(id_);
  node_->multipath = Random(scenario_.seed, id_, "multipath");
  node_->first_step = static_cast<std::uint32_t>(steps_.size());
  node_->chain_length = static_cast<std::uint16_t>(settings.chain.size());

  if (settings.ingress.limited() || settings.processing > Time::zero() || settings.iqueue.policy) {
    extras().iqueue =
        std::make_unique<Transmitter>(scheduler_, Transmitter::WakeUp{EventType::iqueue_free, id_, 0},
                                      Random(scenario_.seed, id_, "iqueue"));
    extras().iqueue->configure({settings.ingress, nullptr}, settings.iqueue, settings.processing);
  }
  if (settings.egress.limited() || settings.equeue.policy) {
    extras().equeue =
        std::make_unique<Transmitter>(scheduler_, Transmitter::WakeUp{EventType::equeue_free, id_, 0},
                                      Random(scenario_.seed, id_, "equeue"));
    extras().equeue->configure({settings.egress, nullptr}, settings.equeue);
  }
  node_->has_queues = node_->extras != nullptr;

  for (auto factory = settings.chain.begin(); factory != settings.chain.end(); ++factory) {
    const auto namesakes =
        std::count_if(settings.chain.begin(), factory,
                      [&](const PartFactory<Handler>& other) { return other.name == factory->name; });
    active_part.enter(Handler::kKind, factory->title);
    steps_.push_back({factory->make(), &factory->title,
                      stream_for(scenario_, id_, factory->name, static_cast<std::size_t>(namesakes))});
  }
  if (chain_length() > 0) node_->first_handler = steps_[node_->first_step].handler.get();
  for (std::size_t position = 0; position < chain_length(); ++position)
    enter_handler(position).on_start(*this);
  active_part.leave();
}

void Routers::build_applications() {
  for (std::size_t index = 0; index < scenario_.applications.size(); ++index) {
    const ApplicationEntry& entry = scenario_.applications[index];
    for (const RouterId router : entry.routers) {
      if (!boundary_.is_local(router)) continue;
      enter(router);
      active_part.count_step();
      active_part.enter(Application::kKind, entry.name);
      extras().applications.push_back(
          std::make_unique<Instance>(Instance{static_cast<std::uint16_t>(index), entry.factory.make(),
                                              stream_for(scenario_, router, "app " + entry.name, 0)}));
      enter_application(*extras().applications.back()).on_build(*this);
      instance_ = nullptr;
      active_part.leave();
      scheduler_.schedule_new(EventType::application_start, entry.start, router, index);
      scheduler_.open_work();
    }
  }
}

void Routers::on_application_start(const Event& event) {
  Instance& instance = *find_instance(event.tag);
  instance.started = true;
  active_part.count_step();
  enter_application(instance).on_start(*this);
  leave_application();
  scheduler_.close_work();
}

void Routers::set_up(bool up) {
  node_->up = up;
  if (up || !node_->has_queues) return;
  for (Transmitter* queue : {extras().iqueue.get(), extras().equeue.get()}) {
    if (queue != nullptr) extras().dropped[RouterDrop::router_down] += queue->flush();
  }
}

void Routers::finish(RunStatistics& statistics) {
  finishing_ = true;
  statistics.origin_served = origin_served_;
  statistics.deliveries.merge(std::move(deliveries_));
  for (RouterId router = 0; router < graph_.routers(); ++router) {
    if (!boundary_.is_local(router)) continue;
    enter(router);
    finish_router(statistics);
  }
  for (const auto& [hash, counter] : counters_) statistics.counters.push_back(counter);
  std::sort(statistics.counters.begin(), statistics.counters.end(),
            [](const Counter& left, const Counter& right) { return left.name < right.name; });
}

void Routers::doubt_origin_load(Report& report) const {
  constexpr Time::rep kLongQueue = 30;
  const Extras& origin = *node_->extras;
  const Time service = scenario_.workload->mean_service;
  const bool overloaded =
      (origin.last_service - origin.first_service) / static_cast<Time::rep>(origin.services) < service;
  if (overloaded && origin.busy_until - origin.last_service > kLongQueue * service) {
    report.warn(
        "the origin gets more requests than it serves, so its queue and the latency grow with the run's "
        "length; raise content.service_rate, or lower requests.rate");
  }
}

void Routers::finish_router(RunStatistics& statistics) {
  active_part.count_step();
  RouterCounts counts{.router = id_, .lookups = node_->lookups};
  for (std::size_t position = 0; position < chain_length(); ++position) {
    Handler& part = enter_handler(position);
    part.on_finish(*this);
    FigureList figures(statistics.figures, Figure::kHandlers, id_);
    part.report(figures, *this);
    const auto* store = dynamic_cast<const ObjectStore*>(&part);
    if (store == nullptr) continue;
    std::vector<ObjectId> held = store->contents();
    std::sort(held.begin(), held.end());
    if (!held.empty() && held.back() >= catalog().objects())
      throw std::logic_error("it holds an unknown object");
    for (const ObjectId object : held) counts.popularity_held += scenario_.objects.popularity(object);
    counts.objects_held += held.size();
  }
  if (const Extras* more = node_->extras.get()) {
    for (const auto& instance : more->applications) {
      FigureList figures(statistics.figures, instance->entry, id_);
      enter_application(*instance).report(figures, *this);
    }
    instance_ = nullptr;
    FigureList own(statistics.figures, Figure::kHandlers, id_);
    if (more->services > 0) doubt_origin_load(own);
    counts.dropped = more->dropped;
    if (more->iqueue)
      counts.dropped[RouterDrop::iqueue] = more->iqueue->drops().full + more->iqueue->drops().policy;
    if (more->equeue)
      counts.dropped[RouterDrop::equeue] = more->equeue->drops().full + more->equeue->drops().policy;
  }
  active_part.leave();
  if (counts.lookups + counts.objects_held + counts.dropped.total() > 0) statistics.routers.push_back(counts);
}

}  // namespace litebed::srouter
