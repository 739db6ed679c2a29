// The line view's buttons, dialogs and barcode scanner.
import { element, say, send, standards } from "./request.js";

const line = document.getElementById("line");
const notice = document.getElementById("notice");
const operator = document.getElementById("operator");
let noticeTimer;

function showNotice(text) {
  notice.textContent = text;
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), 6000);
}

const ask = (panel, path, fields, method) => request(`instruments/${encodeURIComponent(panel.dataset.instrument)}/${path}`, fields, method);

async function request(path, fields = {}, method = "POST") {
  const who = path.endsWith("/measure") ? undefined : operator?.value.trim() || "line view";
  try {
    return await (await send(`/api/v1/${path}`, { method, body: JSON.stringify({ who, ...fields }) })).json();
  } catch (error) {
    if (error.status === 401) location.assign(`/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`);
    throw error;
  }
}

// open shows a dialog. attempt runs one piece of its work at a time, and shows a failure in it.
function open(id, panel) {
  const dialog = document.getElementById(id);
  const form = dialog.querySelector("form");
  const problem = dialog.querySelector(".problem");
  let busy = false;
  const attempt = (work) => async (event) => {
    event?.preventDefault();
    if (busy) return;
    busy = form.querySelector(".primary").disabled = true;
    problem.textContent = "";
    await work().catch((error) => (problem.textContent = error.message));
    busy = form.querySelector(".primary").disabled = false;
  };
  form.reset();
  problem.textContent = "";
  dialog.querySelector("[data-name]").textContent = panel.dataset.instrument;
  form.elements.cancel.onclick = () => dialog.close();
  dialog.showModal();
  return { dialog, form, problem, attempt };
}

function choice(standard, field, chosen) {
  const button = Object.assign(document.createElement("button"), { type: "button", value: standard.name });
  const swatch = document.createElement("i");
  swatch.style.background = standard.srgb;
  button.append(swatch, element("span", {}, standard.name));
  button.ariaPressed = standard.name === field.value;
  button.onclick = () => {
    field.value = standard.name;
    chosen();
    for (const other of button.parentElement.children) other.ariaPressed = other === button;
  };
  return button;
}

async function job(panel, unknownCode) {
  const { dialog, form, problem, attempt } = open("job", panel);
  const { standard, batch, why, end } = form.elements;
  const set = async (fields) => {
    await ask(panel, "job", { why: why.value, ...fields }, "PUT");
    dialog.close();
  };
  standard.value = panel.firstElementChild.dataset.standard;
  batch.value = unknownCode ?? panel.firstElementChild.dataset.batch;
  if (unknownCode) problem.textContent = say("No standard has this code. If it is a batch, check the standard and start the job.");
  // The last product's batch must not go on to the next one. A batch that was just typed or scanned stays.
  const running = { ...panel.firstElementChild.dataset };
  const dropOldBatch = () => {
    if (standard.value.trim() !== running.standard && batch.value === running.batch) batch.value = "";
  };
  standard.select();
  form.onsubmit = attempt(() => set({ standard: standard.value, batch: batch.value }));
  end.onclick = attempt(() => set({ standard: "" }));
  // A scanner ends with Enter, and the batch is scanned next.
  standard.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    batch.focus();
    batch.select();
  };
  let newest;
  const offer = async (text) => {
    const matches = await standards((newest = text));
    if (text === newest) form.querySelector(".choices").replaceChildren(...matches.map((s) => choice(s, standard, dropOldBatch)));
  };
  standard.oninput = () => {
    dropOldBatch();
    offer(standard.value.trim()).catch((error) => (problem.textContent = error.message));
  };
  await offer("");
}

async function calibrate(panel, button) {
  const guided = JSON.parse(button.dataset.steps) !== null;
  const steps = guided ? (await ask(panel, "calibration/begin")).steps : [];
  const { dialog, form, attempt } = open("calibration", panel);
  let step = 0;
  let done = false;
  const show = () => {
    form.querySelector(".step").textContent = guided ? say("Step {1} of {2}", step + 1, steps.length) : "";
    form.querySelector(".prompt").textContent = guided ? say(steps[step].prompt) : say("Calibrate the instrument with its own menu or software.");
    form.elements.next.textContent = guided ? say("Measure {1}", say(steps[step].name)) : say("I have calibrated it");
  };
  form.onsubmit = attempt(async () => {
    ({ done } = await (guided ? ask(panel, "calibration/step", { step }) : ask(panel, "calibration/confirm")));
    step++;
    if (!done) return show();
    dialog.close();
    showNotice(say("The calibration is recorded."));
  });
  dialog.onclose = () => guided && !done && ask(panel, "calibration/cancel").catch((error) => showNotice(error.message));
  show();
}

function tile(panel, button) {
  const { dialog, form, attempt } = open("tile", panel);
  form.querySelector(".prompt").textContent = say("Put “{1}” on the instrument.", button.dataset.tile);
  form.onsubmit = attempt(async () => {
    const { verdict, reason } = await ask(panel, "tile-check");
    dialog.close();
    showNotice(["pass", "warn"].includes(verdict) ? say("The tile check has passed.") : `${say("Tile check failed")}: ${reason}`);
  });
}

async function named(panel) {
  const { dialog, form, attempt } = open("named", panel);
  form.onsubmit = attempt(async () => {
    await ask(panel, "measure", { name: form.elements.sample.value, remark: form.elements.remark.value });
    dialog.close();
  });
}

// hold is for the result that was on show when it was pressed, though others may come while the reason is typed.
async function hold(panel) {
  const { result, what } = panel.querySelector(".reading").dataset;
  const { dialog, form, attempt } = open("hold", panel);
  form.querySelector(".prompt").textContent = what;
  form.onsubmit = attempt(async () => {
    await request(`results/${result}/hold`, { why: form.elements.why.value });
    dialog.close();
  });
}

const actions = {
  named,
  hold,
  tile: async (panel, button) => tile(panel, button),
  job: (panel) => job(panel),
  calibrate,
  measure: (panel) => ask(panel, "measure"),
  clock: async (panel) => {
    await ask(panel, "clock-reset");
    showNotice(say("The earlier dates are forgotten. Measure the sample again."));
  },
  acknowledge: (panel) => ask(panel, "acknowledge"),
};

const pressed = new Set();

line.addEventListener("click", async ({ target }) => {
  const panel = target.closest(".panel");
  const button = target.closest("[data-action]");
  for (const other of line.children) other.classList.toggle("chosen", other === panel);
  const press = `${panel?.id} ${button?.dataset.action}`;
  if (!button || pressed.has(press)) return;
  pressed.add(press);
  await actions[button.dataset.action](panel, button).catch((error) => showNotice(error.message));
  pressed.delete(press);
});

async function scan(code) {
  const panel = line.querySelector(".panel:only-child, .panel.chosen");
  if (!panel) return showNotice(say("Touch the instrument that this code is for, then scan it again."));
  try {
    const { standard, batch } = await ask(panel, "scan", { code });
    showNotice(say("New job on {1}: {2}", panel.dataset.instrument, standard && batch ? say("{1}, batch {2}", standard, batch) : standard || batch));
  } catch (error) {
    if (error.status !== 404 || code.includes("|")) throw error;
    await job(panel, code);
  }
}

// A scanner is a keyboard that types fast, and ends with Enter or Tab.
const scannerGap = 500;
let typed = "";
let lastKey = 0;

document.addEventListener("keydown", (event) => {
  if (event.target.closest("input, dialog[open]")) return;
  if (event.timeStamp - lastKey > scannerGap) typed = "";
  lastKey = event.timeStamp;
  const shortcut = event.metaKey || (event.ctrlKey && !event.altKey); // both together are AltGr
  if (event.key.length === 1 && !shortcut && (typed || event.key !== " ")) {
    typed += event.key;
    event.preventDefault();
  } else if (typed && (event.key === "Enter" || event.key === "Tab")) {
    event.preventDefault();
    scan(typed).catch((error) => showNotice(error.message));
    typed = "";
  }
});

// A scan must not become part of the operator's name. So the field is left when typing stops,
// and keys that come faster than fingers type, after a pause, are taken out of it as a code.
if (operator) {
  const [fingerGap, typingEnds] = [60, 2500];
  let name, burst = "", last = 0, timer;
  operator.addEventListener("keydown", (event) => {
    if (event.timeStamp - last > fingerGap) [name, burst] = [operator.value, ""];
    last = event.timeStamp;
    if (event.key.length === 1) burst += event.key;
    if (event.key !== "Enter" && event.key !== "Tab") return;
    if (burst.length >= 3 && (name || burst.includes("|"))) {
      event.preventDefault();
      localStorage.setItem(operator.name, (operator.value = name));
      scan(burst).catch((error) => showNotice(error.message));
    }
    operator.blur();
  });
  for (const type of ["focus", "input"]) {
    operator.addEventListener(type, () => {
      clearTimeout(timer);
      timer = setTimeout(() => operator.blur(), operator.value ? typingEnds : 4 * typingEnds);
    });
  }
}
