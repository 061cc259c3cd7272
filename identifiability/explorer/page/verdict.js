// The verdict, its reason and its remedies. A quick answer comes first, and a thorough one after.

import { byId, fill, html } from "./dom.js";
import { setLooks } from "./drawing.js";
import { blocks, caution, problem, prose, waiting } from "./report.js";
import { ask, withdraw } from "./requests.js";
import { change, onChange, state } from "./state.js";

const FIRST_REMEDIES = 3;
const banner = byId("verdict");

function announce(headline, certainty, tone, verdict = "") {
  byId("headline").textContent = headline.charAt(0).toUpperCase() + headline.slice(1);
  byId("certainty").textContent = certainty;
  Object.assign(banner.dataset, { tone, verdict });
  setBusy(false);
}

function setBusy(isBusy) {
  banner.setAttribute("aria-busy", isBusy);
  document.body.classList.toggle("stale", isBusy);
}

function showNoVerdict(headline, explanation) {
  announce(headline, "", "");
  setLooks({});
  fill(byId("meaning"), explanation);
  fill(byId("report"));
  byId("full-label").hidden = true;
}

function show(answer) {
  const [heading, meaning, ...rest] = answer.report;
  const [, headline, certainty = ""] = heading.text.match(/^(?:Verdict: )?(.*?)(?: \((.*)\))?$/);
  announce(headline, certainty, heading.tone, answer.verdict);
  banner.classList.toggle("refining", answer.refinable);
  setLooks(answer);
  const told = JSON.stringify(answer.report);
  fill(byId("meaning"), answer.warnings.filter((text) => !told.includes(text)).map(caution), blocks([meaning]));
  fill(byId("report"), blocks(rest));
  byId("full-label").hidden = false;
}

async function decide() {
  withdraw("verdict", "remedies");
  banner.classList.remove("refining");
  fill(byId("remedies"));
  if (!state.nodes.length) {
    return showNoVerdict("No graph yet", html("p", {}, "Draw one, type it, drop a file, or pick an example."));
  }
  setBusy(true);
  const request = { ask: "verdict", state, full: byId("full").checked };
  const quick = await ask("verdict", request);
  if (!quick) return;
  if (quick.error) return showNoVerdict("No verdict", problem(quick.error));
  show(quick);
  const needsRemedies = (answer) => !answer.identifiable && answer.verdict !== "undecided";
  const isLocal = quick.verdict === "locally_identifiable"; // A thorough answer may well be "yes".
  if (needsRemedies(quick) && !isLocal) advise();
  if (!quick.refinable) return;
  const thorough = await ask("verdict", { ...request, thorough: true });
  if (!thorough) return;
  show(thorough.error ? { ...quick, refinable: false } : thorough);
  if (isLocal && needsRemedies(thorough.error ? quick : thorough)) advise();
}

function remedy({ change: words, outcome, state: next }) {
  const apply = () => {
    // Nodes may have been moved since the remedy was found.
    const place = (node) => state.nodes.find(({ name }) => name === node.name) ?? node;
    byId("view").focus({ preventScroll: true });
    change({ ...next, nodes: next.nodes.map(place) });
  };
  return html(
    "button", { class: "remedy", click: apply },
    html("span", {}, html("b", {}, prose(words)), html("small", {}, outcome)),
    html("i", {}, "Apply"),
  );
}

async function advise(edge = []) {
  const title = html("h3", {}, edge.length ? `What would identify ${edge.join(" → ")}` : "What would help");
  fill(byId("remedies"), title, waiting("Looking for remedies"));
  const answer = await ask("remedies", { ask: "remedies", state, edge });
  if (!answer) return;
  if (answer.error) return fill(byId("remedies"), title, problem(answer.error));
  const offers = answer.remedies.map(remedy);
  const rest = [html("div", { class: "offers" }, offers.splice(FIRST_REMEDIES)), html("div", { class: "report" }, blocks(answer.report))];
  const others = answer.remedies.length - offers.length;
  const more = html("details", {}, html("summary", {}, others ? `${others} more` : "About this search"), rest);
  fill(byId("remedies"), title, html("div", { class: "offers" }, offers), offers.length ? more : rest);
}

export function adviseOn(edge) {
  byId("tab-reason").click();
  advise(edge);
}

export function startVerdict() {
  onChange((_, isNewQuestion) => isNewQuestion && decide());
  byId("full").addEventListener("change", decide);
}
