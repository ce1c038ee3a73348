import { join } from 'node:path';
import { run } from '../package/app';
import { install, serveFiles } from './apps';
import { behavesInChromium } from './in-chromium';

describe('a Vue component that uses watchState', () => {
  behavesInChromium(
    () => {
      const app = install('vue');
      run(app, 'npx', 'tsc');
      run(app, 'npm', 'run', 'build');
      return serveFiles(join(app, 'dist'));
    },
    { searches: false },
  );
});
