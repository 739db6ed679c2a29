// Takes the readings whose mean becomes a standard.
import { element, send } from "./request.js";

const part = document.querySelector(".measure-standard");
const form = part.closest("form");
const [instrument, count, take, table, problem] = ["[data-instrument]", "[data-count]", "[data-take]", "table", ".problem"].map((s) => part.querySelector(s));
let taken = [];

function show() {
  const mean = [0, 1, 2].map((axis) => taken.reduce((sum, r) => sum + r.lab[axis], 0) / taken.length);
  const number = (value) => element("td", { className: "n" }, value.toFixed(2));
  const rows = taken.map((r, i) => element("tr", {}, element("td", {}, `${i + 1}`), ...r.lab.map(number), number(Math.hypot(...r.lab.map((v, axis) => v - mean[axis]))),
    element("td", { className: "n" }, element("button", { type: "button", onclick: () => change(taken.filter((other) => other !== r)) }, "Leave out"))));
  table.replaceChildren(table.rows[0], ...rows);
  table.hidden = taken.length === 0;
  take.disabled = taken.length >= count.valueAsNumber;
  take.textContent = take.disabled ? "All are taken" : `Take reading ${taken.length + 1} of ${count.value}`;
  count.setCustomValidity(taken.length > 0 && !take.disabled ? "Take the other readings first, or lower this number." : "");
}

function change(readings) {
  taken = readings;
  form.elements.results.value = taken.map((r) => r.id).join(", ");
  show();
}

take.addEventListener("click", async () => {
  take.disabled = true;
  problem.textContent = "";
  try {
    const body = JSON.stringify({ name: form.elements.name.value.trim() });
    const result = await (await send(`/api/v1/instruments/${encodeURIComponent(instrument.value)}/measure-standard`, { method: "POST", body })).json();
    if (result.lab.includes(null)) throw new Error("The reading has no colour: measure again.");
    change([...taken, result]);
  } catch (error) {
    problem.textContent = error.message;
    show();
  }
});
count.addEventListener("input", show);
instrument.addEventListener("change", () => change([]));
show();
