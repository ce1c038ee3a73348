import { defineConfig } from 'vite';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  server: { host: '127.0.0.1' },
  plugins: [
    {
      name: 'book-api',
      async configureServer({ middlewares, ssrLoadModule }) {
        const { BookServer } = (await ssrLoadModule(`${import.meta.dirname}/../server.ts`)) as typeof import('../server.js');
        const books = new BookServer();
        middlewares.use((request, response, next) => (request.url?.startsWith('/api/') ? books.handle(request, response) : next()));
      },
    },
  ],
});
