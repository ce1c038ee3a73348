// Clicks the compiled button in button.js, and prints whether it is disabled before, during and after the save.
const { JSDOM } = require('jsdom');
const { act, createElement } = require('react');
const { createRoot } = require('react-dom/client');
const { SaveButton } = require('./button');

async function main() {
  Object.assign(globalThis, { window: new JSDOM().window, IS_REACT_ACT_ENVIRONMENT: true });
  let finish;
  globalThis.api = { save: () => new Promise((resolve) => (finish = resolve)) };
  const container = window.document.createElement('div');
  const flags = [];
  for (const step of [
    () => createRoot(container).render(createElement(SaveButton)),
    () => container.firstChild.click(),
    () => finish(),
  ]) {
    await act(async () => step());
    flags.push(container.firstChild.disabled);
  }
  console.log(flags.join());
}

void main();
