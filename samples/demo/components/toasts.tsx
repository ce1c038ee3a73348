import { observer } from 'mobx-react-lite';
import { toasts } from '../view-models/toasts';

export const Toasts = observer(function Toasts() {
  return (
    <ul className="toasts" aria-label="Notifications" aria-live="polite">
      {[...toasts.messages].slice(-4).map((message) => (
        <li key={message}>{message}</li>
      ))}
    </ul>
  );
});
