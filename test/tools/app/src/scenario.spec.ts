import { scenario } from './scenario';

// tools.check.ts judges what it prints.
it('runs the scenario', async () => void process.stdout.write(`${await scenario()}\n`));
