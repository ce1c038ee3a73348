import Link from 'next/link';
import { BookTitle, Export, Shell } from '@/src/client';
import { timed, timeless } from '@/src/library';

async function timedOnce() {
  'use cache';
  return timed();
}

export default async function Prerendered() {
  return (
    <Shell>
      <p>{await timeless()}</p>
      <p>{await timedOnce()}</p>
      <Export />
      <BookTitle first={{ id: 1, title: 'From the server' }} />
      <Link href="/away">Leave</Link>
    </Shell>
  );
}
