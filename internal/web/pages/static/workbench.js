// The workbench's columns, order, ticks and curves. They outlast each new reading.
import { element, send } from "./request.js";

const bench = document.getElementById("bench");
const as = document.getElementById("as");
const inks = bench.dataset.inks.trim().split(" ");
const mostOverlaid = 30;
const all = (selector) => [...bench.querySelectorAll(selector)];
const remembered = JSON.parse(localStorage.getItem("workbench") ?? "{}");
const view = { columns: {}, sort: "Measured", down: true, as: "", ...remembered };
const ticked = new Set();
const names = new Intl.Collator(undefined, { numeric: true });

// sort puts a row without a value last, whichever way it goes.
function sort(table) {
  const heads = [...table.tHead.rows[0].cells];
  const head = heads.find((th) => th.textContent === view.sort) ?? heads[1];
  for (const th of heads) th.ariaSort = th === head ? (view.down ? "descending" : "ascending") : null;
  const sign = view.down ? -1 : 1;
  const compare = (first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[head.cellIndex]);
    if (!head.dataset.column && !a.dataset.value) return sign * names.compare(a.textContent, b.textContent);
    const [x, y] = [a, b].map((cell) => parseFloat(cell.dataset.value ?? cell.textContent));
    return isNaN(x) - isNaN(y) || sign * (x - y) || 0;
  };
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort(compare));
}

function show() {
  localStorage.setItem("workbench", JSON.stringify(view));
  const table = bench.querySelector("table");
  for (const box of all("#choose input")) {
    box.checked = view.columns[box.value] ?? box.defaultChecked;
    const head = all("th[data-column]").find((th) => th.dataset.column === box.value);
    for (const row of head ? table.rows : []) row.cells[head.cellIndex].hidden = !box.checked;
  }
  sort(table);
  const boxes = all("[name=result]");
  for (const id of ticked) if (!boxes.some((box) => box.value === id)) ticked.delete(id);
  const drawn = [...ticked].slice(0, mostOverlaid);
  for (const box of boxes) {
    box.checked = ticked.has(box.value);
    box.style.accentColor = inks[drawn.indexOf(box.value) % inks.length] ?? "";
  }
  document.getElementById("all").checked = boxes.length > 0 && ticked.size === boxes.length;
  for (const point of all(".point")) point.classList.toggle("ticked", ticked.has(point.dataset.id));
  as.value = view.as;
  as.selectedIndex = Math.max(as.selectedIndex, 0);
  const image = bench.querySelector("#curves img");
  const source = `/workbench/overlay?${new URLSearchParams([["standard", bench.dataset.standard], ["as", as.value], ...drawn.map((id) => ["result", id])])}`;
  image.onload = image.onerror = ({ type }) => (image.hidden = type === "error");
  if (image.getAttribute("src") !== source) image.src = source;
}

bench.addEventListener("change", ({ target }) => {
  if (target === as) view.as = as.value;
  else if (target.closest("#choose")) view.columns[target.value] = target.checked;
  else for (const box of target.id === "all" ? all("[name=result]") : [target]) ticked[target.checked ? "add" : "delete"](box.value);
  show();
});

bench.addEventListener("click", ({ target }) => {
  if (!target.matches("th button")) return;
  view.down = view.sort !== target.textContent || !view.down;
  view.sort = target.textContent;
  show();
});

for (const button of document.querySelectorAll("[data-export]")) {
  button.onclick = () => {
    if (ticked.size === 0) return alert("Tick some results first.");
    location.assign(`/api/v1/export/results?${new URLSearchParams([["format", button.dataset.export], ...[...ticked].map((id) => ["result", id])])}`);
  };
}

async function refresh() {
  const query = new URLSearchParams(location.search);
  query.set("standard", bench.dataset.standard);
  query.set("state", document.getElementById("rows").dataset.state);
  const response = await send(`/workbench/rows?${query}`, { signal: AbortSignal.timeout(10000) });
  if (response.status === 204) return;
  const fresh = element("template", { innerHTML: await response.text() }).content;
  const { scrollTop, scrollLeft } = bench.querySelector(".window");
  for (const part of [...fresh.children]) document.getElementById(part.id).replaceWith(part);
  show();
  bench.querySelector(".window").scrollTo(scrollLeft, scrollTop);
}

async function follow() {
  if (!document.hidden) document.getElementById("stale").hidden = await refresh().then(() => true, () => false);
  setTimeout(follow, 1000);
}

show();
follow();
