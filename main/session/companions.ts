// A part of a system, such as a driver, does nothing by itself. This finds the sources beside it that make it whole:
// those whose images need it, as a descriptor needs its driver, and those whose images it needs.
import { latin1Text } from '@core/common/bytes';
import { mergePrograms, type ImageOutline } from '@core/common/program-images';
import { extensionOf } from '@core/common/source-files';
import type { Program } from '@core/common/toolchain';
import { ifReadable, UserError } from '@core/common/user-error';
import { MAX_SURVEYED_BYTES } from '@core/project/tree';
import { toolchainOfProgram, toolchainOfSource } from '@core/targets/targets';
import { isSameFile, type Files } from '../platform/files';
import { foldersOf, pathIn } from '../platform/folders';
import { planFor } from './find-project';
import { buildPlan, type Plan } from './plan';

/** A name that more sources than this have in their code is a whole system's, as RBF's is, and brings in none. */
const MAX_CANDIDATES = 8;
/** A file manager leads to its descriptors, and those lead to their drivers. */
const MAX_ROUNDS = 2;
const COMMENT = /^[ \t]*[*;].*/gm;

interface Part {
  program: Program;
  images: ImageOutline[];
}

const namesOf = (images: readonly ImageOutline[]): string[] => images.map(({ name }) => name.toLowerCase());
const needsOf = (images: readonly ImageOutline[]): string[] =>
  images.flatMap(({ needs }) => needs.map((name) => name.toLowerCase()));

/** For a program that is a part of a system, gives a sentence that says why Ferrite's own kernel cannot run it. */
export function whySystemIsNeeded({ name, bytes, interpreted }: Program): string | undefined {
  const toolchain = interpreted ? undefined : toolchainOfProgram(bytes, name);
  const first = ifReadable(() => toolchain?.outlineImages?.(bytes, name).at(0));
  return first?.systemKind && `${first.name} is ${first.systemKind}, and only a booted system can use one.`;
}

/** An ordinary program comes back as it is, and so does one whose ferrite.json lists its sources. */
export async function withCompanions(program: Program, plan: Plan, files: Files): Promise<Program> {
  if (!plan.workedOut || program.interpreted) return program;
  const toolchain = toolchainOfSource(plan.sources[0], files);
  const outline = ({ bytes, name }: Program): ImageOutline[] => toolchain.outlineImages?.(bytes, name) ?? [];
  const images = outline(program);
  if (images.at(0)?.systemKind === undefined) return program;

  const texts = neighboursOf(plan, files, toolchain.sourceExtensions);
  const built = new Map<string, Part | undefined>();
  const added: Program[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    // Only what the user has run draws in the images that need it. A descriptor must not draw in its fellows.
    const offered = round === 0 ? namesOf(images) : [];
    const wanted = needsOf(images).filter((name) => !namesOf(images).includes(name));
    for (const source of [...offered, ...wanted].flatMap((name) => sourcesNaming(name, texts))) {
      if (!built.has(source)) {
        const made = await buildAlone(source, files);
        built.set(source, made && { program: made, images: outline(made) });
      }
      const part = built.get(source);
      if (!part || namesOf(part.images).some((name) => namesOf(images).includes(name))) continue;
      const isWanted = namesOf(part.images).some((name) => wanted.includes(name));
      if (!isWanted && !needsOf(part.images).some((name) => offered.includes(name))) continue;
      images.push(...part.images);
      added.push({ ...part.program, name: part.images[0].name });
    }
  }
  return added.length > 0 ? mergePrograms(program, added) : program;
}

/** Gives the words in the code of each other source in the folder, in lower case. */
function neighboursOf({ sources }: Plan, files: Files, extensions: readonly string[]): Map<string, Set<string>> {
  const folder = files.folderOf(sources[0]);
  const folders = foldersOf(files);
  const texts = new Map<string, Set<string>>();
  for (const { name } of folders.list(folder)) {
    const file = pathIn(folder, name);
    if (!extensions.includes(extensionOf(name)) || sources.some((source) => isSameFile(source, file))) continue;
    const bytes = ifReadable(() => (folders.sizeOf(file) <= MAX_SURVEYED_BYTES ? files.read(file) : undefined));
    // A source in UTF-16 has a zero byte beside each letter.
    const code = bytes && latin1Text(bytes).replaceAll('\0', '').replaceAll('\r', '\n').replace(COMMENT, '');
    if (code) texts.set(file, new Set(code.toLowerCase().match(/\w+/g)));
  }
  return texts;
}

function sourcesNaming(name: string, texts: ReadonlyMap<string, ReadonlySet<string>>): string[] {
  const parts = name.match(/\w+/g) ?? [];
  const naming = [...texts].filter(([, words]) => parts.every((part) => words.has(part))).map(([file]) => file);
  return naming.length <= MAX_CANDIDATES ? naming : [];
}

async function buildAlone(source: string, files: Files): Promise<Program | undefined> {
  try {
    return (await buildPlan(await planFor(source, files, files.folderOf(source)), files)).program;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
