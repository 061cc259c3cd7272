// Elements are built, never parsed from markup, so whatever a name holds stays text.

export const byId = (id) => document.getElementById(id);

export function build(namespace, tag, attributes = {}, ...children) {
  const element = document.createElementNS(`http://www.w3.org/${namespace}`, tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

export const html = (...parts) => build("1999/xhtml", ...parts);
export const svg = (...parts) => build("2000/svg", ...parts);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** Replaces the children. The focus stays on the element with the same `data-key`. */
export function fill(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...present(children));
  if (key) focusKey(parent, key);
}

export function focusKey(parent, key) {
  const found = [...parent.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key);
  found?.focus({ preventScroll: true });
  return found;
}

export function checkbox(label, checked, change, key = label) {
  const input = html("input", {
    type: "checkbox",
    checked,
    "data-key": key,
    change: () => change(input.checked),
  });
  return html("label", {}, input, label);
}

/** `options` are pairs of a value and its words. */
export function select(label, options, chosen, change) {
  const menu = html(
    "select",
    { "aria-label": label, "data-key": label, change: () => change(options[menu.selectedIndex][0]) },
    options.map(([value, words]) => html("option", { selected: value === chosen }, words)),
  );
  return menu;
}

export const button = (label, click, attributes = {}) =>
  html("button", { click, "data-key": label, ...attributes }, label);

let toastTimer;

export function toast(text, seconds = 4) {
  byId("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), 1000 * seconds);
}
