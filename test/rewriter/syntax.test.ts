import { expect } from 'chai';
import { rewrite } from '../../src/tools/rewriter/rewrite';
import { delay, takeStrays, tick, useClock } from '../support/helpers';
import { IMPORT, load } from './helpers';

const STANDARD = { experimentalDecorators: false, useDefineForClassFields: true };
const BASE = `class Base { get x() { return this.y; } set x(value) { this.y = value; } m(a) { return [this.y, a]; } static s() { return this.name; } }`;

/** Each exports a `result`, which must be the same with the marker as without. */
const modules = {
  'super, arguments, #private names and default parameters in a method': `${BASE}
    class Vm extends Base {
      #secret = 1;
      @stoppable() async m(a, b = a + this.#secret) { var a; super.x = await b; return [super.m(await a), [...arguments], #secret in this]; }
      @stoppable() static async s() { return super.s(await 0); }
    }
    export const result = Promise.all([new Vm().m(5), Vm.s()]);`,
  'super and this in an arrow, and in one inside it': `${BASE}
    class Vm extends Base {
      @stoppable() f = async (a = this.z) => { super.x = await 1; super.x++; return [super.m?.(a), super.m!(a), super.m\`t\`, super.none?.(), super.m === Base.prototype.m, super['x'], await stoppable(async () => super.m(await this.y))()]; };
      z = 7;
    }
    export const result = new Vm().f.call(undefined);`,
  "an arrow's arguments, which are those of the function around it": `
    function outer() {
      return stoppable(async (own) => [own, arguments[0], { arguments }.arguments.length, { arguments: 1 }, (function () { return arguments[0]; })(3), await stoppable(async () => arguments[0])(4)])(2);
    }
    export const result = outer(1);`,
  'an arrow that is made before super()': `
    class Base { constructor(public f) {} }
    class Vm extends Base { x = 1; constructor() { super(stoppable(async () => this.x)); } }
    export const result = new Vm().f();`,
  'a function expression, with its own this and name': `
    const count = stoppable(async function down(n) { return n ? down(n - 1).then((sum) => sum + n) : 0; });
    export const result = Promise.all([count(3), stoppable(async /* a */ function () { return [this, arguments.length]; }).call('self', 1)]);`,
  'a default parameter that throws': `
    class Vm { @stoppable() async m({ a }) {} }
    export const result = new Vm().m(undefined).catch((error) => error.name);`,
  'every way to write an arrow': `
    export const result = Promise.all([
      stoppable(async x => await x)(1),
      stoppable(async/* => ( */x/* => */=>/* ) */({ x }))(2),
      stoppable(async <T,>(x: T, y = '=>',): Promise<T | (() => 1)> =>
        // A comment.
        (await x, y) // Another.
      )(3),
      stoppable((async () => 4) as () => Promise<number>)(),
      stoppable(async(...x)=>await x)(5),
    ]);`,
  'missing semicolons': `
    class Vm {
      @stoppable() f = async () => {}
      *g() {}
      @stoppable()
      private async /* */ ['m']() {}
      @stoppable() async n(i) {
        const log = [i]
        await log.push(2)
        if (i) await log.push(3)
        else await log.push(4)
        await i++
        [5].forEach((x) => log.push(x))
        const j = await await i--
        (0, log).push(j)
        await
          log.push(6)
        return log
      }
    }
    export const result = new Vm().n(1);`,
  'every head of a for await': `
    export const result = stoppable(async () => {
      const log = [], box = {};
      let a;
      for await (a of [1]) log.push(a)
      for await ((box.b) of (([2]))) log.push(box.b);
      for await ({ a = await 3 } of await [{}]) log.push(a);
      for/* ( */await/* ( */(var [c]/* of */of/* ) */[[4]]/* ) */)/* ) */(log).push(c);
      if (a) for await (const of of [5]) for await (const d of[of])await log.push(d); else log.push('no');
      one: two: for await (let e
        of [6, 7]) { const f = () => e; log.push(f); continue one; }
      for await (a of [8]);
      return [log.map((each) => each.call?.() ?? each), a, c];
    })();`,
  "an await in a nested member's name": `
    export const result = stoppable(async () => {
      const object = { async [await 'a']() { return await 1; } };
      class Inner extends (await Object) { [await 'b']() { return 2; } }
      return [await object.a(), new Inner().b()];
    })();`,
};

describe('the rewriter @once', () => {
  for (const [name, code] of Object.entries(modules)) {
    it(`keeps the meaning of ${name}`, async () => {
      const unmarked = `const stoppable = (fn) => fn; ${code.replaceAll('@stoppable()', '')}`;
      const expected = await load(unmarked).result;
      for (const options of [{}, STANDARD]) expect(await load(IMPORT + code, options).result).to.eql(expected);
      const rewritten = rewrite(IMPORT + code, 'vm.ts').code;
      expect(rewritten.split('\n')).to.have.length(code.split('\n').length);
      expect(rewrite(rewritten, 'vm.ts'), 'a second pass').to.equal(undefined);
    });
  }

  it('marks a #private method, and reads both grammars of decorators, JSX and Flow', async () => {
    const code = `${IMPORT} const same = (x) => x;
      export @same class Vm { @stoppable async #m() { return await 1; } m() { return this.#m(); } }`;
    expect(await new (load(code, STANDARD).Vm)().m()).to.equal(1);
    expect(rewrite(`${IMPORT} class Vm { @a().b @stoppable async m(@c d) { <T>await d; } }`, 'vm.mts').code).to.include(
      '<T>(yield',
    );
    for (const file of ['vm.js', 'vm.tsx'])
      expect(rewrite(`${IMPORT} stoppable(async (a: A) => <p>{await a}</p>)`, file).code).to.include('<p>{(yield');
  });

  it('keeps the return type that emitDecoratorMetadata gives', () => {
    const { Vm } = load(`${IMPORT} export class Vm { @stoppable() async m() {} }`, { emitDecoratorMetadata: true });
    expect(Reflect.getMetadata('design:returntype', Vm.prototype, 'm')).to.equal(Promise);
  });

  it('leaves the warning for a command that its decorators cannot see', async () => {
    const code = `${IMPORT} export class Vm { @latestOnly() @stoppable() save = command(async () => await 1); }`;
    expect(await new (load(code, { useDefineForClassFields: true }).Vm)().save.execute()).to.equal(1);
    expect(String(await takeStrays())).to.include('the decorators of Vm.save cannot see it');
  });

  it('takes a marked field whose function is wrapped already', async () => {
    const code = `${IMPORT} export class Vm {
      @stoppable() arrow = stoppable(async () => await 1);
      @stoppable() save = command(stoppable(async () => await 2));
    }`;
    const vm = new (load(code).Vm)();
    expect([await vm.arrow(), await vm.save.execute()]).to.eql([1, 2]);
  });

  it('does not parse a file without the marker', () => {
    expect(rewrite("import { limit } from 'underway'; ) not code (", 'vm.ts')).to.equal(undefined);
    expect(rewrite("import { stoppable } from 'another'; ) not code (", 'vm.ts')).to.equal(undefined);
  });

  it('leaves alone another thing of that name', () => {
    const use = 'stoppable(async () => await 1)';
    for (const code of [
      `function f(stoppable) { ${use}; }`,
      `function f({ a: [stoppable = 1] }) { ${use}; }`,
      `function f() { ${use}; { var stoppable; } }`,
      `{ ${use}; function stoppable() {} }`,
      `(function stoppable() { ${use}; });`,
      `for (const stoppable of []) ${use};`,
      `try {} catch (stoppable) { ${use}; }`,
      `class A { constructor(private stoppable) { ${use}; } }`,
      `server.${use}; const a = { stoppable }; type B = typeof stoppable; export { stoppable };`,
    ])
      expect(rewrite(IMPORT + code, 'vm.ts'), code).to.equal(undefined);
    const beside = `${IMPORT} { let stoppable; } class A { @stoppable() async m(stoppable) { await stoppable; } }`;
    expect(rewrite(beside, 'vm.ts').code).to.include('yield');
  });

  describe("with another library's decorator beneath a field's", () => {
    useClock();

    it('still stops the body', async () => {
      const { vm } = load(
        `${IMPORT} import { delay } from 'helpers';
        const logging = () => (fn) => async (id) => await fn(id).then((value) => value);
        class Vm { log = []; @latestOnly() @stoppable() @logging load = async (id) => this.log.push(await delay(10, id)); }
        export const vm = new Vm();`,
        { ...STANDARD, modules: { helpers: { delay } } },
      );
      vm.load(1);
      vm.load(2);
      await tick(10);
      expect(vm.log).to.eql([2]);
    });
  });
});
