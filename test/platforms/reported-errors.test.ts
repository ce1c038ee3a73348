import { expect } from 'chai';
import { trackAsync } from 'underway';
import { catchReports } from '../support/helpers';

/** Where the error of a hook goes, on a platform that has `reportError` and these globals. */
async function destinations(globals) {
  const [logged, reported] = [catchReports(), []];
  const standIns = { ...globals, reportError: (error) => reported.push(error) };
  const onExecutionStart = () => {
    throw new Error('hook');
  };
  Object.assign(globalThis, standIns);
  try {
    expect(await trackAsync(async () => 'done', { onExecutionStart })()).to.equal('done');
  } finally {
    for (const name of Object.keys(standIns)) delete globalThis[name];
  }
  return { logged: logged.map(String), reported: reported.map(String) };
}

describe('the error of a hook', () => {
  for (const runtime of ['Deno', 'Bun']) {
    it(`is logged in ${runtime}, whose reportError ends the process`, async () => {
      expect(await destinations({ [runtime]: {} })).to.eql({ logged: ['Error: hook'], reported: [] });
    });
  }

  it("goes to the reportError of a browser's page or worker, which have neither global", async () => {
    expect(await destinations({})).to.eql({ logged: [], reported: ['Error: hook'] });
  });
});
