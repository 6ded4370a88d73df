// Small jobs whose every request can be followed by hand.
#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

/// Router 0 asks for the objects in turn, one a second; the origin is on the line's last router. An object
/// has 100 bytes, or 300 if it is a capital.
inline Result replay(int routers, std::string_view cache, std::string_view objects,
                     std::string_view select = R"("all")") {
  Json job = line_job(routers, R"({"requests": {"trace": "t.csv", "clients": [0]}})");
  job["content"] = {{"origins", {routers - 1}}};
  job["routers"] = {{{"select", Json::parse(select)}, {"chain", {patched({{"use", "cache"}}, cache)}}}};
  std::string trace = "object,size\n";
  for (const char object : objects)
    trace += std::string(1, object) + (std::isupper(object) != 0 ? ",300\n" : ",100\n");
  return run(job, {{"t.csv", trace}});
}

/// The cells of one column of routers.csv, joined into a string.
inline std::string column_of(const Result& result, const char* column) {
  std::string cells;
  for (const auto& row : result.table("routers.csv")) cells += row.at(column);
  return cells;
}

/// `links` is like "a-b b-c", with 1 ms each, and the origin is on `o`. All routers run `chain`.
inline Json job_on_links(std::string_view links, std::string_view chain) {
  Json job = Json::parse(R"({"clock": "virtual", "links": {"delay": "1ms"}, "content": {"origins": ["o"]},
                             "requests": {"trace": "t.csv"}})");
  for (std::size_t at = 0; at < links.size(); at += 4)
    job["topology"]["links"].push_back({{"a", links.substr(at, 1)}, {"b", links.substr(at + 2, 1)}});
  job["routers"] = {{{"select", "all"}, {"chain", Json::parse(chain)}}};
  return job;
}

/// `rows` has a time, a client and an object on each line. Only the last `measured` count.
inline Result run_with_trace(Json job, const std::string& rows, int measured = 1) {
  job["requests"]["warmup"] = std::count(rows.begin(), rows.end(), '\n') - measured;
  return run(job, {{"t.csv", "time,client,object\n" + rows}});
}

inline double counter(const Result& result, const char* name) {
  return result.run["counters"].value(name, 0.0);
}

}  // namespace litebed::test
