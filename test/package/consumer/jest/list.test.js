const { coalesce, isBusy, PagedList } = require('underway');

test('a list loads', async () => {
  const list = new PagedList();
  await list.start(2, true, async () => ({ entities: [1] }));
  if (list.results.entities.length !== 1 || isBusy(list)) throw list.state.error;
});

test("objects from Node's own realm are compared by content", async () => {
  const parse = () => require('node:v8').deserialize(require('node:v8').serialize({ ids: [1] }));
  let runs = 0;
  const load = coalesce(async () => runs++);
  await Promise.all([load(parse()), load(parse())]);
  if (runs !== 1) throw new Error(`${runs} runs`);
});
