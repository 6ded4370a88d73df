"use strict";
// The page is whole without this. It only sorts tables, and shows one map at a time.
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const collator = new Intl.Collator("en", {numeric: true});
    const cells = Array.from(body.rows, (row) => row.cells[heading.cellIndex]);
    cells.sort((a, b) => !a.textContent - !b.textContent ||
      sign * (a.dataset.n && b.dataset.n ? a.dataset.n - b.dataset.n : collator.compare(a.textContent, b.textContent)));
    body.append(...cells.map((cell) => cell.parentNode));
  });
}
for (const maps of document.querySelectorAll(".maps")) {
  const figures = Array.from(maps.children);
  if (figures.length < 2) continue;
  const menu = document.createElement("select");
  menu.setAttribute("aria-label", "What the topology is colored by");
  for (const figure of figures) menu.add(new Option(figure.firstChild.textContent));
  const show = () => figures.forEach((figure, index) => { figure.hidden = index !== menu.selectedIndex; });
  menu.addEventListener("change", show);
  maps.prepend(menu);
  show();
}
