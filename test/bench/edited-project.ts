// The project of 27 C files in which the cost of an edit is measured.
import { manyFiles } from './many-files';

const SEED = 1983;
const STAGES = 25;

/** An edit of this source concerns only itself, and one of the header concerns every source. */
export const EDITED = 'stage13.c';
export const HEADER = 'stages.h';

export function editedProject() {
  const { files, output } = manyFiles(SEED, STAGES);
  const sources = Object.keys(files).filter((name) => name.endsWith('.c'));
  const project = JSON.stringify({ version: 1, name: 'stages', sources });
  return { files: { ...files, 'ferrite.json': project } as Record<string, string>, sources, output };
}

/** Adds a line that changes the module, and not what the program prints. */
export const withNumber = (text: string, number: number) => `${text}static int edit${number} = ${number};\n`;
