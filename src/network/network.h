/* A model's reactions as one-way channels, and which species are whole molecules. It is in the
 * model's own units and holds for any scale. */
#ifndef HX_NETWORK_NETWORK_H
#define HX_NETWORK_NETWORK_H

#include "base/notes.h"
#include "model/model.h"

typedef enum {
    HX_ROLE_MOLECULES, /* a whole number, which reactions and events change */
    HX_ROLE_NUMBER,    /* reactions change it by fractions, so it is a real number off the lattice */
    HX_ROLE_GIVEN      /* boundary, constant or rule-driven: reactions do not change it */
} hx_role;

typedef struct {
    int species;
    double amount; /* molecules a firing, conversion factor included; above 0 */
} hx_term;

typedef struct {
    int *items; /* rising */
    int count;
} hx_channel_list;

/* A reaction has any number of channels, which are next to one another. Together they change every
 * species at the rate that the model says, whatever its stoichiometries and conversion factors do. */
typedef struct {
    int reaction;
    bool backward;
    /* What one firing takes and gives, each species once, without HX_ROLE_GIVEN. A catalyst is in both. */
    hx_term *takes, *gives;
    int take_count, give_count;
    /* Amount per time (and per size, if the reaction is local). If `signed_rate`, the law could not be
     * split: `rate` is the net one in this channel's direction, and counts only while it is above 0. */
    hx_expr *rate;
    bool signed_rate;
    /* Mass action of order 0, 1 or 2 in exactly the species it takes, with a coefficient that nothing
     * changes: rate = coefficient * product of their *amounts* (of their symbols' values, if local).
     * For two of one species it is coefficient * x * (x - offset), as in k X (X - 1) / 2. */
    bool elementary;
    double coefficient, offset;
    /* Of mass action that is not elementary: the species whose power is a whole number above 1, with that
     * power. A molecule cannot meet itself, so X^3 counts n (n - 1) (n - 2) triples. */
    hx_term *powers;
    int power_count;
    bool linear; /* in each species, so that its mean does not depend on how few molecules it is read from */
} hx_channel;

typedef struct {
    const hx_model *model;
    hx_role *roles;         /* by species */
    double *initial_values; /* by symbol */
    hx_channel *channels;
    int channel_count;
    /* The dependency table. By slot that varies: the channels whose rate reads it, directly or through
     * assignment rules, or that take the species. A firing affects the readers of the species that it
     * changes. */
    hx_channel_list *readers;
    hx_channel_list *writers; /* by species: the channels that change it */
    double *densest;          /* by species: its largest initial value anywhere */
    bool *varies;             /* by slot: it can change during a run, or with position */
    bool *patterned;          /* by slot: its initial value depends on position */
} hx_network;

void hx_network_free(hx_network *network);

/* A channel's terms are what it takes, and then what it gives. */
static inline int hx_channel_term_count(const hx_channel *channel)
{
    return channel->take_count + channel->give_count;
}

static inline const hx_term *hx_channel_term(const hx_channel *channel, int n)
{
    return n < channel->take_count ? &channel->takes[n] : &channel->gives[n - channel->take_count];
}

/* Whether all that a channel takes and gives lies in one compartment. */
bool hx_channel_stays_within(const hx_model *model, const hx_channel *channel);

/* The molecules of a species that one firing adds, or takes away if negative. */
double hx_channel_change(const hx_channel *channel, int species);

/* The size that the rate of a local reaction's channel is to be multiplied by; 1 for any other. */
double hx_channel_size(const hx_model *model, const hx_channel *channel, const double *values);

/* The molecules that a firing takes, catalysts included. */
double hx_channel_order(const hx_channel *channel);

/* Of an elementary channel: amount a time unit, over the product of the amounts that it takes. */
double hx_channel_constant(const hx_network *network, const hx_channel *channel);

static inline const char *hx_reaction_id(const hx_network *network, int channel)
{
    return network->model->symbols[network->model->reactions[network->channels[channel].reaction].symbol].id;
}

static inline const char *hx_species_id(const hx_model *model, int species)
{
    return model->symbols[model->species[species].symbol].id;
}

#endif
