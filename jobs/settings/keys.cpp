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
  return {
      {"job",
       {{"$schema", "text", "the path of this schema, for an editor"},
        {"format", "whole", "the version of the job format (default 1)"},
        {"name", "text", "the job's name (default: that of its folder or file)"},
        {"seed", "whole", "the random seed of the first repeat (default 1)"},
        {"clock", "=real|=virtual", "real runs in real time (the default); virtual runs as fast as possible"},
        {"topology", "topology", "the network: a file, a list of links, or a generator"},
        {"links", "links", "link settings, used where the topology gives none"},
        {"routing", "routing|static_routing", "how routes are computed"},
        {"plugins", "text", "a folder of plugins, as .cpp or .so files"},
        {"files", "text[]", "further files to copy along with the job"},
        {"copies", "map", "in a saved job, where it has its copy of each file from outside its folder"},
        {"routers", "router_entry[]", "router settings; where entries overlap, the later one's keys win"},
        {"content", "content", "the objects that clients can request"},
        {"requests", "requests", "which clients send requests, and when"},
        {"apps", "application[]", "applications that run as end systems at routers"},
        {"events", "link_event[]|router_event[]", "changes to links and routers at given times"},
        {"capture", "capture[]", "the links whose packets are written to pcap files"},
        {"timeline", "timeline", "how results are recorded over time"},
        {"duration", "time", "the emulated time at which the run ends at the latest"},
        {"planned_duration", "time|=none",
         "in the job of a run that was stopped, the duration that it had before; checks and parts go by it"},
        {"interactive", "boolean",
         "the run goes on until `litebed stop` or its duration, and every router can take a program (default "
         "false)"},
        {"steering", "run_steering[]", "in a saved job with several runs, how each was steered or stopped"},
        {"time_scale", "number", "wall-clock seconds for each emulated second (default 1)"},
        {"tolerance", "time", "the highest 99th-percentile lateness with the verdict ok (default 1ms)"},
        {"handler_timeout", "time",
         "wall-clock time for which a handler, policy or application may block the run; by default there is "
         "no limit, but a warning after 10s"},
        {"checkpoint", "time",
         "wall-clock time between checkpoints, from which an interrupted run under the virtual clock goes on "
         "(default: none)"},
        {"resources", "resources", "what each router needs from its host (default: estimated)"},
        {"placement", "placement", "how routers are assigned to hosts"},
        {"sweep", "sweep", "variables, each with a list of values or an object of named values"},
        {"repeat", "whole|repeat", "runs of each combination, with consecutive seeds (default 1)"}}},
      {"run_steering",
       {{"seed", "whole", "the run's seed"},
        {"vars", "map", "the run's variables"},
        {"events", "link_event[]|router_event[]", "further events of that run"},
        {"duration", "time", "when that run was stopped"}}},
      {"repeat",
       {{"metric", "text", "the metric to watch: a column of runs.csv"},
        {"within", "fraction",
         "repeat until the metric's 95% confidence interval is its mean plus or minus this fraction of it"},
        {"least", "whole", "the minimum number of repeats (default 3)"},
        {"most", "whole", "the maximum number of repeats (default 30)"}}},
      {"timeline",
       {{"interval", "time", "the time that one row covers (default: chosen from the run's length)"},
        {"links", "boolean", "whether to write link_timeline.csv (default false)"}}},
      {"placement",
       {{"hosts", "whole", "the number of hosts to spread the routers over"},
        {"method", "=groups|=routers", "whether routers go to hosts in groups, or one by one"}}},
      {"resources",
       {{"cpu", "number", "CPU cores per router"},
        {"memory", "size", "memory per router"},
        {"egress", "rate", "outgoing traffic per router"},
        {"ingress", "rate", "incoming traffic per router"}}},
      {"selector_rule",
       {{"top_degree", "share", "this number or percentage of routers, those with the most links"},
        {"top_betweenness", "share",
         "this number or percentage of routers, those on the most shortest paths"},
        {"random", "share", "this number or percentage of routers, drawn at random for each seed"},
        {"of", "selector", "the routers that `random` draws from"},
        {"tier", "whole", "one tier of the generator `tiers`; 0 is the publisher"}}},
      {"per_object",
       {{"default", "any", "the value for objects that are not listed"},
        {"objects", "map", "a value for each listed object, by its name"}}}};
}

Sections topology_sections() {
  const Declarations routers{{"routers", "whole", "the number of routers"}};
  const Declarations drawn =
      routers + Declarations{{"seed", "whole", "a fixed random seed (default: the seed of each run)"}};
  const Declarations lattice{{"width", "whole", "the number of routers in a row"},
                             {"height", "whole", "the number of rows"}};
  const auto generator = [](const char* name, const Declarations& keys) {
    return Declarations{{"generate", name, "the generator that builds the network"}} + keys;
  };
  return {
      {"topology.file",
       {{"file", "text", "a topology file; its format is detected from its contents"},
        {"format", "text", "the file's format, instead of detecting it"},
        {"values", "=latencies|=weights", "what a single number after two routers means"},
        {"weights", "text", "a second file with the same links, which gives their weights"},
        {"delay_unit", "text", "the unit of delays that have none, such as ms"},
        {"bandwidth_unit", "text", "the unit of bandwidths that have none, such as Mbps"},
        {"coordinates", "boolean", "whether to compute missing delays from coordinates (default true)"}}},
      {"topology.links", {{"links", "listed_link[]", "the links; each carries both directions"}}},
      {"topology.line", generator("=line", routers)},
      {"topology.ring", generator("=ring", routers)},
      {"topology.star", generator("=star", routers)},
      {"topology.clique", generator("=clique", routers)},
      {"topology.tree", generator("=tree", {{"branching", "whole", "children of each router"},
                                            {"levels", "whole", "depth; 1 is the root alone"}})},
      {"topology.grid", generator("=grid", lattice)},
      {"topology.torus", generator("=torus", lattice)},
      {"topology.barabasi_albert",
       generator("=barabasi_albert", drawn + Declarations{{"attach", "whole", "links of each new router"}})},
      {"topology.erdos_renyi",
       generator("=erdos_renyi", drawn + Declarations{{"probability", "fraction", "that a pair is linked"}})},
      {"topology.waxman",
       generator("=waxman", drawn + Declarations{{"alpha", "number", "higher makes long links likelier"},
                                                 {"beta", "fraction", "higher makes all links likelier"}})},
      {"topology.tiers",
       generator("=tiers", {{"tiers", "whole", "the number of tiers below the publisher"},
                            {"routers", "whole", "the number of routers in each domain"},
                            {"branching", "whole", "child domains of each domain (default 1)"}})}};
}

Sections network_sections() {
  const Declarations link{{"delay", "time", "the one-way propagation delay (default 0)"},
                          {"jitter", "time", "each packet's delay is uniform within this much of `delay`"},
                          {"reorder", "boolean", "whether a packet may overtake another (default false)"},
                          {"bandwidth", "rate|bandwidth", "the link's capacity (default: unlimited)"},
                          {"loss", "fraction|loss", "the probability of losing a packet, or bursty loss"},
                          {"queue", "queue", "the link's queue (default: 1000 packets, drop-tail)"},
                          {"weight", "number", "the link's cost for routing (default 1)"}};
  const Declarations ends{{"a", "name", "one end of a link, for both directions"},
                          {"b", "name", "the other end"}};
  const Declarations direction{{"from", "name", "the sender, for one direction"},
                               {"to", "name", "the receiver"}};
  const Declarations by_rule{{"link", "link_rule", "chooses links by a rule, in place of `a` and `b`"}};
  const Declarations event{
      {"at", "time", "the time of the event"},
      {"steered", "boolean",
       "`litebed steer` added it, so the default time-out of requests does not allow for it"},
      {"router", "selector", "the routers that go down or come up"},
      {"state", "=down|=up|=restart",
       "the state from that time on; a router that restarts is up, with new handlers"}};
  const Declarations routing{
      {"use", "=otf|=sym|=stc|=none",
       "shortest paths (otf), symmetric ones (sym), routes from a file (stc), or only those that handlers "
       "set (none)"},
      {"multipath", "boolean", "whether each packet picks at random among next hops of equal cost"}};
  const Declarations budget{
      {"total", "size|fraction", "cache capacity to divide: objects, a size, or a percentage of all objects"},
      {"of", "=objects|=bytes",
       "whether a percentage is of the number of objects (the default) or of their bytes"},
      {"by", "=even|=degree|=betweenness|=top|=random|=median|=bow",
       "the rule that divides it among routers"}};
  return {
      {"links",
       Declarations{{"overrides", "link_override[]", "settings that override the topology's"}} + link},
      {"listed_link", ends + link},
      {"link_override", ends + direction + link},
      {"link_event", event + ends + direction + by_rule + link},
      {"link_rule",
       {{"random", "share", "this number or percentage of links, drawn at random for each seed"},
        {"top_betweenness", "share",
         "this number or percentage of links, those on the most shortest paths"}}},
      {"router_event", event},
      {"capture", ends},
      {"bandwidth",
       {{"trace", "text", "a capacity trace: a table of times and rates, or a file in Mahimahi's format"},
        {"time_unit", "text", "the unit of the table's times, if it states none (default s)"},
        {"bandwidth_unit", "text", "the unit of the table's rates, if it states none, such as Mbps"}}},
      {"loss",
       {{"good_to_bad", "fraction", "the probability, per packet, of entering the bad state"},
        {"bad_to_good", "fraction", "the probability, per packet, of returning to the good state"},
        {"in_good", "fraction", "the loss probability in the good state (default 0)"},
        {"in_bad", "fraction", "the loss probability in the bad state (default 1)"}}},
      {"any_queue",
       {{"policy", "text", "droptail, or the name of a queue policy"},
        {"packets", "whole", "the queue's capacity in packets (default 1000, or no limit beside `bytes`)"},
        {"bytes", "size", "the queue's capacity in bytes (default: no limit)"}}},
      {"cqueue", {{"packets", "whole", "the queue's capacity in packets (default 1000)"}}},
      {"routing",
       routing + Declarations{{"metric", "=weight|=hops|=delay", "what shortest paths minimize"},
                              {"convergence", "time", "the delay from an event until routes adapt"}}},
      {"static_routing",
       routing + Declarations{{"file", "text", "a CSV file of router, destination and next_hop"}}},
      {"router_entry",
       {{"select", "selector", "the routers that this entry applies to"},
        {"chain", "handler[]", "the handlers, in the order in which a packet passes them"},
        {"ingress", "rate", "the rate limit of all incoming links together"},
        {"egress", "rate", "the rate limit of all outgoing links together"},
        {"processing", "time", "the time to process each packet that arrives on a link"},
        {"iqueue", "queue", "the input queue, where packets wait for ingress and processing"},
        {"equeue", "queue", "the output queue, where packets wait for egress"},
        {"cqueue", "cqueue", "the queue where packets wait for the router's applications"}}},
      {"any_application",
       {{"name", "name", "its name in the results (default: the value of `use`)"},
        {"use", "text", "the application to run"},
        {"at", "selector", "the routers at which it runs"},
        {"start", "time", "the time at which it starts (default 0)"}}},
      {"budget", budget},
      {"budget_for_some", budget + Declarations{{"routers", "share", "how many routers get a cache"}}},
      {"budget_by_layers",
       budget + Declarations{{"layers", "whole", "layers around the root that get caches"},
                             {"root", "name", "the root router (default: the network's center)"}}}};
}

Sections workload_sections() {
  return {
      {"content",
       {{"objects", "whole", "the number of objects"},
        {"size", "size|size_law", "the size of each object, or a distribution (default 1kB)"},
        {"popularity", "=uniform|popularity", "how likely each object is to be requested"},
        {"origins", "selector", "the routers that act as origin servers for the objects"},
        {"deal", "=in_turn|=random|deal", "how objects are assigned to origins"},
        {"prefixes", "map", "for each name prefix, the origin of the objects whose longest prefix it is"},
        {"replicas", "whole", "the number of origins that hold each object (default 1)"},
        {"nearest_by", "=links|=metric",
         "which replica a client asks: the one the fewest links away (the default), or the nearest by "
         "routing.metric"},
        {"service_rate", "number", "the requests per second that each origin can serve"},
        {"service", "=exponential|=constant", "the distribution of an origin's service times"},
        {"chunks", "chunks", "splits objects into chunks, which are requested separately"},
        {"segment", "size", "objects travel and are cached in segments of this size (default: whole)"},
        {"freshness", "time",
         "how long a copy may be served, counted from when the origin sent it (default: for ever)"},
        {"update_rate", "number", "changes of each object a second, as a Poisson process (default 0)"},
        {"shot_noise", "shot_noise", "makes each object popular only for a limited time"},
        {"flash_crowds", "flash_crowd[]", "periods in which a few objects get many of the requests"}}},
      {"requests",
       {{"clients", "selector", "the routers that send requests (default: all)"},
        {"rate", "number", "requests per second, for each client"},
        {"warmup", "whole|time",
         "the start that is not measured: a number of requests over all clients, or a time"},
        {"count", "whole", "the number of measured requests, over all clients"},
        {"size", "size", "the size of a request packet (default 64B)"},
        {"timeout", "time", "how long a client waits for a response before it sends the request again"},
        {"retries", "whole",
         "how often a request is sent again before it counts as failed (default 3, or 15 for a segment)"},
        {"window", "whole|=aimd|=cubic", "how many segments of one download may be under way (default aimd)"},
        {"log", "boolean", "whether to write requests.csv, with a row for each request"},
        {"arrivals", "=poisson|=constant|arrivals", "the distribution of a client's inter-arrival times"},
        {"gravity", "weights", "weights to which the clients' rates are proportional"},
        {"groups", "client_group[]", "groups of clients with their own metrics, start, rate or popularity"},
        {"trace", "text", "a file of recorded requests to replay"},
        {"columns", "columns", "which columns of the trace to read, by name or number"},
        {"where", "map", "the rows to keep: for each column, a list of values"},
        {"ties", "=spread|=together", "whether requests with one timestamp are spread over its resolution"},
        {"format", "text", "the trace's format, instead of detecting it"},
        {"header", "boolean", "whether a table whose columns are given by number has a header row"},
        {"time_unit", "text", "the unit of the trace's times (default s)"},
        {"bad_rows", "=fail|=skip", "whether a malformed row is an error or is skipped"}}},
      {"popularity",
       {{"zipf", "number", "the exponent a, for weights of 1 / rank^a"},
        {"zipf_mandelbrot", "zipf_mandelbrot", "weights of 1 / (rank + shift)^exponent"},
        {"multi_zipf", "multi_zipf", "equal sets of objects, each with a Zipf distribution"},
        {"weibull", "weibull", "weights of F(rank) - F(rank - 1), for a Weibull distribution F"},
        {"list", "number[]", "a weight for each object"},
        {"shuffle", "boolean", "whether the weights are assigned to objects in random order"},
        {"sampler", "=table|=ranges",
         "how objects are drawn: from a table of all, or by ranges of ranks, which takes no memory and is "
         "the default above 400,000,000 objects"}}},
      {"chunks",
       {{"count", "whole", "the number of chunks of each object"},
        {"distance", "fraction",
         "instead of count: use the fewest chunks with at most this popularity distance"},
        {"cut", "=even|=optimal", "equal chunks, or those with the least popularity distance"},
        {"viewing", "viewing|number[]",
         "where viewers stop, or how many of them want each equal part (default: all watch everything)"},
        {"playback", "rate", "the rate at which a viewer consumes an object (default: all chunks at once)"}}},
      {"viewing",
       {{"shape", "number", "the shape of the Weibull distribution of where a viewer stops"},
        {"scale", "number", "its scale, as a fraction of the object's length"}}},
      {"zipf_mandelbrot",
       {{"exponent", "number", "the Zipf exponent, 0 or more"},
        {"shift", "number", "added to each rank, 0 or more"}}},
      {"multi_zipf",
       {{"exponent", "number", "the Zipf exponent, 0 or more"}, {"sets", "whole", "the number of sets"}}},
      {"weibull",
       {{"shape", "number", "the Weibull shape, above 0"},
        {"scale", "number", "the Weibull scale, in ranks"}}},
      {"size_law",
       {{"uniform", "size[]", "the minimum and the maximum size"},
        {"list", "size[]", "the sizes of the first objects, which then repeat"},
        {"exponential", "size", "the mean size"},
        {"lognormal", "lognormal", "sizes whose logarithm is normally distributed"},
        {"pareto", "pareto", "sizes that follow a power law"}}},
      {"lognormal",
       {{"median", "size", "the median size"},
        {"sigma", "number", "the standard deviation of the size's natural logarithm"}}},
      {"pareto",
       {{"least", "size", "the minimum size"},
        {"most", "size", "the maximum size (default: none)"},
        {"shape", "number", "the Pareto shape, above 0"}}},
      {"deal", {{"weights", "weights", "origins get objects in proportion to these weights"}}},
      {"weights_file", {{"file", "text", "a CSV file with the columns router, and weight or population"}}},
      {"shot_noise",
       {{"lifetime", "time", "how long an object is requested after it appears"},
        {"period", "time", "each object appears once in every such period"}}},
      {"flash_crowd",
       {{"at", "time", "the time at which the flash crowd starts"},
        {"duration", "time", "how long it lasts"},
        {"share", "fraction", "the fraction of all requests that it takes"},
        {"objects", "whole[]", "the objects that it requests"}}},
      {"arrivals", {{"gamma", "number", "the shape of a gamma distribution"}}},
      {"client_group",
       {{"select", "selector", "the clients in this group"},
        {"name", "name", "the group's key in a run's `groups`, which has its own metrics"},
        {"start", "time", "the time at which these clients begin (default 0)"},
        {"rate", "number", "requests per second, for each of them"},
        {"popularity", "=uniform|popularity", "the group's own popularity distribution"}}},
      {"columns",
       {{"time", "name", "the column with the request's time"},
        {"client", "name", "the column with the client, or several joined by +"},
        {"object", "name", "the column with the object's name, or several joined by +"},
        {"size", "name", "the column with the object's size in bytes, or several to add, joined by +"},
        {"count", "name", "the column with the number of requests that a row stands for"},
        {"op", "name", "the column with the operation, such as GET or write"}}}};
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
