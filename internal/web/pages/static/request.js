// send makes a request, and throws an error that can be shown to a person.
export async function send(url, options = {}) {
  let response;
  try {
    response = await fetch(url, { ...options, headers: { Accept: "application/json", "X-Requested-With": "page" } });
  } catch {
    throw new Error("colord does not answer. Check whether the change was made before you try again.");
  }
  if (response.ok) return response;
  const { error = response.statusText, field } = await response.json().catch(() => ({}));
  throw Object.assign(new Error(error.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase())), { status: response.status, field });
}

export const standards = async () => (await send("/api/v1/standards")).json();

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
