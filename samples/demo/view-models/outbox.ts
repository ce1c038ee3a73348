import { when } from 'mobx';
import { callsOf, limit, mustFinish, retry, stoppable } from 'underway';
import { isWorthRetrying } from '../../api';
import type { Connection } from './server';
import { failedTo } from './toasts';

/** Every write goes through here. Writes wait while the app is offline, and reach the server in order. */
export class Outbox {
  constructor(private readonly connection: Connection) {}

  get unsent() {
    return callsOf(this, this.send).map(({ args: [action] }) => action);
  }

  // @limit is above @retry, so a write keeps its turn between attempts.
  @mustFinish()
  @limit(1)
  @retry({ attempts: 2, when: (error) => isWorthRetrying((error as Error).cause) })
  @stoppable()
  async send<T>(action: string, request: (signal: AbortSignal) => Promise<T>): Promise<T> {
    await when(() => this.connection.isOnline);
    // A request that hangs would hold up every later write. @timeout would also count the time offline.
    return request(AbortSignal.timeout(10_000)).catch(failedTo(action));
  }
}
