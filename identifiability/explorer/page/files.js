// Files in and out. A file travels as its content, never as a path.

import { button, byId, fill, html, toast } from "./dom.js";
import { blocks, caution, problem, waiting } from "./report.js";
import { ask, withdraw } from "./requests.js";
import { EMPTY, base64, bytesOf, change, state } from "./state.js";
import { tell } from "./text.js";

const MOST_MEGABYTES = 20;
const notice = byId("notice");

export async function download(request) {
  toast("Preparing the file…", 600);
  const answer = await ask(JSON.stringify(request), request);
  if (!answer) return;
  if (answer.error) return toast(answer.error, 10);
  const href = URL.createObjectURL(new Blob([bytesOf(answer.content)]));
  html("a", { href, download: answer.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  toast(`Downloaded ${answer.name}.`);
}

function showNotice(content, ...actions) {
  fill(notice.querySelector(".report"), content);
  fill(notice.querySelector(".actions"), actions, button("Close", () => notice.close(), { class: "primary" }));
  if (!notice.open) notice.showModal();
}

export function load(next, answer) {
  change(next, "load");
  tell(answer);
}

async function open(file, reading = {}) {
  if (file.size > MOST_MEGABYTES * 2 ** 20) {
    return showNotice(problem(`${file.name} has over ${MOST_MEGABYTES} MB. Use the command line for it.`));
  }
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return showNotice(problem(`${file.name} cannot be read. Drop a file, not a folder.`));
  showNotice(waiting(`Reading ${file.name}`));
  const answer = await ask("file", { ask: "open", name: file.name, content: base64(new Uint8Array(bytes)), reading });
  if (!answer) return;
  if (answer.error) {
    const again = (choice) => button(choice.label, () => open(file, { ...reading, ...choice.reading }));
    return showNotice(problem(answer.error), (answer.choices ?? []).map(again));
  }
  if (answer.drawing) {
    const { orders, known_noise, equal_noise } = state;
    load({ ...EMPTY, orders, known_noise, equal_noise, ...answer.drawing }, answer);
    return answer.warnings.length ? showNotice(answer.warnings.map(caution)) : notice.close();
  }
  const showGraph = () => {
    notice.close();
    load(answer.state, { about: `The graph and the assumptions of ${file.name}.` });
  };
  showNotice(blocks(answer.report), answer.state && button("Show its graph", showGraph));
}

export function startFiles() {
  const chooser = byId("file");
  byId("open").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    const [file] = chooser.files;
    if (file) open(file).finally(() => (chooser.value = ""));
  });
  notice.addEventListener("close", () => notice.open || withdraw("file"));
  for (const each of document.querySelectorAll("[data-file]")) {
    each.addEventListener("click", () => download({ ask: "download", state, file: each.dataset.file }));
  }
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    byId("drop").hidden = false;
  });
  addEventListener("dragleave", (event) => (byId("drop").hidden ||= !event.relatedTarget));
  addEventListener("drop", (event) => {
    byId("drop").hidden = true;
    if (!hasFiles(event)) return;
    event.preventDefault();
    const [file, another] = event.dataTransfer.files;
    if (another) showNotice(problem("Drop one file at a time."));
    else open(file);
  });
}
