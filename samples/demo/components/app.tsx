import { observer } from 'mobx-react-lite';
import { isBusy } from 'underway';
import type { AppVm } from '../view-models/app';
import type { SessionVm } from '../view-models/session';
import { Catalogue } from './catalogue';
import { Detail } from './detail';
import { Editor } from './editor';
import { Feed } from './feed';
import { Note } from './note';
import { Group, Panel } from './panel';
import { PlaygroundPanel } from './playground';
import { Search } from './search';
import { Server } from './server';
import { Timeline } from './timeline';
import { Toasts } from './toasts';
import { Uploads } from './uploads';

function Screens({ vm }: { vm: SessionVm }) {
  return (
    <>
      <Group title="Browse">
        <Search vm={vm.search} onPick={(book) => vm.pick(book)} />
        <Catalogue vm={vm.catalogue} onEdit={(book) => vm.pick(book)} />
        <Feed vm={vm.feed} />
      </Group>
      <Group title="The selected book">
        <Detail book={vm.detail} />
        <Editor vm={vm.editor} />
        <Note vm={vm} />
      </Group>
    </>
  );
}

export const App = observer(function App({ vm }: { vm: AppVm }) {
  const { session } = vm;
  return (
    <>
      {isBusy(vm) && <div className="busy-bar" role="progressbar" aria-label="Something is underway" />}
      <header className="masthead">
        <h1>underway</h1>
        <p>A book catalogue on a slow, unreliable server. Type fast, click twice, and watch the timeline.</p>
        <div className="row">
          <span className="hint">{session ? `Signed in as ${session.name}` : 'Signed out'}</span>
          {session ? (
            <button onClick={() => vm.signOut()}>Sign out</button>
          ) : (
            <button onClick={() => vm.signIn()}>Sign in</button>
          )}
        </div>
      </header>
      <main>
        {session && <Screens key={session.name} vm={session} />}
        <Group title="Behind the scenes">
          <Server vm={vm.server} polled={vm.status} />
          {session && <Uploads vm={session.uploads} />}
          <Panel title="Timeline" uses="underway/devtools">
            <Timeline target={vm} />
          </Panel>
        </Group>
        <PlaygroundPanel vm={vm.playground} />
      </main>
      <Toasts />
    </>
  );
});
