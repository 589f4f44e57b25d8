/* The constants of releases 0.1.0 and 0.2.0. None may ever change. */
#ifndef HX_CHECKPOINT_FROZEN_TUNING_H
#define HX_CHECKPOINT_FROZEN_TUNING_H

/* ---- Costs in seconds, measured on the workloads of bench/ and rounded up ---- */

#define HX_HOP_COST 7e-9
#define HX_TOUCH_HOPS 3
#define HX_FIRING_COST 1.5e-7
#define HX_SYMBOL_COST 1.5e-8
#define HX_SWEEP_COST 2e-7
#define HX_SWEEP_COST_A_VOXEL 1e-13
#define HX_CENSUS_COST 1e-6
#define HX_CHANNEL_COST 5e-8
#define HX_LONG_RUN 3600

/* ---- The ODE pre-run ---- */

#define HX_PRERUN_TOLERANCE 1e-6
#define HX_PRERUN_WORK 3e7
#define HX_EVEN_ROWS 48
#define HX_EARLY_ROWS 16
#define HX_LOW_LEVEL 0.2

/* ---- The number of molecules, as totals at the peak ---- */

#define HX_MOST_LITERAL 1e6
#define HX_MOST_LITERAL_IN_GEOMETRY 5e6
#define HX_MOST_IN_POOLS 1e12
#define HX_FEWEST_LITERAL 100
#define HX_USUAL_MOLECULES 2e4
#define HX_MOST_CHOSEN 2e5
#define HX_FEWEST_CHOSEN 2e3
#define HX_AMPLE_START 100
#define HX_SCANT_START 10
#define HX_SMALL_START 0.05
#define HX_POOL_GAP 50
#define HX_OVERDRAWN_SHARE 0.01
#define HX_USUAL_SECONDS 10
#define HX_SECONDS_FOR_SCARCE 60
#define HX_SECONDS_FOR_LITERAL 600

#define HX_LEAST_DENSITY (1e-13 * (1e3 * HX_AVOGADRO))
#define HX_MOST_DENSITY (0.05 * (1e3 * HX_AVOGADRO))

/* ---- A volume that the model leaves free ---- */

#define HX_FINEST_FREE_RADIUS 2.5e-9
#define HX_COARSEST_FREE_RADIUS 1e-6
#define HX_FEWEST_STEPS 200
#define HX_ENOUGH_HOPS 5
#define HX_AMPLE_HOPS 20
#define HX_INSTANT_SECONDS 0.05

/* ---- The lattice: shares of its voxels or sites, and their number ---- */

#define HX_DILUTE 0.02
#define HX_DILUTE_MEMBRANE 0.05
#define HX_BEARABLE 0.15
#define HX_BEARABLE_SPOT 0.3
#define HX_CROWDED 0.2
#define HX_FEWEST_VOXELS 4096.0
#define HX_FEWEST_IN_REGION 216.0
#define HX_RADII_ACROSS_BOX 8
#define HX_SHAPE_WEIGHT 0.3
#define HX_MOST_VOXELS_IN_PROPORTION 1.6e7
#define HX_SPARE_VOXELS 4
#define HX_REGION_THRIFT 0.8
#define HX_ORDINARY_VOXELS 4e6
#define HX_MANY_VOXELS 3e7

/* ---- The radius that resolves a geometry; see hx_resolution ---- */

#define HX_RADII_OF_DEPTH 5
#define HX_VOXELS_ALONG_BOX 24
#define HX_VOXELS_ACROSS_SLAB 8
#define HX_MOST_VOXELS 1e8
#define HX_MOST_SURFACE 4e6
#define HX_FINEST_TUNING 0.8
#define HX_GOOD_FIT 0.01
#define HX_MOST_SURVEYS 12

/* ---- The default diffusion coefficient ---- */

#define HX_DEFAULT_DIFFUSION 1e-12
#define HX_FAIR_MIXING 0.02
#define HX_GOOD_MIXING 0.003
#define HX_BRISK_HOPPING 5
#define HX_SLOW_HOPPING 30
#define HX_TOO_SLOW_HOPPING 60
#define HX_IDLE_HOP_SHARE 0.1

/* ---- Walks ---- */

#define HX_STEP_SLACK 1.1
#define HX_FEW_STEPS 10000
#define HX_USUAL_ROWS 100
#define HX_MOST_TOUCHED 0.01

/* ---- Intervals ---- */

#define HX_LOOSE_TURNOVER 0.02
#define HX_TIGHT_TURNOVER 0.002
#define HX_CHEAP_SECONDS 0.005
#define HX_CHEAP_SHARE 0.05
#define HX_FEWEST_TURNS 200
#define HX_FEWEST_COUPLED_TURNS 2000
#define HX_FEW_NEIGHBOURS 3
#define HX_MOST_NEIGHBOURHOODS 32768
#define HX_WELL_SAMPLED 64

#endif
