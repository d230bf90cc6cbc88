/* Signals, and the two special handlers. */
#ifndef _SIGNAL_H
#define _SIGNAL_H

#define SIGKILL 0
#define SIGWAKE 1
#define SIGQUIT 2
#define SIGINT 3

#define SIG_DFL 0
#define SIG_IGN 1

#endif
