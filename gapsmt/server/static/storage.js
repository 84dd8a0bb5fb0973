// What outlives a reload. Edits go to localStorage, which has them as soon as the call returns;
// files, which may be large, go to IndexedDB. Pasted text counts as a file with no name.

import { report } from "./dom.js";

const PREFIX = "gapsmt ";

function safely(action) {
  try {
    return action();
  } catch {
    report(new Error("The browser cannot store your work. Download it before you leave this page."));
  }
}

// Under a key made of the file's name and of whatever tells the segment from its others.
export function storedEdit(key) {
  return safely(() => JSON.parse(localStorage.getItem(PREFIX + key))) ?? { text: "", isConfirmed: false };
}

export function storeEdit(key, { text, isConfirmed }) {
  const stored = JSON.stringify({ text, isConfirmed });
  safely(() => (text ? localStorage.setItem(PREFIX + key, stored) : localStorage.removeItem(PREFIX + key)));
}

export function keyOf(fileName, ...identity) {
  return JSON.stringify(fileName) + JSON.stringify(identity);
}

export function editKeys(fileName) {
  return safely(() => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX + JSON.stringify(fileName)))) ?? [];
}

// What this tab has open. A new tab starts with what any had last.
export function storedView() {
  return safely(() => JSON.parse(sessionStorage.getItem(PREFIX) ?? localStorage.getItem(PREFIX))) ?? {};
}

export function storeView(view) {
  safely(() => [sessionStorage, localStorage].forEach((each) => each.setItem(PREFIX, JSON.stringify(view))));
}

async function withFiles(mode, makeRequest) {
  const opening = indexedDB.open("gapsmt");
  opening.onupgradeneeded = () => opening.result.createObjectStore("files");
  return new Promise((resolve, reject) => {
    const fail = () => reject(new Error("The browser cannot store the file. After a reload, open it again."));
    opening.onerror = fail;
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("files", mode);
      const request = makeRequest(transaction.objectStore("files"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = fail;
      opening.result.close();
    };
  });
}

export function storedNames() {
  return withFiles("readonly", (files) => files.getAllKeys());
}

export async function storedFile(name) {
  const bytes = await withFiles("readonly", (files) => files.get(name));
  return bytes && new File([bytes], name);
}

export async function storeFile(file) {
  const bytes = await file.arrayBuffer();
  await withFiles("readwrite", (files) => files.put(bytes, file.name));
}

export async function discard(fileName) {
  for (const key of editKeys(fileName)) localStorage.removeItem(key);
  await withFiles("readwrite", (files) => files.delete(fileName));
}
