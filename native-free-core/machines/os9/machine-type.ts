// OS-9 as user programs see it: a processor, a re-made kernel (kernel/), and a shell and commands of Ferrite's own
// (system/).
import type { Invocation, MachineType } from '../../common/machine';
import type { Program } from '../../common/toolchain';
import { errorMeaning } from '../../formats/os9/errors';
import { Language, LANGUAGE_MASK, readModule } from '../../formats/os9/module';
import { Os9Machine } from './kernel/os9-machine';
import { OS9_MACHINE } from './profile';
import { createBuiltIns } from './system/built-ins';
import { commandModule, LAUNCHER } from './system/modules';

/** Gives Ferrite's own shell, or a launcher that runs the execution directory's shell if there is one. */
function shell(preferOwn: boolean): Program {
  return { name: 'shell', bytes: commandModule(preferOwn ? 'shell' : LAUNCHER) };
}

/** The kernel cannot run packed Basic09, but the shell knows to give that to RunB. */
function invocationFor(stored: Invocation): Invocation {
  const { name, bytes } = stored.program;
  const language = readModule(bytes, name).typeLanguage & LANGUAGE_MASK;
  if (language !== Language.ICode) return stored;
  return { program: { name, bytes: shell(true).bytes }, arguments: `${name} ${stored.arguments}` };
}

export const os9Machine = {
  ...OS9_MACHINE,
  create(program, setup) {
    const builtIns = createBuiltIns(() => setup.port.now());
    return new Os9Machine(program, setup, builtIns);
  },
  shell,
  invocationFor,
  describeStatus: errorMeaning,
} satisfies MachineType;
