#include "models/optimize/output_job.hpp"

namespace litebed::models {

OutputJob::OutputJob(jobs::Job& job, Path folder) : job_(job), folder_(std::move(folder)) {
  if (job.sweep().runs() > job.sweep().repeats())
    throw InputError("the job is a sweep; pick one of its points with --set");
  if (job.sweep().repeats() > 1)
    job.notice("the optimum is for the first seed, so the new job has no repeats");
  experiment_ = job.prepare(0);
  network_.emplace(*experiment_);
  job.save_to(folder_);
  const jobs::Job copy(folder_, {}, [](const std::string& /*already shown for the original*/) {});
  document = {{"format", jobs::Job::kFormat}, {"name", job.name()}};
  document.update(literal(copy.sweep().settings(0).json()));
  document.erase("$schema");
}

Json OutputJob::literal(const Json& value) {
  if (value.is_string() && value.get_ref<const std::string&>().starts_with('$'))
    return "$" + value.get<std::string>();
  Json copy = value;
  if (copy.is_structured()) {
    for (Json& inner : copy) inner = literal(inner);
  }
  return copy;
}

Json OutputJob::names(const std::vector<ObjectId>& objects) const {
  Json list = Json::array();
  for (const ObjectId object : objects) list.push_back(literal(network_->objects.name(object)));
  return list;
}

Json OutputJob::chain_of(RouterId router) const {
  Json chain = Json::array();
  for (const Setting& entry : experiment_->chains[router]) chain.push_back(literal(entry.json()));
  return chain;
}

Json OutputJob::routers_without_chains() const {
  Json entries = document.value("routers", Json::array());
  for (Json& entry : entries) entry.erase("chain");
  return entries;
}

std::unique_ptr<jobs::Job> OutputJob::save() const {
  io::write_file(folder_ / "job.json", io::json_text(document, 1) + "\n");
  return std::make_unique<jobs::Job>(folder_, jobs::Overrides{},
                                     [](const std::string& /*already shown for the original*/) {});
}

}  // namespace litebed::models
