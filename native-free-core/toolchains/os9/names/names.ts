// Finds the names of an OS-9 program (see common/names.ts). units.ts reads each source, and this file stands in for the
// linker: it joins the names that share a label, across C and assembly, and marks those that object files and libraries
// have too, since no edit can reach them there.
import { askingOnce } from '../../../common/build-cache';
import { indexNames, NameRecorder } from '../../../common/name-recorder';
import type { NameIndex } from '../../../common/names';
import { baseName, extensionOf, type SourceFiles } from '../../../common/source-files';
import { decodeText } from '../../../common/text';
import type { BuildRequest } from '../../../common/toolchain';
import { ifReadable } from '../../../common/user-error';
import { isMainline, startsWithRof } from '../../../formats/os9/rof';
import { C_SYNTAX } from '../cc/names';
import { dialectOf } from '../build/dialect';
import { LINKER_NAMES, readUnits, type Unit } from '../link/selection';
import { hasSystemPunctuation } from '../sdk/defs';
import { builtInUnits, C_LIBRARY, C_START, ROOT_OBJECT, withBuiltIns } from '../sdk/sdk';
import { absoluteNames, cNames, defineAsSystemName, relocatingNames, type UnitNames } from './units';

/** A header is a source when it is opened alone. */
const isCSource = (file: string): boolean => ['.c', '.h'].includes(extensionOf(file));

/** About how many bytes of memory the record of one word takes. */
const NOTE_BYTES = 150;

const BUILT_IN_TITLES: Record<string, string | undefined> = {
  [C_LIBRARY]: 'the C library',
  [C_START]: 'the start-up code',
  [ROOT_OBJECT]: 'the start-up code',
};

/** The labels that the parts of a program without sources define and use, each with the title of one such part. */
class CompiledNames {
  readonly defined = new Map<string, string>(LINKER_NAMES.map((name) => [name, 'the linker']));
  readonly used = new Map<string, string>();

  constructor(units: readonly Unit[]) {
    for (const { rof, file } of units) {
      const title = BUILT_IN_TITLES[file] ?? baseName(file);
      for (const { name } of rof.globals) this.defined.set(name, title);
      for (const { name } of [...rof.externals, ...rof.commons]) this.used.set(name, title);
    }
  }

  noteClash(recorder: NameRecorder, label: string): void {
    const definer = this.defined.get(label);
    if (definer) recorder.clashes.add(`${label} is a name in ${definer}.`);
  }
}

function linkNames(sources: readonly UnitNames[], compiled: CompiledNames): NameRecorder {
  const recorder = new NameRecorder(C_SYNTAX);
  const defined = new Set(
    sources.flatMap(({ links }) => links.filter((link) => link.isDefined).map(({ label }) => label)),
  );
  for (const { links, statics } of sources) {
    for (const label of statics) compiled.noteClash(recorder, label);
    for (const { label, key } of links) {
      recorder.join(`linked ${label}`, key);
      recorder.exported.add(key);
      const definer = compiled.defined.get(label);
      const user = compiled.used.get(label);
      if (defined.has(label)) {
        compiled.noteClash(recorder, label);
        if (user) recorder.fixed.set(key, `is used by ${user}`);
      } else if (definer) {
        recorder.fixed.set(key, `is defined in ${definer}`);
      } else if (!hasSystemPunctuation(label) || !defineAsSystemName(recorder, key, label)) {
        recorder.fixed.set(key, 'is defined by no source of this program');
      }
    }
  }
  return recorder;
}

function readSource(file: string, request: BuildRequest): UnitNames {
  if (isCSource(file)) return cNames(file, request);
  const isAbsolute = dialectOf(decodeText(request.files.read(file), file).text, file) === 'absolute';
  return isAbsolute ? absoluteNames(file, request) : relocatingNames(file, request);
}

/** With a cache, only the sources that have changed are read again. */
function sourceNames(file: string, request: BuildRequest): UnitNames {
  const { files, folder, options, cache } = request;
  const run = (recorded: SourceFiles): UnitNames => readSource(file, { ...request, files: recorded });
  const bytesOf = ({ recorders }: UnitNames): number =>
    recorders.reduce((sum, { notes, mentions }) => sum + NOTE_BYTES * (notes.length + mentions.length), 0);
  const key = JSON.stringify(['names', file, folder, options]);
  return cache ? cache.resultOf({ key, run, bytesOf }, files) : run(files);
}

/** A file that cannot be read is left out. */
export function findNames(given: BuildRequest): NameIndex {
  const files = askingOnce(withBuiltIns(given.files, given.folder));
  const request = { ...given, files };
  const sources: UnitNames[] = [];
  const objects: Unit[] = [];
  for (const file of [...request.sources, ...(request.libraries ?? [])]) {
    ifReadable(() => {
      const bytes = files.read(file);
      if (startsWithRof(bytes)) objects.push(...readUnits(bytes, file));
      else sources.push(sourceNames(file, request));
    });
  }

  const isC = request.sources.some(isCSource);
  const hasMainline = sources.some((source) => source.isMainline) || objects.some(({ rof }) => isMainline(rof));
  if (!hasMainline) objects.push(...builtInUnits(isC ? C_START : ROOT_OBJECT));
  if (isC) objects.push(...builtInUnits(C_LIBRARY));
  const linker = linkNames(sources, new CompiledNames(objects));
  return indexNames(
    [...sources.flatMap(({ recorders }) => recorders), linker],
    sources.flatMap(({ diagnostics }) => diagnostics),
  );
}
