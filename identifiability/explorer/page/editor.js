// The tools: what a click, a drag or a key on the canvas means, and the bar that says so.

import { button, byId, checkbox, fill, focusKey, html, select } from "./dom.js";
import * as drawing from "./drawing.js";
import * as edits from "./edits.js";
import { distance, pathThrough } from "./geometry.js";
import { KINDS, endStep, has, names, onChange, state } from "./state.js";
import { adviseOn } from "./verdict.js";

const HINTS = {
  draw: "Click an empty spot to add a node. Click one node and then another for an edge. Drag to move.",
  loop: "Click a node to add or remove its self-loop.",
  blunt: "Click two nodes whose noise is correlated. For three or more, hold Shift until the last.",
  hide: "Click a node that is not measured. Click it again to measure it.",
  intervene: "Click a node to add an experiment that will",
  erase: "Click a node or an edge to remove it.",
};
const TOOL_KEYS = { d: "draw", l: "loop", b: "blunt", h: "hide", i: "intervene", e: "erase" };
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const DRAG_PIXELS = 5;
const canvas = byId("canvas");

let tool = "draw";
let kind = "cut";
let selection = [];
let press = null;

const ON_NODE = {
  loop: (name) => edits.toggle("edges", [name, name]),
  hide: (name) => edits.toggle("hidden", name),
  intervene: (name) => edits.toggleExperiment(name, kind),
};
const nodeItem = (name) => ({ type: "node", ends: [name] });
const selectedNodes = () => selection.filter(({ type }) => type === "node").map(({ ends }) => ends[0]);

function setTool(chosen) {
  const keepsSource = !(chosen in ON_NODE) && chosen !== "erase";
  tool = canvas.dataset.tool = chosen;
  for (const each of byId("tools").children) each.setAttribute("aria-pressed", each.dataset.tool === tool);
  choose(keepsSource ? selection.slice(0, 1) : []);
}

function choose(items) {
  selection = items;
  drawing.markSelected(items);
  byId("pending").removeAttribute("d");
  fill(byId("inspector"), inspector());
}

function activate(item, extending) {
  const [name] = item.ends;
  const sources = selectedNodes();
  if (tool === "erase" || (tool === "loop" && item.type === "edge" && name === item.ends[1])) edits.remove(item);
  else if (item.type !== "node") choose([item]);
  else if (tool in ON_NODE) ON_NODE[tool](name);
  else if (!sources.length || (tool === "blunt" && extending)) choose([...sources.map(nodeItem), item]);
  else {
    choose([]);
    if (sources.every((source) => source === name)) return;
    if (tool === "blunt") edits.toggleBlunt([...sources, name]);
    else edits.toggle("edges", [sources[0], name]);
  }
}

function inspector() {
  const [item] = selection;
  const hint = (text) => html("span", { class: "hint" }, text);
  if (tool === "blunt" && item?.type === "node") {
    return hint(`From ${selectedNodes().join(", ")}: click the other end. Hold Shift if more follow.`);
  }
  if (!item) {
    const kinds = select("Kind of experiment", KINDS, kind, (chosen) => (kind = chosen));
    return [hint(HINTS[tool]), tool === "intervene" && kinds];
  }
  const { type, ends } = item;
  const flag = (label, key, value) => checkbox(label, has(state[key], value), () => edits.toggle(key, value));
  const erase = button("Remove", () => edits.remove(item));
  if (type === "blunt") return [html("b", {}, ends.join(" |-| ")), erase];
  if (type === "edge") {
    return [
      html("b", {}, ends.join(" → ")),
      flag("its weight is known", "known_edges", ends),
      ends[0] !== ends[1] && button("Reverse", () => edits.reverse(ends)),
      button("What identifies it?", () => adviseOn(ends)),
      erase,
    ];
  }
  const [name] = ends;
  return [
    nameField(name),
    flag("self-loop", "edges", [name, name]),
    flag("hidden", "hidden", name),
    !state.hidden.includes(name) && flag("measured with error", "measurement_error", name),
    erase,
    hint("Click another node for an edge."),
  ];
}

function nameField(name) {
  let isDone = false;
  const finish = (given) => {
    if (isDone) return name;
    isDone = true; // Redrawing the bar removes the field, which reports its change once more.
    const renamed = edits.rename(name, given) ? given : name;
    choose([]);
    return renamed;
  };
  const field = html("input", {
    id: "name",
    value: name,
    "aria-label": "Name of the node",
    spellcheck: "false",
    change: () => finish(field.value.trim()),
    keydown: (event) => {
      if (event.key !== "Enter" && event.key !== "Escape") return;
      const renamed = finish(event.key === "Enter" && field.value !== name ? field.value.trim() : name);
      focusKey(canvas, drawing.keyOf("node", [renamed]));
      event.preventDefault();
    },
  });
  return field;
}

function startRenaming(name) {
  setTool("draw");
  choose([nodeItem(name)]);
  byId("name").focus();
  byId("name").select();
}

function onPress(event) {
  if (event.button) return;
  const item = drawing.itemAt(event.target);
  press = { item, from: { x: event.clientX, y: event.clientY }, isDrag: false, hadSelection: selection.length > 0 };
  canvas.setPointerCapture(event.pointerId);
  endStep();
}

function onMove(event) {
  const at = drawing.pointOf(event);
  if (press) {
    press.isDrag ||= distance(press.from, { x: event.clientX, y: event.clientY }) > DRAG_PIXELS;
    if (press.isDrag && press.item?.type === "node") edits.moveNode(press.item.ends[0], at);
  } else if (selectedNodes().length) {
    const lines = selectedNodes().map((name) => pathThrough([drawing.boxes.get(name), at]));
    byId("pending").setAttribute("d", lines.join(""));
  }
}

function onRelease(event) {
  if (!press) return;
  const { item, isDrag, hadSelection } = press;
  press = null;
  canvas.focus({ preventScroll: true });
  if (isDrag) drawing.fit(true);
  else if (item && exists(item)) activate(item, event.shiftKey);
  else if (hadSelection) choose([]);
  else if (tool === "draw" || !state.nodes.length) edits.addNode(drawing.pointOf(event));
}

function onDoubleClick(event) {
  const item = drawing.itemAt(document.elementFromPoint(event.clientX, event.clientY));
  if (tool === "draw" && item?.type === "node") startRenaming(item.ends[0]);
}

function exists({ type, ends }) {
  if (type === "node") return names().includes(ends[0]);
  return has(type === "edge" ? state.edges : state.blunt_edges, ends);
}

/** The nodes come first, although they are drawn last. */
function moveFocus({ target, shiftKey }) {
  const order = [canvas, ...byId("nodes").children, ...byId("links").children];
  const next = order.includes(target) && order[order.indexOf(target) + (shiftKey ? -1 : 1)];
  if (next) next.focus();
  return Boolean(next);
}

/** A key acts on the item with the focus, or else chooses a tool. Returns whether it did. */
export function onKey(event) {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const focused = drawing.itemAt(event.target);
  const item = focused ?? selection[0];
  const name = item?.type === "node" ? item.ends[0] : null;
  if (key === "Tab") return moveFocus(event);
  if (key === "n") focusKey(canvas, drawing.keyOf("node", [edits.addNode(drawing.freeSpot())]));
  else if (key === "Escape") selection.length ? choose([]) : setTool("draw");
  else if (focused && (key === "Enter" || key === " ")) activate(focused, event.shiftKey);
  else if (item && (key === "Delete" || key === "Backspace")) {
    canvas.focus();
    edits.remove(item);
  } else if (item?.type === "edge" && key === "k") edits.toggle("known_edges", item.ends);
  else if (name && key === "m") edits.toggle("measurement_error", name);
  else if (name && (key === "r" || key === "F2")) startRenaming(name);
  else if (name && TOOL_KEYS[key] in ON_NODE) ON_NODE[TOOL_KEYS[key]](name);
  else if (name && key in STEPS && canvas.contains(event.target)) {
    const { x, y } = drawing.boxes.get(name);
    edits.moveNode(name, { x: x + 15 * STEPS[key][0], y: y + 15 * STEPS[key][1] });
  } else if (key in TOOL_KEYS) setTool(TOOL_KEYS[key]);
  else return false;
  return true;
}

export function startEditor() {
  for (const each of byId("tools").children) each.addEventListener("click", () => setTool(each.dataset.tool));
  canvas.addEventListener("pointerdown", onPress);
  canvas.addEventListener("pointermove", onMove);
  canvas.addEventListener("pointerup", onRelease);
  canvas.addEventListener("pointercancel", () => (press = null));
  canvas.addEventListener("pointerleave", () => byId("pending").removeAttribute("d"));
  canvas.addEventListener("dblclick", onDoubleClick);
  new ResizeObserver(() => drawing.fit()).observe(byId("stage"));
  onChange((cause) => {
    drawing.draw();
    if (!press) drawing.fit(["edit", "move", "history"].includes(cause));
    if (cause === "load") setTool("draw");
    choose(cause === "load" ? [] : selection.filter(exists));
  });
  setTool("draw");
}
