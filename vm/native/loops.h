/* Gives each short loop a second copy, for its rounds after the first.
 *
 * Nothing is known at the head of a loop, since it is an entry. The head of the copy is not one. It
 * starts with all that the first round has found out: which addresses have been checked, where the
 * condition codes are, and which floating values are at hand. A round that ends knowing less goes
 * back to the first copy. */
#pragma once

#include "vm/native/region.h"

/* The nodes must be in order, with their entries and loop heads marked. They stay in order. */
void loops_copy(Region *region);
