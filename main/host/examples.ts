import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '@core/common/user-error';
import { onHost } from '../platform/host-errors';
import type { Example } from './api';

const FILES = import.meta.glob<string>('../../examples/*/*', { query: '?raw', import: 'default', eager: true });

const GALLERY: (Example & { main: string })[] = [
  {
    id: 'list',
    main: 'list.a',
    title: 'List a file',
    description: 'A utility in two RMA sources. It prints the files that you name, from a disk or a folder.',
  },
  {
    id: 'greet',
    main: 'greet.a',
    title: 'Read a line',
    description: 'Asks for your name at the terminal, and answers.',
  },
  { id: 'sieve', main: 'sieve.a', title: 'Prime numbers', description: 'A sieve, with macros and initialised data.' },
  {
    id: 'hello',
    main: 'hello.asm',
    title: 'Hello, mod and emod',
    description: 'A whole module in the dialect of NitrOS-9.',
  },
];

export const EXAMPLES: Example[] = GALLERY.map(({ id, title, description }) => ({ id, title, description }));

/** Makes a copy that the user can change, and keeps their changes. Returns its main source. */
export function unpackExample(id: string, dataFolder: string): string {
  const example = GALLERY.find((example) => example.id === id);
  if (!example) throw new UserError(`There is no example "${id}".`);
  const folder = path.join(dataFolder, 'examples', id);
  onHost(folder, () => {
    fs.mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(FILES).filter(([name]) => path.basename(path.dirname(name)) === id)) {
      const file = path.join(folder, path.basename(name));
      if (!fs.existsSync(file)) fs.writeFileSync(file, text);
    }
  });
  return path.join(folder, example.main);
}
