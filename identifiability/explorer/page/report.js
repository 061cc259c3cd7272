// Elements for the blocks of a report, with its formulas as MathML.

import { build, html } from "./dom.js";
import { names } from "./state.js";

const ATTRIBUTES = /^(stretchy|fence|form|[lr]space|width|m(in|ax)size|mathvariant|linethickness|displaystyle|scriptlevel|accent)$/;

function mathElement(part) {
  if (typeof part === "string") return part;
  const [tag, attributes, children] = part;
  const kept = Object.entries(attributes).filter(([name]) => ATTRIBUTES.test(name));
  if (tag === "mi" && /^[Α-Ω]$/.test(children[0])) kept.push(["mathvariant", "normal"]);
  if (tag === "mo" && /^[⊢⊣]$/.test(children[0])) kept.push([children[0] === "⊢" ? "rspace" : "lspace", "0"]);
  if (tag === "mo" && /^[()]$/.test(children[0])) kept.push(["lspace", "0"], ["rspace", "0"]);
  return build("1998/Math/MathML", tag, Object.fromEntries(kept), children.map(mathElement));
}

/** MathML does not break lines, so each term of a sum is its own element. */
function formula({ text, math }) {
  const terms = [[]];
  let depth = 0;
  for (const part of math.flatMap((top) => (top[0] === "mrow" ? top[2] : [top]))) {
    const sign = part[0] === "mo" ? part[2][0] : "";
    depth += (sign === "(") - (sign === ")");
    const breaks = !depth && /^[=+−]$/.test(sign) && terms.at(-1).length > 1;
    if (breaks) terms.push([["mo", { form: "infix" }, [sign]]]);
    else terms.at(-1).push(part);
  }
  const pieces = terms.map((term) => [mathElement(["math", {}, term]), html("wbr")]);
  return html("span", { class: "math", "data-text": text }, pieces);
}

// Reports spell the mathematics in their sentences for a terminal.
const SIGNS = [
  [/->/, () => "\u2060→\u2060"],
  [/\bzeta\b/, () => "ζ"],
  [/\b([ABCK])_(off|\w)\b/, (letter, index) => [html("i", {}, letter), html("sub", {}, index)]],
  [/\^(?:\(((?:[^()]|\([^()]*\))*)\)|(-?\d+))/, (long, short) => html("sup", {}, long ?? short)],
  [/`(\w+)`/, (word) => html("code", {}, word)],
];

/** A sign that a node's name holds is left as it is. */
export function prose(text, signs = SIGNS.filter(([sign]) => !names().some((name) => sign.test(name)))) {
  for (const [sign, shown] of signs) {
    const found = sign.exec(text);
    if (!found) continue;
    const [before, after] = [text.slice(0, found.index), text.slice(found.index + found[0].length)];
    return [prose(before, signs), shown(...found.slice(1)), prose(after, signs)].flat();
  }
  return [text];
}

const cell = (content) => (typeof content === "string" ? prose(content) : formula(content));
const row = (cells, tagAt) => html("tr", {}, cells.map((each, n) => html(tagAt(n), {}, cell(each))));
const scrolling = (...content) => html("div", { class: "scrolls" }, content);

/** A table that starts with an empty cell is a matrix, with labelled rows and columns. */
function table(header, rows, caption) {
  const isMatrix = !header.length && rows[0]?.[0] === "";
  const [head, body] = isMatrix ? [rows[0], rows.slice(1)] : [header, rows];
  return html(
    "table", { class: isMatrix && "matrix" },
    caption && html("caption", {}, caption),
    head.length > 0 && html("thead", {}, row(head, () => "th")),
    html("tbody", {}, body.map((cells) => row(cells, (n) => (isMatrix && !n ? "th" : "td")))),
  );
}

function matrix({ title, names: labels, rows }) {
  return table([], labels.length ? [["", ...labels], ...rows.map((cells, n) => [labels[n], ...cells])] : rows, title);
}

const BLOCKS = {
  heading: ({ text, tone }) => html("h3", { "data-tone": tone }, prose(text)),
  paragraph: ({ text }) => html("p", {}, prose(text)),
  bullets: ({ items }) => html("ul", {}, items.map((item) => html("li", {}, prose(item)))),
  formula: (block) => html("div", { class: "scrolls display" }, cell(block.formula)),
  table: ({ header, rows }) => scrolling(table(header, rows)),
  matrices: ({ items }) => html("div", { class: "matrices" }, items.map((each) => scrolling(matrix(each)))),
};

export const blocks = (report) => report.map((block) => BLOCKS[block.kind](block));
export const problem = (text) => html("p", { class: "problem" }, text);
export const caution = (text) => html("p", { class: "caution" }, text);
export const waiting = (text) => html("p", { class: "waiting" }, text);
