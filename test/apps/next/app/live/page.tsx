import { connection } from 'next/server';
import { Suspense } from 'react';
import { BookTitle, Export, Shell } from '@/src/client';
import { timed } from '@/src/library';

async function ForThisRequest() {
  await connection();
  return (
    <Shell>
      <p>{await timed()}</p>
      <Export />
      <BookTitle first={{ id: 1, title: 'From the server' }} />
    </Shell>
  );
}

export default function Live() {
  return (
    <Suspense>
      <ForThisRequest />
    </Suspense>
  );
}
