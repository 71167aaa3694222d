/* Cuts Fortran source, in fixed, tab or free form, into statements, and reads their parts. */
#pragma once

#include "base/array.h"
#include "fields/layout/item.h"

/* The text of a directive, as in CDEC$ OPTIONS, starts with this. */
#define FORTRAN_DIRECTIVE "!"

/* Without comments, and without blanks except in character constants. */
typedef struct {
    Text text;
    Place place; /* of its first line */
} FortranStatement;

typedef ARRAY(FortranStatement) FortranStatements;

/* The texts lie in the arena. The caller frees the array. */
FortranStatements fortran_source_read(Text source, Arena *arena);

/* These take from the front of a statement. Letter case is ignored. */
bool fortran_take(Text *rest, const char *word);
Text fortran_take_name(Text *rest);

/* Takes all before the first of `ends` that is in no brackets and no constant. */
void fortran_skip_to(Text *rest, const char *ends);

typedef struct {
    Text name;
    long value;
} FortranParameter;

typedef ARRAY(FortranParameter) FortranParameters;

/* An integer expression of numbers and parameters. False if it is none, or is out of range. */
bool fortran_take_integer(Text *rest, const FortranParameters *parameters, long *value);

/* Only a number, a parameter or an expression in brackets. */
bool fortran_take_primary(Text *rest, const FortranParameters *parameters, long *value);
