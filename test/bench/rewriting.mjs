// The built rewriter, through its loader.
import { transformSync } from 'esbuild';
import { createRequire } from 'node:module';
import loader from 'underway/loader';

export function rewrite(source) {
  let rewritten;
  loader.call({ resourcePath: 'store.ts', callback: (_error, code) => (rewritten = code) }, source);
  return rewritten;
}

/** The default export of a module that uses `@stoppable`. */
export function evaluate(source) {
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  const { code } = transformSync(rewrite(source), { loader: 'ts', format: 'cjs', tsconfigRaw });
  const module = {};
  new Function('module', 'require', code)(module, createRequire(import.meta.url));
  return module.exports.default;
}

const members = (id) => `
  items${id}: Book[] = [];

  get count${id}(): number {
    return this.items${id}.filter((book) => book.isShown).length;
  }

  @trackAsync({ swallowErrors: true })
  @latestOnly()
  @stoppable()
  async load${id}(text: string, page = 1): Promise<void> {
    try {
      const { books, total } = await this.api.search(text, { page, signal: currentRun().signal });
      for (const book of books) book.cover = await this.api.cover(book.id);
      this.items${id} = total > 0 ? [...this.items${id}, ...books] : [];
    } finally {
      this.lastText = text;
    }
  }
`;

export function storeOf(lines) {
  const length = lines / (members(0).split('\n').length - 1);
  const body = Array.from({ length }, (_, id) => members(id)).join('');
  return `import { currentRun, latestOnly, stoppable, trackAsync } from 'underway';\nexport class Store {${body}}`;
}
