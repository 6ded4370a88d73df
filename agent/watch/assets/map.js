// Draws a run's network, in the places and shades that the report gives it.
const DROP_COLOR = "#d55e00";
const HOST_COLORS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#f0e442", "#8c510a", "#999999"];

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(made, attributes);
  made.append(...children);
  return made;
}

function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
}

// The map of one run. What is chosen is {router: index} or {edge: index}; edge n has links 2n and 2n + 1.
class NetworkMap {
  constructor(key, layout, onChoose) {
    Object.assign(this, {key, layout, onChoose, zoom: 1, chosen: null, links: [], routers: [], hosts: []});
    const top = Math.min(0.4, ...layout.routers.map((router) => router.y));
    this.height = 560 * (1 - 2 * top) + 52;
    this.places = layout.routers.map(({x, y}) => ({x: 40 + 560 * x, y: 26 + 560 * (y - top)}));
    this.radius = Math.min(9, Math.max(3, 70 / Math.sqrt(this.places.length)));
    this.lines = layout.edges.map((ends, edge) => svgElement("line", {"data-edge": edge, ...this.endsOf(ends)}));
    this.circles = this.places.map(({x, y}, index) => svgElement("circle", {cx: x, cy: y}, svgElement("title", {}, this.nameOf(index))));
    const group = (...children) => svgElement("g", {}, ...children);
    [this.halo, this.labels] = [group(), group()];
    // Idle links lie lowest, then those of each shade, and on top those that drop packets.
    this.layers = Array.from({length: SHADES.length + 2}, () => group());
    this.svg = byId("map");
    this.svg.replaceChildren(this.halo, ...this.layers, group(...this.circles), this.labels);
    this.svg.onclick = (click) => this.chooseAt(click);
    this.svg.onkeydown = (press) => this.onKey(press);
    this.frame();
  }

  nameOf(index) {
    const {vid, label} = this.layout.routers[index];
    return label && label !== vid ? `${label} (${vid})` : vid;
  }

  endsOf([a, b]) {
    return {x1: this.places[a].x, y1: this.places[a].y, x2: this.places[b].x, y2: this.places[b].y};
  }

  // The routers of what is chosen.
  chosenRouters() {
    if (!this.chosen) return [];
    return "edge" in this.chosen ? this.layout.edges[this.chosen.edge] : [this.chosen.router];
  }

  choose(chosen) {
    this.chosen = chosen;
    this.frame();
    this.onChoose();
  }

  // Sets the view around what is chosen, and names the routers in it if they are few.
  frame() {
    const chosen = this.chosenRouters();
    const [width, height] = [640 / this.zoom, this.height / this.zoom];
    const start = (axis, size, whole) => {
      const middle = chosen.length ? chosen.reduce((sum, index) => sum + this.places[index][axis], 0) / chosen.length : whole / 2;
      return Math.max(0, Math.min(whole - size, middle - size / 2));
    };
    const [left, top] = [start("x", width, 640), start("y", height, this.height)];
    setAttributes(this.svg, {viewBox: `${left} ${top} ${width} ${height}`});
    const radius = Math.min(9, this.radius * Math.sqrt(this.zoom)) / this.zoom;
    for (const circle of this.circles) setAttributes(circle, {r: radius});
    const inView = [...this.places.keys()].filter((index) => {
      const {x, y} = this.places[index];
      return x >= left && x <= left + width && y >= top && y <= top + height;
    });
    const fontSize = 12 * Math.max(1, 640 / (this.svg.clientWidth || 640)) / this.zoom;
    this.labels.replaceChildren(...(inView.length <= 40 ? inView : chosen).map((index) => {
      const {vid, label} = this.layout.routers[index];
      const place = {x: this.places[index].x, y: this.places[index].y - radius - 4 / this.zoom, "font-size": fontSize};
      return svgElement("text", place, (label || vid).replace(/^(.{16}).+/su, "$1…"));
    }));
    const marked = this.layout.edges.filter((ends) => chosen.length > 0 && chosen.every((router) => ends.includes(router)));
    const kind = chosen.length === 1 ? "halo thin" : "halo";
    this.halo.replaceChildren(...marked.map((ends) => svgElement("line", {class: kind, ...this.endsOf(ends)})));
    if (chosen.length === 1) this.halo.append(svgElement("circle", {class: "halo", cx: this.places[chosen[0]].x, cy: this.places[chosen[0]].y, r: radius}));
  }

  // A click need not hit a thin line or a small circle: the nearest is taken.
  chooseAt(click) {
    const {x, y} = new DOMPoint(click.clientX, click.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    const nearest = (distances) => distances.reduce((best, distance, index) => (distance < best[0] ? [distance, index] : best), [Infinity, 0]);
    const [toRouter, router] = nearest(this.places.map((place) => Math.hypot(place.x - x, place.y - y)));
    const [toEdge, edge] = nearest(this.layout.edges.map((ends) => {
      const {x1, y1, x2, y2} = this.endsOf(ends);
      const along = Math.max(0, Math.min(1, ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2)));
      return Math.hypot(x1 + along * (x2 - x1) - x, y1 + along * (y2 - y1) - y);
    }));
    if (toRouter <= this.circles[router].r.baseVal.value + 2 / this.zoom) this.choose({router});
    else if (toEdge <= 12 / this.zoom) this.choose({edge});
  }

  onKey(press) {
    if (press.ctrlKey || press.metaKey || press.altKey) return;
    const direction = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}[press.key];
    if (direction) this.step(direction);
    else if ("+=-".includes(press.key)) this.zoomBy(press.key === "-" ? 0.5 : 2);
    else if (press.key === "Enter") byId("chosen").focus();
    else return;
    press.preventDefault();
  }

  zoomBy(factor) {
    this.zoom = Math.max(1, Math.min(16, this.zoom * factor));
    this.frame();
  }

  // To the nearest router in that direction. Distance to the side counts double.
  step([right, down]) {
    const [from] = this.chosenRouters();
    if (from === undefined) return this.choose({router: 0});
    let best = [Infinity, from];
    this.places.forEach((place, index) => {
      const [x, y] = [place.x - this.places[from].x, place.y - this.places[from].y];
      const cost = x * right + y * down + 2 * Math.abs(x * down - y * right);
      if (x * right + y * down > 0.5 && cost < best[0]) best = [cost, index];
    });
    this.choose({router: best[1]});
  }

  // A link's load and new drops are those since the last sample, and at first since the start.
  update(run) {
    const seconds = run.sampled_at - (this.sampledAt ?? 0);
    if (seconds !== 0 || this.links.length === 0) {
      const earlier = seconds > 0 ? this.links : [];
      this.links = run.links.map(([up, bytes, sent, dropped, queued, delay, bandwidth, loss], index) => ({
        up, bytes, sent, dropped, queued, delay, bandwidth, loss,
        load: 8 * (bytes - (earlier[index]?.bytes ?? 0)) / (seconds > 0 ? seconds : run.sampled_at || 1),
        newDrops: dropped - (earlier[index]?.dropped ?? 0),
      }));
    }
    this.sampledAt = run.sampled_at;
    this.routers = run.routers;
    // A host keeps its color when another comes or goes.
    this.hosts = [...new Set([...this.hosts, ...run.routers.map((router) => router.host).sort()])];
    this.paint();
  }

  paint() {
    const entry = ([color, text]) => element("span", {}, element("i", {style: `background: ${color}`}), text);
    const row = (title, entries) => element("p", {}, element("b", {}, title), ...entries.map(entry));
    byId("legend").replaceChildren(row("Routers", this.paintRouters()), row("Links", this.paintLinks()));
  }

  // These two return the entries of their legend.
  paintRouters() {
    const byHost = byId("coloring").value === "host";
    const ratioOf = (router) => (router.lookups ? router.hits / router.lookups : null);
    const most = Math.max(0.05, Math.ceil(20 * Math.max(...this.routers.map(ratioOf))) / 20);
    const colorOfHost = (host) => HOST_COLORS[this.hosts.indexOf(host) % HOST_COLORS.length];
    this.routers.forEach((router, index) => {
      const shade = ratioOf(router) === null ? "#fff" : SHADES[Math.min(4, Math.floor(5 * ratioOf(router) / most))];
      setAttributes(this.circles[index], {fill: byHost ? colorOfHost(router.host) : shade, class: router.up ? "" : "down"});
    });
    const inUse = new Set(this.routers.map((router) => router.host));
    if (byHost) return this.hosts.filter((host) => inUse.has(host)).map((host) => [colorOfHost(host), host]);
    const steps = SHADES.map((color, step) => [color, `≤ ${Number((most * (step + 1) / 5).toPrecision(2))}`]);
    return [...(this.routers.some((router) => router.lookups) ? steps : []), ["#fff", "no lookups"]];
  }

  paintLinks() {
    const loads = this.lines.map((line, edge) => this.links[2 * edge].load + this.links[2 * edge + 1].load);
    const most = loads.reduce((largest, load) => Math.max(largest, load), 0);
    this.lines.forEach((line, edge) => {
      const both = this.links.slice(2 * edge, 2 * edge + 2);
      const isDown = both.some((link) => !link.up);
      const drops = both.some((link) => link.newDrops > 0);
      const step = loads[edge] > 0 ? Math.min(4, Math.floor(5 * Math.sqrt(loads[edge] / most))) : -1;
      const layer = this.layers.at(isDown || drops ? -1 : step + 1);
      if (line.parentNode !== layer) layer.append(line);
      setAttributes(line, {
        stroke: isDown || drops ? DROP_COLOR : SHADES[step] ?? "#ccc",
        "stroke-width": Math.max(isDown || drops ? 2 : 0.8, (1 + 0.7 * step) * Math.max(1, this.radius / 5)),
        "stroke-dasharray": isDown ? "4 4" : "none",
      });
    });
    const steps = SHADES.map((color, step) => [color, `≤ ${withUnit(most * ((step + 1) / 5) ** 2, "bit/s")}`]);
    return [["#ccc", "idle"], ...(most > 0 ? steps : []), [DROP_COLOR, "drops packets; dashed if down"]];
  }
}
