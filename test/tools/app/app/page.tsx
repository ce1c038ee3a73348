'use client';
import { useEffect } from 'react';
import { scenario } from '../src/scenario';

export default function Page() {
  useEffect(() => void scenario().then((result) => console.log(result)), []);
  return null;
}
