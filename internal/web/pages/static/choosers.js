// Lets a person choose one of the station's folders or ports, which the browser's own dialogs cannot see.
import { element, send } from "./request.js";

const button = (text, onclick, className = "") => element("button", { type: "button", textContent: text, onclick, className });

function browse(field) {
  const dialog = document.body.appendChild(element("dialog", { onclose: () => dialog.remove() }));
  const problem = element("p", { className: "problem", role: "alert" });
  const cancel = button("Cancel", () => dialog.close());
  const choose = (path) => {
    field.value = path;
    dialog.close();
  };
  const enter = async (where) => {
    try {
      const { path, above, folders, more } = await (await send(`/api/v1/settings/folders?${new URLSearchParams({ path: where })}`)).json();
      const entries = [...above.map((up) => button(`↑ ${up}`, () => enter(up))), ...folders.map((inner) => button(inner.split(/[\\/]/).pop(), () => enter(inner)))];
      problem.textContent = more ? "Not all folders are listed. Type the path of one that is missing." : "";
      dialog.replaceChildren(element("form", {}, element("h2", { className: "address" }, path), element("div", { className: "folders" }, ...entries), problem,
        element("div", { className: "actions" }, button("Choose this folder", () => choose(path), "primary"), cancel)));
    } catch (error) {
      problem.textContent = error.message;
    }
  };
  dialog.append(problem, cancel);
  dialog.showModal();
  enter(field.value);
}

for (const opener of document.querySelectorAll("[data-browse]")) {
  opener.addEventListener("click", () => browse(opener.form.elements[opener.dataset.browse]));
}

for (const field of document.querySelectorAll("input[list=ports]:enabled")) {
  const found = [...field.list.options].map(({ value }) => button(value, () => (field.value = value), "address"));
  const none = element("small", {}, "No serial port is found. Plug the instrument in, and load this page again.");
  field.closest(".field").append(element("div", { className: "actions" }, ...(found.length > 0 ? found : [none])));
}
