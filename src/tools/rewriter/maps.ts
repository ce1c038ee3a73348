// eslint-disable-next-line @typescript-eslint/no-require-imports -- the package's CommonJS types have a syntax error
const remapping = require('@jridgewell/remapping') as (maps: unknown[], load: () => null) => object;

/** One source map for two steps, of which `later` worked on the output of `earlier`. Each is an object or its JSON. */
export function chainMaps(later: unknown, earlier: unknown): object {
  return { ...remapping([later, earlier], () => null) };
}
