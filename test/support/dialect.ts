let context;
let passedSetter = false;

function probe(target, second) {
  context = second;
  if (typeof second === 'string') Object.defineProperty(target, second, { set: () => (passedSetter = true), configurable: true });
}

class Probe {
  @probe field = 1;
}
new Probe();

/** How this file, and so the suite, was compiled. */
export const isStandard = typeof context === 'object';
export const mayHideFields = !isStandard && !passedSetter;

/** Another library's method decorator, in either dialect. */
export function foreign(wrap) {
  return (first, _second, descriptor?) => (isStandard ? wrap(first) : { ...descriptor, value: wrap(descriptor.value) });
}

/** How an error at definition names a member: a standard decorator is not told the class. */
export const named = (Class, member) => (isStandard ? member : `${Class}.${member}`);
