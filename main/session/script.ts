// A script: the steps that a person would take at a machine, one on each line. It works the same devices as the window.
//
//   script.ts         reads a script, and checks all of it before anything runs
//   script-steps.ts   the table of steps        script-keys.ts   the text that `type` takes
//   script-run.ts     takes the steps at a machine
import type { MachineProfile } from '@core/common/machine';
import { decodeText, splitLines } from '@core/common/text';
import { UserError } from '@core/common/user-error';
import { STEPS, type Action } from './script-steps';

const COMMENT = /^\s*([#*;]|$)/;
const MAX_REPORTED_PROBLEMS = 20;
const MAX_QUOTED_LENGTH = 60;

export interface Step {
  /** The file and the line, as in "steps:3". */
  place: string;
  text: string;
  action: Action;
}

export interface Script {
  steps: Step[];
  /** The files that the steps write. */
  outputs: string[];
}

/** Throws a UserError that names every line which is wrong, or which the machine has no device for. */
export function parseScript(bytes: Uint8Array, file: string, machine: MachineProfile): Script {
  const script: Script = { steps: [], outputs: [] };
  const problems: string[] = [];
  for (const [index, line] of splitLines(decodeText(bytes, file).text).entries()) {
    if (COMMENT.test(line)) continue;
    const place = `${file}:${index + 1}`;
    try {
      script.steps.push({ place, text: line.trim(), action: parseStep(line, machine, script.outputs) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      problems.push(`${place}: ${error.message}`);
    }
  }
  if (problems.length > 0) throw new UserError(problems.slice(0, MAX_REPORTED_PROBLEMS).join('\n'));
  if (script.steps.length === 0) throw new UserError(`${file} has no steps`);
  return script;
}

function parseStep(line: string, machine: MachineProfile, outputs: string[]): Action {
  const [, word, operand] = /^\s*(\S+)\s*(.*)$/s.exec(line) ?? [line, line, ''];
  const kind = STEPS.find(({ name }) => name === word.toLowerCase());
  if (!kind) {
    const names = STEPS.map(({ name }) => name).join(', ');
    throw new UserError(`there is no step "${word.slice(0, MAX_QUOTED_LENGTH)}"; the steps are ${names}`);
  }
  if (kind.needs && !machine.deviceKinds.includes(kind.needs))
    throw new UserError(`"${kind.name}" needs a ${kind.needs}, and the ${machine.name} machine has none`);
  const isGiven = operand.trim() !== '';
  if (isGiven !== (kind.operand !== undefined) && !(kind.isOperandOptional && !isGiven))
    throw new UserError(`write it as "${[kind.name, kind.operand].join(' ').trim()}"`);
  return kind.parse(operand, { machine, outputs });
}
