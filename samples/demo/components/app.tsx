import { observer } from 'mobx-react-lite';
import { Legend, Timeline } from '../timeline/timeline';
import type { AppVm } from '../view-models/app';
import { Catalogue } from './catalogue';
import { Editor } from './editor';
import { Panel } from './panel';
import { PlaygroundPanel } from './playground';
import { Search } from './search';
import { Server } from './server';
import { Uploads } from './uploads';

export const App = observer(function App({ vm }: { vm: AppVm }) {
  return (
    <>
      {vm.isBusy && <div className="busy-bar" role="progressbar" aria-label="Something is underway" />}
      <header className="masthead">
        <h1>underway</h1>
        <p>A book catalogue on a slow, unreliable server. Type fast, click twice, and watch the timeline.</p>
      </header>
      <main>
        <div className="column">
          <Search vm={vm.search} onPick={(book) => vm.editor.open(book)} />
          <Catalogue vm={vm.catalogue} onEdit={(book) => vm.editor.open(book)} />
          <Editor vm={vm.editor} />
        </div>
        <div className="column">
          <Server vm={vm.server} />
          <Panel title="Timeline" uses="subscribe">
            <Legend />
            <Timeline recording={vm.recording} />
          </Panel>
          <Uploads vm={vm.uploads} />
        </div>
        <PlaygroundPanel vm={vm.playground} />
      </main>
    </>
  );
});
