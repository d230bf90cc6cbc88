/* Finding out how to drive the terminal that getenv("TERM") names. */
#ifndef _TERMCAP_H
#define _TERMCAP_H

extern char PC, *UP, *BC;
extern short ospeed;

int (tgetent)(), (tgetflag)(), (tgetnum)(), (tputs)();
char *(tgetstr)(), *(tgoto)();

#endif
