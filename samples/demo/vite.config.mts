import { defineConfig } from 'vite';
import source from '../../src/build-step/plugin.js';

// An app of your own has `import underway from 'underway/plugin'`. TypeScript takes the source for CommonJS, and Vite does not.
const underway = source as unknown as typeof source.default;

export default defineConfig({
  resolve: { tsconfigPaths: true },
  server: { host: '127.0.0.1' },
  plugins: [
    underway.vite(),
    {
      name: 'book-api',
      async configureServer({ middlewares, ssrLoadModule }) {
        const { BookServer } = (await ssrLoadModule(`${import.meta.dirname}/../server.ts`)) as typeof import('../server.js');
        const books = new BookServer();
        middlewares.use((request, response, next) =>
          request.url?.startsWith('/api/') ? books.handle(request, response) : next(),
        );
      },
    },
  ],
});
