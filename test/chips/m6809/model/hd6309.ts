// What the Hitachi 6309 adds to the 6809's tables, with the cycles of its emulation mode. Hitachi published none of
// it. The cycles are those that the 6809Decoder project checks against bus captures of real chips.
import { readIndexedForms, readList, readTable, type Opcode } from './data-sheet';

const WITH_OPERAND = `
         immediate direct   indexed  extended
  ADCD   1089/5    1099/7   10A9/7   10B9/8
  ADDE   118B/3    119B/5   11AB/5   11BB/6
  ADDF   11CB/3    11DB/5   11EB/5   11FB/6
  ADDW   108B/5    109B/7   10AB/7   10BB/8
  AIM    -         02/6     62/7     72/7
  ANDD   1084/5    1094/7   10A4/7   10B4/8
  BITD   1085/5    1095/7   10A5/7   10B5/8
  BITMD  113C/4    -        -        -
  CMPE   1181/3    1191/5   11A1/5   11B1/6
  CMPF   11C1/3    11D1/5   11E1/5   11F1/6
  CMPW   1081/5    1091/7   10A1/7   10B1/8
  DIVD   118D/25   119D/27  11AD/27  11BD/28
  DIVQ   118E/34   119E/36  11AE/36  11BE/37
  EIM    -         05/6     65/7     75/7
  EORD   1088/5    1098/7   10A8/7   10B8/8
  LDE    1186/3    1196/5   11A6/5   11B6/6
  LDF    11C6/3    11D6/5   11E6/5   11F6/6
  LDMD   113D/5    -        -        -
  LDQ    CD/5      10DC/8   10EC/8   10FC/9
  LDW    1086/4    1096/6   10A6/6   10B6/7
  MULD   118F/28   119F/30  11AF/30  11BF/31
  OIM    -         01/6     61/7     71/7
  ORD    108A/5    109A/7   10AA/7   10BA/8
  SBCD   1082/5    1092/7   10A2/7   10B2/8
  STE    -         1197/5   11A7/5   11B7/6
  STF    -         11D7/5   11E7/5   11F7/6
  STQ    -         10DD/8   10ED/8   10FD/9
  STW    -         1097/6   10A7/6   10B7/7
  SUBE   1180/3    1190/5   11A0/5   11B0/6
  SUBF   11C0/3    11D0/5   11E0/5   11F0/6
  SUBW   1080/5    1090/7   10A0/7   10B0/8
  TIM    -         0B/4     6B/5     7B/5`;

const INHERENT = `
  NEGD 1040/3  COMD 1043/3  LSRD 1044/3  RORD 1046/3  ASRD 1047/3  ASLD 1048/3  ROLD 1049/3  DECD 104A/3
  INCD 104C/3  TSTD 104D/3  CLRD 104F/3  COMW 1053/3  LSRW 1054/3  RORW 1056/3  ROLW 1059/3  DECW 105A/3
  INCW 105C/3  TSTW 105D/3  CLRW 105F/3  COME 1143/3  DECE 114A/3  INCE 114C/3  TSTE 114D/3  CLRE 114F/3
  COMF 1153/3  DECF 115A/3  INCF 115C/3  TSTF 115D/3  CLRF 115F/3  SEXW 14/4
  PSHSW 1038/6  PULSW 1039/6  PSHUW 103A/6  PULUW 103B/6`;

const PAIRS = 'ADDR 1030/4  ADCR 1031/4  SUBR 1032/4  SBCR 1033/4  ANDR 1034/4  ORR 1035/4  EORR 1036/4  CMPR 1037/4';
const BITS = 'BAND 1130/7  BIAND 1131/7  BOR 1132/7  BIOR 1133/7  BEOR 1134/7  BIEOR 1135/7  LDBT 1136/7  STBT 1137/8';
const BLOCKS = 'TFM 1138/6  TFM 1139/6  TFM 113A/6  TFM 113B/6';

export const OPCODES_6309: Opcode[] = [
  ...readTable(WITH_OPERAND),
  ...readList('inherent', INHERENT),
  ...readList('pair', PAIRS),
  ...readList('bit', BITS),
  ...readList('block', BLOCKS),
];

export const POSTBYTES_6309 = readIndexedForms(`
  1RR00111  E,R    1     1RR10111  [E,R]    4
  1RR01010  F,R    1     1RR11010  [F,R]    4
  1RR01110  W,R    1     1RR11110  [W,R]    4
  10001111  ,W     0     10010000  [,W]     3
  10101111  n16,W  2     10110000  [n16,W]  5
  11001111  ,W++   1     11010000  [,W++]   4
  11101111  ,--W   1     11110000  [,--W]   4`);

/** The registers of TFR, EXG and their like, by their code. The zero register's second code, 13, is never assembled. */
export const PAIR_REGISTERS_6309 = [
  'd',
  'x',
  'y',
  'u',
  's',
  'pc',
  'w',
  'v',
  'a',
  'b',
  'cc',
  'dp',
  '0',
  undefined,
  'e',
  'f',
];
