#include "policy/volume.h"

#include "policy/collisions.h"
#include "policy/tuning.h"

#include <math.h>

/* Hops a time unit at which the fastest collision has a probability of about a half on a dilute lattice. */
static double colliding_hop_rate(const hx_policy *policy, double amount)
{
    const hx_network *network = policy->network;
    double fastest = 0;
    for (int c = 0; c < network->channel_count; c++)
        if (policy->collides ? policy->collides[c] : hx_can_collide(policy, c))
            fastest = fmax(fastest, hx_channel_constant(network, &network->channels[c]));
    return fastest * amount / HX_DILUTE;
}

/* Where the model's own volume means nothing: the largest that the default diffusion coefficient mixes
 * well within the time that its reactions take. */
static double mixed_volume(const hx_policy *policy)
{
    double scale = policy->choices->molecules_per_amount;
    double voxels = fmax(fmin(hx_particles_below(policy, INFINITY) * scale, HX_MOST_LITERAL) / HX_DILUTE,
                         HX_FEWEST_VOXELS);
    voxels = policy->settings->size[0] ? hx_given_voxels(policy->settings) : voxels;
    double end_time = policy->settings->end_time ? policy->settings->end_time : 1;
    double colliding = colliding_hop_rate(policy, voxels * HX_DILUTE / scale);
    double cheap = HX_INSTANT_SECONDS / (voxels * HX_DILUTE * end_time * HX_HOP_COST);
    double hop_rate = fmax(fmax(HX_ENOUGH_HOPS * colliding, fmin(HX_AMPLE_HOPS * colliding, cheap)),
                           HX_FEWEST_STEPS / end_time);
    double radius = sqrt(1.5 * HX_DEFAULT_DIFFUSION * policy->model->seconds_per_time / hop_rate);
    return hx_round_down(voxels *
                         hx_voxel_volume(fmin(fmax(radius, HX_FINEST_FREE_RADIUS), HX_COARSEST_FREE_RADIUS)));
}

void hx_choose_volume(hx_policy *policy, const hx_abundances *found)
{
    double size = policy->choices->molecules_per_amount / policy->model->molecules_per_amount;
    if (policy->volume)
        return;
    if (policy->physical)
        policy->volume = found->volume * size;
    else if (!policy->settings->radius)
        policy->volume = mixed_volume(policy);
    if (!policy->physical && hx_has_particles(policy))
        hx_notes_add(policy->notes,
                     "the model's concentrations are not physical, so the lattice gets a volume in which its "
                     "molecules are dilute and well mixed (--volume sets it)");
    else if (policy->physical && size != 1)
        hx_notes_add(policy->notes,
                     "the model's concentrations are kept in a volume of %.3g fL (--volume sets it)",
                     policy->volume * 1e18);
}
