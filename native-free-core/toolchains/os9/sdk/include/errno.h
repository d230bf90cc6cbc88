/* The numbers that errno takes. */
#ifndef _ERRNO_H
#define _ERRNO_H

extern int errno;

#define EFPOVR 40
#define EDIVERR 41
#define EINTERR 42

#define E_PTHFUL 200
#define E_BPNUM 201
#define E_POLL 202
#define E_BMODE 203
#define E_DEVOVF 204
#define E_BMID 205
#define E_DIRFUL 206
#define E_MEMFUL 207
#define E_UNKSVC 208
#define E_MODBSY 209
#define E_BPADDR 210
#define E_EOF 211
#define E_NES 213
#define E_FNA 214
#define E_BPNAM 215
#define E_PNNF 216
#define E_SLF 217
#define E_CEF 218
#define E_IBA 219
#define E_MNF 221
#define E_DELSP 223
#define E_IPRCID 224
#define E_NOCHLD 226
#define E_ISWI 227
#define E_PRCABT 228
#define E_PRCFUL 229
#define E_IFORKP 230
#define E_KWNMOD 231
#define E_BMCRC 232
#define E_USIGP 233
#define E_NEMOD 234
#define E_BNAM 235
#define E_NORAM 237
#define E_BPRCID 238
#define E_NOTASK 239
#define E_UNIT 240
#define E_SECT 241
#define E_WP 242
#define E_CRC 243
#define E_READ 244
#define E_WRITE 245
#define E_NOTRDY 246
#define E_SEEK 247
#define E_FULL 248
#define E_BTYP 249
#define E_DEVBSY 250
#define E_DIDC 251
#define E_LOCK 252
#define E_SHARE 253
#define E_DEADLK 254

#endif
