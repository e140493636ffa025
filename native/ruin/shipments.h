/* A shipment goes into a route as one, and its pickup stands for it while it is absent. */
#ifndef SHIPMENTS_H
#define SHIPMENTS_H

#include "moves.h"

/* Takes as the best each pair of positions in the route that is better. */
void try_shipment(Search *search, int32_t index, int32_t pickup, Position *best);

#endif
