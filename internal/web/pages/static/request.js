const words = JSON.parse(document.getElementById("line")?.dataset.words ?? "{}");

// say translates a text for the line view, and fills its places {1} and {2}.
export const say = (english, ...values) => (Object.hasOwn(words, english) ? words[english] : english).replace(/\{(\d)\}/g, (_, n) => values[n - 1]);

// send makes a request, and throws an error that can be shown to a person.
export async function send(url, options = {}) {
  let response;
  try {
    response = await fetch(url, { ...options, headers: { Accept: "application/json", "X-Requested-With": "page", "X-Language": document.documentElement.lang } });
  } catch {
    throw new Error(say("colord does not answer. Check whether the change was made before you try again."));
  }
  if (response.ok) return response;
  const { error = response.statusText, field } = await response.json().catch(() => ({}));
  throw Object.assign(new Error(error.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase())), { status: response.status, field });
}

export const standards = async (search) => (await send(`/api/v1/standards?${new URLSearchParams({ search, limit: 60 })}`)).json();

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
