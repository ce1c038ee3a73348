import { expect } from 'chai';
import * as underway from 'underway';
import { rewrite } from '../../src/tools/rewriter/rewrite';
import { IMPORT, load } from './helpers';

describe('the build step refuses @once', () => {
  const inClass = (member) => `class Vm { ${member} }`;
  for (const [code, problem] of [
    [inClass('@stoppable() load() { return api.load(); }'), 'this function is not async'],
    [inClass('@stoppable() get load() { return 1; }'), 'this function is not async'],
    [inClass('@stoppable() load = () => api.load();'), 'this function is not async'],
    [inClass('@stoppable() load = command(() => api.load());'), 'this function is not async'],
    ['stoppable(function () {});', 'this function is not async'],
    [inClass('@stoppable() *load() {}'), 'this is a generator'],
    [inClass('@stoppable() async *load() {}'), 'this is a generator'],
    [inClass('@stoppable() load;'), 'written in place'],
    [inClass('@stoppable() load = elsewhere;'), 'written in place'],
    [inClass('@stoppable() load = another(async () => {});'), 'written in place'],
    [inClass('@stoppable() load = command();'), 'written in place'],
    [inClass('@stoppable() load = command(elsewhere);'), 'written in place'],
    [inClass('@stoppable() load = command({ execute });'), 'written in place'],
    [inClass('@stoppable() load = command({ execute: async () => {}, ...more });'), 'written in place'],
    [inClass('@stoppable({ key: 1 }) async load() {}'), 'takes no options'],
    [inClass("@stoppable({ property: 'run' }) load = { run: async () => {} };"), 'takes no options'],
    ['stoppable(elsewhere);', 'written in place'],
    ['stoppable(async () => {}, {});', 'takes no options'],
    [inClass('@stoppable() load = command({ async execute() { this.a = 1; } });'), '`this` is not the instance'],
    [inClass('@stoppable @stoppable() async load() {}'), 'marked twice'],
    ['@stoppable() class Vm {}', 'only an async method'],
    [inClass('async load(@stoppable() a) {}'), 'only an async method'],
    ['stoppable(async () => { await using a = b; });', '`await using`'],
    ['stoppable(async () => { for (await using a of b); });', '`await using`'],
    ['function f() { stoppable(async () => new.target); }', '`new.target`'],
    ['class A extends B { constructor() { stoppable(async () => super()); } }', '`super()`'],
    ['stoppable(async (stoppable) => { for await (a of b); });', 'hides the import'],
    ['stoppable(async () => { ) });', 'cannot be parsed'],
  ]) {
    it(code, () => {
      expect(() => rewrite(`${IMPORT}\n\n${code}`, 'src/vm.ts'))
        .to.throw(SyntaxError, /^src\/vm\.ts:3:\d+: @stoppable: /)
        .with.property('message')
        .that.includes(problem);
    });
  }
});

describe('a body that the build step has not rewritten @once', () => {
  const ADVICE =
    'the build step has not rewritten this body.*underway/plugin.*underway/jest.*underway/register.*tsx.*tsc and the Angular CLI.*re-export';

  for (const experimentalDecorators of [true, false]) {
    for (const member of ['@stoppable() async load() {}', '@stoppable async load() {}', '@stoppable() load = async () => {};']) {
      it(`throws where the class is defined: ${member}, ${experimentalDecorators ? 'legacy' : 'standard'}`, () => {
        const code = `class Vm { ${member} }`;
        const message = new RegExp(`^@stoppable on ${experimentalDecorators ? 'Vm.' : ''}load: ${ADVICE}`);
        const options = { experimentalDecorators, modules: { './barrel': underway } };
        expect(() => load(IMPORT + code, { ...options, withStep: false })).to.throw(TypeError, message);
        expect(() => load(`import { stoppable } from './barrel'; ${code}`, options)).to.throw(TypeError, message);
        expect(() => load(`import * as all from 'underway'; const { stoppable } = all; ${code}`, options)).to.throw(message);
      });
    }
  }

  it('throws where a function is wrapped, with that line in its stack', () => {
    const alias = underway.stoppable;
    const here = () => [new Error().stack.match(/refusals\.test\.ts:\d+/)[0], () => alias(async function load() {})];
    const [place, wrap] = here() as [string, () => void];
    expect(wrap)
      .to.throw(new RegExp(`^stoppable\\(load\\): ${ADVICE}`))
      .with.property('stack')
      .that.includes(place);
  });
});
