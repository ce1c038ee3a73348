import { observer } from 'mobx-react-lite';
import { useState } from 'react';
import { isBusy } from 'underway';
import type { AccountVm } from '../view-models/account';
import { once } from './panel';

export const Account = observer(function Account({ vm }: { vm: AccountVm }) {
  const [isAsking, setAsking] = useState(false);
  const { session, waiting, atRisk } = vm;
  const signedOut = isBusy(vm, 'signIn') ? 'Waiting for the last reader’s writes…' : 'Signed out';

  function signOut() {
    setAsking(false);
    vm.signOut();
  }

  function toggle() {
    if (!session) void vm.signIn();
    else if (vm.hasUnsaved) setAsking(true);
    else signOut();
  }

  return (
    <>
      <div className="row">
        <span className="hint" role="status">
          {session ? `Signed in as ${session.name}` : signedOut}
        </span>
        <button onClick={once(toggle)}>{session ? 'Sign out' : 'Sign in'}</button>
      </div>
      {isAsking && (
        <div className="notice row wrap" role="alert">
          <span className="grow">
            {atRisk.length > 0 && `Will be lost: ${atRisk.join(', ')}. `}
            {waiting.length > 0 && `Still to be sent, and lost if that fails: ${waiting.join(', ')}.`}
            {!vm.hasUnsaved && 'Everything has been sent.'}
          </span>
          <button onClick={signOut}>Sign out now</button>
          <button onClick={() => setAsking(false)}>Stay</button>
        </div>
      )}
    </>
  );
});
