// What the command and the workbench know of the Color Computer without loading it.
import { NOTATION } from '../../chips/m6809/notation';
import type { MachineProfile } from '../../common/machine';
import type { ChoiceSetting } from '../../common/settings';

export const MODEL: ChoiceSetting<'auto' | 'coco3' | 'coco2'> = {
  kind: 'choice',
  key: 'machine',
  label: 'Machine',
  description: 'which Color Computer; auto goes by the boot track',
  default: 'auto',
  choices: ['auto', 'coco3', 'coco2'],
};

export const CPU: ChoiceSetting<'auto' | '6809' | '6309'> = {
  kind: 'choice',
  key: 'cpu',
  label: 'CPU',
  description: 'which processor; auto goes by the boot track',
  default: 'auto',
  choices: ['auto', '6809', '6309'],
};

export const RAM: ChoiceSetting<'512K' | '2M'> = {
  kind: 'choice',
  key: 'ram',
  label: 'RAM',
  description: 'how much memory a CoCo 3 has',
  default: '512K',
  choices: ['512K', '2M'],
};

export type Monitor = 'auto' | 'rgb' | 'composite';

export const MONITOR: ChoiceSetting<Monitor> = {
  kind: 'choice',
  key: 'monitor',
  label: 'Monitor',
  description: 'which monitor shows the colours; auto is the one that the booted system expects',
  default: 'auto',
  choices: ['auto', 'rgb', 'composite'],
};

export const COCO_MACHINE: MachineProfile = {
  name: 'Color Computer',
  programKinds: ['os9-module', 'basic09-source'],
  notation: NOTATION,
  settings: [MODEL, CPU, RAM, MONITOR],
  deviceKinds: ['display', 'keyboard', 'pointer', 'joysticks', 'sound', 'drive', 'terminal', 'inspector', 'trace'],
  takesArguments: true,
  clockRates: [],
};
