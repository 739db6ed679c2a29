// Keeps the line view current. Only a fresh beat from the daemon gives it colour.
const patience = 3000; // the daemon beats every second
const line = document.getElementById("line");
const query = new URLSearchParams(location.search);
query.set("lang", document.documentElement.lang);
let source, watchdog;

function patch(panel, html) {
  const template = Object.assign(document.createElement("template"), { innerHTML: html });
  [...template.content.firstElementChild.children].forEach((part, i) => {
    if (!part.isEqualNode(panel.children[i])) panel.children[i].replaceWith(part);
  });
}

function watch(time) {
  clearTimeout(watchdog);
  watchdog = setTimeout(connect, time);
}

function drop() {
  line.classList.remove("live");
  source?.close();
}

function update(event) {
  const { edition, panels } = JSON.parse(event.data);
  if (edition !== line.dataset.edition) {
    drop();
    location.reload();
    return;
  }
  for (const [unit, html] of Object.entries(panels)) patch(document.getElementById(`unit-${unit}`), html);
  line.classList.add("live");
  watch(patience);
}

// A refused stream may mean that the session has ended.
async function broken() {
  const refused = source.readyState === EventSource.CLOSED;
  drop();
  watch(1000);
  const page = refused && (await fetch(location.href).catch(() => null));
  if (page?.redirected) location.reload();
}

// A hidden tab gives its connection back, since a browser has only six for each server.
function connect() {
  drop();
  watch(patience);
  if (document.hidden) return;
  source = new EventSource(`/live?${query}`);
  source.addEventListener("update", update);
  source.addEventListener("error", broken);
}

document.addEventListener("visibilitychange", connect);
connect();

document.getElementById("language").onchange = ({ target }) => {
  document.cookie = `colord-language=${target.value}; path=/; max-age=34560000; samesite=strict`;
  query.delete("lang");
  location.assign(`/?${query}`);
};
