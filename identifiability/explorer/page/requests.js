// Requests by topic. A new one withdraws the last of its topic, so no stale answer is shown.

import { send } from "./transport.js";

const underWay = new Map();

export function withdraw(...topics) {
  for (const topic of topics) underWay.get(topic)?.abort();
}

/** Resolves to the answer, or to null if the request was withdrawn. */
export async function ask(topic, request) {
  withdraw(topic);
  const control = new AbortController();
  underWay.set(topic, control);
  const answer = await send(request, control.signal);
  return control.signal.aborted ? null : answer;
}
