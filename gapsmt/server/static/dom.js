// The page's elements. Text enters the document only as text nodes, never as markup.

export const page = Object.fromEntries([...document.querySelectorAll("[id]")].map((node) => [node.id, node]));

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function button(properties, ...children) {
  return element("button", { type: "button", ...properties }, ...children);
}

export function label(text) {
  return element("span", { className: "label" }, text);
}

export function report(error) {
  if (error.name !== "AbortError") page.problem.textContent = error.message;
}

// An event handler that shows the error of an asynchronous function.
export function reporting(action) {
  return (...given) => action(...given).catch(report);
}

// Gives a function that aborts what it last started, and returns a new signal.
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
