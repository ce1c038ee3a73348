import { latestOnly, stoppable } from 'underway';
import type { createTransformer } from 'underway/jest';

declare function test(name: string, fn: () => unknown): void;

export const options: Parameters<typeof createTransformer>[0] = { use: 'ts-jest' };

class Search {
  shown: string[] = [];
  @latestOnly() @stoppable() async search(text: string) {
    this.shown.push(await Promise.resolve(text));
  }
}

test('a body stops', async () => {
  const vm = new Search();
  await Promise.allSettled([vm.search('old'), vm.search('new')]);
  if (vm.shown.join() !== 'new') throw new Error(`It shows ${vm.shown}`);
});
