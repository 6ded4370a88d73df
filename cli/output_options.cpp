#include "cli/output_options.hpp"

namespace litebed::cli {

std::vector<Option> OutputOptions::with(std::vector<Option> others, bool resumable) {
  if (resumable)
    others.insert(others.begin(), {"--resume", &resume,
                                   "Reuse the runs that the folder has, and add those that are missing"});
  others.insert(others.begin(),
                {{"-o,--output", &folder,
                  "Where the results go; else the first free one of results, results-2, ...", "DIR"},
                 {"--force", &force, "Replace the results that the folder holds"}});
  return others;
}

runner::ResultsFolder::IfTaken OutputOptions::if_taken() const {
  using IfTaken = runner::ResultsFolder::IfTaken;
  if (force && resume) throw InputError("--force replaces results and --resume keeps them; give only one");
  return force ? IfTaken::replace : resume ? IfTaken::resume : IfTaken::refuse;
}

}  // namespace litebed::cli
