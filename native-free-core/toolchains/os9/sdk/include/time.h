/* The time, as getime and setime take it. */
#ifndef _TIME_H
#define _TIME_H

struct sgtbuf {
    char t_year, t_month, t_day, t_hour, t_minute, t_second;
};

#ifdef LEVEL2
#define tps 100
#else
#define tps 10
#endif

#endif
