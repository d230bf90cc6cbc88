/* A path's options, for getstat and setstat. */
#ifndef _SGSTAT_H
#define _SGSTAT_H

struct sgbuf {
    char sg_class, sg_case, sg_backsp, sg_delete, sg_echo, sg_alf, sg_nulls, sg_pause, sg_page;
    char sg_bspch, sg_dlnch, sg_eorch, sg_eofch, sg_rlnch, sg_dulnch, sg_psch, sg_kbich, sg_kbach;
    char sg_bsech, sg_bellch, sg_parity, sg_baud;
    int sg_d2p, sg_stn;
    char sg_err, sg_spare[5];
};

/* Those of a disk file, which are used on a struct sgbuf too. */
struct {
    char sg_class, sg_drive, sg_step, sg_dtype, sg_dense;
    int sg_cyls;
    char sg_sides, sg_verify;
    int sg_spt, sg_spt0;
    char sg_intlv, sg_salloc, sg_att, sg_fdpsn[3], sg_dipsn[3];
    long sg_dirptr;
    int sg_dvt;
};

#endif
