// OS-9 as user programs see it: a processor, a re-made kernel (kernel/), and a shell and commands of Ferrite's own
// (system/). Basic09 programs are run by the interpreters on the user's disks (basic09/).
import type { Invocation, MachineSetup, MachineType } from '../../common/machine';
import type { Program } from '../../common/toolchain';
import { errorMeaning } from '../../formats/os9/errors';
import { isPacked } from '../../formats/os9/module';
import { basic09Start } from './basic09/start';
import { Os9Machine } from './kernel/os9-machine';
import { OS9_MACHINE } from './profile';
import { createBuiltIns } from './system/built-ins';
import { commandModule, LAUNCHER } from './system/modules';

/** Gives Ferrite's own shell, or a launcher that runs the execution directory's shell if there is one. */
function shell(preferOwn: boolean): Program {
  return { name: 'shell', bytes: commandModule(preferOwn ? 'shell' : LAUNCHER) };
}

/** The arguments of a packed procedure on a disk may hold the shell's redirections and sizes, as in `#20k`. */
function invocationFor(stored: Invocation): Invocation {
  const unquoted = stored.arguments.replace(/"[^"]*"/g, '');
  if (!isPacked(stored.program.bytes) || !/[<>#!|&;]/.test(unquoted)) return stored;
  const { name } = stored.program;
  return { program: { name, bytes: shell(true).bytes }, arguments: `${name} ${stored.arguments}` };
}

function create(program: Program, setup: MachineSetup): Os9Machine {
  const builtIns = createBuiltIns(() => setup.port.now());
  const interpreter = basic09Start(program, setup);
  if (!interpreter) return new Os9Machine(program, setup, builtIns);
  const changed: MachineSetup = {
    ...setup,
    ...interpreter.changes,
    get mounts() {
      return setup.mounts;
    },
  };
  return new Os9Machine(interpreter.program, changed, builtIns, interpreter.startup);
}

export const os9Machine = {
  ...OS9_MACHINE,
  create,
  shell,
  invocationFor,
  describeStatus: errorMeaning,
} satisfies MachineType;
