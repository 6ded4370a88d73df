#include "jobs/settings/keys.hpp"

#include <stdexcept>

namespace litebed::jobs {
namespace {

using Declarations = std::vector<KeyDeclaration>;
using Sections = std::map<std::string, Declarations, std::less<>>;

Declarations operator+(Declarations first, const Declarations& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Sections top_sections() {
  return {{"job",
           {{"$schema", "text", "where an editor finds this schema"},
            {"format", "whole", "the version of the job format: 1"},
            {"name", "text", "else the folder's or file's"},
            {"seed", "whole", "of the first repeat (1)"},
            {"clock", "=real|=virtual", "in real time (the default), or as fast as it can go"},
            {"topology", "topology", "a file, a list of links, or a generator"},
            {"links", "links", "fills in what the topology leaves open"},
            {"routing", "routing|static_routing", "how routes are found"},
            {"plugins", "text", "a folder of .cpp or .so files"},
            {"files", "text[]", "further files that have to travel with the job"},
            {"routers", "router_entry[]", "where entries overlap, the later one's keys win"},
            {"content", "content", "what there is to ask for"},
            {"requests", "requests", "who asks, and when"},
            {"apps", "application[]", "end systems"},
            {"events", "link_event[]|router_event[]", "changes at given times"},
            {"capture", "capture[]", "links to write pcap files of"},
            {"timeline", "timeline", "how the run is counted over time"},
            {"duration", "time", "the run ends then at the latest"},
            {"time_scale", "number", "wall seconds for each emulated second (1)"},
            {"tolerance", "time", "the p99 lateness up to which the verdict is ok (1ms)"},
            {"handler_timeout", "time",
             "wall time that a part may keep the clock from advancing; else a warning comes after 10s"},
            {"resources", "resources", "what each router needs; else it is estimated"},
            {"placement", "placement", "how routers go onto hosts"},
            {"sweep", "sweep", "variables, each with a list of values or an object of named values"},
            {"repeat", "whole|repeat", "runs of each combination, with rising seeds (1)"}}},
          {"repeat",
           {{"metric", "text", "a column of runs.csv"},
            {"within", "fraction",
             "repeats go on until its 95% interval is the mean plus or minus this share of it"},
            {"least", "whole", "repeats (3)"},
            {"most", "whole", "repeats (30)"}}},
          {"timeline",
           {{"interval", "time", "of a row; else it follows from the run's length"},
            {"links", "boolean", "whether to write link_timeline.csv (false)"}}},
          {"placement",
           {{"hosts", "whole", "spread over this many"},
            {"method", "=groups|=routers", "whether routers are mapped in groups, or one by one"}}},
          {"resources",
           {{"cpu", "number", "in cores"},
            {"memory", "size", "memory"},
            {"egress", "rate", "traffic out"},
            {"ingress", "rate", "traffic in"}}},
          {"selector_rule",
           {{"top_degree", "share", "the routers with the most links"},
            {"top_betweenness", "share", "the most central routers"},
            {"random", "share", "drawn anew for each seed"},
            {"of", "selector", "what `random` draws from"},
            {"tier", "whole", "of the generator tiers; 0 is the publisher"}}},
          {"per_object",
           {{"default", "any", "for the other objects"}, {"objects", "map", "a value by object's name"}}}};
}

Sections topology_sections() {
  const Declarations routers{{"routers", "whole", "how many"}};
  const Declarations drawn =
      routers + Declarations{{"seed", "whole", "else it is drawn anew for each run's seed"}};
  const Declarations lattice{{"width", "whole", "routers in a row"}, {"height", "whole", "rows"}};
  const auto generator = [](const char* name, const Declarations& keys) {
    return Declarations{{"generate", name, "the kind of network"}} + keys;
  };
  return {
      {"topology.file",
       {{"file", "text", "its format is recognized by the contents"},
        {"format", "text", "do not go by the contents"},
        {"values", "=latencies|=weights", "what a lone number on a line is"},
        {"weights", "text", "a second file of the same links"},
        {"delay_unit", "text", "for bare numbers"},
        {"bandwidth_unit", "text", "for bare numbers"},
        {"coordinates", "boolean", "whether delays are taken from them (true)"}}},
      {"topology.links", {{"links", "listed_link[]", "each goes both ways"}}},
      {"topology.line", generator("=line", routers)},
      {"topology.ring", generator("=ring", routers)},
      {"topology.star", generator("=star", routers)},
      {"topology.clique", generator("=clique", routers)},
      {"topology.tree", generator("=tree", {{"branching", "whole", "children of a router"},
                                            {"levels", "whole", "1 is the root alone"}})},
      {"topology.grid", generator("=grid", lattice)},
      {"topology.torus", generator("=torus", lattice)},
      {"topology.barabasi_albert",
       generator("=barabasi_albert", drawn + Declarations{{"attach", "whole", "links of each new router"}})},
      {"topology.erdos_renyi",
       generator("=erdos_renyi", drawn + Declarations{{"probability", "fraction", "of each link"}})},
      {"topology.waxman",
       generator("=waxman", drawn + Declarations{{"alpha", "number", "how far links reach"},
                                                 {"beta", "fraction", "how dense they are"}})},
      {"topology.tiers", generator("=tiers", {{"tiers", "whole", "below the publisher"},
                                              {"routers", "whole", "in each domain"},
                                              {"branching", "whole", "domains below each (1)"}})}};
}

Sections network_sections() {
  const Declarations link{{"delay", "time", "one way (0)"},
                          {"jitter", "time", "each packet's delay is uniform within this much of `delay`"},
                          {"reorder", "boolean", "whether a packet may overtake another (false)"},
                          {"bandwidth", "rate|bandwidth", "unlimited by default"},
                          {"loss", "fraction|loss", "independent, or in bursts"},
                          {"queue", "queue", "1000 packets and drop-tail by default"},
                          {"weight", "number", "for routing (1)"}};
  const Declarations ends{{"a", "name", "one end, for both directions"}, {"b", "name", "the other end"}};
  const Declarations direction{{"from", "name", "the start, for one direction"}, {"to", "name", "its end"}};
  const Declarations event{{"at", "time", "when"},
                           {"router", "selector", "those that go down or up"},
                           {"state", "=down|=up", "from then on"}};
  const Declarations routing{
      {"use", "=otf|=sym|=stc", "shortest paths, symmetric ones, or a file's"},
      {"multipath", "boolean", "whether each packet picks among next hops of equal cost"}};
  const Declarations budget{
      {"total", "size|fraction", "objects, a size, or a percentage of all objects"},
      {"of", "=objects|=bytes",
       "whether a percentage is of the objects' number (the default) or of their sizes"},
      {"by", "=even|=degree|=betweenness|=top|=random|=median|=bow", "how it is shared out"}};
  return {
      {"links",
       Declarations{{"overrides", "link_override[]", "these replace what the topology says"}} + link},
      {"listed_link", ends + link},
      {"link_override", ends + direction + link},
      {"link_event", event + ends + direction + link},
      {"router_event", event},
      {"capture", ends},
      {"bandwidth", {{"trace", "text", "a file in Mahimahi's format"}}},
      {"loss",
       {{"good_to_bad", "fraction", "per packet"},
        {"bad_to_good", "fraction", "per packet"},
        {"in_good", "fraction", "the loss in the good state (0)"},
        {"in_bad", "fraction", "the loss in the bad state (1)"}}},
      {"any_queue",
       {{"policy", "text", "droptail, or a queue policy"}, {"packets", "whole", "how many may wait (1000)"}}},
      {"cqueue", {{"packets", "whole", "how many may wait (1000)"}}},
      {"routing",
       routing + Declarations{{"metric", "=weight|=hops|=delay", "what paths are short in"},
                              {"convergence", "time", "how long after an event the routes follow"}}},
      {"static_routing",
       routing + Declarations{{"file", "text", "a CSV with router, destination and next_hop"}}},
      {"router_entry",
       {{"select", "selector", "the routers that this is for"},
        {"chain", "handler[]", "in the order in which packets pass them"},
        {"ingress", "rate", "of all incoming links together"},
        {"egress", "rate", "of all outgoing links together"},
        {"processing", "time", "for each packet from a link"},
        {"iqueue", "queue", "in front of ingress and processing"},
        {"equeue", "queue", "in front of egress"},
        {"cqueue", "cqueue", "in front of the applications"}}},
      {"any_application",
       {{"name", "name", "in the results; else its `use`"},
        {"use", "text", "the application"},
        {"at", "selector", "where it runs"},
        {"start", "time", "when (0)"}}},
      {"budget", budget},
      {"budget_for_some", budget + Declarations{{"routers", "share", "how many get a part"}}},
      {"budget_by_layers", budget + Declarations{{"layers", "whole", "those around the root that get a part"},
                                                 {"root", "name", "else the network's middle"}}}};
}

Sections workload_sections() {
  return {{"content",
           {{"objects", "whole", "how many"},
            {"size", "size|size_law", "of each object (1kB)"},
            {"popularity", "=uniform|popularity", "the weight of each object"},
            {"origins", "selector", "the routers that serve the objects"},
            {"deal", "=in_turn|=random|deal", "how objects get their origins"},
            {"replicas", "whole", "origins for each object (1)"},
            {"nearest_by", "=links|=metric",
             "which replica a client asks: that with the fewest links (the default), or the least "
             "routing.metric"},
            {"service_rate", "number", "requests a second that each origin serves"},
            {"service", "=exponential|=constant", "service times"},
            {"chunks", "chunks", "objects are asked for in parts"},
            {"shot_noise", "shot_noise", "objects come and go"},
            {"flash_crowds", "flash_crowd[]", "bursts of requests for a few objects"}}},
          {"requests",
           {{"clients", "selector", "all by default"},
            {"rate", "number", "a second, for each client"},
            {"warmup", "whole|time",
             "requests that are not measured, over all clients; or the time until which none is"},
            {"count", "whole", "measured requests, over all clients"},
            {"size", "size", "of a request's packet (64B)"},
            {"timeout", "time", "after which a request is sent again"},
            {"retries", "whole", "before it counts as failed (3)"},
            {"log", "boolean", "whether to write requests.csv, with a row for each"},
            {"arrivals", "=poisson|=constant|arrivals", "the times between a client's requests"},
            {"gravity", "weights", "the clients' rates are in this proportion"},
            {"groups", "client_group[]", "clients with a rate or popularity of their own"},
            {"trace", "text", "a file of requests"},
            {"columns", "columns", "the trace's names or numbers for its columns"},
            {"format", "text", "do not go by the trace's contents"},
            {"header", "boolean", "whether a table with numbered columns has one"},
            {"time_unit", "text", "what the trace's times count (s)"},
            {"bad_rows", "=fail|=skip", "what a bad row does"}}},
          {"popularity",
           {{"zipf", "number", "the exponent"},
            {"zipf_mandelbrot", "zipf_mandelbrot", "1 / (rank + shift)^exponent"},
            {"multi_zipf", "multi_zipf", "equal sets, each Zipf within"},
            {"weibull", "weibull", "differences of its distribution function"},
            {"list", "number[]", "a weight for each object"},
            {"shuffle", "boolean", "whether the weights are handed out in random order"}}},
          {"chunks",
           {{"count", "whole", "for each object"},
            {"distance", "fraction", "or as few as bring the popularity distance down to this"},
            {"cut", "=even|=optimal", "where they are cut"},
            {"viewing", "viewing|number[]",
             "when viewers stop, or how many want each of equal parts; else all want all"},
            {"playback", "rate", "at which a viewer goes through an object; else all at once"}}},
          {"viewing",
           {{"shape", "number", "of a Weibull distribution of the place where a viewer stops"},
            {"scale", "number", "as a share of the object"}}},
          {"zipf_mandelbrot", {{"exponent", "number", "from 0 up"}, {"shift", "number", "from 0 up"}}},
          {"multi_zipf", {{"exponent", "number", "from 0 up"}, {"sets", "whole", "how many"}}},
          {"weibull", {{"shape", "number", "above 0"}, {"scale", "number", "in ranks"}}},
          {"size_law",
           {{"uniform", "size[]", "the least and the greatest"},
            {"exponential", "size", "the mean"},
            {"lognormal", "lognormal", "its logarithm is normal"},
            {"pareto", "pareto", "a power law"}}},
          {"lognormal", {{"median", "size", "the median"}, {"sigma", "number", "of the logarithm"}}},
          {"pareto",
           {{"least", "size", "the least"},
            {"most", "size", "the greatest, if any"},
            {"shape", "number", "above 0"}}},
          {"deal", {{"weights", "weights", "of the origins"}}},
          {"weights_file", {{"file", "text", "a CSV with router, and weight or population"}}},
          {"shot_noise",
           {{"lifetime", "time", "of an object"}, {"period", "time", "in which each appears once"}}},
          {"flash_crowd",
           {{"at", "time", "when it starts"},
            {"duration", "time", "how long it lasts"},
            {"share", "fraction", "of all requests"},
            {"objects", "whole[]", "that it asks for"}}},
          {"arrivals", {{"gamma", "number", "the shape"}}},
          {"client_group",
           {{"select", "selector", "its clients"},
            {"rate", "number", "a second, for each"},
            {"popularity", "=uniform|popularity", "its own"}}},
          {"columns",
           {{"time", "name", "when"},
            {"client", "name", "who"},
            {"object", "name", "what"},
            {"size", "name", "in bytes"}}}};
}

}  // namespace

const Sections& job_sections() {
  static const Sections all = [] {
    Sections sections = top_sections();
    for (const auto more : {topology_sections, network_sections, workload_sections}) sections.merge(more());
    return sections;
  }();
  return all;
}

std::vector<std::string> keys_of(std::string_view section) {
  const auto found = job_sections().find(section);
  if (found == job_sections().end())
    throw std::logic_error("no section is declared as " + std::string(section));
  std::vector<std::string> names;
  for (const KeyDeclaration& key : found->second) names.emplace_back(key.name);
  return names;
}

}  // namespace litebed::jobs
