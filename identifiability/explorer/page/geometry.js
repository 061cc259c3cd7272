// Where the nodes' boxes and the edges' curves lie. Points are {x, y}.

export const RADIUS = 22;
const LONGEST_LABEL = 18;
const BENDS = [0, 22, -22, 45, -45, 75, -75, 110, -110];
const ruler = document.createElement("canvas").getContext("2d");

export const along = (from, angle, far) => ({
  x: from.x + far * Math.cos(angle),
  y: from.y + far * Math.sin(angle),
});
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const heading = (from, to) => Math.atan2(to.y - from.y, to.x - from.x);
const between = (a, b, t) => ({ x: a.x + t * (b.x - a.x), y: a.y + t * (b.y - a.y) });
export const pathThrough = (points) =>
  `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;

export function textWidth(text, size) {
  ruler.font = `600 ${size}px ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

/** A node is a stadium: all points within RADIUS of a level segment of half-length `reach`. */
export function boxOf(node) {
  const signs = [...node.name];
  const label = signs.length > LONGEST_LABEL ? `${signs.slice(0, LONGEST_LABEL - 1).join("")}…` : node.name;
  return { ...node, label, reach: Math.max(0, textWidth(label, 17) / 2 + 10 - RADIUS), taken: [] };
}

export const clearance = (box, { x, y }) =>
  Math.hypot(Math.max(0, Math.abs(x - box.x) - box.reach), y - box.y) - RADIUS;

function bezier(controls, steps) {
  const at = (points, t) =>
    points.length > 1 ? at(points.slice(1).map((next, n) => between(points[n], next, t)), t) : points[0];
  return Array.from({ length: steps + 1 }, (_, step) => at(controls, step / steps));
}

/** The least bent curve that clears the other nodes and the bends that this pair has used. */
export function route(from, to, boxes, used, bends = BENDS) {
  const others = boxes.filter((box) => box !== from && box !== to);
  const curve = (bend, steps) => {
    const control = along(between(from, to, 0.5), heading(from, to) - Math.PI / 2, 2 * bend);
    return bezier([from, control, to], steps);
  };
  const free = bends.filter((bend) => used.every((other) => Math.abs(other - bend) > 20));
  const isClear = (bend) => curve(bend, 20).every((at) => others.every((box) => clearance(box, at) > 9));
  const bend = free.find(isClear) ?? free[0] ?? 0;
  const whole = curve(bend, Math.min(400, Math.ceil(distance(from, to) / 2) + 8));
  const outside = (at) => [from, to].every((box) => box.isJunction || clearance(box, at) > 3);
  const points = whole.filter(outside).length > 1 ? whole.filter(outside) : whole;
  from.taken.push(heading(from, points[0]));
  to.taken.push(heading(to, points.at(-1)));
  return { bend, points };
}

/** The direction from a node that is farthest from its edges, and nearest to `preferred`. */
export function freeDirection(box, preferred) {
  const apart = (a, b) => Math.acos(Math.cos(a - b));
  const score = (angle) =>
    Math.min(1.6, ...box.taken.map((other) => apart(angle, other))) - 0.15 * apart(angle, preferred);
  const angles = Array.from({ length: 16 }, (_, n) => (n * Math.PI) / 8);
  const best = angles.reduce((a, b) => (score(b) > score(a) ? b : a));
  box.taken.push(best);
  return best;
}

/** The point of a node's spine from which something in this direction starts. */
export function anchor(box, angle) {
  const side = Math.abs(Math.cos(angle)) > 0.3 ? Math.sign(Math.cos(angle)) : 0;
  return { x: box.x + side * box.reach, y: box.y };
}

export function loop(box) {
  const angle = freeDirection(box, -Math.PI / 2);
  box.taken.push(angle - 0.5, angle + 0.5);
  const centre = anchor(box, angle);
  const at = (turn, far) => along(centre, angle + turn, far);
  return bezier([at(-0.45, RADIUS + 2), at(-0.62, 78), at(0.62, 78), at(0.45, RADIUS + 3)], 40);
}

export const beyondLoop = (points) => between(between(points[0], points.at(-1), 0.5), points[points.length >> 1], 1.22);

/** The line, which stops inside the head, and the head. */
export function arrow(points, length) {
  const tip = points.at(-1);
  const neck = Math.max(0, points.findLastIndex((at) => distance(at, tip) >= 0.7 * length));
  const back = heading(tip, points[neck]);
  const corners = [along(tip, back + 0.4, length), along(tip, back, 0.72 * length), along(tip, back - 0.4, length)];
  return { line: pathThrough(points.slice(0, neck + 1)), head: `${pathThrough([tip, ...corners])}Z` };
}

/** The bar across the last point. */
export function bar(points) {
  const across = heading(points.at(-2), points.at(-1)) + Math.PI / 2;
  return pathThrough([along(points.at(-1), across, 7), along(points.at(-1), across, -7)]);
}

/** Where the arms of a blunt edge of three nodes or more meet. */
export function junction(ends, boxes, curves) {
  const mean = (key) => ends.reduce((sum, box) => sum + box[key], 0) / ends.length;
  const spiral = Array.from({ length: 40 }, (_, n) => along({ x: mean("x"), y: mean("y") }, n, 4 * n));
  const free = spiral.filter((at) => boxes.every((box) => clearance(box, at) > 28));
  const spot = free.find((at) => curves.flat().every((point) => distance(point, at) > 20)) ?? free[0] ?? spiral[0];
  return { ...spot, reach: 0, taken: [], isJunction: true };
}
