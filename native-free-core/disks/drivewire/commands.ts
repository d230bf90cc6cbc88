// The commands that a client may give as the first line on a channel, which is how NitrOS-9's `dw` program works. The
// answer is "OK text" or "FAIL nnn text", then LF and CR, and then any listing. Nothing here reaches the host's files
// or its network, so `tcp` is known only in order to be refused.
import { LAST_DRIVE, type DriveMap } from './drive-map';

/** A channel whose first bytes are one of these carries a command. Any other is a terminal. */
export const COMMAND_STARTS = ['dw ', 'dw\r', 'tcp '];

const Failure = { syntax: '010', badDrive: '101', noDisk: '102', notImplemented: '204' } as const;

const HELP = [
  'dw disk show [DRIVE]       list the served disks',
  'dw disk insert DRIVE NAME  move one of them to a drive',
  'dw disk eject DRIVE        empty a drive',
  'dw server status           say which server this is',
];

const succeed = (...lines: string[]): string =>
  `OK command successful\n\r${lines.map((line) => `${line}\r\n`).join('')}`;
const fail = (code: string, reason: string): string => `FAIL ${code} ${reason}\n\r`;

function parseDrive(text: string | undefined): number | undefined {
  return /^\d+$/.test(text ?? '') && Number(text) <= LAST_DRIVE ? Number(text) : undefined;
}

const BAD_DRIVE = fail(Failure.badDrive, `give a drive from 0 to ${LAST_DRIVE}`);
const emptyDrive = (drive: number): string => fail(Failure.noDisk, `drive ${drive} has no disk`);

function show(drives: DriveMap, operands: string[]): string {
  let listed = drives.list();
  if (operands.length > 0) {
    const wanted = parseDrive(operands[0]);
    if (wanted === undefined) return BAD_DRIVE;
    listed = listed.filter(({ drive }) => drive === wanted);
    if (listed.length === 0) return emptyDrive(wanted);
  }
  const rows = listed.map(
    ({ drive = '-', name, isWriteProtected }) =>
      `${String(drive).padStart(3)}  ${name.replace(/[^ -~]/g, '?')}${isWriteProtected ? ' (protected)' : ''}`,
  );
  return succeed(...rows);
}

function insert(drives: DriveMap, [number, ...words]: string[]): string {
  if (words.length === 0) return fail(Failure.syntax, 'use: dw disk insert DRIVE NAME');
  const drive = parseDrive(number);
  if (drive === undefined) return BAD_DRIVE;
  const place = drives.find(words.join(' '));
  if (place === undefined) return fail(Failure.noDisk, 'no served disk has that name; see dw disk show');
  // Drive 0 is the client's system disk, which would vanish from under it.
  if (drive !== 0 && drives.placeIn(0) === place) return fail(Failure.badDrive, 'that disk is in drive 0');
  drives.insert(drive, place);
  return succeed(`The disk is in drive ${drive}.`);
}

function eject(drives: DriveMap, operands: string[]): string {
  const drive = parseDrive(operands.at(0));
  if (drive === undefined) return BAD_DRIVE;
  if (drives.placeIn(drive) === undefined) return emptyDrive(drive);
  drives.eject(drive);
  return succeed(`Drive ${drive} is empty.`);
}

const COMMANDS: { group: string; name: string; run(drives: DriveMap, operands: string[]): string }[] = [
  { group: 'disk', name: 'show', run: show },
  { group: 'disk', name: 'insert', run: insert },
  { group: 'disk', name: 'eject', run: eject },
  { group: 'server', name: 'status', run: () => succeed("This is Ferrite's DriveWire server.") },
];

/** Returns the whole answer to a line. A word may be cut short, as in `dw d sh`. */
export function answerCommand(line: string, drives: DriveMap): string {
  const [program, group = '', name = '', ...operands] = line.trim().split(/\s+/);
  if (program.toLowerCase() !== 'dw') return fail(Failure.notImplemented, 'this server has no network commands');
  const abbreviates = (word: string, whole: string): boolean => whole.startsWith(word.toLowerCase());
  const inGroup = COMMANDS.filter((command) => abbreviates(group, command.group));
  if (abbreviates(group, 'help') || (name === '' && inGroup.length > 0)) return succeed(...HELP);
  const command = inGroup.find((other) => abbreviates(name, other.name));
  return command?.run(drives, operands) ?? fail(Failure.notImplemented, 'this server lacks that command; see dw help');
}
