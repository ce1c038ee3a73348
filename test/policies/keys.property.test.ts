import { expect } from 'chai';
import fc from 'fast-check';
import { isDeepStrictEqual } from 'node:util';
import { coalesce } from 'underway';
import { settings } from '../properties/settings';

// Few and confusable values, so that near misses are common.
const aText = fc.string({ unit: fc.constantFrom('1', 'a', ',', '=', '"', ':', '[', '\0'), maxLength: 3 });
const aLeaf = fc.oneof(
  fc.constantFrom(
    1,
    1n,
    '1',
    '1n',
    true,
    'true',
    null,
    'null',
    undefined,
    NaN,
    '',
    new Date(1),
    'D1',
    /a/,
    '/a/',
    Symbol.iterator,
  ),
  aText,
);
const { value: aValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    aLeaf,
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(aText, tie('value'), { maxKeys: 2, noNullPrototype: true }),
    fc.array(fc.tuple(aLeaf, tie('value')), { maxLength: 2 }).map((entries) => new Map(entries)),
    fc.array(aLeaf, { maxLength: 2 }).map((items) => new Set(items)),
  ),
}));
const someArguments = fc.array(aValue, { maxLength: 2 });

/** An equal value, with properties and entries in reverse order. */
function mirror(value) {
  if (Array.isArray(value)) return value.map(mirror);
  if (value instanceof Set) return new Set([...value].reverse().map(mirror));
  if (value instanceof Map) return new Map([...value].reverse().map(mirror));
  if (value?.constructor === Object) return Object.fromEntries(Object.entries(value).reverse().map(mirror));
  return typeof value === 'object' ? structuredClone(value) : value;
}

describe('key equality @once', function () {
  this.timeout(0);

  it("agrees with Node's deep equality", () =>
    fc.assert(
      fc.asyncProperty(fc.array(someArguments, { minLength: 60, maxLength: 60 }), async (lists) => {
        const load = coalesce(async (...args) => args);
        const all = [...lists, ...lists.map(mirror)];
        const results = await Promise.all(all.map((args) => load(...args)));
        all.forEach((args, index) =>
          expect(results.indexOf(results[index])).to.equal(all.findIndex((other) => isDeepStrictEqual(other, args))),
        );
      }),
      settings(100),
    ));

  it('tells apart lists of strings that join to the same text', () =>
    fc.assert(
      fc.asyncProperty(aText, aText, fc.constantFrom('', ',', '","', ',"', '|', '\0'), async (a, b, glue) => {
        const load = coalesce(async (...args) => args);
        const lists = [[[a, b]], [[a + glue + b]], [a, b], [a + glue + b]];
        expect(await Promise.all(lists.map((args) => load(...args)))).to.eql(lists);
      }),
      settings(200),
    ));
});
