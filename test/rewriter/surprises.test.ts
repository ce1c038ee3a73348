// The manual's table of surprises, each with its way round, for a marked body and for a generator.
import { expect } from 'chai';
import { cancel } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { load } from './helpers';

const forms = {
  'a marked body': (code) => `@stoppable() async load() { ${code} }`,
  'a generator': (code) => `@trackAsync() *load() { ${code.replaceAll('await', 'yield')} }`,
};

for (const [form, member] of Object.entries(forms)) {
  describe(`stopping ${form}`, () => {
    useClock();

    /** What is logged if the body is cancelled after 5 ms. */
    async function logOf(code) {
      const log = [];
      // It notes whether anything listens to its failure.
      const watched = { then: () => log.push('heard') };
      const { Vm } = load(
        `import { dispose, mustFinish, stoppable, trackAsync } from 'underway';
        import { delay, log, watched } from 'app';
        class App {
          @stoppable() async work() { log.push(await delay(10, 'worked')); }
          @mustFinish() @stoppable() async finish() { log.push(await delay(10, 'finished')); }
          @stoppable() async logOut(page) { await delay(1); dispose(page); await delay(1); log.push('logged out'); }
        }
        const app = new App();
        export class Vm { ${member(code)} }`,
        { modules: { app: { delay, log, watched } } },
      );
      const vm = new Vm();
      follow(vm.load());
      await tick(5);
      cancel(vm);
      await tick(50);
      return log;
    }

    it('lets it go on after a catch that takes the error of a finally', async () => {
      const around = (cleanup) =>
        `try { try { await delay(10); } finally { ${cleanup} } } catch {} await 0; log.push('went on');`;
      expect(await logOf(around('await Promise.reject(1);'))).to.eql(['went on']);
      expect(await logOf(around('try { await Promise.reject(1); } catch {}'))).to.eql([]);
    });

    it('cuts a finally short that is waiting', async () => {
      expect(await logOf("try {} finally { await app.work(); log.push('rest'); }")).to.eql([]);
      expect(await logOf("try {} finally { log.push('rest'); await app.finish(); }")).to.eql(['rest', 'finished']);
    });

    it('cancels a stored call for all', async () => {
      const sharing = (ready) => `const ready = ${ready}; ready.catch(() => log.push('lost')); await ready;`;
      expect(await logOf(sharing('app.work()'))).to.eql(['lost']);
      expect(await logOf(sharing('app.work().then()'))).to.eql(['worked']);
    });

    it('cancels the logout that has disposed it', async () => {
      expect(await logOf('await app.logOut(this);')).to.eql([]);
      expect(await logOf('void app.logOut(this); await delay(3);')).to.eql(['logged out']);
    });

    it('leaves a promise that it has not yet awaited with no handler', async () => {
      expect(await logOf('await delay(10); await watched;')).to.eql([]);
      expect(await logOf('await Promise.all([delay(10), watched]);')).to.eql(['heard']);
    });
  });
}
