/* The copy of a side file in an extended attribute of its data file. It stays with the inode
 * through mv and ln, and goes along with cp -a, rsync -X and tar --xattrs. Nothing depends on it: a
 * file system may have no extended attributes, and a loss of power may leave an older copy. */
#pragma once

#include "rmslib/side/side_file.h"

/* Sets the header and the irregular records, but opens no side file. RMS$_FNF if the file carries
 * nothing that can be used. */
VmsStatus carried_load(SideFile *side, const Disk *data, RmsAttributes *attributes);

/* A long list of irregular records is left out, and the header then says so. */
void carried_save(SideFile *side, const Disk *data, const RmsAttributes *attributes);

VmsStatus carried_remove(const Disk *data);
