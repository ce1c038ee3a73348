// mobx-command brings its own MobX 4. Each case has a process of its own, because MobX keeps its state in a global.
import { expect } from 'chai';
import { textOf } from '../docs/examples';
import { consumer, run } from './app';

const [, CURE] = textOf('docs/mobx.md').match(/`(configure\(.*?\))`/);

/** Runs a command under `@trackAsyncNested`, and gives what an observer saw of `flag`. `setUp` defines `autorun`. */
function observed(entry, setUp, flag) {
  const code = `${setUp};
    const { isBusy, trackAsyncNested, trackFields } = require('${entry}');
    const { command } = require('mobx-command');
    class Vm {
      save = command(async () => 'saved');
      constructor() { trackFields(this); }
    }
    trackAsyncNested()(Vm.prototype, 'save');
    const [vm, seen] = [new Vm(), []];
    autorun(() => seen.push(${flag}));
    vm.save.execute().then((result) => setTimeout(() => console.log(result, seen.join())));`;
  return run(consumer(), process.execPath, '-e', code);
}

describe('a command of mobx-command', () => {
  const withMobx = "const { autorun, configure } = require('mobx')";

  for (const entry of ['underway', 'underway/core']) {
    it(`crashes beside the app's MobX, with ${entry}`, () => {
      expect(() => observed(entry, withMobx, 'isBusy(vm)')).to.throw('multiple, different versions of MobX');
    });
  }

  it("is tracked after the manual's cure", () => {
    expect(observed('underway', `${withMobx}; ${CURE}`, 'isBusy(vm)')).to.equal('saved false,true,false');
  });

  it("keeps its own flags from the app's observers", () => {
    expect(observed('underway', `${withMobx}; ${CURE}`, 'vm.save.isExecuting')).to.equal('saved false');
  });
});
