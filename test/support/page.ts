/** Stands in for a page in the surrounding suite. Returns the function that hides or shows it, which tells how many listen. */
export function usePage() {
  beforeEach(() => (globalThis.document = Object.assign(new EventTarget(), { visibilityState: 'visible' })));
  afterEach(() => delete globalThis.document);
  return (visibilityState) => {
    Object.assign(document, { visibilityState }).dispatchEvent(new Event('visibilitychange'));
    return require('node:events').getEventListeners(document, 'visibilitychange').length;
  };
}
