import { expect } from 'chai';
import { command, dropWhileBusy, isBusy, mustFinish, outcomeOf, trackAsync, trackAsyncNested, trackFields } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe('a write that waits for a dropped write', () => {
  useClock();

  class Form {
    log = [];
    constructor() {
      trackFields(this);
    }
    send = () => delay(10).then(() => this.log.push('saved'));
    close = async (save) => void (await save(), this.log.push('closed'));

    @trackAsyncNested() @mustFinish() @dropWhileBusy({ group: 'form' }) save = command(() => this.send());
    @trackAsyncNested() @mustFinish() saveIfIdle = command({ execute: () => this.send(), canExecute: () => !isBusy(this) });
    @trackAsyncNested() @mustFinish() @dropWhileBusy({ group: 'form' }) saveAndClose = command((save) => this.close(save));
    @trackAsync() async validateAndSave() {
      await this.save.execute();
    }
  }

  for (const [how, save] of Object.entries({
    'by its group': (form) => form.save.execute(),
    'by canExecute': (form) => form.saveIfIdle.execute(),
    'beneath another tracked member': (form) => form.validateAndSave(),
  })) {
    it(`fails and gives the cure, if that is dropped ${how}`, async () => {
      const form = new Form();
      const outcome = outcomeOf(form.saveAndClose.execute(() => save(form)));
      await tick(100);
      const { status, error } = await outcome;
      expect([status, form.log]).to.eql(['error', []]);
      expect(error.message).to.include('must finish').and.include('a method with no decorators');
    });
  }

  it('is not what a double click is, which still resolves quietly', async () => {
    const form = new Form();
    const calls = Promise.all([form.save.execute(), form.save.execute()]);
    await tick(100);
    expect([await calls, form.log]).to.eql([[1, undefined], ['saved']]);
  });
});
