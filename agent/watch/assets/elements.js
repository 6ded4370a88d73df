// Makes elements and formats figures. Users' text only ever becomes a text node.
const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function showText(id, text) {
  setText(byId(id), text);
  byId(id).hidden = !text;
}

// A cell is a text, or {text, action} for a button. Rows and buttons are kept, so that the focus stays.
function fillTable(table, heading, rows) {
  if (table.dataset.heading !== JSON.stringify(heading)) {
    table.dataset.heading = JSON.stringify(heading);
    const head = element("tr", {}, ...heading.map((text) => element("th", {}, text)));
    table.replaceChildren(element("thead", {hidden: !heading.some(Boolean)}, head), element("tbody"));
  }
  const body = table.tBodies[0];
  while (body.rows.length > rows.length) body.deleteRow(-1);
  rows.forEach((cells, index) => {
    const row = body.rows[index] ?? body.insertRow();
    cells.forEach((content, column) => {
      const cell = row.cells[column] ?? row.insertCell();
      if (!content?.action) return setText(cell, String(content ?? ""));
      const button = cell.firstElementChild ?? cell.appendChild(element("button", {type: "button"}));
      setText(button, content.text);
      button.onclick = content.action;
    });
  });
}

function withUnit(value, unit) {
  const step = Math.min(4, Math.max(0, Math.floor(Math.log10(value || 1) / 3)));
  return `${Number((value / 1000 ** step).toPrecision(3))} ${["", "k", "M", "G", "T"][step]}${unit}`;
}

const asCount = (value) => value.toLocaleString("en");
const asMilliseconds = (value) => `${Number(value.toPrecision(4))} ms`;
const asPercentage = (share) => `${Number((100 * share).toPrecision(3))}%`;
