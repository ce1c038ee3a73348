export const genres = ['Adventure', 'Gothic', 'Mystery', 'Science fiction', 'Society'] as const;

export interface Book {
  id: number;
  title: string;
  author: string;
  genre: string;
  isFavourite?: boolean;
  note?: string;
  /** Made by the client that has added the book, and kept by the server. */
  key?: string;
}

const shelves: Record<(typeof genres)[number], Record<string, string[]>> = {
  Adventure: {
    'Jules Verne': ['Around the World in Eighty Days', 'The Mysterious Island', 'Five Weeks in a Balloon'],
    'Robert Louis Stevenson': ['Treasure Island', 'Kidnapped', 'The Black Arrow'],
    'Alexandre Dumas': ['The Three Musketeers', 'The Count of Monte Cristo'],
    'Jack London': ['The Call of the Wild', 'White Fang', 'The Sea-Wolf'],
    'Herman Melville': ['Moby-Dick'],
  },
  Gothic: {
    'Mary Shelley': ['Frankenstein'],
    'Bram Stoker': ['Dracula'],
    'Emily Brontë': ['Wuthering Heights'],
    'Charlotte Brontë': ['Jane Eyre'],
    'Ann Radcliffe': ['The Mysteries of Udolpho', 'The Italian'],
    'Sheridan Le Fanu': ['Carmilla', 'Uncle Silas'],
  },
  Mystery: {
    'Arthur Conan Doyle': ['A Study in Scarlet', 'The Sign of the Four', 'The Hound of the Baskervilles', 'The Valley of Fear'],
    'Wilkie Collins': ['The Moonstone', 'The Woman in White', 'Armadale'],
    'G. K. Chesterton': ['The Man Who Was Thursday', 'The Innocence of Father Brown'],
  },
  'Science fiction': {
    'H. G. Wells': ['The Time Machine', 'The War of the Worlds', 'The Invisible Man', 'The First Men in the Moon'],
    'Jules Verne': ['From the Earth to the Moon', 'Journey to the Centre of the Earth'],
    'Edwin Abbott': ['Flatland'],
  },
  Society: {
    'Jane Austen': ['Emma', 'Persuasion', 'Pride and Prejudice', 'Mansfield Park', 'Sense and Sensibility'],
    'George Eliot': ['Middlemarch', 'Silas Marner', 'The Mill on the Floss'],
    'Charles Dickens': ['Bleak House', 'Great Expectations', 'Hard Times', 'Little Dorrit'],
    'Edith Wharton': ['The House of Mirth', 'The Age of Innocence'],
  },
};

/** Fifty classics, in the order of their titles. */
export const books: Book[] = Object.entries(shelves)
  .flatMap(([genre, authors]) =>
    Object.entries(authors).flatMap(([author, titles]) => titles.map((title) => ({ title, author, genre }))),
  )
  .sort((a, b) => a.title.localeCompare(b.title, 'en'))
  .map((book, index) => ({ id: index + 1, ...book }));
