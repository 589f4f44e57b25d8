/* Every constant of the policy, with its reason. Changing one changes new runs only: a checkpoint stores the
 * choices that it was made with. Seconds are of one core, by the costs below, never by a clock. */
#ifndef HX_POLICY_TUNING_H
#define HX_POLICY_TUNING_H

/* ---- Costs in seconds, measured on the workloads of bench/ and rounded up ---- */

#define HX_HOP_COST 7e-9            /* one attempt, on a lattice that outgrows the cache */
#define HX_TOUCH_HOPS 3             /* ordinary hops that take as long as one by touch */
#define HX_FIRING_COST 1.5e-7       /* one reaction, with the propensities that it changes */
#define HX_SYMBOL_COST 1.5e-8       /* each symbol of a law that has to be evaluated again */
#define HX_SWEEP_COST 2e-7          /* a pass over the tiles, with nothing in them */
#define HX_SWEEP_COST_A_VOXEL 1e-13 /* larger lattices have more tiles */
#define HX_CENSUS_COST 1e-6         /* counting, and calling the well-mixed solver */
#define HX_CHANNEL_COST 5e-8        /* each channel that a census looks at */
#define HX_LOCAL_COST 6e-9          /* each local law in each cell of the mesh */
#define HX_HYBRID_STEP_COST 2e-6    /* one step of the hybrid method, in an empty model */
/* Each node of a formula, which such a step evaluates about ten times. */
#define HX_NODE_COST 2.5e-8
#define HX_VARIABLE_COST 3e-7 /* each species, in its linear algebra */
/* Ordinary firings as long as one that restarts the exact integrator. */
#define HX_INTERRUPTING_FIRINGS 20
#define HX_LONG_RUN 3600 /* a longer run is announced, since the user may not mean it */

/* ---- Seconds in the estimate that users are told; `make bench BENCH_PARTS=estimates` tests them ---- */

#define HX_TIME_OVER_COST 0.45      /* of firings and trials, whose costs above are rounded up */
#define HX_TIME_HOP 2.7e-9          /* one attempt in a volume */
#define HX_TIME_COLLISION 6e-8      /* one that is blocked, and may react */
#define HX_TIME_MEMBRANE_HOP 1.2e-8 /* its tables seldom stay in the cache */
#define HX_TIME_TOUCH_HOP 1e-8      /* it looks at all neighbours */
#define HX_TIME_TRANSPORT_HOP 6e-8  /* its chance is worked out */
#define HX_TIME_SWEEP 7e-8          /* one step of a walk in a tile, apart from its hops */
#define HX_TIME_PASS 8e-8           /* over a single tile */
#define HX_TIME_TILED_PASS 2.5e-7   /* with colours and migration */
#define HX_TIME_PERIODIC_PASS 2e-6  /* with a halo after each colour too */
#define HX_TIME_ROUND 1e-8          /* of decays in a tile; as much again for twenty rules */
#define HX_TIME_INFLOW 1e-7         /* a molecule that comes in through a face, and leaves again */
#define HX_TIME_CENSUS 1.6e-6       /* as much again for twenty channels */
#define HX_TIME_ELEMENT 3e-9        /* of the mesh, in a census */
#define HX_TIME_LOCAL_LAW 8e-9      /* in one element */
#define HX_TIME_RECOUNT 4e-9        /* finding a molecule's element */
#define HX_TIME_PLACEMENT 4e-8      /* of a molecule at the start */
#define HX_TIME_PATTERN_VOXEL 1e-7  /* sampling a species' pattern there */
#define HX_TIME_PATTERN 0.3         /* in a large region, which is sampled more thinly */
#define HX_TIME_START 0.02          /* of the program */
#define HX_TIME_SYMBOL 1.6e-4       /* reading it, and its share of the ODE pre-run */
#define HX_TIME_SHAPES 0.12         /* measuring a geometry */
#define HX_TIME_VOXEL 6e-8          /* labelling it for the surveys, the lattice and the mesh */
#define HX_TIME_UNKNOWN 3e-8        /* one step of one field in one cell */
#define HX_FLAT_SHARE 0.42          /* of that, where a cell has fewer faces */
#define HX_CHANNELS_AS_COSTLY 23.0  /* so many double it */
#define HX_STEPS_IN_SPACE 300       /* of uneven fields whose reactions are slow, with their extra rounds */
#define HX_USUAL_ODE_STEPS 100      /* reactions that need more add to those */
#define HX_TIME_SITE 5e-6           /* finding its area and its edges */

/* ---- The ODE pre-run ---- */

#define HX_PRERUN_TOLERANCE 1e-6 /* peaks are needed to a few digits only */
#define HX_PRERUN_WORK 3e7       /* about a second, so that `check` stays quick on any model */
/* Twice the usual rows, so that an oscillation is sampled better than in a run. */
#define HX_EVEN_ROWS 200
/* These halve their way back to the start, so that a fast transient is seen. */
#define HX_EARLY_ROWS 16
/* For one formula, at some hundredths of a second each; further patterns are read at the centre of the box.
 */
#define HX_MOST_PATTERN_MEANS 32
#define HX_THRESHOLD_WIDTH                                                                                   \
    0.02                 /* of its level: too little to matter to a plan, and enough for smooth steps */
#define HX_LOW_LEVEL 0.2 /* below this share of its peak, an error in a species hardly shows */

/* ---- The number of molecules, as totals at the peak ---- */

#define HX_MOST_LITERAL 1e6             /* more would make a default run take many minutes */
#define HX_MOST_LITERAL_IN_GEOMETRY 5e6 /* a geometry states a real size, so more is borne for it */
#define HX_MOST_IN_POOLS 1e12           /* leaves a double room to count single molecules in a burst */
#define HX_FEWEST_LITERAL 100           /* fewer, unless they are whole numbers, are in arbitrary units */
#define HX_MOST_CHOSEN 2e5              /* the lattice then still fits in a processor's cache */
#define HX_SMALL_START 0.05             /* a start below this share of the peak is soon outweighed */
#define HX_POOL_GAP 50                  /* a species this much above the rest is hardly depleted locally */
#define HX_OVERDRAWN_SHARE 0.01         /* of its peak: an ODE that goes less far below zero is rounding */

/* Molecules a cubic metre. Total concentrations outside 0.1 pM to 50 mM come from careless units. */
#define HX_LEAST_DENSITY (1e-13 * (1e3 * HX_AVOGADRO))
#define HX_MOST_DENSITY (0.05 * (1e3 * HX_AVOGADRO))

/* ---- Whole molecules, or continuous ---- */

/* At its peak: with fewer, noise alone would be near what counts as wrong. */
#define HX_FEWEST_COUNTED 200
/* From here on, chance shifts a growing seed by a tenth of an e-folding. */
#define HX_SCARCE_THRESHOLD 100
#define HX_QUIET_COUNT 1e4 /* 1% of noise: more molecules are not worth more time */
#define HX_FEWEST_VITAL 30 /* a seed or divisor this large is next to never lost by chance */
/* Less is not one molecule, even allowing for a rounded Avogadro's number. */
#define HX_LEAST_START 0.98
/* With fewer in the model as written, its own noise is over 18% and is kept. */
#define HX_SCARCE_COUNT 30
/* Of its production: a species that others make this much of is no seed. */
#define HX_REPLENISHED_SHARE 0.1
#define HX_SECONDS_FOR_FIRINGS 0.5 /* keeps a usual run, with its trials, near a second */
#define HX_SECONDS_FOR_LITERAL 12  /* losing the model's own noise is worse than waiting this long */
/* For the first, without which the run says nothing about space. */
#define HX_SECONDS_FOR_A_COLLISION 25
#define HX_SECONDS_FOR_COLLISIONS 10 /* what a user waits for without going away */

/* ---- The merit of a scale, where counting every species without noise is worth 1 ---- */

#define HX_MERIT_OF_ANY_COLLISION 2.0  /* without one, the run says nothing about space */
#define HX_MERIT_OF_ALL_COLLISIONS 0.5 /* the rest matter less than the first */
#define HX_ASKED_COLLISIONS 4          /* times both, if the user gave an option about space */
#define HX_MERIT_OF_A_SECOND 0.1       /* a second buys a tenth more species counted */
#define HX_HOPPING_PATIENCE 0.25       /* hops count for less, since the trials do not repeat them */
#define HX_NOTABLE_MERIT 0.005         /* for less than this, the smaller scale stays */

/* ---- Trial runs ---- */

/* Of a species' peak, in the mean over seeds: under half of what counts as wrong. */
#define HX_TRIAL_TOLERANCE 0.045
/* The same in any one trial, since a run may be worse than the few that were tried. */
#define HX_SEED_TOLERANCE 0.075
#define HX_MOST_SEEDS 6          /* a fate that befalls one run in three is then seen nine times in ten */
#define HX_SECONDS_FOR_SEEDS 0.6 /* for one candidate: further seeds are tried only within this */
#define HX_SECONDS_FOR_TRIALS 5  /* for all candidates, so that `check` stays quick */
/* Times the seconds allowed: the forecast's estimate is good to about this. */
#define HX_TRIAL_OVERRUN 4
/* Of those: a trial that spends more between two of its rows will not get through the rest. */
#define HX_STUCK_SHARE 0.4
#define HX_MOST_CANDIDATES 8   /* by then a species needs millions of molecules to be counted */
#define HX_MENDING_FACTOR 4    /* more molecules for each new candidate, which halves the noise */
#define HX_THRESHOLD_FACTOR 2  /* gentler, since a species below its threshold does not collide */
#define HX_FEW_STRAYS 0.1      /* of the species: so few are taken to be the cause, not the effect */
#define HX_BURST 2             /* times the ODE's peak: a dilute lattice bears a smaller excess */
#define HX_SHIFT_TOLERANCE 0.1 /* of a species' peak: a shift of its mean that draws a warning */
#define HX_SHIFT_ERRORS 3      /* standard errors more, so that noise alone seldom does */

/* ---- A model in shapes ---- */

#define HX_SECONDS_IN_SHAPE 60 /* hops cost N^(5/3), so a shorter wait would leave far fewer molecules */
/* Thinning by less than half is not worth losing the cell's noise. */
#define HX_SECONDS_LITERAL_IN_SHAPE 180
#define HX_CENSUS_HOPS 3    /* for each molecule: as long as it takes to count it, and to evaluate its cell */
#define HX_EVEN_LENGTHS 0.5 /* of sqrt(D / turnover): over that, a profile bends by 3% */
#define HX_FEWEST_CHOSEN 2e3   /* with fewer, noise hides the time course */
#define HX_SCANT_START 10      /* with fewer, a seed often dies out by chance */
#define HX_FAIR_FIT 0.015      /* of a volume on the lattice: clear of the 2% that draws a warning */
#define HX_EVEN_DAMKOHLER 0.01 /* turnover times mixing time: a species then varies by under 1% in space */

/* ---- Particles among fields ---- */

#define HX_SECONDS_FOR_ALL_PARTICLES 600    /* beyond this, the costliest species give up their noise */
#define HX_SECONDS_FOR_PARTICLES 60         /* on top of the fields, for a noise of some percent */
#define HX_SECONDS_FOR_SCARCE_PARTICLES 180 /* the same, for noise that may decide the course */
/* Of a partner in one molecule's cell, which slows their reaction as much. */
#define HX_TOLERATED_DEPLETION 0.05
/* Of a species in one span. The splitting is of second order, so this biases a variance by under 1%. */
#define HX_FIELD_TURNOVER 0.1
#define HX_LASTING_SPREAD 10   /* cells in the whole run: a spot that spreads further is soon gone */
#define HX_FEWEST_SPANS 400    /* four for each of the usual rows */
#define HX_RADII_ACROSS_CELL 4 /* two voxels: with fewer, a cell's faces would be mostly staircase */
/* Of a field around the molecule that makes it: worth a warning if that reacts to it. */
#define HX_NOTABLE_EXCESS 0.2
#define HX_SECONDS_FOR_SPANS 1       /* beyond this, the cells grow as far as the next two allow */
#define HX_COARSER_AMONG_PARTICLES 2 /* times the PDE's edge: four times its error, still below the noise */
#define HX_FEWEST_EVEN_CELLS 6       /* along the box, where the fields are nearly even */
#define HX_SPAN_COST 4e-7            /* seconds for each field in each cell, between two censuses */
#define HX_LOCAL_FIRING_COST 1e-6    /* seconds, with the molecule that it takes or places */
#define HX_SECONDS_FOR_REFERENCE 10  /* what a report's PDE may take beside any run */
#define HX_SHARE_FOR_REFERENCE 0.5   /* and beside a long one, as a share of it */
#define HX_UNKNOWNS_IN_TILE 4000     /* of fields: with fewer, a tile's fixed costs show */

/* ---- A volume that the model leaves free ---- */

#define HX_FINEST_FREE_RADIUS 2.5e-9 /* m: that of a small protein */
#define HX_COARSEST_FREE_RADIUS 1e-6 /* m: that of a small cell */
#define HX_FEWEST_STEPS 200          /* two for each of the usual rows */
#define HX_ENOUGH_HOPS 5             /* for each that a collision needs: it is then near mass action */
#define HX_AMPLE_HOPS 20             /* the same, where it costs no more than the next */
#define HX_INSTANT_SECONDS 0.05      /* less than starting the program takes */

/* ---- The lattice: shares of its voxels or sites, and their number ---- */

#define HX_DILUTE 0.02          /* exclusion then slows diffusion by about 2% */
#define HX_DILUTE_MEMBRANE 0.05 /* sites grow only as 1 / r^2, so room on a membrane costs more */
/* In a geometry, for a peak that passes: the mean is held to HX_DILUTE. */
#define HX_DILUTE_AT_PEAK 0.05
/* Where hops at HX_DILUTE would take longer than a user waits, a geometry may be fuller. Walls and exclusion
 * then slow diffusion by no more than they may anyway, at HX_RADII_OF_DEPTH and HX_DILUTE together. */
#define HX_SECONDS_FOR_DILUTION 10
#define HX_MOST_SLOWING 0.06
#define HX_WALL_SLOWING 0.2    /* times r (surface / volume) */
#define HX_FULLEST_DILUTE 0.04 /* exclusion alone is held to what walls alone are */
#define HX_RADIUS_GROWTH 1.01  /* from one radius that is tried to the next: 2% of the hops */
/* Molecules a site that holds 16: a cluster 16 times as dense seldom fills one. */
#define HX_SHARED_MEMBRANE 0.5
#define HX_SHARED_SPOT 4          /* the same in the densest spot of a pattern */
#define HX_BEARABLE 0.15          /* products still find vacant neighbours */
#define HX_BEARABLE_SPOT 0.3      /* the same in the densest spot of a pattern, which soon spreads */
#define HX_CROWDED 0.2            /* above this, molecules hinder one another enough for a warning */
#define HX_FEWEST_VOXELS 4096.0   /* 16^3: in a smaller box most voxels are near a wall */
#define HX_FEWEST_IN_REGION 216.0 /* 6^3: the least that has an interior */
#define HX_RADII_ACROSS_BOX 8     /* a thin box keeps at least four voxels across */
#define HX_SHAPE_WEIGHT 0.3       /* rates depend on a box's volume more than on its proportions */
/* Beyond this, a tiny compartment is drawn too large instead. */
#define HX_MOST_VOXELS_IN_PROPORTION 1.6e7
#define HX_SPARE_VOXELS 4 /* unless that is under this many times what the molecules need anyway */
/* A region may fall this short of dilute before it takes from the others. */
#define HX_REGION_THRIFT 0.8
/* A geometry is refined up to here for dilution: its set-up takes seconds. */
#define HX_ORDINARY_VOXELS 4e6
#define HX_MANY_VOXELS 3e7 /* and up to here to hold its molecules at all */

/* ---- The radius that resolves a geometry; see hx_resolution ---- */

/* A wall slows diffusion along it by about 0.2 r (surface / volume), so five radii keep that near 4%. */
#define HX_RADII_OF_DEPTH 5
#define HX_VOXELS_ALONG_BOX 24   /* whole voxels then fit a side to within 4% */
#define HX_VOXELS_ACROSS_SLAB 8  /* a thin side needs fewer, since nothing varies across it */
#define HX_MOST_VOXELS 1e8       /* by default; set-up takes time in proportion to these */
#define HX_MOST_SURFACE 4e6      /* in squared radii: likewise, and for all trial radii together */
#define HX_MOST_BARE_SURFACE 5e5 /* the same in a model without species, where no result depends on it */
#define HX_FINEST_TUNING 0.8     /* a finer radius than this share would cost half as many hops again */
#define HX_GOOD_FIT 0.01         /* of volumes and sides: less than the other errors of the method */
#define HX_MOST_SURVEYS 12       /* of trial radii; the best of a dozen seldom gets better */
#define HX_MOST_SURVEYED 2e7     /* voxels in all of them, so that `check` stays quick on any shape */

/* ---- The default diffusion coefficient ---- */

#define HX_DEFAULT_DIFFUSION 1e-12 /* m^2/s: a protein complex in cytoplasm */
#define HX_FAIR_MIXING 0.02        /* a collision's rate may stray this far from mass action at worst */
#define HX_GOOD_MIXING 0.003       /* and this far when time allows, which no usual ensemble can detect */
#define HX_BRISK_HOPPING 1.5       /* seconds of hops that are spent on good mixing */
#define HX_TOO_SLOW_HOPPING 30     /* seconds that are borne before collisions become propensities */
#define HX_SECONDS_FOR_CENSUSES 2  /* beyond this, first-order reactions become propensities */

/* ---- Walks ---- */

#define HX_STEP_SLACK 1.1  /* a tenth more attempts cost less than one more sweep */
#define HX_FEW_STEPS 10000 /* with more, a row's lag of one step is under 1% of the rows' spacing */
#define HX_USUAL_ROWS 100  /* the default of --steps */
/* P times the partners' share of voxels: a molecule seldom touches two. */
#define HX_MOST_TOUCHED 0.01

/* ---- Transport ---- */

/* A flow changes the diffusion that hops give by a third of the square of v r / D. */
#define HX_GOOD_PECLET 0.17 /* an automatic radius keeps that to 1% */
#define HX_FAIR_PECLET 0.3  /* above 3% it draws a warning */
/* Of a formula over space and time: they give its mean to a few percent. */
#define HX_EVEN_SAMPLES 512
#define HX_MOST_HALVINGS 1000 /* in the search for its bounds: some milliseconds */
#define HX_CLOSE_BOUND 0.01   /* a bound this near a true value wastes few attempts */
/* Of the ODE run that finds the range of what rate rules and events change. */
#define HX_STATE_ROWS 200
/* Added to a range that is only an estimate; a run that outgrows it stops. */
#define HX_SPARE_RANGE 0.25
/* Of its peak: a formula that goes less far below zero is a rough fit. */
#define HX_NEGLIGIBLE_DEFICIT 0.01

/* ---- Intervals ---- */

#define HX_LOOSE_TURNOVER 0.02  /* of a species in one turn, at most: a bias of 1% */
#define HX_TIGHT_TURNOVER 0.002 /* the same, where it is cheap: a bias of 0.1% */
#define HX_CHEAP_SECONDS 0.005  /* in a run: not noticed even in an ensemble */
#define HX_CHEAP_SHARE 0.05     /* of the hops' time: within the noise of a timing */
#define HX_FEWEST_TURNS 200     /* two for each of the usual rows */
/* A delay between coupled parts is then 5% of the rows' spacing. */
#define HX_FEWEST_COUPLED_TURNS 2000
#define HX_FEW_NEIGHBOURS 3 /* products of one catalyst that find room, however slowly they leave */

/* ---- The mesh ---- */

#define HX_SHORTEST_CELL 4      /* voxels: a smaller cell would seldom have room for its products */
#define HX_MOST_CELLS 32768     /* each is evaluated at every census, whether it holds a molecule or not */
#define HX_CELL_GROWTH 1.15     /* from one edge that is tried to the next: half as much volume again */
#define HX_FEWEST_CELLS_ALONG 4 /* the longest side of a geometry: with fewer, a law feels no gradient */
/* The mean square of its change across a cell, as a share: 20% for a gradient. */
#define HX_SMOOTH_PATTERN 0.02
#define HX_FLATTEST_CELL 8 /* longest over shortest edge: the other axes then keep half their resolution */
/* Of an element between censuses, where a law is fastest: a bias of 2.5% there. */
#define HX_LOCAL_TURNOVER 0.05
/* The bias of a law that is read on few molecules: like that of an interval. */
#define HX_GOOD_SAMPLING 0.015
#define HX_POOR_SAMPLING 0.05      /* above this it is worth a warning */
#define HX_NEGLIGIBLE_CHANCE 1e-12 /* of a count in a cell: it will not occur in a run */

/* ---- Tiles ---- */

#define HX_FEWEST_IN_TILE 1000 /* molecules that step: with fewer, a tile's fixed costs show */
/* The same for a row of four, the fewest tiles that a second core can help with. */
#define HX_FEWEST_IN_ROW 700
#define HX_GAIN_OF_UNEQUAL_TILES                                                                             \
    0.95                   /* of the time on two cores: less is within the error of the estimate             \
                            */
#define HX_ENOUGH_TILES 64 /* eight of each colour keep a workstation's threads busy */
/* Molecules in a tile beyond that, since many tiles outgrow the cache. */
#define HX_FEWEST_OF_MANY 2000
#define HX_ROOMY_EDGE 40       /* in smaller tiles, molecules change tile often enough to show */
#define HX_COSTLY_SEARCH 32    /* list entries searched for each hop: the searches then cost more */
#define HX_FEWEST_SEARCHED 200 /* molecules in a tile where that is so */
/* Idle molecules count for this share, since they have reactions too. */
#define HX_LEAST_STEPPING 0.25
#define HX_THINNEST_TILE 20 /* voxels: thinner tiles are mostly faces */

/* Fields. With second-order errors, these numbers of cells keep a smooth profile within about 1%. */
#define HX_CELLS_ALONG_LINE 200 /* along the box's longest side, at least; a line is cheap */
#define HX_CELLS_ALONG_PLANE 128
#define HX_CELLS_ALONG_SPACE 32
#define HX_CELLS_IN_DEPTH 2           /* in a compartment's volume over its surface: twelve across a ball */
#define HX_CELLS_IN_PATTERN 2         /* likewise, for a spot */
#define HX_CELLS_IN_REACTION_LENGTH 2 /* in sqrt(D / turnover); a front is several of those wide */
#define HX_PATTERN_SAMPLES 4096       /* find a spot of a thousandth of the box */
#define HX_PATTERN_STEPS 256          /* along the box: how closely a pattern's slope is taken */
#define HX_LAYERED 0.9                /* a pattern with this share of its slopes along one axis is a layer */
#define HX_FLATTEST_FIELD_CELL 4      /* flatter cells would slow the multigrid */
#define HX_FITTING_RANGE 0.15 /* by which the cells on an axis may change, to fit the shapes' flat faces */
#define HX_FITTING_COST 0.3   /* of such a change, against the misfit in cells */
#define HX_UNRESOLVED 4       /* cells this much longer than wanted get a warning */
#define HX_MOST_FIELD_UNKNOWNS 2e5    /* by default; a run then takes some seconds */
#define HX_MOST_UNKNOWNS_ON_LINE 2e4  /* more would resolve nothing that matters */
#define HX_MOST_FIELD_CELLS 2e9       /* elements are numbered with 32 bits */
#define HX_ELEMENT_AS_UNKNOWNS 0.5    /* the cost of making an element, against that of running an unknown */
#define HX_PATCHES_A_FACE 1.3         /* a tilted membrane crosses more cells than its area would fill */
#define HX_FIELD_SECONDS 2e-5         /* for each unknown, in a run of some hundreds of steps */
#define HX_FIELD_TOLERANCE 1e-4       /* of a step; the errors in time then stay below those in space */
#define HX_STUDY_TOLERANCE 1e-5       /* with --mesh, so that a study of convergence sees the mesh alone */
#define HX_LEAST_FIELD_TOLERANCE 1e-7 /* smaller errors matter to no model */
/* Errors over a whole run, as a root mean square of the peak: one that is allowed, and one to warn of. */
#define HX_ERROR_IN_TIME 0.002
#define HX_LOST_IN_TIME 0.02
/* The ODE solver is stricter about small values, so it errs like the fields at a looser tolerance. */
#define HX_ODE_OVER_FIELD_TOLERANCE 3
#define HX_TOLERANCE_WORK 1e7 /* of each ODE run that tries a tolerance; see HX_PRERUN_WORK */
#define HX_BELOW_TROUGH 0.01  /* of a seed's least amount in the forecast, whose rows may miss the lowest */
#define HX_FEWEST_FIELD_STEPS 20 /* in a run, so that a quiet start does not step over all that follows */
/* Cells along a tile. Its vectors then fit the second-level cache, and a mesh has tiles for a few cores. */
#define HX_TILE_CELLS_ON_LINE 512
#define HX_TILE_CELLS_ON_PLANE 48
#define HX_TILE_CELLS_IN_SPACE 16
/* Voxels give cells their partial volumes. In a flat model they cost little. */
#define HX_VOXELS_IN_CELL 2
#define HX_VOXELS_IN_FLAT_CELL 4
#define HX_FIELD_VOXELS_IN_DEPTH 3 /* as HX_RADII_OF_DEPTH */
#define HX_MOST_FIELD_VOXELS 1e7   /* these two keep the set-up near a second */
#define HX_MOST_FIELD_SITES 1e5
#define HX_MOST_FIELD_STRETCH 0.2 /* of the voxels, before a cell takes an odd number of them */

#endif
