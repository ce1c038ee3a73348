// What calls a write besides a click: a wizard, a form that saves as it closes, and a dialog that shares a command.
import { currentRun, mustFinish, retry, stoppable, trackAsync, trackAsyncNested } from 'underway';
import { stacked } from './stacked';

/** A wizard. Each of its `saves` is told whether the toolkit can see the wait, makes one write, and returns the record of that call. */
export function makeFlow(plan, store, world) {
  // A plain body that must finish has to guard its calls.
  const mustFlowFinish = plan.mustFinish && plan.body !== 'plain';
  const stack = stacked([
    trackAsync(plan.hasOnError ? { onError: world.onError } : {}),
    ...(mustFlowFinish ? [mustFinish()] : []),
    ...(plan.onFailure === 'retry' ? [retry({ attempts: 2, delay: 5, onRetry: world.hearings.noteCaught })] : []),
  ]);

  function onFailure(error, signal) {
    if (plan.onFailure !== 'catch' || signal.aborted || !world.hearings.catchFailure(error)) throw error;
  }

  class Flow {
    @stack @stoppable() async stoppable(saves) {
      const { signal } = currentRun();
      for (const save of saves) {
        try {
          await save(true).promise;
        } catch (error) {
          onFailure(error, signal);
        }
      }
    }

    @stack async guarded(saves) {
      const { signal, guard } = currentRun();
      for (const save of saves) {
        signal.throwIfAborted();
        await guard(save(true).promise).catch((error) => onFailure(error, signal));
      }
    }

    @stack async plain(saves) {
      const { signal } = currentRun();
      for (const save of saves) {
        signal.throwIfAborted();
        await save(save === saves[0]).promise.catch((error) => onFailure(error, signal));
      }
    }
  }
  return Object.assign(new Flow(), { plan, owner: store, hasOnError: plan.hasOnError, mustFinish: mustFlowFinish });
}

/** A form that saves twice as it closes. Both functions return the record of their call. */
export function makeForm(world, saveFirst, saveSecond) {
  function saveLast(first) {
    const second = saveSecond();
    // What a `finally` throws takes the place of the error that was on its way.
    const isReplaced = () => first.outcome?.error && second.outcome?.status !== 'success';
    world.finalChecks.push(() => isReplaced() && world.hearings.note(first.outcome.error, 'replaced'));
    return second.promise;
  }

  class Form {
    @trackAsync({ onError: world.onError, swallowErrors: true }) @stoppable() async edit() {
      let first;
      try {
        try {
          await new Promise((resolve) => setTimeout(resolve, 100));
        } finally {
          await (first = saveFirst()).promise;
        }
      } finally {
        await saveLast(first);
      }
    }
  }
  return new Form();
}

/** A dialog that holds its page's command in a decorated field. */
export function makeDialog(command) {
  class Dialog {
    @trackAsyncNested() save = command;
  }
  return new Dialog();
}
