import { observer } from 'mobx-react-lite';
import { isBusy } from 'underway';
import { ViewModelOwner } from 'underway/react';
import type { Book } from '../../books';
import type { AppVm } from '../view-models/app';
import type { SessionVm } from '../view-models/session';
import { Account } from './account';
import { Catalogue } from './catalogue';
import { Detail } from './detail';
import { Editor } from './editor';
import { Feed } from './feed';
import { thenFocus } from './focus';
import { Note } from './note';
import { Group, Panel } from './panel';
import { PlaygroundPanel } from './playground';
import { Search } from './search';
import { Server } from './server';
import { Timeline } from './timeline';
import { Toasts } from './toasts';
import { Uploads } from './uploads';

function Screens({ vm }: { vm: SessionVm }) {
  const { search, feed, selection } = vm.reads;
  const edit = (book: Book) => thenFocus('title', () => selection.pick(book.id));
  return (
    <>
      <Group title="Browse">
        <Search vm={search} onPick={edit} />
        <Catalogue vm={vm} onEdit={edit} />
        <Feed vm={feed} />
      </Group>
      <Group title="The selected book">
        <Detail selection={selection} />
        <Editor vm={vm.editor} selection={selection} onOpen={edit} />
        <Note vm={vm.note} selection={selection} />
      </Group>
    </>
  );
}

export const App = observer(function App({ vm }: { vm: AppVm }) {
  const { account, server } = vm;
  const { session } = account;
  return (
    <>
      {isBusy(account) && server.isOnline && <div className="busy-bar" role="progressbar" aria-label="Something is underway" />}
      <header className="masthead" tabIndex={-1}>
        <div>
          <h1>underway</h1>
          <p>A book catalogue on a slow, unreliable server. Type fast, click twice, and watch the timeline.</p>
        </div>
        <Account vm={account} />
      </header>
      <main>
        {session && <Screens key={session.name} vm={session} />}
        <Group title="Behind the scenes">
          <Server vm={server} account={account} />
          {/* The session owns the view-model that this panel makes, so the busy bar, the toasts and a sign-out cover it. */}
          <ViewModelOwner value={session}>{session && <Uploads api={session.api} connection={server} />}</ViewModelOwner>
          <Panel title="Timeline" uses="underway/devtools">
            <Timeline target={account} />
          </Panel>
        </Group>
        <PlaygroundPanel />
      </main>
      <Toasts />
    </>
  );
});
