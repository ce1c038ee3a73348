import { makeAutoObservable, when } from 'mobx';
import { command, currentRun, dropWhileBusy, limit } from 'underway';
import type { Api } from '../../api';
import type { Connection } from './server';
import { failedTo } from './toasts';

const MAX_PART = 4_000_000;

export class UploadsVm {
  readonly files: File[] = [];

  // With the key, `upload.with(file)` has that file's own progress, error and `cancel`.
  @dropWhileBusy({ key: (file: File) => file })
  @limit(2)
  readonly upload = command(async (file: File) => {
    const { signal, progress, guard } = currentRun();
    const parts = file.size ? Math.max(5, Math.ceil(file.size / MAX_PART)) : 1;
    const size = Math.ceil(file.size / parts);
    for (let sent = 0; sent < parts; sent++) {
      await guard(when(() => this.connection.isOnline));
      progress(sent, parts);
      // With the signal, a cancelled upload frees its slot at once.
      await this.api.upload(file.slice(sent * size, (sent + 1) * size), signal).catch(failedTo(`upload ${file.name}`));
    }
    progress(parts, parts);
  });

  constructor(
    private readonly api: Api,
    private readonly connection: Connection,
  ) {
    makeAutoObservable(this);
  }

  add(file: File) {
    this.files.push(file);
    void this.upload.execute(file);
  }
}
