// Forms are sent from here, so that an error appears beside what was typed, and a chosen file stays chosen.
import { element, send, standards } from "./request.js";

function show(preview, html) {
  preview.innerHTML = html;
  preview.scrollIntoView({ block: "nearest" });
}

// complain puts an error at its field, if it names one, else above the button that was pressed.
function complain(form, error, pressed) {
  const problem = element("p", { className: "problem sent", role: "alert", textContent: error.message });
  const input = error.field && form.querySelector(`[name="${CSS.escape(error.field)}"]:not([type=hidden])`);
  if (input?.closest(".field")) {
    input.closest(".field").append(problem);
    input.closest("details")?.setAttribute("open", "");
  } else {
    form.insertBefore(problem, pressed?.parentElement === form ? pressed : null);
  }
  problem.scrollIntoView({ block: "center" });
}

async function submit(event) {
  const form = event.target;
  if (form.getAttribute("method") !== "post") return;
  event.preventDefault();
  const question = event.submitter?.dataset.confirm;
  if (form.inert || (question && !confirm(question))) return;
  const data = new FormData(form, event.submitter);
  const body = form.enctype === "multipart/form-data" ? data : new URLSearchParams(data);
  const pressed = event.submitter?.closest(".actions") ?? form.querySelector(":scope > .actions");
  const action = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  form.querySelector(".problem.sent")?.remove();
  form.inert = true;
  try {
    const response = await send(action, { method: "POST", body });
    // It stays inert while the next page loads, or a second touch would send it again.
    if (response.redirected) return location.assign(response.url);
    show(form.querySelector(".preview"), await response.text());
  } catch (error) {
    form.querySelector(".preview .done")?.remove();
    complain(form, error, pressed);
  }
  form.inert = false;
}

document.addEventListener("submit", submit);
addEventListener("pageshow", () => document.querySelectorAll("form").forEach((form) => (form.inert = false)));

const signs = (field) => ["who", "why"].includes(field.name);

document.addEventListener("input", ({ target }) => {
  if ("remember" in target.dataset) localStorage.setItem(target.name, target.value);
  // A preview holds only for what was typed when it was made.
  if (!signs(target)) target.form?.querySelector(".preview")?.replaceChildren();
});

// Such a form shows the effect of each change at once, by loading its page again.
document.addEventListener("change", ({ target }) => {
  const page = target.form?.dataset.look;
  if (page && !signs(target)) location.replace(`${page}?${new URLSearchParams([...new FormData(target.form)].filter(([key, value]) => value || key === "tried"))}`);
});

function recall(within) {
  for (const field of within.querySelectorAll("[data-remember]")) field.value = localStorage.getItem(field.name) ?? "";
}
recall(document);

async function suggest({ target }) {
  if (target.list?.id !== "standards") return;
  const typed = target.value;
  const found = await standards(typed.trim());
  if (target.value === typed) target.list.replaceChildren(...found.map((s) => new Option(s.name)));
}
document.addEventListener("focusin", suggest);
document.addEventListener("input", suggest);
for (const hint of document.querySelectorAll("button[data-standard]")) {
  hint.addEventListener("click", () => (document.querySelector("input[list=standards]").value = hint.dataset.standard));
}

// A dropped file goes into the page's own field for one. On any other page it is offered as an upload.
const offer = document.getElementById("dropped");
document.addEventListener("dragover", (event) => offer && event.dataTransfer.types.includes("Files") && event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!offer || event.dataTransfer.files.length === 0) return;
  event.preventDefault();
  let field = document.querySelector("input[type=file][name=file]");
  if (!field) {
    const dialog = document.body.appendChild(offer.content.firstElementChild.cloneNode(true));
    dialog.querySelector("[data-close]").onclick = () => dialog.close();
    dialog.onclose = () => dialog.remove();
    recall(dialog);
    dialog.showModal();
    field = dialog.querySelector("input[type=file]");
  }
  const first = new DataTransfer();
  first.items.add(event.dataTransfer.files[0]);
  field.files = first.files;
});

if (document.querySelector("[data-browse], #ports")) import("./choosers.js");
if (document.querySelector(".measure-standard")) import("./measure-standard.js");

if (document.getElementById("outline")) import("./outline.js");
