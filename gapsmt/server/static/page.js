// Opening pasted text or a file, and handing its translation back.

import { goTo, segments, show, unconfirmedFrom } from "./bench.js";
import { button, element, label, latestOnly, page, report, reporting } from "./dom.js";
import { redraft } from "./drafting.js";
import { languages, settings, upload } from "./server.js";
import { discard, editKeys, storeFile, storeView, storedFile, storedNames, storedView } from "./storage.js";

const PASTED = "text.txt";
const opening = latestOnly();
let file = null; // or null for pasted text
let shownFile = null; // what the segments on show were cut from

async function open(chosen) {
  const signal = opening();
  const given = chosen ?? new File([page.text.value], PASTED);
  const isBlank = !chosen && !page.text.value.trim();
  page.problem.textContent = "";
  const answer = isBlank ? { segments: [] } : await (await upload("segments", given, {}, signal)).json();
  if (chosen && !answer.segments.length) throw new Error(`${chosen.name} has nothing left to translate.`);
  if (chosen) await storeFile(chosen).catch(report);
  signal.throwIfAborted();
  [file, shownFile] = [chosen, given];
  remember();
  show(file?.name ?? "", answer.segments);
  page.fileName.textContent = file?.name ?? "";
  page.text.hidden = page.copy.hidden = Boolean(file);
  page.close.hidden = !file;
  page.clear.hidden = Boolean(file) || isBlank;
  document.title = file ? `${file.name} · gapsmt` : "gapsmt";
  if (answer.warnings?.length) report(new Error(answer.warnings.join(" ")));
  if (file) goTo(unconfirmedFrom(Math.max(segments.findLastIndex((each) => each.text), 0)));
  await showKept();
}

// A copy, since the browser refuses to read a file that has changed on disk.
async function openFromDisk(chosen) {
  if (!chosen) return;
  await open(chosen.size > settings.fileLimit ? chosen : new File([await chosen.arrayBuffer()], chosen.name));
}

function remember() {
  storeView({ text: page.text.value, fileName: file?.name, pair: page.pair.value });
}

async function showKept() {
  const names = file ? [] : await storedNames();
  const views = names.map((name) => {
    const reopen = button({ onclick: reporting(async () => open(await storedFile(name))) }, element("bdi", {}, name));
    return element("span", {}, reopen, button({ ariaLabel: `Discard ${name}`, onclick: reporting(() => forget(name)) }, "×"));
  });
  page.kept.replaceChildren(label("Your files"), ...views);
  page.kept.hidden = !names.length;
}

async function forget(name) {
  if (editKeys(name).length && !confirm(`Discard your edits to ${name || "this text"}?`)) return;
  await discard(name);
  if (!name) page.text.value = "";
  await open(null);
}

// The server drafts the segments that the user left alone, with all that the model has learnt.
async function written() {
  const translations = JSON.stringify(segments.map((each) => each.text || null));
  const confirmed = JSON.stringify(segments.filter((each) => each.isConfirmed).map((each) => each.index));
  const unfinished = segments.filter((each) => each.text && !each.isConfirmed).map((each) => each.index + 1);
  const listed = unfinished.slice(0, 10).join(", ") + (unfinished.length > 10 ? "…" : "");
  page.problem.textContent = listed && `Edited but not confirmed, and written just as typed: no. ${listed}`;
  page.result.ariaBusy = page.download.disabled = true;
  try {
    return await (await upload("write_file", shownFile, { translations, confirmed })).blob();
  } finally {
    page.result.ariaBusy = page.download.disabled = false;
  }
}

async function download() {
  const name = shownFile.name.replace(/(\.[^.]*)?$/, (suffix) => `.${languages().target}${suffix === ".pot" ? ".po" : suffix}`);
  const link = element("a", { href: URL.createObjectURL(await written()), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function copy() {
  page.spoken.textContent = await (await written()).text();
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(page.spoken.textContent);
  } else {
    getSelection().selectAllChildren(page.spoken); // plain HTTP from another machine has no clipboard
    document.execCommand("copy");
  }
  page.copy.textContent = "Copied";
  setTimeout(() => (page.copy.textContent = "Copy"), 2000);
}

function listenForDrops() {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    openFromDisk(event.dataTransfer.files[0]).catch(report);
  });
}

function listen() {
  const reopen = reporting(() => open(file));
  let timer;
  page.text.addEventListener("input", () => {
    file = null;
    remember();
    clearTimeout(timer);
    timer = setTimeout(reopen, settings.frontendTimeout);
  });
  page.pair.addEventListener("change", reopen);
  page.key.addEventListener("change", reopen);
  page.gaps.addEventListener("change", () => redraft({ hasLearnt: false }));
  page.keyForm.addEventListener("submit", (event) => event.preventDefault());
  page.open.addEventListener("click", () => page.file.click());
  page.file.addEventListener("change", () => openFromDisk(page.file.files[0]).catch(report).then(() => (page.file.value = "")));
  page.close.addEventListener("click", reporting(() => open(null)));
  page.clear.addEventListener("click", reporting(() => forget("")));
  page.copy.addEventListener("click", reporting(copy));
  page.download.addEventListener("click", reporting(download));
  page.problem.addEventListener("click", () => page.problem.replaceChildren());
  listenForDrops();
}

async function start() {
  const { text = "", fileName, pair } = storedView();
  const names = settings.pairs.map(({ source, target }) => `${source.name} → ${target.name}`);
  page.pair.append(...names.map((name) => new Option(name, name, false, name === pair)));
  page.pair.disabled = names.length === 1;
  page.keyForm.hidden = !settings.keyRequired;
  page.noLearning.hidden = settings.suggestions;
  page.noMemory.hidden = settings.memory;
  page.file.accept = settings.supportedFilesFormat.join();
  if (page.text.value) return listen(), open(null); // the user was quicker than this script
  page.text.value = text;
  listen();
  file = (fileName && (await storedFile(fileName))) || null;
  await open(file);
}

start().catch(report);
