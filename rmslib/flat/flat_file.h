/* What sequential and relative files have in common: their bytes lie in one host file, and their
 * attributes in a side file that another tool may have made stale. */
#pragma once

#include "rmslib/engine/engine.h"

extern const Organization organization_sequential, organization_relative;

/* Sets the file's attributes from its side file, if that still describes it; else to those of Linux
 * text. */
VmsStatus flat_file_recall(RmsFile *file);

/* Marks the side file as in use by a writer. It makes one only if the attributes need it. */
VmsStatus flat_file_begin_writing(RmsFile *file);

/* Makes sure that there is a side file. */
VmsStatus flat_file_keep_side(RmsFile *file);

/* Whether the start of the file is free of the control characters that text does not have. */
bool flat_file_is_text(RmsFile *file);

/* For an Organization. */
VmsStatus flat_file_enter(RmsFile *file);
VmsStatus flat_file_flush(RmsFile *file);
VmsStatus flat_file_close(RmsFile *file);

/* RMS$_ORG if the content is a relative file's, and RMS$_SUPPORT if it is that of an indexed file
 * in VMS's layout. Sequential records would be rubbish to read from either, and damage to write. */
VmsStatus flat_file_check_sequential(RmsFile *file);
