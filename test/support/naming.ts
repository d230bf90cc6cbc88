// Programs in memory, with a ‸ in the text wherever a test wants a cursor.
import type { BuildOptions, BuildRequest } from '@core/common/toolchain';
import { applyChanges } from '@core/project/names/columns';
import { indexProgram } from '@core/project/names/indexed';
import { definitionOf, namesAt, occurrencesOf, type Cursor } from '@core/project/names/lookup';
import { rename, withEdits } from '@core/project/names/rename';
import { toolchainOfSource } from '@core/targets/targets';
import { memoryFiles, NOW } from './files';

const MARK = '‸';

/** Every file is a source, except headers and `.d` files. */
export async function programOf(marked: Record<string, string>, options?: BuildOptions) {
  const cursors: Cursor[] = [];
  const texts: Record<string, Uint8Array> = {};
  for (const [file, text] of Object.entries(marked)) {
    texts[file] = new TextEncoder().encode(text.replaceAll(MARK, ''));
    for (const [index, line] of text.split('\n').entries()) {
      let column = 1;
      for (const piece of line.split(MARK).slice(0, -1)) {
        column += piece.length;
        cursors.push({ file, line: index + 1, column });
      }
    }
  }
  const files = memoryFiles(texts);
  const sources = Object.keys(marked).filter((file) => !/\.[hd]$/.test(file));
  const toolchain = await toolchainOfSource(sources[0]).load();
  const request: BuildRequest = { name: 'p', sources, options, files, folder: '.', now: NOW };
  const indexed = indexProgram(toolchain, request)!;
  const found = (cursor = cursors[0]) => namesAt(indexed.index, cursor)!;
  const renaming = (newName: string, cursor = cursors[0]) => rename(indexed, files, cursor, newName);

  return {
    ...indexed,
    cursors,
    files,
    found,
    renaming,
    references: (cursor = cursors[0]) =>
      occurrencesOf(found(cursor).names).map(({ file, line, column }) => ({ file, line, column })),
    definitions: (cursor = cursors[0]) =>
      found(cursor).names.map((name) => {
        const definition = definitionOf(name, found(cursor).span);
        return definition && `${definition.file}:${definition.line}`;
      }),
    /** The texts of the files that change. */
    renamed: (newName: string) =>
      Object.fromEntries(
        renaming(newName).edits.map(({ file, before, changes }) => [file, applyChanges(before, changes)]),
      ),
    /** The bytes or the text that a build gives after these edits, or its errors. */
    built(edits: Parameters<typeof withEdits>[1] = []) {
      const { program, text, diagnostics } = toolchain.build({ ...request, files: withEdits(files, edits) });
      const errors = diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message);
      return { errors, output: program ? Buffer.from(program.bytes).toString('hex') : text };
    },
  };
}
