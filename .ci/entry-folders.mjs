// Jest 27 reads no `exports` map, and looks for `underway/react` in a folder of that name. So the package has a folder for each entry,
// which leads into dist/. A clone has them only while it is being packed. The argument is the npm script that is running.
import { mkdirSync, readFileSync, realpathSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(exports).filter(([path]) => /^\.\/[\w-]+$/.test(path));

function write() {
  for (const [folder, conditions] of entries) {
    const required = conditions.default.default ?? conditions.default;
    mkdirSync(folder, { recursive: true });
    // A package.json here would hide the package's `typesVersions` from TypeScript.
    writeFileSync(`${folder}/index.js`, `module.exports = require('.${required}');\n`);
  }
}

function remove() {
  for (const [folder] of entries) {
    rmSync(`${folder}/index.js`);
    rmdirSync(folder);
  }
}

/** To install from a git URL, npm runs `prepare` and no `prepack`. It also runs `prepare` for `npm ci` in a clone, which needs no folders. */
function writeIfInstalledByAnApp() {
  const project = process.env.npm_config_local_prefix;
  if (!project || realpathSync(project) !== realpathSync('.')) write();
}

const steps = { prepack: write, prepare: writeIfInstalledByAnApp, postpack: remove };
steps[process.argv[2]]();
