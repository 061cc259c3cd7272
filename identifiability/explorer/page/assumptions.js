// The panel of orders, noise and experiments.

import { button, byId, checkbox, fill, html, select } from "./dom.js";
import { setExperiments } from "./edits.js";
import { KINDS, change, names, onChange, state, toggled, without } from "./state.js";

const ORDER_NAMES = { 1: "mean", 2: "covariance", 3: "skewness", 4: "kurtosis" };
const NOISE = [
  ["unknown", "noise unknown"],
  ["known_noise", "noise known"],
  ["equal_noise", "noise equal"],
];
const ascending = (orders) => [...new Set(orders)].sort((a, b) => a - b);

function orderRow(order) {
  const isUsed = state.orders.includes(order);
  const noise = NOISE.find(([key]) => state[key]?.includes(order))?.[0] ?? "unknown";
  const setNoise = (chosen) => {
    const listed = (key) => ascending(key === chosen ? [...state[key], order] : without(state[key], order));
    change({ known_noise: listed("known_noise"), equal_noise: listed("equal_noise") });
  };
  const use = () => change({ orders: ascending(toggled(state.orders, order)) });
  return html(
    "div", { title: ORDER_NAMES[order] },
    checkbox(`order ${order}`, isUsed, use),
    isUsed
      ? select(`Noise of order ${order}`, NOISE, noise, setNoise)
      : html("span", { class: "hint" }, ORDER_NAMES[order]),
  );
}

function experimentRow({ kind, nodes }, index) {
  const title = `Experiment ${index + 1}`;
  const replace = (...by) => setExperiments(state.interventions.toSpliced(index, 1, ...by));
  const offers = names().map((name) => [name, nodes.includes(name) ? `− ${name}` : `+ ${name}`]);
  return html(
    "div", {},
    html("span", {}, `${index + 1}.`),
    select(`${title}: nodes`, [[null, `at ${nodes.join(", ")}`], ...offers], null, (name) =>
      replace({ kind, nodes: toggled(nodes, name) }),
    ),
    button("×", () => replace(), { "aria-label": `Remove ${title.toLowerCase()}`, class: "quiet" }),
    select(`${title}: kind`, KINDS, kind, (chosen) => replace({ kind: chosen, nodes })),
  );
}

export function startAssumptions() {
  onChange((_, isNewQuestion) => {
    if (!isNewQuestion) return;
    // The next higher order is offered too, once order 4 is in use.
    const orders = ascending([1, 2, 3, 4, ...state.orders, Math.max(0, ...state.orders) + 1]);
    fill(byId("orders"), orders.map(orderRow));
    const none = html("p", { class: "hint" }, "None. Intervene adds one.");
    fill(byId("experiments"), state.interventions.length ? state.interventions.map(experimentRow) : none);
  });
}
