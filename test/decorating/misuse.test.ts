import { expect } from 'chai';
import * as underway from 'underway';
import { named } from '../support/dialect';

const {
  cancel,
  coalesce,
  command,
  isBusy,
  latestOnly,
  limit,
  reset,
  stateOf,
  subscribe,
  trackAsync,
  trackAsyncNested,
  trackFields,
  whenIdle,
} = underway;

describe('misuse', () => {
  describe('of options is refused where the class is defined', () => {
    const cases = [
      ['limit', 0, 'concurrency must be a whole number from 1 or a function, not 0'],
      ['limit', NaN, 'concurrency must be a whole number from 1 or a function, not NaN'],
      ['limit', 1.5, 'concurrency must be a whole number from 1 or a function, not 1.5'],
      ['limit', '2', "concurrency must be a whole number from 1 or a function, not '2'"],
      ['limit', undefined, 'concurrency must be a whole number from 1 or a function, not undefined'],
      ['limit', { concurency: 2 }, "unknown option 'concurency' (it takes concurrency, maxQueue, key, scope, group)"],
      ['limit', { concurrency: 1, maxQueue: -1 }, 'maxQueue must be a whole number from 0, not -1'],
      ['limit', { concurrency: 1, scope: 'global' }, "scope must be 'instance' or 'class', not 'global'"],
      ['limit', { concurrency: 1, group: '' }, "group must be a name, not ''"],
      ['coalesce', { key: 'id' }, "key must be a function, not 'id'"],
      ['coalesce', { group: 'a' }, "unknown option 'group'"],
      ['latestOnly', { follow: 1 }, 'follow must be true or false, not 1'],
      ['latestOnly', null, 'options must be an object, not null'],
      ['latestOnly', { property: 'run' }, "unknown option 'property'"],
      ['trackAsync', { onExecutionEnd: true }, 'onExecutionEnd must be a function, not true'],
      ['trackAsync', { swallowCancellationException: false }, "unknown option 'swallowCancellationException'"],
      ['trackAsyncNested', {}, 'this is a method, not a field that holds a command; use @trackAsync'],
    ];
    for (const [name, options, problem] of cases) {
      it(`@${name}: ${problem}`, () => {
        const decorator = underway[name](options);
        const define = () => {
          class Vm {
            @decorator async load() {}
          }
          return Vm;
        };
        expect(define).to.throw(TypeError, `@${name} on ${named('Vm', 'load')}: ${problem}`);
      });
    }

    it('a group whose members disagree', () => {
      const define = () => {
        class Vm {
          @limit({ concurrency: 1, group: 'io' }) async read() {}
          @limit({ concurrency: 2, group: 'io' }) async write() {}
        }
        return Vm;
      };
      expect(define).to.throw(TypeError, `${named('Vm', 'write')}: concurrency differs from that of another member of the group`);
    });

    it('two different properties', () => {
      const define = () => {
        class Vm {
          @limit({ concurrency: 1, property: 'a' }) @trackAsyncNested({ property: 'b' }) save;
        }
        return Vm;
      };
      expect(define).to.throw(TypeError, 'another decorator names a different property');
    });
  });

  describe('of members', () => {
    const only = 'only a method, or a field that holds a function or a command, can be decorated';

    it('a getter', () => {
      const define = () => {
        class Vm {
          @trackAsync() get size() {
            return 1;
          }
        }
        return Vm;
      };
      expect(define).to.throw(TypeError, `@trackAsync on ${named('Vm', 'size')}: ${only}`);
    });

    it("decorators compiled to a draft that is neither dialect, as Next's default is", () => {
      const element = { kind: 'method', key: 'load', placement: 'prototype', descriptor: { value() {} } };
      for (const decorator of [coalesce, coalesce()]) {
        expect(() => decorator(element)).to.throw(
          TypeError,
          '@coalesce on load: set "experimentalDecorators": true in tsconfig.json',
        );
      }
    });

    it('a parameter', () => {
      class Vm {}
      expect(() => trackAsync()(Vm.prototype, 'load', 0)).to.throw(TypeError, `@trackAsync on Vm.load: ${only}`);
    });

    it('a class', () => {
      for (const decorator of [coalesce, coalesce()]) {
        const define = () => {
          @decorator
          class Vm {}
          return Vm;
        };
        expect(define).to.throw(TypeError, `@coalesce on Vm: ${only}`);
      }
    });

    for (const [decorator, value, problem] of [
      [trackAsync, 5, "the field must hold a function or an object with a method 'execute', not 5"],
      [trackAsyncNested, async () => {}, "the field must hold an object with a method 'execute', not a function"],
      [
        trackAsyncNested({ property: 'run' }),
        { execute() {} },
        "the field must hold an object with a method 'run', not an object",
      ],
      [trackAsyncNested, Object.freeze({ execute() {} }), "the command's 'execute' is read-only"],
    ]) {
      it(problem, () => {
        class Vm {
          @decorator save = value;
        }
        expect(() => trackFields(new Vm())).to.throw(TypeError, `Vm.save: ${problem}`);
      });
    }
  });

  describe('of functions', () => {
    class Vm {
      @trackAsync() async load() {}
      async plain() {}
    }
    const vm = new Vm();
    async function load() {}

    for (const fn of [isBusy, stateOf, cancel, reset, whenIdle]) {
      it(`${fn.name || 'stateOf'} checks the target and the name`, () => {
        expect(() => fn(vm, 'plain')).to.throw(TypeError, 'Vm.plain is not a decorated member');
        expect(() => fn(undefined, 'load')).to.throw(
          TypeError,
          'the target must be an object or a wrapped function, not undefined',
        );
        expect(() => fn(vm.load)).to.throw(TypeError, 'this function is not wrapped; for a member, pass the target and the name');
      });
    }

    for (const [misuse, message] of [
      [() => isBusy(vm, 'load', 1), 'isBusy: Vm.load has no `key` option, so it cannot be asked by key'],
      [() => cancel(vm, 'load', 1), 'cancel: Vm.load has no `key` option'],
      [() => cancel(vm, undefined, 1), 'cancel: a key needs a member name'],
      [() => cancel(Promise.resolve()), 'cancel: this is not the promise that a tracked call returned'],
      [() => stateOf(vm), 'stateOf: give the name of a member'],
      [() => subscribe(vm), 'subscribe: the listener must be a function, not an object'],
      [() => limit(load), 'limit(load): concurrency must be a whole number from 1 or a function, not undefined'],
      [() => limit(undefined, 2), 'limit: expected a function to wrap, not undefined'],
      [() => latestOnly(load, { group: 'a' }), 'latestOnly(load): group joins the members of a class; a function has none'],
      [() => command({}), 'command: execute must be a function, not undefined'],
      [() => command({ execute: load, canExecute: true }), 'command: canExecute must be a function, not true'],
    ]) {
      it(message, () => expect(misuse).to.throw(TypeError, message));
    }
  });
});
