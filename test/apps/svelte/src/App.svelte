<script>
  import { Library } from './library';
  import Book from './manual/Book.svelte';

  const vm = new Library();
  let id = $state(1);
</script>

<button onclick={() => id++}>Next</button>
<Book {vm} {id} />
