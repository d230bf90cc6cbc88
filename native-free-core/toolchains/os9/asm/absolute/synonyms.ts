// The other spellings of the absolute dialect's directives, many of which lwasm has taken over from other assemblers.
// The assembler and the editor's reference both read this table, so it imports nothing.

export const SYNONYMS: Record<string, string[] | undefined> = {
  fcb: ['.db', '.byte'],
  fdb: ['.dw', '.word'],
  fqb: ['.quad', '.4byte'],
  fcc: ['.ascii', '.str'],
  fcn: ['.asciz', '.strz', 'fcz'],
  fcs: ['.ascis', '.strs'],
  rmb: ['.blkb', '.ds', '.rs'],
  zmb: ['bsz', 'fzb'],
  ifne: ['if'],
  ifp1: ['ifp2'],
  endc: ['endif'],
  use: ['include', 'incl', 'lib'],
  pag: ['page'],
  nam: ['.module'],
};
