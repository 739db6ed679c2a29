// Draws a tolerance's outline anew as its fields are typed.
import { send } from "./request.js";

const image = document.getElementById("outline");
const problem = document.getElementById("outline-problem");
const form = image.closest("form");
const unneeded = ["who", "why", "name", "description", "instruction", "recipe"];
let timer;

function draw() {
  const fields = [...new FormData(form)].filter(([key, value]) => typeof value === "string" && !unneeded.includes(key) && (value || key.startsWith("test")));
  image.src = `/standards/outline?${new URLSearchParams(fields)}`;
}

image.onload = () => ((image.hidden = false), (problem.textContent = ""));
image.onerror = () => {
  image.hidden = true;
  send(image.src).catch((error) => (problem.textContent = error.message));
};
form.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(draw, 250);
});
draw();
