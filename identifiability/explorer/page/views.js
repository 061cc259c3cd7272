// The tabs, and the views of the equations, the treks and the ζ proof.

import { button, byId, checkbox, fill, html, select } from "./dom.js";
import { highlight } from "./drawing.js";
import { download } from "./files.js";
import { blocks, caution, problem, waiting } from "./report.js";
import { ask, withdraw } from "./requests.js";
import { names, onChange, state } from "./state.js";

const MATRICES = [
  ["a_off", "A_off, whose rank decides"],
  ["a", "A_k, linear in M"],
  ["b", "B_k, linear in the cumulant"],
  ["cumulants", "the cumulants, solved"],
];
const RULES = [
  ["list", "list the treks"],
  ["series", "sum: series"],
  ["shift", "sum: shifted"],
  ["zeta", "sum: in ζ"],
  ["unit", "sum: unit self-loops"],
];
const PROOFS = [
  ["main", "noise unknown"],
  ["known_noise", "noise of order r known"],
];
const LENGTHS = [[0, "max length: auto"], ...[1, 2, 3, 4, 6, 8, 12].map((most) => [most, `max length: ${most}`])];
const MOST_ENDS = 4;
const tabs = [...byId("tabs").children];
const settings = {
  equations: { show: "a_off", order: 2, all_columns: false },
  treks: { ends: [], rule: "list", max_length: 0, walk_loops: false },
  zeta: { proof: "main", order: 3 },
};
let view = "reason";

function set(fields) {
  Object.assign(settings[view], fields);
  refresh();
}

const menu = (label, key, options) => select(label, options, settings[view][key], (value) => set({ [key]: value }));
const flag = (label, key) => checkbox(label, settings[view][key], (value) => set({ [key]: value }));
const orderMenu = (letter, orders) => menu("Order", "order", orders.map((order) => [order, `${letter} = ${order}`]));

const CONTROLS = {
  equations: ({ show }) => [
    menu("Equations", "show", MATRICES),
    show !== "a_off" && orderMenu("k", [2, 3, 4]),
    show.startsWith("a") && flag("absent edges too", "all_columns"),
  ],
  treks: ({ ends, rule }) => {
    const nodes = names().map((name) => [name, name]);
    const end = (name, n) =>
      select(`End ${n + 1}`, n < 2 ? nodes : [[null, "—"], ...nodes], name, (chosen) =>
        set({ ends: ends.toSpliced(n, 1, ...(chosen === null ? [] : [chosen])) }),
      );
    return [
      html("span", {}, "Between"),
      [...ends, null].slice(0, MOST_ENDS).map(end),
      menu("Trek rule", "rule", RULES),
      ["list", "series", "shift"].includes(rule) && menu("Max length", "max_length", LENGTHS),
      rule === "list" && flag("walk loops", "walk_loops"),
    ];
  },
  zeta: () => [menu("Proof", "proof", PROOFS), orderMenu("r", [3, 4, 5])],
};

async function refresh() {
  withdraw("algebra");
  highlight({});
  if (view === "reason") return;
  const formulas = byId("formulas");
  if (!state.nodes.length) return [byId("controls"), formulas].forEach((part) => fill(part));
  if (!settings.treks.ends.length || !settings.treks.ends.every((name) => names().includes(name))) {
    settings.treks.ends = [names().at(-2) ?? names()[0], names().at(-1)];
  }
  const request = { ask: "algebra", state, view, ...settings[view] };
  const save = button("LaTeX", () => download({ ...request, latex: true }), { title: "Download all of this view" });
  fill(byId("controls"), CONTROLS[view](settings[view]), html("span", { class: "gap" }), save);
  fill(formulas, waiting("Working"));
  const answer = await ask("algebra", request);
  if (!answer) return;
  if (answer.error) return fill(formulas, problem(answer.error));
  fill(formulas, answer.caveat && caution(answer.caveat), blocks(answer.report));
  highlight(answer.highlight);
  const rows = formulas.querySelectorAll("tbody tr");
  answer.treks.slice(0, rows.length).forEach((trek, n) => {
    rows[n].tabIndex = 0;
    for (const event of ["pointerenter", "focus"]) rows[n].addEventListener(event, () => highlight(trek));
    for (const event of ["pointerleave", "blur"]) rows[n].addEventListener(event, () => highlight({}));
  });
}

function open(tab) {
  view = document.body.dataset.view = tab.dataset.view;
  for (const each of tabs) {
    each.setAttribute("aria-selected", each === tab);
    each.tabIndex = each === tab ? 0 : -1;
  }
  byId("view").setAttribute("aria-labelledby", tab.id);
  byId("reason").hidden = view !== "reason";
  byId("algebra").hidden = view === "reason";
  refresh();
}

export function startViews() {
  tabs.forEach((tab, n) => {
    tab.addEventListener("click", () => open(tab));
    tab.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!step) return;
      const next = tabs.at((n + step) % tabs.length);
      next.focus();
      open(next);
    });
  });
  onChange((_, isNewQuestion) => isNewQuestion && refresh());
  open(tabs[0]);
}
