#pragma once

#include "results/format/request_story.hpp"

namespace litebed::cli {

/// Prints how the request ended, and a line for each step. Routers appear by their labels.
void show_story(const results::RequestStory& story);

}  // namespace litebed::cli
