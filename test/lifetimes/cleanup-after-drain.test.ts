import { expect } from 'chai';
import { currentRun, drain, handleErrors, limit, mustFinish, own, resource, stoppable } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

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

describe('a drain that times out while saves wait for a resource, whose loader waits for a token', () => {
  useClock();

  it("fails the saves and the token, and lets the next user's load fetch a token", async () => {
    const [root, heard] = [{}, []];
    handleErrors(root, (error) => heard.push(error.message.split(':')[0]));
    const token = own(
      root,
      mustFinish(function fetchToken() {
        return currentRun().sleep(30);
      }),
    );
    const book = own(
      root,
      resource(
        () => 1,
        async () => (await token(), 'book'),
      ),
    );
    const save = own(
      root,
      mustFinish(function* saveBook() {
        yield book.ensure();
      }),
    );
    [save(), save()].forEach(follow);
    drain(root, { timeout: 20 }).then(() => book.reload());
    await tick(100);
    expect([book.value, book.error]).to.eql(['book', undefined]);
    expect(heard).to.have.members(['saveBook', 'saveBook', 'fetchToken']);
  });
});
