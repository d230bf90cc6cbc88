// The kernel's terminals, mounts and tables, as the devices of the Machine contract.
import { MAIN_TERMINAL, type Device, type DriveDevice, type MachineInput } from '../../../common/devices';
import type { Mount } from '../../../common/machine';
import { Tracer } from './calls/tracer';
import { inspect } from './inspect';
import { TERM } from './io/devices';
import { isPrinter } from './io/terminal';
import type { Kernel } from './kernel';

export function devicesOf(kernel: Kernel): Device[] {
  const listen = (listener: ((line: string) => void) | undefined): void => {
    kernel.tracer = listener && new Tracer(listener);
  };
  return [
    ...Array.from(kernel.devices.terminals.keys(), terminalDevice),
    ...kernel.mounts.map((mount) => driveDevice(kernel, mount)),
    { kind: 'inspector', id: 'system', title: 'System', view: () => inspect(kernel) },
    { kind: 'trace', id: 'trace', title: 'System calls', listen },
  ];
}

/** Of the machine's devices, only the terminals take input. */
export function deliverInput({ devices }: Kernel, event: MachineInput): void {
  const terminal = devices.terminals.get(event.device === MAIN_TERMINAL ? TERM : event.device);
  if (event.kind === 'bytes') terminal?.receive(event.bytes);
  if (event.kind === 'end') terminal?.end();
}

function terminalDevice(name: string): Device {
  if (name === TERM) return { kind: 'terminal', id: MAIN_TERMINAL, title: 'Terminal' };
  return { kind: 'terminal', id: name, title: isPrinter(name) ? `Printer /${name}` : `/${name}` };
}

/** A drive is in use while a process has a file open on it, or a current directory there. */
function driveDevice({ devices, processes }: Kernel, { name, medium }: Mount): DriveDevice {
  function usage(): ReturnType<DriveDevice['usage']> {
    const openFiles = devices.openFiles.all.filter((file) => file.medium === medium).length;
    const directories = processes.alive.flatMap((process) => [process.dataDirectory, process.executionDirectory]);
    const holdsDirectory = directories.some((directory) => directory?.mount.medium === medium);
    return { openFiles, inUse: openFiles > 0 || holdsDirectory };
  }
  return { kind: 'drive', id: `/${name}`, title: `/${name}`, medium, usage };
}
