import { expect } from 'chai';
import { autorun } from 'mobx';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createElement, StrictMode } from 'react';
import { dispose, invalidate, PagedList } from 'underway';
import { WebSocket, WebSocketServer } from 'ws';
import { until, useReact, useWorld } from './recipe-kit';

describe("the manual's recipes for pushes and scrolling, against a real server @once", function () {
  this.timeout(60_000);
  const world = useWorld();
  const { answer, refuse, request, recipe } = world;
  const render = useReact();

  it('a chat keeps a push that overtakes its history, shows none twice, and catches up after a reconnect', async () => {
    const sockets = new WebSocketServer({ server: world.server });
    const chat = new (recipe('reads', 'Pushes').Chat)();
    const messages = (...ids) => ids.map((id) => ({ id, room: 'general' }));
    const shows = (...ids) => until(() => chat.messages.value?.map(({ id }) => id).join() === ids.join());
    async function connect() {
      const socket = new WebSocket(`ws://127.0.0.1:${world.server.address().port}`);
      chat.listen(socket);
      const [[peer]] = await Promise.all([once(sockets, 'connection'), once(socket, 'open')]);
      const push = (message) => (peer.send(JSON.stringify(message)), once(socket, 'message'));
      return { peer, push, closed: once(socket, 'close') };
    }

    const first = await connect();
    const stop = autorun(() => chat.messages.value);
    const history = await request('messages general');
    for (const message of [...messages(2, 3), { id: 9, room: 'other' }]) await first.push(message);
    history.answer(messages(1, 2));
    await shows(1, 2, 3);
    expect(world.sent).to.have.length(1);

    first.peer.terminate();
    await first.closed;
    const second = await connect();
    const missed = await request('messages general');
    await second.push(...messages(5));
    await shows(1, 2, 3, 5);
    missed.answer(messages(1, 2, 3, 4));
    await shows(1, 2, 3, 4, 5);

    stop();
    await dispose(chat);
    await second.closed;
    expect(world.sent).to.have.length(2);
  });

  it('an endless scroll loads while its end is in sight, asks a failing page once, and goes on at a click or a reconnect', async () => {
    const watchers = new Set();
    let isInSight = true;
    /** As in a browser, a new watcher is told at once whether its element is in sight. */
    world.surroundings.IntersectionObserver = class {
      constructor(private callback) {}
      tell = () => watchers.has(this) && this.callback([{ isIntersecting: isInSight }]);
      observe = () => (watchers.add(this), setTimeout(this.tell));
      disconnect = () => watchers.delete(this);
    };
    const list = new PagedList({ id: 'id' });
    const page = (number) => answer(`page ${number}`, { entities: [{ id: number, title: `${number}` }], total: 4 });
    const screen = render(
      createElement(StrictMode, null, createElement(recipe('paged-list', 'An endless scroll').Books, { list })),
    );
    const shows = (text) => until(() => screen.textContent === text);
    void list.start(1, true, (number, perPage, signal) => world.surroundings.api.page('all', number, perPage, signal));

    await page(1);
    await refuse('page 2');
    await shows('1Try again');
    await sleep(50);
    expect(world.sent).to.eql(['page 1', 'page 2']);
    screen.querySelector('button').click();
    await page(2);
    (await request('page 3')).hangUp();
    await shows('12Try again');

    isInSight = false;
    invalidate(list);
    await Promise.all([page(1), page(2)]);
    await shows('12');
    await until(() => watchers.size);
    isInSight = true;
    for (const watcher of watchers) watcher.tell();
    await page(3);
    await page(4);
    await shows('1234');
    expect(world.sent.join().replaceAll('page ', '')).to.equal('1,2,2,3,1,2,3,4');
  });
});
