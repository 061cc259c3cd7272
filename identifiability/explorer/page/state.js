// The drawing and its assumptions, their history, and the link that holds them.

export const EMPTY = {
  format: 1,
  nodes: [],
  edges: [],
  blunt_edges: [],
  hidden: [],
  measurement_error: [],
  interventions: [],
  known_edges: [],
  orders: [2, 3],
  known_noise: [],
  equal_noise: [],
};
export const KINDS = [
  ["shift", "shift the mean input"],
  ["noise", "change the noise"],
  ["cut", "cut the incoming edges"],
  ["hard", "hard: take over the node"],
];
const MOST_STEPS = 500;
const LINK_DELAY = 150; // Browsers refuse many changes of the address in a short time.

export let state = EMPTY;
const past = [];
const future = [];
const listeners = [];
let lastCause, linkTimer;

export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
export const has = (list, item) => list.some((each) => same(each, item));
export const without = (list, item) => list.filter((each) => !same(each, item));
export const toggled = (list, item) => (has(list, item) ? without(list, item) : [...list, item]);
export const names = (of = state) => of.nodes.map((node) => node.name);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/** The listener gets the cause of each change, and whether more than positions changed. */
export const onChange = (listener) => listeners.push(listener);

/** Successive changes of the causes "typing" and "move" are undone as one. */
export function change(fields, cause = "edit") {
  const next = consistent({ ...state, ...fields });
  if (same(next, state) && cause !== "start") return;
  const continues = cause === lastCause && (cause === "typing" || cause === "move");
  if (!continues && cause !== "start") past.push(state);
  if (past.length > MOST_STEPS) past.shift();
  future.length = 0;
  show(next, cause);
}

export function endStep() {
  lastCause = null;
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

function travel(from, to) {
  if (!from.length) return;
  to.push(state);
  show(from.pop(), "history");
}

function show(next, cause) {
  const question = (of) => ({ ...of, nodes: names(of) });
  const isNewQuestion = cause === "start" || !same(question(next), question(state));
  [state, lastCause] = [next, cause];
  clearTimeout(linkTimer);
  linkTimer = setTimeout(() => history.replaceState(null, "", link()), LINK_DELAY);
  for (const listener of listeners) listener(cause, isNewQuestion);
}

/** Drops whatever speaks of a node, an edge or an order that is gone. */
function consistent(given) {
  const present = new Set(names(given));
  const exists = (name) => present.has(name);
  const edges = given.edges.filter((edge) => edge.every(exists));
  const observed = (order) => given.orders.includes(order);
  return {
    ...given,
    edges,
    blunt_edges: given.blunt_edges.filter((edge) => edge.every(exists)),
    hidden: given.hidden.filter(exists),
    measurement_error: given.measurement_error.filter((n) => exists(n) && !given.hidden.includes(n)),
    interventions: given.interventions
      .map(({ kind, nodes }) => ({ kind, nodes: nodes.filter(exists) }))
      .filter(({ nodes }) => nodes.length),
    known_edges: given.known_edges.filter((edge) => has(edges, edge)),
    known_noise: given.known_noise.filter(observed),
    equal_noise: given.equal_noise.filter(observed),
  };
}

export function link() {
  const bytes = new TextEncoder().encode(JSON.stringify(state));
  const code = base64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${location.href.split("#")[0]}#${code}`;
}

/** What the address holds, unchecked. Null if it cannot even be decoded. */
export function linked() {
  try {
    const bytes = bytesOf(location.hash.slice(1).replaceAll("-", "+").replaceAll("_", "/"));
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    return null;
  }
}

export const base64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
export const bytesOf = (code) => Uint8Array.from(atob(code), (sign) => sign.charCodeAt(0));
