/* One reaction to its one-way channels. */
#ifndef HX_NETWORK_CHANNELS_H
#define HX_NETWORK_CHANNELS_H

#include "network/terms.h"

/* Each species once; unlike in a channel, an amount may have either sign. */
typedef struct {
    hx_term *items;
    int count;
} hx_changes;

/* Whether a participant's stoichiometry or conversion factor can change. */
bool hx_participant_varies(const hx_network *network, const hx_participant *participant);

/* The net effect of one forward firing, from the participants that do not vary, without the species
 * that are HX_ROLE_GIVEN. The caller frees `items`. */
hx_changes hx_reaction_changes(const hx_network *network, int reaction);

/* Appends to the network's channels. `law` is the reaction's, multiplied out. */
void hx_channels_add(hx_network *network, int reaction, const hx_sum *law);

#endif
