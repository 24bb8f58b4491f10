// Builds elements. A string becomes a text node, never markup.

/**
 * Text, a node, an object of attributes and handlers, or a list of those. What is false or empty is left out.
 * @typedef {unknown} Content
 */

/**
 * @param {string} kind A tag and its classes, as in `td.number`.
 * @param {...Content} contents
 * @returns {HTMLElement}
 */
export function make(kind, ...contents) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  for (const content of contents.flat(Number.POSITIVE_INFINITY)) {
    if (content === null || content === undefined || content === false) continue;
    if (content instanceof Node) element.append(content);
    else if (typeof content !== "object") element.append(String(content));
    else for (const [name, value] of Object.entries(content)) configure(element, name, value);
  }
  return element;
}

/** @type {(element: HTMLElement, name: string, value: unknown) => void} */
function configure(element, name, value) {
  if (typeof value === "function") Object.assign(element, { [name]: value });
  else if (value !== false) element.setAttribute(name, String(value));
}

/** @type {(element: ?Element, ...contents: Content[]) => void} */
export const fill = (element, ...contents) => element?.replaceChildren(...make("div", contents).childNodes);

/** @type {(kind: string, onclick: (event: MouseEvent) => void, ...contents: Content[]) => HTMLElement} */
export const button = (kind, onclick, ...contents) => make(`button${kind}`, { type: "button", onclick }, contents);

/** @type {(name: string, type: string, text: string) => void} */
export function saveFile(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @type {(text: string) => Promise<void>} */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page from a share or a plain web server has no access to the clipboard but this.
    const focused = /** @type {HTMLElement} */ (document.activeElement);
    const field = /** @type {HTMLTextAreaElement} */ (make("textarea.unseen", text));
    document.body.append(field);
    field.select();
    document.execCommand("copy");
    field.remove();
    focused.focus();
  }
}
