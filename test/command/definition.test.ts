import { expect } from 'chai';
import { command } from 'underway';

describe("a command's definition", () => {
  it('is the `this` of its functions', async () => {
    const save = command({
      async execute() {
        return this.canExecute();
      },
      canExecute() {
        return !!this.execute;
      },
    });
    expect(await save.execute()).to.equal(true);
  });

  it('gives execute its number of parameters', () => {
    expect(command(async (_id, _text) => {}).execute).to.include({ name: 'execute', length: 2 });
  });

  it('is refused if it is incomplete, or its predicate is async', () => {
    const execute = async () => {};
    expect(() => command({})).to.throw(TypeError, /^command: execute must be a function/);
    expect(() => command({ execute, canExecute: true })).to.throw(TypeError, /^command: canExecute must be a function/);
    expect(() => command({ execute, canExecute: async () => false }).canExecute).to.throw(
      TypeError,
      /^command: canExecute.*promise/,
    );
  });

  it('lets the app put an `error` or a `progress` of its own on the command', () => {
    const own = Object.assign(
      command(async () => {}),
      { error: 'none', progress: 0 },
    );
    own.progress++;
    expect([own.error, own.progress]).to.eql(['none', 1]);
  });
});
