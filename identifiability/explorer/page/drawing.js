// The picture of the state. Its colours and notes come with the verdict.

import { byId, fill, html, svg } from "./dom.js";
import * as geometry from "./geometry.js";
import { has, same, state } from "./state.js";

const { RADIUS, pathThrough } = geometry;
const PLAIN = { colour: "#4b5563", width: 0.8, dash: "solid", tag: "" };
const MARGIN = 82;
const LEAST_VIEW = { width: 360, height: 420 };
const LEGEND_SHARE = 0.12;
const canvas = byId("canvas");

let looks = new Map();
let notes = new Map();
let highlighted = {};
export let boxes = new Map();

/** An item is a node, an edge or a blunt edge. Its key is its JSON. */
export const keyOf = (type, ends) => JSON.stringify({ type, ends });

export function itemAt(element) {
  const key = element?.closest?.("#canvas [data-key]")?.dataset.key;
  return key ? JSON.parse(key) : null;
}

export function setLooks({ edges = [], notes: given = [], legend = [] }) {
  looks = new Map(edges.map(([source, target, look]) => [keyOf("edge", [source, target]), look]));
  notes = new Map(given);
  fill(byId("legend"), legend.map(legendEntry));
  draw();
  fit(true);
}

/** The `top` of a trek is one node repeated, or a blunt edge. */
export function highlight({ edges = [], top = [] }) {
  highlighted = { edges, top };
  for (const element of canvas.querySelectorAll("[data-key]")) {
    const { type, ends } = itemAt(element);
    const isTop = same([...ends].sort(), type === "node" ? [...new Set(top)] : [...top].sort());
    element.classList.toggle("highlighted", type === "edge" ? has(edges, ends) : isTop);
  }
}

let selectedKeys = [];

export function markSelected(items) {
  selectedKeys = items.map(({ type, ends }) => keyOf(type, ends));
  for (const element of canvas.querySelectorAll("[data-key]")) {
    element.setAttribute("aria-pressed", selectedKeys.includes(element.dataset.key));
  }
}

export function draw() {
  boxes = new Map(state.nodes.map((node) => [node.name, geometry.boxOf(node)]));
  const all = [...boxes.values()];
  const bendsUsed = new Map();
  const curves = [];
  const routed = (a, b, bends) => {
    const [here, back] = [JSON.stringify([a, b]), JSON.stringify([b, a])];
    const used = [...(bendsUsed.get(here) ?? []), ...(bendsUsed.get(back) ?? []).map((bend) => -bend)];
    const { bend, points } = geometry.route(boxes.get(a), boxes.get(b), all, used, bends);
    bendsUsed.set(here, [...(bendsUsed.get(here) ?? []), bend]);
    curves.push(points);
    return points;
  };
  const links = state.edges
    .filter(([a, b]) => a !== b)
    .map(([a, b]) => edge([a, b], routed(a, b, has(state.edges, [b, a]) ? [14, 45, 75, -45, -75] : undefined)));
  const obstacles = [...all];
  for (const ends of state.blunt_edges) {
    if (ends.length === 2) links.push(bluntEdge(ends, [routed(...ends)]));
    else {
      const members = [...new Set(ends)].map((name) => boxes.get(name));
      const meeting = geometry.junction(members, obstacles, curves);
      obstacles.push(meeting);
      links.push(bluntEdge(ends, members.map((box) => geometry.route(meeting, box, all, []).points), meeting));
    }
  }
  for (const [a, b] of state.edges) if (a === b) links.push(edge([a, b], geometry.loop(boxes.get(a))));
  fill(byId("links"), links);
  fill(byId("nodes"), all.map(node));
  byId("invitation").hidden = all.length > 0;
  markSelected(selectedKeys.map((key) => JSON.parse(key)));
  highlight(highlighted);
}

function item(type, ends, words, classes, ...children) {
  const attributes = { class: classes, tabindex: -1, role: "button", "aria-label": words };
  return svg("g", { ...attributes, "data-key": keyOf(type, ends) }, svg("title", {}, words), children);
}

function node(box) {
  const isHidden = state.hidden.includes(box.name);
  const note = (notes.get(box.name) ?? []).join(", ");
  const stadium = (classes, radius) =>
    svg("rect", {
      class: classes,
      x: box.x - box.reach - radius,
      y: box.y - radius,
      width: 2 * (box.reach + radius),
      height: 2 * radius,
      rx: radius,
    });
  const words = [`node ${box.name}`, isHidden && "hidden", note].filter(Boolean).join(", ");
  return item(
    "node", [box.name], words, isHidden ? "node unmeasured" : "node",
    stadium("halo", RADIUS + 6),
    stadium("body", RADIUS),
    svg("text", { x: box.x, y: box.y }, box.label),
    note && badge(note, besideNode(box, note), "note"),
  );
}

function besideNode(box, text) {
  const angle = geometry.freeDirection(box, Math.PI / 2);
  const at = geometry.along(geometry.anchor(box, angle), angle, RADIUS + 8);
  return { x: at.x + Math.cos(angle) * (geometry.textWidth(text, 13) / 2 - 3), y: at.y };
}

function badge(text, { x, y }, classes) {
  const width = Math.max(20, geometry.textWidth(text, 13) + 12);
  const frame = svg("rect", { x: x - width / 2, y: y - 10, width, height: 20, rx: 6 });
  return svg("g", { class: `badge ${classes}` }, frame, svg("text", { x, y }, text));
}

function stroked(points, look, tagAt = points[Math.floor(points.length * 0.44)]) {
  const width = 1 + 1.5 * look.width;
  const { line, head } = geometry.arrow(points, 10 + 1.6 * width);
  return svg(
    "g", { class: "stroke", color: look.colour },
    svg("path", { class: `line ${look.dash}`, d: line, "stroke-width": width }),
    svg("path", { class: "head", d: head }),
    look.tag && badge(look.tag, tagAt, "tag"),
  );
}

function edge(ends, points) {
  const words = ends[0] === ends[1] ? `self-loop at ${ends[0]}` : `edge ${ends.join(" → ")}`;
  const halo = svg("path", { class: "halo", d: pathThrough(points) });
  const look = looks.get(keyOf("edge", ends)) ?? PLAIN;
  const tagAt = ends[0] === ends[1] ? geometry.beyondLoop(points) : undefined;
  return item("edge", ends, words, "link", halo, stroked(points, look, tagAt));
}

function bluntEdge(ends, arms, meeting) {
  const d = arms.map(pathThrough).join("");
  const bars = [...arms, ...(meeting ? [] : [[...arms[0]].reverse()])].map(geometry.bar).join("");
  return item(
    "blunt", ends, `blunt edge ${ends.join(" |-| ")}`, "link blunt",
    svg("path", { class: "halo", d }),
    svg("path", { class: "line", d: d + bars }),
    meeting && svg("circle", { cx: meeting.x, cy: meeting.y, r: 4 }),
  );
}

function legendEntry({ look, note, meaning }) {
  const line = Array.from({ length: 30 }, (_, n) => ({ x: 2 + 2 * n, y: 11 }));
  const sample = look ? stroked(line, look) : note && badge(note, { x: 31, y: 11 }, "note");
  return html("li", {}, sample && svg("svg", { viewBox: "0 0 62 22", "aria-hidden": "true" }, sample), meaning);
}

/** Shows every node above the legend. With `ifNeeded`, a view that does so stays as it is. */
export function fit(ifNeeded = false) {
  const all = [...boxes.values()];
  const view = canvas.viewBox.baseVal;
  const room = canvas.getBoundingClientRect();
  const clear = 1 - byId("legend").offsetHeight / room.height;
  const inView = ({ x, y }) =>
    x > view.x && x < view.x + view.width && y > view.y && y + RADIUS < view.y + clear * view.height;
  if (ifNeeded && view.width && all.every(inView)) return;
  const span = (values) => (values.length ? [Math.min(...values), Math.max(...values)] : [0, 0]);
  const [left, right] = span(all.flatMap((box) => [box.x - box.reach, box.x + box.reach]));
  const [top, bottom] = span(all.map((box) => box.y));
  const share = Math.min(clear, 1 - LEGEND_SHARE);
  const scale = Math.min(
    room.width / Math.max(LEAST_VIEW.width, right - left + 2 * MARGIN),
    (share * room.height) / Math.max(LEAST_VIEW.height, bottom - top + 2 * MARGIN),
  );
  if (!scale) return;
  const [width, height] = [room.width / scale, room.height / scale];
  const corner = [(left + right - width) / 2, (top + bottom - share * height) / 2];
  canvas.setAttribute("viewBox", [...corner, width, height].join(" "));
}

export function pointOf({ clientX, clientY }) {
  return new DOMPoint(clientX, clientY).matrixTransform(canvas.getScreenCTM().inverse());
}

/** The spot in view that is nearest to the middle and clear of the nodes. */
export function freeSpot() {
  const view = canvas.viewBox.baseVal;
  const middle = { x: view.x + view.width / 2, y: view.y + view.height / 2 };
  for (let turn = 0; ; turn += 1) {
    const { x, y } = geometry.along({ x: 0, y: 0 }, 2.4 * turn, 22 * Math.sqrt(turn));
    const at = { x: middle.x + x, y: middle.y + y };
    if ([...boxes.values()].every((box) => geometry.clearance(box, at) > 95)) return at;
  }
}
