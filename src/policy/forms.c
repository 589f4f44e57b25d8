#include "policy/forms.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "policy/collisions.h"
#include "policy/trial.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

/* Less noise, more species counted, more collisions and less time all make a candidate better. */
static double merit(const hx_policy *policy, const hx_partition *partition)
{
    double quiet = 0, reacting = 0;
    for (int s = 0; s < policy->model->species_count; s++) {
        double count = policy->forecast.shown[s] * partition->terms.scale;
        if (policy->network->roles[s] != HX_ROLE_MOLECULES || count == 0)
            continue;
        reacting++;
        quiet += partition->species[s] ? 0 : 1 - sqrt(HX_FEWEST_COUNTED / fmin(count, HX_QUIET_COUNT)) / 2;
    }
    hx_collisions collisions = hx_collisions_choose(policy, partition);
    double kept = collisions.count ? HX_MERIT_OF_ANY_COLLISION +
                                         HX_MERIT_OF_ALL_COLLISIONS * collisions.count / collisions.possible
                                   : 0;
    double seconds =
        partition->seconds + HX_HOPPING_PATIENCE * fmin(collisions.seconds, HX_SECONDS_FOR_A_COLLISION);
    hx_collisions_free(&collisions);
    return (reacting ? quiet / reacting : 0) + kept * (policy->free_motion ? 1 : HX_ASKED_COLLISIONS) -
           seconds * HX_MERIT_OF_A_SECOND;
}

/* Among the series 1, 2, 5, 10: of the model's literal size if that means something, else of molecules. */
static hx_partition best_partition(const hx_policy *policy, const hx_abundances *found,
                                   hx_partition_terms terms)
{
    double literal = policy->model->molecules_per_amount, unit = policy->physical ? literal : 1, largest = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->network->roles[s] != HX_ROLE_GIVEN)
            largest = fmax(largest, policy->forecast.peak[s]);
    double least = HX_FEWEST_COUNTED / largest,
           most = fmin(HX_MOST_IN_POOLS / found->counted, HX_MOST_IN_POOLS / largest);
    if (found->total * literal > HX_MOST_LITERAL)
        most = fmin(most, fmax(literal / 1.5, least));
    hx_partition best = {0};
    double best_merit = -INFINITY;
    for (int n = 3 * (int)fmax(floor(log10(least / unit)), -300); !best.species || terms.scale <= most; n++) {
        int decade = (n + 3000) / 3 - 1000;
        terms.scale = unit * pow(10, decade) * (double[]){1, 2, 5}[n - 3 * decade];
        if ((best.species && terms.scale > most) || (terms.scale == literal && !terms.literal))
            continue;
        hx_partition candidate = hx_partition_make(policy, terms);
        double own = merit(policy, &candidate);
        if (best.species && !(own > best_merit + HX_NOTABLE_MERIT)) {
            hx_partition_free(&candidate);
            continue;
        }
        hx_partition_free(&best);
        best = candidate;
        best_merit = own;
    }
    return best;
}

/* What the trials of one candidate showed. */
typedef struct {
    hx_trial_outcome outcome;
    double *distances, *peaks; /* by species: the largest of any trial */
    bool *straying;            /* by species */
    int strays;
    double steps, seconds;
} verdict;

static void free_verdict(verdict *result)
{
    free(result->distances);
    free(result->peaks);
    free(result->straying);
}

/* Tries a candidate with several seeds, as many as are cheap. */
static verdict try_candidate(const hx_policy *policy, const hx_partition *partition)
{
    size_t count = (size_t)policy->model->species_count;
    verdict result = {.straying = hx_allocate(count, sizeof(bool)),
                      .distances = hx_allocate(count, sizeof(double)),
                      .peaks = hx_allocate(count, sizeof(double))};
    double most = partition->terms.literal
                      ? HX_SECONDS_FOR_TRIALS
                      : HX_TRIAL_OVERRUN * partition->terms.most_seconds + HX_INSTANT_SECONDS;
    double seconds = 0, *sums = hx_allocate(count, sizeof *sums);
    int n = 0;
    for (; n < HX_MOST_SEEDS && result.outcome == HX_TRIAL_FINISHED && !result.strays &&
           seconds * (n + 1) <= HX_SECONDS_FOR_SEEDS * fmax(n, 1);
         n++) {
        hx_trial trial = hx_trial_run(policy, policy->choices, n, most);
        seconds += trial.seconds;
        result.outcome = trial.outcome;
        result.steps = trial.steps;
        for (size_t s = 0; s < count; s++) {
            sums[s] += trial.distances[s];
            result.distances[s] = fmax(result.distances[s], trial.distances[s]);
            result.peaks[s] = fmax(result.peaks[s], trial.peaks[s]);
            result.strays += !partition->terms.literal && trial.distances[s] > HX_SEED_TOLERANCE;
        }
        hx_trial_free(&trial);
    }
    result.strays = 0;
    for (size_t s = 0; s < count && !partition->terms.literal; s++) {
        result.straying[s] = result.distances[s] > HX_SEED_TOLERANCE || sums[s] > n * HX_TRIAL_TOLERANCE;
        result.strays += result.straying[s];
    }
    free(sums);
    result.seconds = seconds;
    return result;
}

/* Counted species that stray although they had more molecules, while few others do, are likely to be their
 * own cause. Returns whether there were any. */
static bool ban_strays(const hx_policy *policy, const hx_partition *partition, const verdict *result,
                       bool *banned)
{
    bool any = false;
    for (int s = 0; s < policy->model->species_count &&
                    result->strays <= fmax(1, HX_FEW_STRAYS * policy->model->species_count);
         s++)
        if (result->straying[s] && policy->network->roles[s] == HX_ROLE_MOLECULES && !partition->species[s])
            any = banned[s] = true;
    return any;
}

/* The ODE misses the bursts of a noisy model, and the lattice must hold them. */
static void allow_for_bursts(hx_policy *policy, const double *peaks)
{
    double scale = policy->choices->molecules_per_amount;
    for (int s = 0; s < policy->model->species_count; s++)
        if (peaks[s] * scale > HX_BURST * policy->forecast.peak[s] * scale + HX_FEWEST_VITAL)
            policy->forecast.peak[s] = peaks[s];
}

static void note_forms(const hx_policy *policy, const hx_partition *partition)
{
    hx_buffer names = {0};
    int count = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (partition->species[s] && policy->network->roles[s] == HX_ROLE_MOLECULES)
            hx_list_species(policy->model, s, count++, &names);
    if (partition->method == HX_METHOD_ODE && count)
        hx_notes_add(
            policy->notes,
            "no affordable number of whole molecules follows the model's equations, so every species is "
            "continuous and the run is the ODE's (--molecules or --volume counts them all the same)");
    else if (count)
        hx_notes_add(policy->notes,
                     "%d species would be too scarce or too quickly replaced to count, and %s continuous: %s "
                     "(--molecules or --volume counts them all the same)",
                     count, count > 1 ? "are" : "is", names.bytes);
    int reactions = 0;
    for (int r = 0; r < policy->model->reaction_count; r++)
        reactions += partition->reactions[r];
    if (reactions && !count)
        hx_notes_add(policy->notes,
                     "%d reaction%s would fire too often to afford, and %s continuous, without noise "
                     "(--molecules or --volume fires them all the same)",
                     reactions, reactions > 1 ? "s" : "", reactions > 1 ? "are" : "is");
    names.length = 0;
    count = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->choices->species[s].threshold > 0)
            hx_list_species(policy->model, s, count++, &names);
    if (count)
        hx_notes_add(policy->notes,
                     "species %s %s continuous while below %g molecules, so that a small amount is not lost",
                     names.bytes, count > 1 ? "are" : "is", partition->terms.threshold);
    hx_buffer_free(&names);
}

static bool has_divisors(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->species[s].divisor)
            return true;
    return false;
}

/* A literal run differs from the ODE by its real noise, so only a failure is mended. In a model that counts
 * molecules, any failure but a law without a value is the model's own, and is left for the run to
 * report. */
static bool needs_trial(const hx_policy *policy, const hx_partition *partition)
{
    if (partition->method == HX_METHOD_ODE || policy->forecast.row_count <= HX_EARLY_ROWS + 1)
        return false;
    if (!partition->terms.literal)
        return true;
    /* Bursts must fit on a lattice, and any law but mass action may lose its value. */
    bool risky = policy->settings->shows_positions || !hx_is_written_in_molecules(policy);
    for (int c = 0; c < policy->network->channel_count; c++)
        risky |= hx_can_collide(policy, c) || !policy->network->channels[c].elementary;
    return partition->method == HX_METHOD_HYBRID || (partition->seconds < HX_SECONDS_FOR_SEEDS && risky);
}

/* The mildest remedy comes first: more species are continuous while low. Then all need more molecules, and at
 * last strays are continuous throughout. Returns false if the candidate stands. */
static bool mend(const hx_policy *policy, const hx_partition *partition, const verdict *result,
                 hx_partition_terms *terms, bool *banned)
{
    if (result->outcome == HX_TRIAL_FINISHED && !result->strays)
        return false;
    if (result->outcome >= HX_TRIAL_UNDEFINED && !terms->guards_divisors && has_divisors(policy)) {
        terms->guards_divisors = true;
        return true;
    }
    if (terms->literal && (result->outcome == HX_TRIAL_TOO_LONG ||
                           (result->outcome == HX_TRIAL_FAILED && hx_is_written_in_molecules(policy))))
        return false;
    if (result->outcome == HX_TRIAL_TOO_LONG)
        terms->most_seconds /= HX_MENDING_FACTOR;
    bool first = terms->threshold == HX_SCARCE_THRESHOLD;
    if (result->outcome != HX_TRIAL_FINISHED || terms->fewest == HX_FEWEST_COUNTED ||
        !ban_strays(policy, partition, result, banned)) {
        terms->fewest *= first ? 1 : HX_MENDING_FACTOR;
        terms->threshold *= HX_THRESHOLD_FACTOR;
    }
    terms->literal = false;
    return true;
}

void hx_choose_forms(hx_policy *policy, const hx_abundances *found, bool literal)
{
    bool *banned = hx_allocate((size_t)policy->model->species_count, sizeof *banned);
    hx_partition_terms terms = {policy->model->molecules_per_amount,
                                literal,
                                HX_FEWEST_COUNTED,
                                HX_SCARCE_THRESHOLD,
                                HX_SECONDS_FOR_FIRINGS,
                                banned,
                                !hx_is_written_in_molecules(policy) || !hx_starts_whole(policy)};
    hx_partition partition = {0};
    verdict result = {0};
    double spent = 0;
    bool again = true;
    for (int round = 0; again; round++) {
        /* The last resort always follows the ODE. It is also all that is safe beyond the end of the forecast.
         */
        bool hopeless = round == HX_MOST_CANDIDATES || spent > HX_SECONDS_FOR_TRIALS ||
                        (!terms.literal && !policy->forecast.complete);
        for (int s = 0; s < policy->model->species_count; s++)
            banned[s] |= hopeless;
        hx_partition next =
            terms.literal ? hx_partition_make(policy, terms) : best_partition(policy, found, terms);
        bool tried = round > 0 && hx_partitions_run_alike(policy, &partition, &next);
        hx_partition_free(&partition);
        partition = next;
        hx_partition_apply(policy, &partition, policy->choices);
        if (hopeless || !needs_trial(policy, &partition))
            break;
        if (!tried) {
            free_verdict(&result);
            result = try_candidate(policy, &partition);
            policy->trial_seconds += result.seconds;
        }
        spent += result.seconds;
        again = mend(policy, &partition, &result, &terms, banned);
        policy->hybrid_steps = again ? 0 : result.steps;
        if (!again)
            allow_for_bursts(policy, result.peaks);
    }
    free_verdict(&result);
    note_forms(policy, &partition);
    hx_collisions collisions = hx_collisions_choose(policy, &partition);
    policy->collides = collisions.channels;
    free(collisions.species);
    hx_forecast_turnover(&policy->forecast, policy->network, partition.reactions, policy->forecast.turnover);
    policy->scale_chosen = !partition.terms.literal;
    hx_partition_free(&partition);
    free(banned);
}
