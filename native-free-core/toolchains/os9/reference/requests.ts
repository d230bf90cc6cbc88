// The reference text for OS-9's system calls, which its manuals call service requests. A program makes one with
// `os9 NAME`, and passes everything in registers. After a failure the carry is set and B holds the error's code.
import type { ReferenceEntry } from '../../../common/language';
import { ErrorCode, errorMeaning, type ErrorName } from '../../../formats/os9/errors';
import type { RequestName } from '../../../formats/os9/requests';

type Row = [purpose: string, inputs: string, outputs?: string, errors?: ErrorName[]];

// These parts are shared by several rows.
const LAUNCH_INPUTS = 'A type and language, B pages of data, X name, Y length and U address of the parameters';
const LINK_OUTPUTS = 'A type and language, B attributes, X past the name, Y entry point, U header';
const BIT_MAP_INPUTS = 'D first bit, X the map, Y how many';
const LOOKUP_ERRORS: ErrorName[] = ['PNNF', 'BPNam', 'FNA'];

const REQUESTS: Record<RequestName, Row> = {
  F$Link: [
    'Finds a module in memory, and counts one more user of it.',
    'A type and language or 0, X name',
    LINK_OUTPUTS,
    ['MNF', 'ModBsy', 'MemFul'],
  ],
  F$Load: [
    'Reads the modules of a file in the execution directory, and links the first.',
    'A type and language or 0, X pathlist',
    LINK_OUTPUTS,
    [...LOOKUP_ERRORS, 'BMID', 'BMCRC', 'MemFul'],
  ],
  F$UnLink: ['Counts one user fewer of a module. It goes when it has none.', 'U header'],
  F$Fork: [
    'Starts a module as a child, which shares paths 0 to 2.',
    LAUNCH_INPUTS,
    "A the child's process, X past the name",
    ['PNNF', 'NEMod', 'PrcFul', 'MemFul'],
  ],
  F$Wait: ['Waits until a child has ended.', '', "A the child's process, B its status", ['NoChld']],
  F$Chain: [
    'Replaces this program by another, and keeps the open paths.',
    LAUNCH_INPUTS,
    'does not return',
    ['PNNF', 'NEMod'],
  ],
  F$Exit: ['Closes the paths, and ends the process.', 'B status', 'does not return'],
  F$Mem: [
    'Changes the size of the data area.',
    'D the new size, or 0 to ask',
    'D size, Y its end',
    ['MemFul', 'DelSP'],
  ],
  F$Send: ['Sends a signal.', 'A process, or 0 for all; B signal', '', ['IPrcID', 'USigP']],
  F$Icpt: ['Names the routine that gets signals, in B. It ends with RTI.', 'X routine or 0, U what it gets in U'],
  F$Sleep: ['Gives up the CPU.', 'X ticks of 1/60 s; 1 for the rest of this turn; 0 until a signal', 'X ticks left'],
  F$SSpd: ['Was never part of the system.', '', '', ['UnkSvc']],
  F$ID: ['Says who is asking.', '', 'A process, Y user'],
  F$SPrior: ["Sets a process's priority.", 'A process, B priority', '', ['IPrcID']],
  F$SSWI: ["Sets this process's handler for a software interrupt.", 'A 1, 2 or 3; X handler', '', ['ISWI']],
  F$PErr: ['Writes an error number on path 2.', 'B code'],
  F$PrsNam: ['Finds the end of a name.', 'X text', 'X its start, Y its end, A what follows, B length', ['BNam']],
  F$CmpNam: [
    'Compares two names without regard to case.',
    'X and B one name and its length, Y the other, ended by bit 7',
    'carry clear if they match',
  ],
  F$SchBit: [
    'Looks for a run of clear bits.',
    `${BIT_MAP_INPUTS}, U the map's end`,
    'D first bit, Y length; carry set if it is too short',
  ],
  F$AllBit: ['Sets a run of bits.', BIT_MAP_INPUTS],
  F$DelBit: ['Clears a run of bits.', BIT_MAP_INPUTS],
  F$Time: ['Gets the year, month, day, hour, minute and second.', 'X six bytes'],
  F$STime: ["Sets the guest's clock.", 'X six bytes'],
  F$CRC: ['Takes bytes into a CRC.', 'X bytes, Y how many, U the three bytes of the CRC'],
  F$GPrDsc: ["Copies a process's descriptor.", 'A process, X 512 bytes', '', ['IPrcID']],
  F$GBlkMp: ['Copies the map of memory blocks.', 'X 1024 bytes', "D a block's size, Y the map's"],
  F$GModDr: ['Copies the module directory.', 'X 2048 bytes', 'Y the end of the copy'],
  F$CpyMem: ['Copies from another address space.', 'D its image, X from, Y how many, U to'],
  F$SUser: ["Changes the process's user.", 'Y user'],
  F$UnLoad: ['Unlinks a module by its name.', 'A type, X name', 'X past the name', ['MNF']],
  F$Alarm: [
    'Sets, reads or clears the alarm.',
    'X a time; D 0 clears, 1 rings, 2 reads, or else A process and B signal',
  ],
  F$NMLink: [
    'Links a module without mapping it in.',
    'A type and language, X name',
    'A type, B attributes, Y its need of data',
    ['MNF'],
  ],
  F$NMLoad: [
    'Loads a file without mapping it in.',
    'A type and language, X pathlist',
    'A type, B attributes, Y its need of data',
    LOOKUP_ERRORS,
  ],
  F$Debug: ["Enters a real system's debugger.", '', '', ['UnkSvc']],
  F$TPS: ['Says how fast the clock ticks.', '', 'D ticks in a second'],
  F$TimAlm: ["A real system's timer alarm.", '', '', ['UnkSvc']],
  F$AllRAM: ['Takes blocks of physical memory.', 'B how many', 'D the first', ['UnkSvc']],
  F$MapBlk: ['Maps physical blocks in.', 'B how many, X the first', 'U address', ['UnkSvc']],
  F$ClrBlk: ['Maps physical blocks out.', 'B how many, U address', '', ['UnkSvc']],
  F$DelRAM: ['Gives physical blocks back.', 'B how many, X the first', '', ['UnkSvc']],
  I$Attach: ['Makes a device ready.', 'A mode, X its name', 'U its entry in the device table', ['MNF']],
  I$Detach: ['Lets a device go.', 'U its entry in the device table'],
  I$Dup: [
    'Gives a path a second number, with the same position.',
    'A path',
    'A the lowest free number',
    ['BPNum', 'PthFul'],
  ],
  I$Create: [
    'Makes a file that is not there yet, and opens it.',
    'A mode, B attributes, X pathlist',
    'A path, X past the pathlist',
    ['CEF', 'PNNF', 'Full', 'WP'],
  ],
  I$Open: [
    'Opens a file or a device.',
    'A mode, X pathlist',
    'A path, X past the pathlist',
    [...LOOKUP_ERRORS, 'Share', 'PthFul'],
  ],
  I$MakDir: ['Makes a directory.', 'B attributes, X pathlist', 'X past the pathlist', ['CEF', 'PNNF', 'Full']],
  I$ChgDir: [
    'Changes the data directory, or with EXEC. the execution directory.',
    'A mode, X pathlist',
    'X past the pathlist',
    LOOKUP_ERRORS,
  ],
  I$Delete: ['Deletes a file.', 'X pathlist', 'X past the pathlist', [...LOOKUP_ERRORS, 'Share']],
  I$Seek: ['Moves the position, even past the end.', 'A path, X high word, U low word', '', ['BPNum']],
  I$Read: ['Reads bytes as they are.', 'A path, X buffer, Y how many', 'Y how many came', ['EOF', 'BMode', 'BPNum']],
  I$Write: ['Writes bytes as they are.', 'A path, X bytes, Y how many', 'Y how many went', ['Full', 'BMode', 'BPNum']],
  I$ReadLn: [
    'Reads up to a carriage return, with line editing at a terminal.',
    'A path, X buffer, Y the most',
    'Y how many came',
    ['EOF', 'BMode', 'BPNum'],
  ],
  I$WritLn: [
    'Writes up to the first carriage return.',
    'A path, X text, Y the most',
    'Y how many went',
    ['Full', 'BMode', 'BPNum'],
  ],
  I$GetStt: [
    'Asks about a path or its device.',
    'A path, B an SS. code, others as that needs',
    'as the code says',
    ['UnkSvc', 'BPNum'],
  ],
  I$SetStt: [
    'Sets something of a path or its device.',
    'A path, B an SS. code, others as that needs',
    '',
    ['UnkSvc', 'BPNum'],
  ],
  I$Close: ['Closes a path.', 'A path', '', ['BPNum']],
  I$DeletX: [
    'Deletes a file, from the execution directory if the mode has EXEC.',
    'A mode, X pathlist',
    'X past the pathlist',
    LOOKUP_ERRORS,
  ],
};

function errorText(error: ErrorName): string {
  const code = ErrorCode[error];
  return `${code} (${errorMeaning(code)})`;
}

function requestEntry(name: string, [purpose, inputs, outputs, errors = []]: Row): ReferenceEntry {
  const text = [purpose];
  if (inputs) text.push(`In: ${inputs}`);
  if (outputs) text.push(`Out: ${outputs}`);
  if (errors.length > 0) text.push(`Errors: ${errors.map(errorText).join(', ')}`);
  return { name, kind: 'function', heading: `os9 ${name}`, text, isSystemName: true };
}

export const REQUEST_ENTRIES = Object.entries(REQUESTS).map(([name, row]) => requestEntry(name, row));
