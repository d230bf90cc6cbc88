// Describes the header of a memory module (see formats/os9/module.ts), in the layout and with the abbreviations that
// people know from OS-9's own `ident` command.
import { hex } from '../../../common/format';
import {
  Language,
  LANGUAGE_MASK,
  ModuleType,
  REENTRANT,
  TYPE_MASK,
  WRITABLE,
  type Module,
} from '../../../formats/os9/module';

const TYPE_NAMES: Record<number, string | undefined> = {
  [ModuleType.Prgrm]: 'Prog',
  [ModuleType.Sbrtn]: 'Subr',
  [ModuleType.Multi]: 'Multi',
  [ModuleType.Data]: 'Data',
  [ModuleType.Systm]: 'System',
  [ModuleType.FlMgr]: 'File Man',
  [ModuleType.Drivr]: 'Dev Dvr',
  [ModuleType.Devic]: 'Dev Dsc',
};

const LANGUAGE_NAMES: Record<number, string | undefined> = {
  0: 'Data',
  [Language.Objct]: '6809 Obj',
  [Language.ICode]: 'Basic09 I-Code',
  [Language.PCode]: 'Pascal P-Code',
  [Language.CCode]: 'C I-Code',
  [Language.CblCode]: 'Cobol I-Code',
  [Language.FrtnCode]: 'Fortran I-Code',
  [Language.Obj6309]: '6309 Obj',
};

/** Gives a text such as `Prog mod, 6809 Obj, re-ent, R/O`. The types without a name are left to users. */
export function moduleKind({ typeLanguage, attributesRevision }: Module): string {
  const type = TYPE_NAMES[typeLanguage & TYPE_MASK] ?? `Usr ${hex(typeLanguage >> 4, 1)}`;
  const language = LANGUAGE_NAMES[typeLanguage & LANGUAGE_MASK] ?? 'unknown language';
  const sharing = attributesRevision & REENTRANT ? 're-ent' : 'non-share';
  const access = attributesRevision & WRITABLE ? 'R/W' : 'R/O';
  return `${type} mod, ${language}, ${sharing}, ${access}`;
}

/** A device descriptor, or a system module that holds only data, has other fields where the entry would be. */
function hasEntry({ typeLanguage }: Module): boolean {
  return (typeLanguage & TYPE_MASK) !== ModuleType.Devic && typeLanguage !== ModuleType.Systm;
}

export function identify(module: Module): string[] {
  const entryLines = [
    `Exec. off  : ${hexAndDecimal(module.entry, 4)}`,
    `Data size  : ${hexAndDecimal(module.storage, 4)}`,
  ];
  return [
    `Header for : ${module.name}`,
    `Module size: ${hexAndDecimal(module.size, 4)}`,
    `Module CRC : $${hex(module.crc, 6)} (${module.crcIsGood ? 'Good' : 'Bad'})`,
    `Hdr parity : $${hex(module.parity, 2)}`,
    ...(hasEntry(module) ? entryLines : []),
    `Edition    : ${hexAndDecimal(module.edition, 2)}`,
    `Ty/La At/Rv: $${hex(module.typeLanguage, 2)} $${hex(module.attributesRevision, 2)}`,
    moduleKind(module),
    '',
  ];
}

/** Gives the one line of `ident -s`, in which a dot stands for a good CRC. */
export function identifyBriefly({ edition, typeLanguage, crc, crcIsGood, name }: Module): string {
  return `${String(edition).padStart(5)} $${hex(typeLanguage, 2)} $${hex(crc, 6)} ${crcIsGood ? '.' : '?'} ${name}`;
}

function hexAndDecimal(value: number, digits: number): string {
  return `$${hex(value, digits)}  #${value}`;
}
