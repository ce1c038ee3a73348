// Random bodies. Each is a function of a style, which writes it as an `async` body or as the generator that it should equal.
import fc from 'fast-check';

const asAsync = {
  wait: (operand, gap = ' ') => `await${gap}${operand}`,
  end: (isLeftOut) => (isLeftOut ? '\n' : ';\n'),
  forAwait: (name, source, body) => `for await (const ${name} of ${source}) ${body}`,
};

/** Written apart from the rewriter's way: a plain `for of` closes the iterator. */
const asGenerator = {
  wait: (operand) => `(yield ${operand})`,
  end: () => ';\n',
  forAwait: (name, source, body) =>
    `for (const next of $.turns(${source})) { const { done, value: ${name} } = yield next; if (done) break; ${body} }`,
};

/** A template with holes, each of which is filled by the arbitrary of that letter: `E`, `W`, or `B` for a block. */
function forms(parts, templates) {
  return templates.map((template) => {
    const holes = (template.match(/\b[EWB]\b/g) ?? []).map((letter) => parts[letter]);
    return fc.tuple(fc.boolean(), ...holes).map(([isBare, ...fills]) => (style) => {
      let index = 0;
      return template.replace(/\b[EWB]\b|;$/g, (hole) => (hole === ';' ? style.end(isBare) : fills[index++](style)));
    });
  });
}

// `W` is an await with no brackets around it. `E` is an await or an operand in brackets.
// prettier-ignore
const EXPRESSIONS = [
  'E + E * E', 'E - E - E', '(E) ** E', '2 ** W', 'E && E', 'E || E', 'E ?? E', 'E ? E : E', 'E, E', 'E < E', '!W', '- W', 'typeof W', 'void W',
  'a = E', 'a += E', 'a ||= E', 'box[E] = E', '[a = E] = [E]', '{ k: a = E } = {}', 'delete box[E]', 'E in box', 'W instanceof Object',
  '[E, ...[E]].length', '{ [E]: E, k: E }.k', '`${E}-${E}`', '$.log`${E}`', '$.log(E, E)', '$.log?.(E)', '(E)?.valueOf()', 'box.none?.[E]',
  'new Number(E) + 0', 'this.n += E', 'super.twice(E)', 'this.#secret + E', '(() => this.n)() + E', '(function () { return arguments[0]; })(E)',
  'Object.keys({ [E]() {} })[0]', 'new (class { [E]() {} k = 2; })().k',
];

// prettier-ignore
const STATEMENTS = [
  'W;', 'W + E;', 'W ? E : E;', '$.log(E);', 'a = W;', 'var v = W;', 'if (1) { const c = E, d = W\n$.log(c, d) }', 'if (E) W;', 'if (E) B else B',
  'if (E) return W;', 'if (E) throw W;', 'if (E) return;', 'if (E) return $.thenable(1);', 'switch (E) { case W: B case 1: B break; default: B }',
  'try B catch (error) { $.log("caught", error); B }', 'try B finally B', 'try B catch { B } finally { $.log("finally"); B }',
];

const { block } = fc.letrec((tie) => {
  const parts = { E: tie('operand'), W: tie('awaited'), B: tie('block') };
  const depth = { maxDepth: 3, depthIdentifier: 'expression' };
  const number = fc.nat(9);
  return {
    awaited: fc.oneof(
      depth,
      fc.tuple(number, fc.constantFrom(' ', '\n', ' /* */ ')).map(
        ([n, gap]) =>
          (style) =>
            style.wait(`$.wait(${n})`, gap),
      ),
      parts.E.map((operand) => (style) => style.wait(operand(style))),
      fc
        .constantFrom(
          'a++',
          '$.thenable(3)',
          '(async () => await 2 + await a)()',
          '(async function () { for await (const x of [4]) return x; })()',
        )
        .map((operand) => (style) => style.wait(operand)),
    ),
    operand: fc.oneof(
      depth,
      number.map((n) => () => `$.log(${n})`),
      { weight: 2, arbitrary: parts.W },
      { weight: 2, arbitrary: fc.oneof(...forms(parts, EXPRESSIONS)).map((write) => (style) => `(${write(style)})`) },
    ),
    jump: fc.tuple(parts.E, fc.constantFrom('break', 'continue'), number).map(([test, jump, n]) => (style) => {
      const label = [...style.labels, ''][n % (style.labels.length + 1)];
      return `if (${test(style)}) ${style.labels.length ? `${jump} ${label}` : 'a++'}${style.end(n % 2)}`;
    }),
    loop: fc.tuple(fc.nat(5), number, parts.E, parts.B).map(([kind, n, operand, body]) => (style) => {
      const label = `loop${style.labels.length}`;
      const [head, inner] = [operand(style), body({ ...style, labels: [...style.labels, label] })];
      const loops = [
        `for (let i = (${head}, 0); i < 2; i++) ${inner}`,
        `for (const i of [${head}, 1]) ${inner}`,
        `do ${inner} while (${head} && $.fuel());`,
        style.forAwait('item', `$.list(${head}, ${n})`, `{ $.log(item); ${inner} }`),
      ];
      return `${label}: ${loops[kind] ?? style.forAwait('item', `$.stream(${n}, ${head})`, `{ $.log(item); ${inner} }`)}\n`;
    }),
    statement: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'statement' },
      fc.oneof(
        ...forms(
          parts,
          STATEMENTS.filter((template) => !/\bB\b/.test(template)),
        ),
      ),
      { weight: 3, arbitrary: fc.oneof(...forms(parts, STATEMENTS)) },
      {
        weight: 2,
        arbitrary: fc.oneof(
          ...forms(
            parts,
            STATEMENTS.filter((template) => template.startsWith('try')),
          ),
        ),
      },
      { weight: 2, arbitrary: tie('loop') },
      tie('jump'),
    ),
    block: fc
      .array(tie('statement'), { minLength: 1, maxLength: 3 })
      .map((statements) => (style) => `{\n${statements.map((write) => write(style)).join('\n')}}`),
  };
});

export const bodies = block.map((write) => ({
  asAsync: write({ ...asAsync, labels: [] }),
  asGenerator: write({ ...asGenerator, labels: [] }),
}));

/**
 * The `$` of a body, which records what it does. `onWait` hears of each promise that the body is given to wait for.
 * With `isExact`, the trace has the microtask of each effect, and closing an iterator may fail.
 */
export function surroundings({ isExact = false, onWait = () => {} }) {
  const trace = [];
  let [fuel, microtask] = [3, 0];
  const count = () => ++microtask < 2000 && !$.isOver && Promise.resolve().then(count);
  const later = (n, promise = Promise.resolve()) => (n ? later(n - 1, promise.then()) : promise);
  const $ = {
    trace,
    isOver: false,
    fuel: () => fuel-- > 0,
    log: (...values) => (trace.push(`${isExact ? microtask : ''} ${values.map(String)}`), values.at(-1)),
    thenable: (n) => ({ then: (resolve) => resolve(n) }),
    wait(n) {
      $.log('wait', n);
      onWait();
      return later(1 + (n % 3)).then(() => (n === 9 ? Promise.reject('rejected') : n));
    },
    stream(n) {
      const values = [0, n, 2];
      const close = async () => ($.log('close'), isExact && n === 8 ? Promise.reject('not closed') : { done: true });
      const next = () => $.wait(values.pop() ?? 0).then((value) => ({ value, done: !value }));
      return { [Symbol.asyncIterator]: () => ({ next, return: n === 7 ? undefined : close }) };
    },
    list: (first, n) =>
      n % 2
        ? [first, later(2).then(() => n)]
        : (function* () {
            yield* [first, n];
          })(),
    /** For the generator style: the promise of each step. */
    *turns(source) {
      const iterator = source[Symbol.asyncIterator]?.();
      if (!iterator) return yield* [...source].map(async (value) => ({ value: await value }));
      let isOpen = true;
      try {
        for (;;) {
          const step = iterator.next();
          step.then(
            ({ done }) => (isOpen &&= !done),
            () => (isOpen = false),
          );
          yield step;
        }
      } finally {
        if (isOpen) iterator.return?.();
      }
    },
  };
  if (isExact) count();
  return $;
}
