import { createApi, type Api } from './api';
import { BookServer, type Settings } from './server';

/** Runs a sample against a server of its own, and closes that afterwards. */
export async function runSample(
  settings: Partial<Settings>,
  sample: (api: Api, server: BookServer) => Promise<void>,
): Promise<void> {
  const server = new BookServer(settings);
  try {
    await sample(createApi(await server.listen()), server);
  } finally {
    server.close();
  }
}
