// A process of the re-made kernel as the debugger sees it.
import type { Processor } from '../../../common/processor';
import { ADDRESS_SPACE } from '../../../chips/m6809/cpu';
import type { Processor as Chip } from '../../../chips/m6809/instructions';
import { viewOfCode } from '../../../chips/m6809/processor-view';
import type { LoadedModule } from './module-directory';
import type { Process } from './process';

/** `main` is the module that the machine was started with. */
export function viewOf(process: Process, main: LoadedModule, chip: Chip): Processor {
  const { id, module, cpu, memory, start } = process;
  const { bytes, dataSize } = memory;
  const isCode = (address: number): boolean => address >= dataSize;
  return {
    ...viewOfCode({ cpu, chip, bytes: () => bytes, isCode, stackEnd: dataSize, start }),
    id,
    title: `${id}: ${module?.name ?? ''}`,
    images: memory.images(main),
    read: (address) => (address >= 0 && address < ADDRESS_SPACE ? bytes[address] : undefined),
    write(address, value) {
      memory.loadSharedModules();
      bytes[address] = value;
      memory.saveSharedModules();
    },
    describe: (address) => memory.describe(address),
  };
}
