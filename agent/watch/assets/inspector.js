// Shows the figures of the chosen router or link, and the controls that steer it.
class Inspector {
  // steer(words) returns a promise of the event's time.
  constructor(map, steer) {
    Object.assign(this, {map, steer});
    this.reset();
  }

  // For a new choice. The controls then stay as they are, so that an update takes away neither focus nor input.
  reset() {
    const ends = this.map.chosenRouters();
    const names = ends.map((index) => this.map.nameOf(index));
    setText(byId("chosen"), ["Nothing is chosen", `Router ${names[0]}`, `Link ${names.join(" – ")}`][ends.length]);
    byId("hint").hidden = ends.length > 0;
    showText("outcome", "");
    byId("actions").replaceChildren(...(ends.length === 2 ? this.linkControls(ends) : ends.flatMap((router) => this.routerControls(router))));
    this.update();
  }

  button(text, words) {
    return element("button", {type: "button", className: "steers", onclick: () => this.send(words)}, text);
  }

  linkTo(text, chosen) {
    const follow = () => {
      this.map.choose(chosen);
      byId("chosen").focus();
    };
    return element("button", {type: "button", onclick: follow}, text);
  }

  routerControls(router) {
    const which = `router=${JSON.stringify([this.map.layout.routers[router].vid])}`;
    const links = this.map.layout.edges.flatMap(([a, b], edge) =>
      (a === router || b === router ? [this.linkTo(this.map.nameOf(a + b - router), {edge})] : []));
    return [
      element("div", {}, this.button("Take down", [which, "state=down"]), this.button("Bring up", [which, "state=up"]),
        this.button("Restart", [which, "state=restart"])),
      element("div", {className: "neighbors"}, "Its link to", ...links),
    ];
  }

  linkControls(ends) {
    const which = ends.map((router, end) => `${"ab"[end]}=${this.map.layout.routers[router].vid}`);
    const setting = (key, title, placeholder) => {
      const input = element("input", {name: key, placeholder, size: 9, required: true, autocomplete: "off"});
      const submit = (event) => {
        event.preventDefault();
        this.send([...which, `${key}=${input.value.trim()}`]);
      };
      return element("form", {onsubmit: submit}, element("label", {}, title, input), element("button", {className: "steers"}, "Set"));
    };
    return [
      element("div", {}, this.button("Take down", [...which, "state=down"]), this.button("Bring up", [...which, "state=up"])),
      setting("delay", "Delay", "50ms"), setting("bandwidth", "Bandwidth", "10Mbps"), setting("loss", "Loss", "1%"),
      element("div", {}, "Its routers", ...ends.map((router) => this.linkTo(this.map.nameOf(router), {router}))),
    ];
  }

  async send(words) {
    const show = (className, text) => {
      byId("outcome").className = className;
      showText("outcome", text);
    };
    show("lead", "Steering…");
    try {
      show("good", `${words.at(-1)} from ${(await this.steer(words)).toFixed(3)} s on.`);
    } catch (error) {
      show("warning", error.message);
    }
  }

  update(isRunning = this.isRunning) {
    this.isRunning = isRunning;
    for (const button of document.querySelectorAll(".steers")) button.disabled = !isRunning;
    const ends = this.map.chosenRouters();
    if (ends.length === 0) return fillTable(byId("facts"), [], []);
    if (ends.length === 1) {
      const {up, host, lookups, hits, dropped} = this.map.routers[ends[0]];
      return fillTable(byId("facts"), ["", ""], [
        ["State", up ? "up" : "down"], ["Host", host], ["Lookups", asCount(lookups)], ["Hits", asCount(hits)],
        ["Hit ratio", lookups ? (hits / lookups).toFixed(3) : "–"], ["Dropped", asCount(dropped)]]);
    }
    const both = this.map.links.slice(2 * this.map.chosen.edge, 2 * this.map.chosen.edge + 2);
    const row = (title, format) => [title, ...both.map(format)];
    fillTable(byId("facts"), ["", ...ends.map((router) => `from ${this.map.layout.routers[router].vid}`)], [
      row("State", (link) => (link.up ? "up" : "down")),
      row("Delay", (link) => asMilliseconds(link.delay)),
      row("Bandwidth", (link) => (link.bandwidth ? withUnit(link.bandwidth, "bit/s") : "unlimited")),
      row("Loss", (link) => asPercentage(link.loss)),
      row("Load", (link) => withUnit(link.load, "bit/s")),
      row("Sent", (link) => asCount(link.sent)),
      row("Dropped", (link) => asCount(link.dropped)),
      row("Queued", (link) => asCount(link.queued))]);
  }
}
