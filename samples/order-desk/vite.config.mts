import { defineConfig } from 'vite';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  server: { host: '127.0.0.1' },
  plugins: [
    {
      name: 'order-api',
      async configureServer({ middlewares, ssrLoadModule }) {
        const { orderServer } = await ssrLoadModule(`${import.meta.dirname}/server.ts`);
        middlewares.use('/order-api', orderServer());
      },
    },
  ],
});
