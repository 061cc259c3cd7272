// The graph as text. Typing redraws the graph, and any other change rewrites the text.

import { button, byId, fill, html } from "./dom.js";
import { caution, problem } from "./report.js";
import { ask, withdraw } from "./requests.js";
import { EMPTY, change, onChange, state } from "./state.js";

const PAUSE = 300;
const field = byId("text");
let timer;
let choices = {};

/** Says where the graph came from, and what was doubtful about it. */
export function tell({ about = "", warnings = [] }) {
  fill(byId("reading"), warnings.map(caution), about && html("p", { class: "hint" }, about));
}

async function read(reading = choices) {
  if (!field.value.trim()) {
    choices = {};
    tell({});
    return change({ nodes: EMPTY.nodes }, "typing");
  }
  const answer = await ask("text", { ask: "read", text: field.value, state, reading });
  if (!answer) return;
  field.setAttribute("aria-invalid", Boolean(answer.error));
  if (answer.error) {
    choices = {};
    const offers = (answer.choices ?? []).map((each) => button(each.label, () => read({ ...reading, ...each.reading })));
    return fill(byId("reading"), offers, problem(`${answer.error} The drawing is unchanged.`));
  }
  choices = reading;
  change(answer.drawing, "typing");
  tell(answer);
}

async function write() {
  clearTimeout(timer);
  withdraw("text");
  choices = {};
  tell({});
  field.removeAttribute("aria-invalid");
  const answer = state.nodes.length ? await ask("text", { ask: "write", state }) : {};
  if (answer) field.value = answer.text ?? "";
}

export function startText() {
  field.addEventListener("input", () => {
    withdraw("text");
    clearTimeout(timer);
    timer = setTimeout(read, PAUSE);
  });
  onChange((cause, isNewQuestion) => isNewQuestion && cause !== "typing" && write());
}
