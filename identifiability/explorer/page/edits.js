// What the mouse, the keys and the inspector can do to the state.

import { toast } from "./dom.js";
import { change, has, names, same, state, toggled, without } from "./state.js";

const MOST_NODES = 150;

/** A new node has a self-loop, as in the paper. Returns its name. */
export function addNode({ x, y }) {
  if (state.nodes.length >= MOST_NODES) return toast(`The page holds ${MOST_NODES} nodes at most.`);
  let number = 1;
  while (names().includes(`${number}`)) number += 1;
  const name = `${number}`;
  change({
    nodes: [...state.nodes, { name, x: Math.round(x), y: Math.round(y) }],
    edges: [...state.edges, [name, name]],
  });
  return name;
}

export function moveNode(name, { x, y }) {
  const moved = { name, x: Math.round(x), y: Math.round(y) };
  change({ nodes: state.nodes.map((node) => (node.name === name ? moved : node)) }, "move");
}

/** Returns whether the node has that name afterwards. */
export function rename(old, name) {
  if (name === old) return true;
  if (!name || names().includes(name)) {
    toast(name ? `There is already a node ${name}.` : "A node needs a name.");
    return false;
  }
  const swap = (each) => (Array.isArray(each) ? each.map(swap) : each === old ? name : each);
  const lists = ["edges", "blunt_edges", "known_edges", "hidden", "measurement_error"];
  change({
    ...Object.fromEntries(lists.map((key) => [key, swap(state[key])])),
    nodes: state.nodes.map((node) => ({ ...node, name: swap(node.name) })),
    interventions: state.interventions.map(({ kind, nodes }) => ({ kind, nodes: swap(nodes) })),
  });
  return true;
}

export const toggle = (key, item) => change({ [key]: toggled(state[key], item) });

export function toggleBlunt(ends) {
  const found = state.blunt_edges.find((edge) => same([...edge].sort(), [...ends].sort()));
  toggle("blunt_edges", found ?? ends);
}

export function reverse([source, target]) {
  const others = without(state.edges, [source, target]);
  change({ edges: has(others, [target, source]) ? others : [...others, [target, source]] });
}

/** `item` is a node, an edge or a blunt edge, as the canvas names them. */
export function remove({ type, ends }) {
  if (type === "node") return change({ nodes: state.nodes.filter(({ name }) => name !== ends[0]) });
  const key = type === "edge" ? "edges" : "blunt_edges";
  change({ [key]: without(state[key], ends) });
}

/** The default orders follow the experiments, as they do in `check`. */
export function setExperiments(interventions) {
  const usual = (list) => (list.length ? [1, 2, 3] : [2, 3]);
  const orders = same(state.orders, usual(state.interventions)) ? usual(interventions) : state.orders;
  change({ interventions, orders });
}

export function toggleExperiment(name, kind) {
  const plain = ({ kind: its, nodes }) => its === kind && same(nodes, [name]);
  const others = state.interventions.filter((each) => !plain(each));
  const isNew = others.length === state.interventions.length;
  setExperiments(isNew ? [...others, { kind, nodes: [name] }] : others);
}
