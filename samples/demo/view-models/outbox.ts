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
  async send<T>(action: string, request: () => Promise<T>): Promise<T> {
    await when(() => this.connection.isOnline);
    return request().catch(failedTo(action));
  }
}
