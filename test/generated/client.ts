// The API client of one session. It gives each request the token of that moment, and answers a 401 as the plan says.
import { coalesce, currentRun, mustFinish, own, stoppable } from 'underway';
import { Unauthorized } from './server';

export function makeClient(plan, session) {
  const { server, logout } = session.world;

  /** Returns what the client awaits before it throws the 401. */
  function onRefusal(error) {
    if (!(error instanceof Unauthorized) || plan.logout.startsIn !== 'client') return undefined;
    const ended = logout.onRefusal(error);
    return plan.logout.isAwaited ? ended : undefined;
  }

  class Client {
    read = (what, signal, answer) => this.send(signal, (token, abort) => server.read(token, what, abort, answer));
    write = (table, write, signal) => this.send(signal, (token, abort) => server.write(token, table, write, abort));
    /** For a loader that is past a plain `await`, where a call of the client would be unguarded. */
    readDirectly = (what, signal, answer) => server.read(session.token, what, signal, answer);
    send = plan.client.isStoppable ? this.sendStoppably : this.sendPlainly;

    @stoppable() async sendStoppably(callerSignal, request) {
      const signal = AbortSignal.any([callerSignal, currentRun().signal]);
      const used = session.token;
      try {
        return await request(used, signal);
      } catch (error) {
        if (!(error instanceof Unauthorized && plan.client.refreshes)) {
          await onRefusal(error);
          throw error;
        }
      }
      if (session.token === used) await this.refresh();
      return await request(session.token, signal);
    }

    async sendPlainly(signal, request) {
      const used = session.token;
      try {
        return await request(used, signal);
      } catch (error) {
        if (!(error instanceof Unauthorized && plan.client.refreshes)) {
          await onRefusal(error);
          throw error;
        }
      }
      if (session.token === used) await this.refresh();
      return await request(session.token, signal);
    }

    @mustFinish() @coalesce() @stoppable() async refresh() {
      try {
        session.token = await server.refresh(session.token, currentRun().signal);
      } catch (error) {
        await onRefusal(error);
        throw error;
      }
    }
  }
  return own(session.root, new Client());
}
