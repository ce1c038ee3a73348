import { DECORATORS } from './decorators';

function refuse(path: string, problem: string): never {
  throw new TypeError(`${path} ${problem}. For example: { underway: { decorators: { busy: ['trackAsync', 'latestOnly'] } } }`);
}

function entriesOf(path: string, value: unknown = {}): [string, unknown][] {
  if (typeof value !== 'object' || !value || Array.isArray(value)) refuse(path, 'must be an object');
  return Object.entries(value);
}

function namesIn(path: string, names: unknown): string[] {
  if (!Array.isArray(names)) refuse(path, 'must be an array of names');
  for (const name of names) {
    if (!DECORATORS.has(name)) refuse(path, `has ${JSON.stringify(name)}, which is none of ${[...DECORATORS].join(', ')}`);
  }
  return names;
}

/** Checks the linter's `settings.underway`, and gives the toolkit's decorators that each of the app's own contains. */
export function decoratorsIn(settings: unknown): Map<string, string[]> {
  const listed = new Map<string, string[]>();
  for (const [option, decorators] of entriesOf('settings.underway', settings)) {
    if (option !== 'decorators') refuse('settings.underway', `has no option "${option}"`);
    const path = 'settings.underway.decorators';
    for (const [name, names] of entriesOf(path, decorators)) listed.set(name, namesIn(`${path}.${name}`, names));
  }
  return listed;
}
