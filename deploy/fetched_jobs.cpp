#include "deploy/fetched_jobs.hpp"

#include "agent/protocol/job_files.hpp"
#include "deploy/cluster.hpp"

namespace litebed::deploy {
namespace {

Path marks_folder() { return home() / ".litebed-fetched"; }

Path mark_of(const std::string& job) { return marks_folder() / agent::checked_name(job); }

}  // namespace

agent::Fetched fetch_job(agent::Client& client, const std::string& id, const Path& folder,
                         runner::ResultsFolder::IfTaken if_taken, const Notify& notify,
                         const runner::ResultsFolder::Listener& listener) {
  // What is replaced may be the copy that the mark stands for.
  if (if_taken == runner::ResultsFolder::IfTaken::replace && was_fetched(id))
    std::filesystem::remove(mark_of(id));
  agent::Fetched fetched = agent::fetch(client, id, folder, if_taken, notify, listener);
  if (fetched.whole) {
    io::sync_folder(fetched.folder);
    std::filesystem::create_directories(marks_folder());
    io::write_file(mark_of(id), "");
  }
  return fetched;
}

bool was_fetched(const std::string& job) { return std::filesystem::exists(marks_folder() / job); }

void forget_fetched_jobs() { std::filesystem::remove_all(marks_folder()); }

}  // namespace litebed::deploy
