import { expect } from 'chai';
import { drain, handleErrors, limit, mustFinish, own, stoppable } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe("a stopped body's cleanup, after a drain has ended,", () => {
  useClock();

  it('sends no write through other members either', async () => {
    const [root, sent, heard] = [{}, [], []];
    handleErrors(root, (error) => heard.push(error.message));
    const save = own(
      root,
      mustFinish(async (text) => sent.push(text)),
    );
    const through = (inner) =>
      own(
        root,
        limit(async (text) => await inner(text), 1),
      );
    const submit = through(through(save));
    const edit = stoppable(async () => {
      try {
        await delay(100);
      } finally {
        await delay(10);
        await submit('old draft');
      }
    });
    void own(root, edit)();
    await Promise.all([drain(root), tick(20)]);
    await submit('next user');
    expect(sent).to.eql(['next user']);
    expect(heard).to.have.length(1);
    expect(heard[0]).to.include('is from before drain()');
  });
});
