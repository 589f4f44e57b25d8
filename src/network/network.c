#include "network/network.h"

#include <math.h>
#include <stdlib.h>

void hx_network_free(hx_network *network)
{
    if (!network)
        return;
    for (int n = 0; n < network->channel_count; n++) {
        free(network->channels[n].takes);
        free(network->channels[n].gives);
        free(network->channels[n].powers);
        hx_expr_free(network->channels[n].rate);
    }
    for (int n = 0; n < network->model->symbol_count; n++)
        free(network->readers[n].items);
    for (int n = 0; n < network->model->species_count; n++)
        free(network->writers[n].items);
    free(network->writers);
    free(network->densest);
    free(network->channels);
    free(network->readers);
    free(network->roles);
    free(network->initial_values);
    free(network->varies);
    free(network->patterned);
    free(network);
}

bool hx_channel_stays_within(const hx_model *model, const hx_channel *channel)
{
    for (int n = 1; n < hx_channel_term_count(channel); n++)
        if (model->species[hx_channel_term(channel, n)->species].compartment !=
            model->species[hx_channel_term(channel, 0)->species].compartment)
            return false;
    return true;
}

double hx_channel_change(const hx_channel *channel, int species)
{
    double change = 0;
    for (int n = 0; n < channel->take_count; n++)
        change -= channel->takes[n].species == species ? channel->takes[n].amount : 0;
    for (int n = 0; n < channel->give_count; n++)
        change += channel->gives[n].species == species ? channel->gives[n].amount : 0;
    return change;
}

double hx_channel_size(const hx_model *model, const hx_channel *channel, const double *values)
{
    int compartment = model->reactions[channel->reaction].local_compartment;
    return compartment == HX_NONE ? 1 : values[model->compartments[compartment].symbol];
}

double hx_channel_order(const hx_channel *channel)
{
    double order = 0;
    for (int n = 0; n < channel->take_count; n++)
        order += channel->takes[n].amount;
    return order;
}

double hx_channel_constant(const hx_network *network, const hx_channel *channel)
{
    const hx_model *model = network->model;
    const double *values = network->initial_values;
    if (model->reactions[channel->reaction].local_compartment == HX_NONE)
        return channel->coefficient;
    double constant = channel->coefficient * hx_channel_size(model, channel, values);
    for (int n = 0; n < channel->take_count; n++) {
        const hx_species *species = &model->species[channel->takes[n].species];
        if (!species->is_amount)
            constant /=
                pow(values[model->compartments[species->compartment].symbol], channel->takes[n].amount);
    }
    return constant;
}
