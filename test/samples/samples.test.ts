import { expect } from 'chai';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** What a sample prints. It must exit by itself, with nothing on stderr. */
async function output(sample, ...args) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    require.resolve('ts-node/dist/bin'),
    `samples/${sample}.ts`,
    ...args,
  ]);
  expect(stderr).to.equal('');
  return stdout;
}

describe('samples @once', function () {
  this.timeout(60_000);

  it('tour: shows each flag once, only the last result, and what the server was spared', async () => {
    const text = await output('tour');
    expect(text.match(/results: .*/g)).to.eql(['results: From the Earth to the Moon, The First Men in the Moon, The Moonstone']);
    expect(text.match(/(?<=isBusy: )\w+/g).join()).to.equal('true,false,true,false,true,false,true,false');
    expect(text.match(/(?<=isSaving: )\w+/g)).to.eql(['true', 'false', 'true', 'false']); // the uploads, and the save
    expect(text).to.include('search: 4 received, 3 aborted');
    expect(text).to.include('book: 1 received, 0 aborted');
    expect(text).to.include('upload: 6 received, 0 aborted, at most 2 at once');
    expect(text).to.include('save: 1 received');
  });

  it('batching: makes a few requests of fifty calls, reloads fresh, and honours Retry-After', async () => {
    const text = await output('batching');
    expect(Number(text.match(/50 books in (\d+) requests/)[1])).to.be.within(3, 6);
    expect(text).to.match(/cached: A Study in Scarlet\s+fresh: A new title\s+cached again: A new title/);
    expect(text).to.match(/429, Retry-After 1000 ms\s+done after 2 requests/);
  });

  it('load: makes the planned calls, within the limit and with fewer requests', async () => {
    const text = await output('load', '--short');
    const [, requests] = text.match(/96 calls became (\d+) requests, at most 4 at once; 0% failed/);
    expect(Number(requests)).to.be.below(96);
    expect(text).to.match(/96\/96 calls done[^]*p50.*p99/);
  });
});
