// The package's entry: all that `import ... from 'ferrite'` offers to other programs. The code behind it touches
// nothing of the host, so files, the time and output are passed in.
//
// Whatever can be reached from here is released, and keeps its name, its type and its behaviour. Where Ferrite's own
// contracts differ from the released ones, the folder released/ adapts them.
export { formatDiagnostic, hasErrors, type Diagnostic, type Place } from './common/diagnostics';
export type { MachinePort, Mount, Pause } from './common/machine';
export type { SourceFiles } from './common/source-files';
export { decodeText, encodeText } from './common/text';
export type { Build, BuildRequest, Program } from './common/toolchain';
export { UserError } from './common/user-error';
export { checkVolume } from './disks/rbf/check/check';
export { newImage } from './disks/rbf/convert';
export { Disk } from './disks/rbf/disk';
export { DiskMedium } from './disks/rbf/disk-medium';
export { ImageDriver } from './disks/rbf/driver/image-driver';
export { RamDriver } from './disks/rbf/driver/ram-driver';
export { formatVolume } from './disks/rbf/format';
export { makeDirectory, readFile, rootOf, writeFile } from './disks/rbf/volume/tree';
export { walk } from './disks/rbf/volume/walk';
export { MemoryStore } from './disks/storage/memory-store';
export { readModule } from './formats/os9/module';
export { Debugger } from './released/debugger';
export { elliott, os9, um } from './released/targets';
export type { Machine, MachineSetup, Target } from './released/types';
export { generate as runGpm } from './toolchains/elliott/gpm/generate';
export { translate as translateLowl } from './toolchains/elliott/lowl/translate';
export { assembleSir } from './toolchains/elliott/sir/assemble';
export { assembleAbsolute } from './toolchains/os9/asm/absolute/absolute';
export { assembleRelocatable } from './toolchains/os9/asm/rma/rma';
export { compile } from './toolchains/os9/cc/compile';
export { link } from './toolchains/os9/link/link';
