// Asks for the state once a second, and shows it.
const token = new URLSearchParams(location.search).get("token");
// What the user has chosen; the server chooses where this is empty.
const wanted = {job: "", run: "", center: ""};
let shown = {};
let map = null;
let inspector = null;
let lastContact = null;
let wake = () => {};

const addressOf = (path, query) => `${path}?${new URLSearchParams({token, ...query})}`;

async function call(path, query, body) {
  const options = body === undefined ? {signal: AbortSignal.timeout(4000)} : {method: "POST", body: JSON.stringify(body)};
  const response = await fetch(addressOf(path, query), options).catch((error) => {
    throw new Error(error.name === "TypeError" ? "litebed watch cannot be reached" : "there is no answer");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

function want(changes) {
  Object.assign(wanted, changes);
  wake();
}

async function steer(words) {
  const {at_seconds: at} = await call("/steer", {job: shown.job.id, run: shown.run.id}, words);
  return at;
}

function showCluster({nodes, jobs}) {
  byId("cluster").hidden = !nodes;
  if (!nodes) return;
  fillTable(byId("nodes"), ["Host", "State", "Role", "Load", "Cores", "Memory", "Partitions", "Note"], nodes.map((node) => [
    node.name, node.state, node.leader ? "leader" : "", node.load?.toFixed(2), Number(node.cpu.toPrecision(3)),
    withUnit(node.memory_bytes, "B"), node.partitions, node.fault || (node.disk_full ? "its disk is full" : "")]));
  const open = (job) => () => {
    want({job: job.id, run: "", center: ""});
    scrollTo(0, 0);
  };
  // A run whose length is unknown has no progress.
  const progressOf = ({runs, runs_ended: ended, progress}) => (ended + progress > 0 ? `${Math.floor(100 * (ended + progress) / runs)}%` : "");
  fillTable(byId("jobs"), ["Job", "Name", "State", "Runs ended", "Progress", "Hosts", "Note"], [...jobs].reverse().map((job) => [
    {text: job.id, action: open(job)}, job.name, job.state, `${job.runs_ended} of ${job.runs}`,
    progressOf(job), job.hosts.join(", "), job.note]));
}

function showJob({job, run}) {
  byId("job").hidden = !job;
  setText(byId("title"), job?.name ?? (shown.nodes ? "The cluster" : "litebed"));
  document.title = `${byId("title").textContent} – litebed`;
  if (!job) return;
  const counts = Object.entries(job.counts).map(([state, count]) => `${count} ${state}`).join(", ");
  const vars = Object.entries(run?.vars ?? {}).map(([name, value]) => `, ${name} ${typeof value === "string" ? value : JSON.stringify(value)}`);
  const detail = run?.error ?? run?.note;
  setText(byId("summary"), (job.runs.length > 1 ? `Runs: ${counts}. ` : "") +
    (run ? `Run ${run.id}${vars.join("")}: ${run.state}${run.clock ? `, on the ${run.clock} clock` : ""}${detail ? `; ${detail}` : ""}.` : ""));
  byId("ended").hidden = !job.ended;
  byId("report").href = addressOf("/report", {job: job.id});
  byId("stop").hidden = job.ended;
  byId("run-choice").hidden = job.runs.length < 2;
  const menu = byId("run");
  [{id: "", state: "any under way"}, ...job.runs].forEach(({id, state}, index) => {
    const option = menu.options[index] ?? menu.appendChild(new Option());
    option.value = id;
    setText(option, `${id} ${state}`);
  });
  menu.length = job.runs.length + 1;
  if (document.activeElement !== menu) menu.value = wanted.run;
}

function showFigures(run) {
  byId("progress").hidden = run?.state !== "running" || run.progress === null;
  byId("progress").value = run?.progress ?? 0;
  const metrics = run?.metrics ?? {};
  const requests = metrics.requests ? metrics : {};
  const figures = [
    ["Emulated time", run?.emulated_seconds, (seconds) => `${seconds.toFixed(1)} s`],
    ["Completed", requests.completed, asCount],
    ["Failed", requests.failed, asCount],
    ["Hit ratio", metrics.hit_ratio, (ratio) => ratio.toFixed(3)],
    ["Mean latency", metrics.mean_latency_ms, asMilliseconds],
    ["Packet hops", metrics.packet_hops, asCount],
    ["Dropped on links", run?.state === "running" ? run.dropped_on_links : null, asCount],
    ["Fidelity", run?.fidelity, (fidelity) => fidelity.verdict],
  ].filter(([, value]) => value !== undefined && value !== null);
  byId("figures").replaceChildren(...figures.map(([title, value, format]) =>
    element("div", {}, element("dt", {}, title), element("dd", {}, format(value)))));
}

function findOnMap(name) {
  const index = map.layout.routers.findIndex((router) => router.vid === name);
  return index >= 0 ? index : map.layout.routers.findIndex((router) => router.label === name);
}

function showRouter(name) {
  const router = findOnMap(name);
  if (map.layout.center) want({center: name});
  byId("name").setCustomValidity(router < 0 && !map.layout.center ? "There is no such router." : "");
  byId("name").reportValidity();
  if (router < 0) return;
  map.choose({router});
  byId("chosen").focus();
}

function showMap(run) {
  const isNew = Boolean(run.map) && map?.key !== run.map_key;
  if (isNew) {
    map = new NetworkMap(run.map_key, run.map, () => inspector.reset());
    inspector = new Inspector(map, steer);
    byId("names").replaceChildren(...run.map.routers.map(({vid, label}) => new Option(label, vid)));
  }
  map.update(run);
  inspector.update(run.state === "running");
  const {center, routers, all_routers: all, all_edges: edges} = map.layout;
  if (isNew && center) map.choose({router: 0});
  const hosts = Object.entries(run.placement ?? {}).map(([host, count]) => `${asCount(count)} on ${host}`);
  showText("extent", center && `The network has ${asCount(all)} routers (${hosts.join(", ")}) and ${asCount(edges)} links. ` +
    `The map shows the ${routers.length} nearest to ${center}; name another router to see its surroundings.`);
  byId("busiest-part").hidden = !center;
  const routerCell = (vid) => ({text: vid, action: () => showRouter(vid)});
  fillTable(byId("busiest"), ["From", "To", "Carried", "Dropped"], run.busiest.map((link) => [
    routerCell(link.from), routerCell(link.to), withUnit(link.bytes, "B"), asCount(link.dropped)]));
}

function showDetails(run) {
  byId("details").hidden = !run?.routers;
  if (!run?.routers) return;
  showText("age", run.state === "running" ? "" : `What follows is from ${run.sampled_at.toFixed(1)} s, when the run was last seen.`);
  showMap(run);
  // The server draws these as it does the report's, with all text escaped.
  const parse = (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  byId("plots").replaceChildren(...run.plots.map((svg) => element("figure", {}, parse(svg))));
  const log = byId("log");
  const follows = log.scrollTop + log.clientHeight >= log.scrollHeight - 4;
  setText(log, run.log);
  if (follows) log.scrollTop = log.scrollHeight;
}

function showContact(problem) {
  document.body.classList.toggle("stale", Boolean(problem));
  const age = lastContact ? ` What is shown is from ${lastContact.toLocaleTimeString()}.` : "";
  showText("contact", problem && `Contact is lost: ${problem}.${age} The page keeps trying.`);
}

async function refresh() {
  const state = await call("/state", {...wanted, map: map?.key ?? ""});
  showText("problem", state.job ? state.problem ?? "" : "");
  if (state.problem && wanted.center) {
    // It names a router that the network does not have.
    wanted.center = map?.layout.center ?? "";
    return;
  }
  showCluster(state);
  if (state.problem && !state.job) throw new Error(state.problem);
  shown = state;
  showJob(state);
  showFigures(state.run);
  showDetails(state.run);
  lastContact = new Date();
}

async function follow() {
  for (;;) {
    const second = new Promise((resolve) => {
      wake = resolve;
      setTimeout(resolve, 1000);
    });
    // A page that nobody sees asks for nothing.
    if (!document.hidden) await refresh().then(() => showContact(""), (error) => showContact(error.message));
    await second;
  }
}

byId("run").onchange = () => want({run: byId("run").value, center: ""});
byId("coloring").onchange = () => map.paint();
byId("name").oninput = () => byId("name").setCustomValidity("");
byId("find").onsubmit = (event) => {
  event.preventDefault();
  showRouter(byId("name").value.trim());
};
onresize = () => map?.frame();
byId("zoom-in").onclick = () => map.zoomBy(2);
byId("zoom-out").onclick = () => map.zoomBy(0.5);
byId("stop").onclick = () => {
  if (!confirm("End this job now? It keeps what it has measured.")) return;
  call("/stop", {job: shown.job.id}, []).catch((error) => alert(error.message));
};
follow();
