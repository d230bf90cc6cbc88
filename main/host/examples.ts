// The examples of the welcome page, which are also the templates for new projects. They are bundled into the app as
// text.
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '@core/common/user-error';
import { PROJECT_VERSION } from '@core/project/project-file';
import { onHost } from '../platform/host-errors';
import { saveHostFile, statOf } from '../platform/host-files';
import { PROJECT_FILE } from '../session/plan';
import type { Example } from './api';
import { bootImage, exampleImage } from './example-disk';

/** The bundler puts the text of every file under examples/ here, by its path. */
const FILES = import.meta.glob<string>('../../examples/*/*', { query: '?raw', import: 'default', eager: true });

/** An example's id is the name of the folder that its main source is in. */
const GALLERY: [main: string, language: string, title: string, description: string][] = [
  [
    'list/list.a',
    'RMA',
    'List a file',
    'A utility in two sources. It prints the files that you name, from a disk or a folder.',
  ],
  ['greet/greet.a', 'RMA', 'Read a line', 'Asks for your name at the terminal, and answers.'],
  ['sieve/sieve.a', 'RMA', 'Prime numbers', 'A sieve, with macros and initialised data.'],
  ['hello/hello.asm', 'asm', 'Hello, mod and emod', 'A whole module in the dialect of NitrOS-9.'],
  ['ramdisk/ramdisk.asm', 'asm', 'RAM disk', 'An RBF driver and its descriptor, to step through on a booted system.'],
  ['c-hello/hello.c', 'C', 'Temperatures', 'Hello, world, and a table in floating point.'],
  ['c-queens/queens.c', 'C', 'Eight queens', 'Recursion and structures: one to try the debugger on.'],
  ['um-hello/hello.ums', 'UMASM', 'Capitals', 'Repeats what you type, with a macro of its own.'],
  ['calculator/calculator.ums', 'UMASM', 'Calculator', 'Reverse Polish, in three files with two stacks.'],
  ['sir-squares/squares.sir', 'SIR', 'Squares on tape', 'The Elliott 903 punches a table.'],
  ['gpm-for/verses.gpm', 'GPM', 'Bottles of beer', 'Macros that count, choose and call themselves.'],
  ['lowl-words/reverse.lwl', 'LOWL', 'Backwards', 'Translated to SIR in two passes, and run.'],
];

const DISKS = [
  {
    id: 'disk',
    language: 'OS-9',
    title: 'Example disk',
    description: 'A disk image with programs to run and sources to edit.',
    file: 'example.dsk',
    make: exampleImage,
  },
  {
    id: 'waves',
    language: 'CoCo 3',
    title: 'A disk that boots',
    description: 'Its boot track draws waves of colour, and answers keys.',
    file: 'waves.dsk',
    make: bootImage,
  },
];

export const EXAMPLES: Example[] = [
  ...GALLERY.map(([main, language, title, description]) => ({
    id: path.posix.dirname(main),
    language,
    title,
    description,
  })),
  ...DISKS.map(({ id, language, title, description }) => ({ id, language, title, description, isDisk: true })),
];

/** Returns the file to open for an example of the gallery, which is written into the folder if it is not there yet. */
export async function provideExample(id: string, folder: string): Promise<string> {
  const disk = DISKS.find((each) => each.id === id);
  if (!disk) return unpackExample(id, folder);
  const image = path.join(folder, disk.file);
  if (statOf(image)) return image;
  const bytes = await disk.make((name) => Buffer.from(FILES[`../../examples/${name}`]));
  onHost(folder, () => fs.mkdirSync(folder, { recursive: true }));
  // A double click may have made and opened the disk in the meantime.
  if (!statOf(image)) saveHostFile(image, bytes);
  return image;
}

/**
 * Writes an example's files, and returns its main source. Files that are there already may hold edits, and are left
 * alone.
 */
function unpackExample(id: string, folder: string): string {
  const [main] = GALLERY.find(([main]) => path.posix.dirname(main) === id) ?? [];
  if (main === undefined) throw new UserError(`There is no example "${id}".`);
  onHost(folder, () => {
    fs.mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(FILES)) {
      if (path.basename(path.dirname(name)) !== id) continue;
      const file = path.join(folder, path.basename(name));
      if (!fs.existsSync(file)) fs.writeFileSync(file, text);
    }
  });
  return path.join(folder, path.basename(main));
}

/** Makes a project that starts as a copy of an example, and returns its main source. */
export function makeProject(template: string, folder: string): string {
  if (statOf(folder)) throw new UserError(`${path.basename(folder)} already exists. Choose another name.`);
  const main = unpackExample(template, folder);
  const projectFile = path.join(folder, PROJECT_FILE);
  if (!statOf(projectFile)) {
    const project = { version: PROJECT_VERSION, sources: [path.basename(main)] };
    onHost(projectFile, () => fs.writeFileSync(projectFile, `${JSON.stringify(project, undefined, 2)}\n`));
  }
  return main;
}
