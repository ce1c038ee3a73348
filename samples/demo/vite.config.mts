import { defineConfig, runnerImport, type Plugin } from 'vite';

// An app of your own has `import underway from 'underway/plugin'`. The demo runs from the source, which Node cannot import.
const source = await runnerImport<{ default: { vite(): Plugin } }>(`${import.meta.dirname}/../../src/tools/build-step/plugin.ts`);
const underway = source.module.default;

export default defineConfig({
  resolve: { tsconfigPaths: true },
  server: { host: '127.0.0.1' },
  plugins: [
    underway.vite(),
    {
      name: 'book-api',
      async configureServer({ middlewares, ssrLoadModule }) {
        const { BookServer } = (await ssrLoadModule(`${import.meta.dirname}/../server.ts`)) as typeof import('../server.js');
        const books = new BookServer({ latency: 400 });
        middlewares.use((request, response, next) =>
          request.url?.startsWith('/api/') ? books.handle(request, response) : next(),
        );
      },
    },
  ],
});
