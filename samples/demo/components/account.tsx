import { observer } from 'mobx-react-lite';
import { useState } from 'react';
import type { AccountVm } from '../view-models/account';
import { once } from './panel';

export const Account = observer(function Account({ vm }: { vm: AccountVm }) {
  const [isAsking, setAsking] = useState(false);
  const { session } = vm;

  function signOut() {
    setAsking(false);
    vm.signOut();
  }

  function toggle() {
    if (!session) vm.signIn();
    else if (vm.unsaved.length) setAsking(true);
    else signOut();
  }

  return (
    <>
      <div className="row">
        <span className="hint">{session ? `Signed in as ${session.name}` : 'Signed out'}</span>
        <button onClick={once(toggle)}>{session ? 'Sign out' : 'Sign in'}</button>
      </div>
      {isAsking && (
        <div className="notice row wrap" role="alert">
          <span className="grow">
            {vm.unsaved.length
              ? `Unsent: ${vm.unsaved.join(', ')}. Writes that are waiting will still be sent; uploads and other text will be lost.`
              : 'Everything has been sent.'}
          </span>
          <button onClick={signOut}>Sign out now</button>
          <button onClick={() => setAsking(false)}>Stay</button>
        </div>
      )}
    </>
  );
});
