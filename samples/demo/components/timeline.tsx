import { useLayoutEffect, useRef } from 'react';
import { mountDevtools } from 'underway/devtools';

export function Timeline({ target }: { target: object }) {
  const container = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => mountDevtools({ container: container.current!, target }), [target]);
  return <div ref={container} className="timeline" />;
}
