import { expect } from 'chai';
import sinon from 'sinon';

if (process.env.WITH_ANGULAR) require('underway/angular');

const strays = (process[Symbol.for('strays')] = []);
const onUnhandled = (reason) => strays.push(reason);

/** Fails any test that leaves an unhandled rejection, or makes MobX or React complain. */
export const mochaHooks = {
  beforeAll() {
    process.removeAllListeners('unhandledRejection').on('unhandledRejection', onUnhandled);
  },
  beforeEach() {
    sinon.stub(console, 'warn').callsFake((...args) => strays.push(args));
    sinon.stub(console, 'error').callsFake((...args) => strays.push(args));
  },
  async afterEach() {
    sinon.restore();
    await new Promise((resolve) => setImmediate(resolve));
    expect(strays.splice(0), `stray output of "${this.currentTest.title}"`).to.eql([]);
  },
};
