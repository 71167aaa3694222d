/* Linked into each program that has a Fortran WRITE or PRINT, by the linker's --wrap.
 *
 * libgfortran buffers units 6 and 0 when they are files, which would put its lines behind later
 * ones from the VAX. It cannot be flushed when the VAX writes, since the routine may have been
 * called from within a WRITE, which holds the unit's lock. So it is flushed after each outermost
 * one. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef void Statement(void *parameters);

Statement __real__gfortran_st_write, __wrap__gfortran_st_write;
Statement __real__gfortran_st_write_done, __wrap__gfortran_st_write_done;
void _gfortran_flush_i4(int32_t *unit);

enum {
    ERROR_UNIT = 0,
    OUTPUT_UNIT = 6,
    UNIT_FIELD = 1, /* of the longwords that a statement's parameters start with */
};

static _Thread_local unsigned depth;

void __wrap__gfortran_st_write(void *parameters)
{
    depth++;
    __real__gfortran_st_write(parameters);
}

void __wrap__gfortran_st_write_done(void *parameters)
{
    int32_t unit = ((const int32_t *)parameters)[UNIT_FIELD];
    bool is_standard = unit == OUTPUT_UNIT || unit == ERROR_UNIT;
    if (is_standard)
        fflush(stdout); /* which has the VAX's lines */
    __real__gfortran_st_write_done(parameters);
    if (--depth == 0 && is_standard)
        _gfortran_flush_i4(&unit);
}
