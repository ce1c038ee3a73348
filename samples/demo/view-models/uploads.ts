import { makeAutoObservable, when } from 'mobx';
import { callsOf, currentRun, limit, outcomeOf, stoppable, type CallOutcome } from 'underway';
import type { Api } from '../../api';
import type { Connection } from './server';
import { failedTo } from './toasts';

const MAX_PART = 4_000_000;

export class UploadsVm {
  /** Each file in the tray, with how its last upload ended. */
  readonly files = new Map<File, CallOutcome<void>['status'] | undefined>();

  constructor(
    private readonly api: Api,
    private readonly connection: Connection,
  ) {
    makeAutoObservable(this);
  }

  /** The uploads that have not ended, each with its status, progress and `cancel`. */
  get calls() {
    return new Map(callsOf(this, this.upload).map((call) => [call.args[0], call]));
  }

  get unsent() {
    return [...this.calls.keys()].map(({ name }) => `upload ${name}`);
  }

  @stoppable()
  async add(file: File) {
    this.files.set(file, undefined);
    const outcome = await outcomeOf(this.upload(file));
    this.files.set(file, outcome.status);
    if (outcome.status === 'error') throw outcome.error;
  }

  // With the signal, a cancelled upload frees its slot at once.
  @limit(2)
  @stoppable()
  async upload(file: File) {
    const { signal, progress } = currentRun();
    const part = Math.min(Math.ceil(file.size / 5), MAX_PART);
    let sent = 0;
    do {
      await when(() => this.connection.isOnline, { signal });
      await this.api.upload(file.slice(sent, (sent += part)), signal).catch(failedTo(`upload ${file.name}`));
      progress(Math.min(sent, file.size), file.size);
    } while (sent < file.size);
  }
}
