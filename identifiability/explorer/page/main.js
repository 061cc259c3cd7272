// Starts the parts of the page, and wires the header and the keys.

import { startAssumptions } from "./assumptions.js";
import { button, byId, fill, html, toast } from "./dom.js";
import { onKey, startEditor } from "./editor.js";
import { load, startFiles } from "./files.js";
import { ask, withdraw } from "./requests.js";
import { EMPTY, canRedo, canUndo, change, link, linked, onChange, redo, state, undo } from "./state.js";
import { startText, tell } from "./text.js";
import { startVerdict } from "./verdict.js";
import { startViews } from "./views.js";

/** Asks for a new state. An edit in the meantime withdraws the request. */
async function askState(request) {
  const answer = await ask("state", request);
  if (answer?.error) toast(answer.error, 10);
  return answer?.error ? null : answer;
}

async function openLink(cause) {
  let answer = location.hash && (await askState({ ask: "restore", state: linked() }));
  if (!answer && cause === "start") answer = await askState({ ask: "opening" });
  if (!answer) return cause === "start" && change({}, cause);
  change(answer.state, cause);
  tell(answer);
}

async function listExamples() {
  const { examples = [] } = await ask("examples", { ask: "examples" });
  const entry = ({ name }) =>
    button(name[0].toUpperCase() + name.slice(1).replaceAll("-", " "), async () => {
      const answer = await askState({ ask: "example", name });
      if (answer) load(answer.state, answer);
    }, { "data-example": name });
  const group = (title, isMember) => [html("h3", {}, title), examples.filter(isMember).map(entry)];
  fill(
    byId("examples").lastElementChild,
    group("The paper's setting", ({ bundled }) => bundled),
    group("Hidden nodes and experiments", ({ bundled }) => !bundled),
  );
}

const ACTIONS = {
  undo,
  redo,
  new: () => load(EMPTY, {}),
  help: () => byId("manual").showModal(),
  present: () => byId("present").setAttribute("aria-pressed", document.documentElement.classList.toggle("presenting")),
  async arrange() {
    const answer = state.nodes.length && (await askState({ ask: "arrange", state }));
    if (answer) change({ nodes: answer.drawing.nodes }, "arrange");
  },
  async link() {
    history.replaceState(null, "", link());
    try {
      await navigator.clipboard.writeText(link());
      toast("Copied. The link restores this graph and its assumptions.");
    } catch {
      toast("Copy the address bar. It restores this graph and its assumptions.");
    }
  },
};
const KEYS = { "?": "help", a: "arrange", p: "present" };

function onAnyKey(event) {
  const isTyping = event.target.matches("textarea, input:not([type=checkbox])");
  if (isTyping || event.altKey || document.querySelector("dialog[open]")) return;
  const key = event.key.toLowerCase();
  const menu = document.querySelector(".menu[open]");
  if (event.ctrlKey || event.metaKey) {
    if (key !== "z" && key !== "y") return;
    (key === "y" || event.shiftKey ? redo : undo)();
  } else if (event.target.matches("select")) return;
  else if (menu && key === "escape") closeMenu(menu);
  else if (key in KEYS) ACTIONS[KEYS[key]]();
  else if (!onKey(event)) return;
  event.preventDefault();
}

function closeMenu(menu) {
  if (menu.contains(document.activeElement)) menu.firstElementChild.focus();
  menu.open = false;
}

onChange(() => {
  withdraw("state");
  byId("undo").disabled = !canUndo();
  byId("redo").disabled = !canRedo();
});
for (const start of [startVerdict, startEditor, startAssumptions, startText, startViews, startFiles]) start();
for (const [id, action] of Object.entries(ACTIONS)) byId(id).addEventListener("click", action);
addEventListener("keydown", onAnyKey);
addEventListener("hashchange", () => openLink("load"));
addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.firstElementChild.contains(target)) closeMenu(menu);
  }
});
openLink("start");
listExamples();
