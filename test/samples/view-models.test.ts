import { expect } from 'chai';
import { autorun, observable } from 'mobx';
import { dispose, handleErrors, isBusy } from 'underway';
import { fakeState, stubBody } from 'underway/testing';
import { Changes } from '../../samples/demo/view-models/changes';
import { SearchVm } from '../../samples/demo/view-models/search';
import { UploadsVm } from '../../samples/demo/view-models/uploads';
import { Feed } from '../../samples/feed';
import { tick, useClock } from '../support/helpers';

describe("the samples' view-models, with stubbed bodies @once", () => {
  useClock();

  it('the feed takes a refused status back, and keeps the error', async () => {
    const feed = new Feed({}, Infinity);
    const { runs } = stubBody(feed, 'saveStatus');
    feed.saveStatus('Reading');
    await tick(30);
    expect([feed.status, isBusy(feed)]).to.eql(['Reading', true]);
    await runs[0].reject(new Error('refused'));
    expect([feed.status, feed.errors.map(String)]).to.eql(['', ['Error: refused']]);
    await dispose(feed);
  });

  it('the tray sends two files at once, shows their progress, and tells of a failure', async () => {
    const tray = new UploadsVm({}, observable({ isOnline: true }));
    const [uploads, heard] = [stubBody(tray, 'upload'), []];
    handleErrors(tray, (error) => heard.push(error.message));
    const files = ['a', 'b', 'c'].map((name) => new File([], name));
    const look = () =>
      files
        .map((file) => tray.upload.with(file))
        .map(({ isExecuting, error, progress }) => error?.message ?? progress?.done ?? isExecuting);
    files.forEach((file) => tray.add(file));
    uploads.runs[1].progress(5, 10);
    expect([look(), uploads.runs.length]).to.eql([[true, 5, true], 2]);
    await uploads.runs[0].reject(new Error('too large'));
    await uploads.runs[1].resolve();
    expect([look(), uploads.runs.length, heard]).to.eql([['too large', 5, true], 3, ['too large']]);
    expect(tray.upload.with(files[1]).isExecuting).to.equal(false);
  });

  it("the search picks from the newest text's rows", async () => {
    const search = new SearchVm({}, new Changes());
    const { runs } = stubBody(search, 'search', (text) => [{ id: 1, title: text }]);
    const stop = autorun(() => search.results.value);
    for (const text of ['em', 'emma']) await Promise.all([search.type(text), tick(100)]);
    const [book] = await Promise.all([search.choose(), tick(50)]);
    expect([book.title, runs.length]).to.eql(['emma', 1]);
    fakeState(search, 'choose', { status: 'pending' });
    expect(isBusy(search)).to.equal(true);
    stop();
  });
});
