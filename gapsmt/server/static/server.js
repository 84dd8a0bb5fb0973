// Asking the server.

import { page } from "./dom.js";

async function answerTo(route, request) {
  const response = await fetch(route, request).catch((error) => {
    throw request?.signal?.aborted ? error : new Error("The server does not answer. Is it still running?");
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: `The server answers ${response.status}.` }));
  throw new Error(error);
}

export const settings = await (await answerTo("frontend/settings")).json();

export function languages() {
  const { source, target } = settings.pairs[page.pair.selectedIndex];
  return { source: source.code, target: target.code };
}

function complete(fields) {
  if (settings.keyRequired && !page.key.value) throw new Error("This server needs its API key.");
  return { ...languages(), ...(!page.gaps.checked && { max_gaps: 0 }), api_key: page.key.value, ...fields };
}

export async function ask(route, fields, signal) {
  const body = JSON.stringify(complete(fields), (_, value) => value?.toWellFormed?.() ?? value);
  const headers = { "Content-Type": "application/json" };
  const answer = await (await answerTo(route, { method: "POST", headers, body, signal })).json();
  signal?.throwIfAborted();
  return answer;
}

export async function upload(route, file, fields, signal) {
  if (file.size > settings.fileLimit) {
    throw new Error(`${file.name} is over ${settings.fileLimit / 2 ** 20} MiB. Use gapsmt translate-file.`);
  }
  const body = new FormData();
  body.append("file", file);
  for (const [name, value] of Object.entries(complete(fields))) body.append(name, value);
  return answerTo(route, { method: "POST", body, signal });
}
