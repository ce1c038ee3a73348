// `search.ts` is the manual's example.
import { autorun, makeAutoObservable } from 'mobx';
import { command, stoppable, trackFields } from 'underway';
import { Search } from './search';

class Base {
  async name() {
    return 'base';
  }
}

class Shapes extends Base {
  constructor() {
    super();
    trackFields(this);
  }

  override name() {
    return stoppable(async () => await super.name())();
  }

  @stoppable() arrow = async (letters: string[]) => {
    let text = await this.name();
    for await (const letter of letters) text += letter;
    return text;
  };

  @stoppable() save = command(async () => await this.arrow(['!']));

  @stoppable()
  async fail(): Promise<void> {
    await this.save.execute();
    throw new Error('Thrown on this line');
  }
}

export async function scenario() {
  const vm = makeAutoObservable(new Search());
  const shown: string[] = [];
  const stop = autorun(() => shown.push(vm.results.map((book) => book.title).join()));
  await Promise.allSettled(['old', 'aborted', 'new'].map((text) => vm.search(text)));
  await new Promise((resolve) => setTimeout(resolve, 40));
  stop();
  const shapes = new Shapes();
  const stack = await shapes.fail().catch((error: Error) => error.stack);
  return `RESULT ${JSON.stringify({ shown, error: String(vm.error), saved: await shapes.save.execute(), stack })}`;
}
