import { defineConfig } from 'vite';
import { BookServer } from '../server.js';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  server: { host: '127.0.0.1' },
  plugins: [
    {
      name: 'book-api',
      configureServer({ middlewares }) {
        const books = new BookServer();
        middlewares.use((request, response, next) => (request.url?.startsWith('/api/') ? books.handle(request, response) : next()));
      },
    },
  ],
});
