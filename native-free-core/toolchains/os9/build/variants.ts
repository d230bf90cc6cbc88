// NitrOS-9 builds one source for several systems: for Level 1 or Level 2, and for the 6809 or the 6309. A folder does
// not say which of those a disk was made with, so the debugger is given them all, and knows the right one by its CRC.
import { latin1Bytes, latin1Text } from '../../../common/bytes';
import { baseName, type SourceFiles } from '../../../common/source-files';
import type { BuildRequest, Defines } from '../../../common/toolchain';
import { isDefsFile } from '../sdk/defs';

const LEVELS: Defines[] = [
  { Level: 2, coco3: 1 },
  { Level: 1, coco1: 1 },
];
const SYSTEMS = LEVELS.flatMap((level) => [0, 1].map((H6309): Defines => ({ ...level, H6309 })));
const SWITCH = /^(level|h6309|coco[13])$/i;
/** Matches the start of the line by which a port's defsfile says which level it is for. */
const LEVEL_LINE = /^(?=level[ \t]+(equ|set)[ \t])/gim;

/** Gives the same request for each system. Only `mod`/`emod` sources, whose names end in .asm, have such switches. */
export function variantsOf(request: BuildRequest): BuildRequest[] {
  const { sources, options, files } = request;
  if (!sources.every((source) => /\.asm$/i.test(source))) return [];
  const others = Object.entries(options?.defines ?? {}).filter(([name]) => !SWITCH.test(name));
  return SYSTEMS.map((system) => ({
    ...request,
    files: withoutLevel(files),
    options: { ...options, defines: { ...Object.fromEntries(others), ...system } },
  }));
}

function withoutLevel(files: SourceFiles): SourceFiles {
  return {
    folderOf: (path) => files.folderOf(path),
    find: (folder, name) => files.find(folder, name),
    read(path) {
      const bytes = files.read(path);
      return isDefsFile(baseName(path)) ? latin1Bytes(latin1Text(bytes).replace(LEVEL_LINE, '*')) : bytes;
    },
  };
}
