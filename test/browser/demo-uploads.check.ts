import { expect } from 'chai';
import { button, describeDemo, eventually, hold, input, page, panel, press, refuse, server, toasts } from './demo';

describeDemo('uploads', () => {
  const states = () => panel('Uploads').locator('.hint').allTextContents();

  it('holds uploads to the limit, and gives the slot of a cancelled one to the next at once', async () => {
    const release = await hold(/upload$/);
    await button('Upload four samples').click();
    await eventually(states, ['Sending', 'Sending', 'Waiting', 'Waiting']);
    await button('Cancel cover-1.png').dblclick({ delay: 50 });
    await button('Cancel cover-4.png').click();
    await eventually(states, ['Cancelled', 'Sending', 'Sending', 'Cancelled']);
    release();
    await eventually(states, ['Cancelled', 'Done', 'Done', 'Cancelled']);
    await panel('Timeline').getByRole('searchbox').fill("upload(File 'cover-3.png')");
    await eventually(() => panel('Timeline').getByRole('option').count(), 1);
  });

  it('says how the last attempt ended', async () => {
    await press('Upload four samples');
    const release = await hold(/upload$/);
    for (const name of ['Restart cover-1.png', 'Cancel cover-1.png']) await button(name).click();
    release();
    await refuse(/upload$/);
    await press('Restart cover-2.png');
    await eventually(states, ['Cancelled', 'Failed', 'Done', 'Done']);
    expect(await toasts()).to.eql(['Could not upload cover-2.png. The server is unavailable']);
  });

  it('counts for the session: in the busy bar, and in a sign-out, which ends the uploads', async () => {
    await hold(/upload$/);
    await Promise.all([page.waitForRequest(/upload$/), button('Upload four samples').click()]);
    await page.getByRole('progressbar', { name: 'Something is underway' }).waitFor();
    await button('Sign out').click();
    await page.getByText('Will be lost: upload cover-1.png, upload cover-2.png').waitFor();
    await Promise.all([page.waitForEvent('requestfailed', (request) => request.url().endsWith('upload')), press('Sign out now')]);
    await press('Sign in');
    expect([await states(), await toasts()]).to.eql([[], []]);
  });

  it('sends every byte of real files, with progress, and waits while offline', async () => {
    const received = [];
    page.on('response', async (response) => response.url().endsWith('upload') && received.push((await response.json()).received));
    await page.getByRole('switch').check();
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button('Choose files…').click()]);
    await chooser.setFiles([
      { name: 'photo.jpg', mimeType: 'image/jpeg', buffer: Buffer.alloc(1_000_003, 0xff) },
      { name: 'empty.txt', mimeType: 'text/plain', buffer: Buffer.alloc(0) },
    ]);
    await page.getByText('Unsent: upload photo.jpg, upload empty.txt.').waitFor();
    await button('Cancel empty.txt').click();
    expect([await states(), server.counts.upload]).to.eql([['Waiting', 'Cancelled'], undefined]);

    const release = await hold(/upload$/);
    await page.route(/upload$/, (route) => route.continue(), { times: 2 });
    await page.getByRole('switch').uncheck();
    await eventually(() => input('photo.jpg').evaluate((bar) => bar.position.toFixed(1)), '0.4');
    release();
    await press('Restart empty.txt');
    await eventually(states, ['Done', 'Done']);
    await eventually(() => [received.length, received.reduce((sum, bytes) => sum + bytes, 0)], [6, 1_000_003]);
  });
});
