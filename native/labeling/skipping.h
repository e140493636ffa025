/* Dominance by a label with fewer open pairs (Dumas, Desrosiers and Soumis 1991).
 *
 * Such a label completes the other's path without the vertices that close the pairs which it lacks.
 * So a pair is skippable only if each way through its second vertex has a shortcut: an arc that is
 * open as long, and arrives no later and no heavier. Nothing is assumed: each search tests the
 * graph as it stands, and labels must agree in the other pairs. That the shortcut costs no more
 * is brought about by moving a constant from the arcs into the first vertex to those into the
 * second, which leaves the cost of every path as it was (Ropke and Cordeau 2009).
 *
 * A shortcut may keep an ng-memory or a remainder that the longer way forgets. The argument thus
 * covers elementary paths, with cuts that forget nothing, which is all that a bound needs. It is
 * for forward labels alone: a backward one would have to shorten a prefix that may have cycles.
 * Nor is it for fixing or enumeration, which are about all cheap paths.
 */
#ifndef SKIPPING_H
#define SKIPPING_H

#include "pairs.h"

/* Sets the bits of the skippable pairs, and shifts the costs of the arcs to suit them. */
void find_skippable(const Network *network, const int32_t *stop, int64_t *costs,
                    uint32_t *skippable);

#endif
