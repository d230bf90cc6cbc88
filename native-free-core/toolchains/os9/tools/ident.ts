// Describes modules in the layout that people know from OS-9's own `ident`.
import { hex } from '../../../common/format';
import { Language, LANGUAGE_MASK, ModuleType, REENTRANT, TYPE_MASK, type Module } from '../../../formats/os9/module';

const WRITABLE = 0x40;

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

export function moduleKind({ typeLanguage, attributesRevision }: Module): string {
  const type = TYPE_NAMES[typeLanguage & TYPE_MASK] ?? `Usr ${hex(typeLanguage >> 4, 1)}`;
  const language = LANGUAGE_NAMES[typeLanguage & LANGUAGE_MASK] ?? 'unknown language';
  return `${type} mod, ${language}, ${attributesRevision & REENTRANT ? 're-ent' : 'non-share'}, ${attributesRevision & WRITABLE ? 'R/W' : 'R/O'}`;
}

export function hasEntry({ typeLanguage }: Module): boolean {
  return (typeLanguage & TYPE_MASK) !== ModuleType.Devic && typeLanguage !== ModuleType.Systm;
}

export function identify(module: Module): string[] {
  const both = (value: number, digits: number): string => `$${hex(value, digits)}  #${value}`;
  return [
    `Header for : ${module.name}`,
    `Module size: ${both(module.size, 4)}`,
    `Module CRC : $${hex(module.crc, 6)} (${module.crcIsGood ? 'Good' : 'Bad'})`,
    `Hdr parity : $${hex(module.parity, 2)}`,
    ...(hasEntry(module) ? [`Exec. off  : ${both(module.entry, 4)}`, `Data size  : ${both(module.storage, 4)}`] : []),
    `Edition    : ${both(module.edition, 2)}`,
    `Ty/La At/Rv: $${hex(module.typeLanguage, 2)} $${hex(module.attributesRevision, 2)}`,
    moduleKind(module),
    '',
  ];
}

export function identifyBriefly({ edition, typeLanguage, crc, crcIsGood, name }: Module): string {
  return `${String(edition).padStart(5)} $${hex(typeLanguage, 2)} $${hex(crc, 6)} ${crcIsGood ? '.' : '?'} ${name}`;
}
