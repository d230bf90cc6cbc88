/* The headers of memory modules. */
#ifndef _MODULE_H
#define _MODULE_H

#define _MODHEAD unsigned m_sync, m_size, m_name; char m_tylan, m_attrev, m_parity

typedef struct {
    _MODHEAD;
    unsigned m_exec, m_store;
} mod_exec;

typedef struct {
    _MODHEAD;
    unsigned m_data, m_dsize;
} mod_data;

typedef struct {
    _MODHEAD;
    unsigned m_fmname, m_ddname;
    char m_mode, m_control[3], m_tabsize;
} mod_dev;

typedef struct {
    _MODHEAD;
    char m_ramtop[3], m_irqno, m_devno;
    unsigned m_startup, m_sysdrive, m_boot;
} mod_config;

#endif
